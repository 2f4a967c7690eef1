(* The profiles of the proof are known by their numbers. *)
Definition listed (p : N) : profile := nth (N.to_nat p) profiles profile_0.

Lemma listed_admissible p : admissible (listed p).
Proof.
  apply (proj1 (Forall_forall _ _) profiles_admissible). unfold listed.
  destruct (nth_in_or_default (N.to_nat p) profiles profile_0) as [I | ->]; [easy | now left].
Qed.

Lemma listed_weak_order p i : weak_order (listed p i).
Proof. apply admissible_weak_order, listed_admissible. Qed.

Lemma listed_assignment (f : mechanism) p : assignment (f (listed p)).
Proof. apply feasible, listed_admissible. Qed.

Lemma listed_amount (f : mechanism) p i h : amount (f (listed p) i h).
Proof. apply (listed_assignment f p). Qed.

(* Linear terms in what agent i gets of house h at profile p, and in a number that is sought. *)
Inductive term :=
  | Cell (p : N) (i : agent) (h : house)
  | Sought
  | Const (q : Q)
  | Plus (a b : term)
  | Times (q : Q) (a : term).
Fixpoint value (f : profile -> allocation) (t : term) : R :=
  match t with
  | Cell p i h => f (listed p) i h
  | Sought => sought
  | Const q => Q2R q
  | Plus a b => value f a + value f b
  | Times q a => Q2R q * value f a
  end.

Inductive inequality := Ge (a b : term) | Gt (a b : term).
Definition fails (f : mechanism) (e : inequality) : Prop :=
  match e with Ge a b => value f a < value f b | Gt a b => value f a <= value f b end.

(* A clause is valid if its inequalities never all fail, under the theorem's hypotheses. *)
Definition holds (f : mechanism) (c : list inequality) : Prop := ~ Forall (fails f) c.
Definition valid (c : list inequality) : Prop := forall f, assumed f -> holds f c.

Definition vacuous := Ge (Const 0) (Const 0).

Lemma vacuous_holds f : holds f [vacuous].
Proof. intros F%Forall_inv. cbn in F. lra. Qed.

(* A clause whose side condition is not met says nothing. *)
Definition provided (b : bool) (c : list inequality) := if b then c else [vacuous].

Lemma valid_provided b c : (b = true -> valid c) -> valid (provided b c).
Proof. destruct b; [auto | intros _ f _; apply vacuous_holds]. Qed.

Lemma holds_Ge (f : mechanism) a b : value f b <= value f a -> holds f [Ge a b].
Proof. intros L F%Forall_inv. cbn in F. lra. Qed.

Lemma holds_Ge_inv f a b : holds f [Ge a b] -> value f b <= value f a.
Proof. intro H. apply Rnot_lt_le. intro L. apply H. now repeat constructor. Qed.

Inductive bound := AtLeast | AtMost.
Definition bounded (b : bound) (x y : term) :=
  match b with AtLeast => Ge x y | AtMost => Ge y x end.

Lemma holds_bounded (f : mechanism) b x y : value f x = value f y -> holds f [bounded b x y].
Proof. destruct b; intro E; apply holds_Ge; lra. Qed.

Definition Sum {A} (l : list A) (g : A -> term) := fold_right (fun a => Plus (g a)) (Const 0) l.

Lemma value_Sum {A} (f : profile -> allocation) (l : list A) g :
  value f (Sum l g) = sum l (fun a => value f (g a)).
Proof. by_terms l; [exact Q2R_zero | now rewrite <- IHl]. Qed.

(* A weighted sum of inequalities is absurd if no amount is left with a positive factor, the number
   sought (the unknown [None]) cancels, and the constant is negative, or zero after a strict one. *)
Definition unknown := option (N * agent * house).
Definition same_unknown (c d : unknown) : bool :=
  match c, d with
  | Some (p, i, h), Some (q, j, k) =>
    if (p =? q)%N then if same_agent i j then same_house h k else false else false
  | None, None => true
  | _, _ => false
  end.
Fixpoint insert (c : unknown) (w : Q) (l : list (unknown * Q)) :=
  match l with
  | [] => [(c, w)]
  | (d, v) :: rest =>
    if same_unknown c d then (d, Qred (w + v)) :: rest else (d, v) :: insert c w rest
  end.
Fixpoint collect (w : Q) (t : term) (s : Q * list (unknown * Q)) :=
  match t with
  | Cell p i h => (fst s, insert (Some (p, i, h)) w (snd s))
  | Sought => (fst s, insert None w (snd s))
  | Const (Qmake 0 _) => s
  | Const q => (Qred (w * q + fst s), snd s)
  | Plus a b => collect w a (collect w b s)
  | Times q a => collect (w * q) a s
  end.
Definition weigh (s : Q * list (unknown * Q)) (we : positive * inequality) :=
  let '(w, (Ge a b | Gt a b)) := we in
  collect (inject_Z (Zpos w)) a (collect (inject_Z (Zneg w)) b s).
Definition is_strict (we : positive * inequality) := if snd we then false else true.
Definition absurd (l : list (positive * inequality)) : bool :=
  let (q, factors) := fold_right (fun we s => weigh s we) (0%Q, []) l in
  forallb (fun '(c, w) => if c : unknown then Qle_bool w 0 else Qeq_bool w 0) factors &&
  if existsb is_strict l then Qle_bool q 0 else negb (Qle_bool 0 q).

Definition value_of (f : mechanism) (c : unknown) : R :=
  match c with Some (p, i, h) => f (listed p) i h | None => sought end.
Definition worth (f : mechanism) (s : Q * list (unknown * Q)) : R :=
  Q2R (fst s) + sum (snd s) (fun '(c, w) => Q2R w * value_of f c).

Lemma worth_insert f c w q l : worth f (q, insert c w l) = Q2R w * value_of f c + worth f (q, l).
Proof.
  unfold worth. cbn [fst snd]. induction l as [|[d v] l IH]; cbn [insert]; [rewrite sum_cons; lra|].
  destruct (same_unknown c d) eqn:S; rewrite !sum_cons, ?Q2R_red, ?Q2R_plus; [|lra].
  replace d with c; [lra|]. destruct c as [[[p i] h]|], d as [[[r j] k]|]; try easy. cbn in S.
  destruct (N.eqb_spec p r), (same_agent_spec i j), (same_house_spec h k); congruence.
Qed.

Lemma worth_collect (f : mechanism) t :
  forall w s, worth f (collect w t s) = Q2R w * value f t + worth f s.
Proof.
  induction t as [p i h | | q | a A b B | q a A]; intros w [c l]; cbn [collect value fst snd].
  1, 2: apply worth_insert.
  - destruct q as [[] d]; unfold worth; cbn [fst snd]; rewrite ?Q2R_red, ?Q2R_plus, ?Q2R_mult;
      [unfold Q2R at 4; cbn [Qnum] | |]; lra.
  - rewrite A, B. ring.
  - rewrite A, Q2R_mult. ring.
Qed.

(* By how much an inequality holds, and the weighted sum of such numbers. *)
Definition gap (f : profile -> allocation) (e : inequality) : R :=
  let (a, b) := match e with Ge a b | Gt a b => (a, b) end in value f a - value f b.
Definition is_enough (e : inequality) (a : R) : Prop := if e then 0 <= a else 0 < a.
Definition total (l : list (positive * inequality)) (v : inequality -> R) : R :=
  sum l (fun we => IZR (Zpos (fst we)) * v (snd we)).

Lemma holds_gap (f : mechanism) e : holds f [e] -> is_enough e (gap f e).
Proof.
  intro H. assert (N : ~ fails f e) by (intro; apply H; now repeat constructor).
  destruct e; cbn in *; lra.
Qed.

Lemma total_enough l v : Forall (fun we => is_enough (snd we) (v (snd we))) l ->
  if existsb is_strict l then 0 < total l v else 0 <= total l v.
Proof.
  unfold total. induction 1 as [|[w e] l E _ IH]; [apply Rle_refl|]. rewrite sum_cons.
  assert (0 < IZR (Zpos w)) by now apply IZR_lt. cbn [existsb].
  destruct e; cbn [is_strict is_enough fst snd orb] in *; destruct (existsb is_strict l); nra.
Qed.

Lemma absurd_total (f : mechanism) l : absurd l = true ->
  if existsb is_strict l then total l (gap f) <= 0 else total l (gap f) < 0.
Proof.
  unfold absurd. set (s := fold_right _ _ l). assert (W : total l (gap f) = worth f s).
  { subst s. unfold total. induction l as [|[w e] l IH]; cbn [fold_right].
    - unfold worth. cbn [fst snd]. rewrite !sum_nil, Q2R_zero. lra.
    - rewrite sum_cons, IH. destruct e; cbn [weigh gap fst snd];
        rewrite !worth_collect, !Q2R_Z, IZR_NEG; lra. }
  rewrite W. clear W. destruct s as [q factors]. intros [F C]%andb_prop.
  assert (L : worth f (q, factors) <= Q2R q + sum factors (fun _ => 0)).
  { apply Rplus_le_compat_l, sum_le. intros [[[[p i] h]|] w] I%(proj1 (forallb_forall _ _) F).
    - apply Qle_bool_imp_le, Qle_Rle in I. rewrite Q2R_zero in I.
      pose proof (amount_not_negative _ (listed_amount f p i h)). cbn [value_of]. nra.
    - rewrite (same_number _ _ I), Q2R_zero. lra. }
  rewrite sum_zero in L by easy. destruct (existsb is_strict l).
  - apply Qle_bool_imp_le, Qle_Rle in C. rewrite Q2R_zero in C. lra.
  - apply (Rle_lt_trans _ _ _ L), Rnot_le_lt. intro G.
    rewrite (proj2 (Qle_bool_iff _ _)) in C; [easy|]. apply Rle_Qle. rewrite Q2R_zero. lra.
Qed.

Lemma absurd_sound f l : absurd l = true -> ~ Forall (fun we => holds f [snd we]) l.
Proof.
  intros A%(absurd_total f) H%(Forall_impl _ (fun we => holds_gap f (snd we)))%total_enough.
  destruct (existsb is_strict l); lra.
Qed.

(* A step splits a clause into one case for each inequality, or ends a case: it adds up clauses
   of one inequality, with weights, to an absurdity. The cases are taken depth first. *)
Inductive step := Add (weights : list (N * N)) | Split (k : N).
Definition clause_number (known : list (N * list inequality)) (k : N) :=
  match find (fun kc => (fst kc =? k)%N) known with Some (_, c) => c | None => [vacuous] end.
Definition weighted (known : list (N * list inequality)) (kw : N * N) :=
  match snd kw, clause_number known (fst kw) with Npos w, [e] => (w, e) | _, _ => (xH, vacuous) end.
Fixpoint refutes (steps : list step) (cases : list (list (N * list inequality))) : bool :=
  match steps, cases with
  | _, [] => true
  | [], _ => false
  | Add weights :: rest, known :: others =>
    if absurd (map (weighted known) weights) then refutes rest others else false
  | Split k :: rest, known :: others =>
    refutes rest (map (fun e => (k, [e]) :: known) (clause_number known k) ++ others)
  end.

Lemma refutes_sound f steps : forall cases known,
  refutes steps cases = true -> In known cases -> ~ Forall (fun kc => holds f (snd kc)) known.
Proof.
  assert (K : forall known k, Forall (fun kc => holds f (snd kc)) known ->
                              holds f (clause_number known k)).
  { intros known k H. unfold clause_number. destruct (find _ known) as [[n c]|] eqn:E.
    - apply find_some in E as [I _]. exact (proj1 (Forall_forall _ _) H _ I).
    - apply vacuous_holds. }
  induction steps as [|[weights | k] rest IH]; intros [|first others] known; try easy;
    cbn [refutes].
  - destruct (absurd _) eqn:A; [|easy]. intros B [-> | I] H; [|exact (IH _ _ B I H)].
    apply (absurd_sound f _ A), Forall_map, Forall_forall. intros [k w] _. specialize (K known k H).
    unfold weighted. cbn [fst snd].
    destruct w, (clause_number known k) as [|e []]; exact K || apply vacuous_holds.
  - intros B [-> | I] H; [|exact (IH _ _ B (in_or_app _ _ _ (or_intror I)) H)].
    apply (K known k H), Forall_forall. intros e I.
    assert (D : fails f e \/ ~ fails f e) by (destruct e; cbn; lra). destruct D as [D | D]; [easy|].
    destruct (IH _ ((k, [e]) :: known) B); [apply in_or_app; left; apply in_map_iff; eauto|].
    constructor; [now intros F%Forall_inv | easy].
Qed.

(* A reason is a valid clause, or the opposite of what is to be shown. *)
Inductive reason := By (c : list inequality) (proof : valid c) | Denial.
Arguments By {c}.
Definition opposite (e : inequality) := match e with Ge a b => Gt b a | Gt a b => Ge b a end.
Fixpoint numbered (goal : inequality) (k : N) (reasons : list reason) :=
  match reasons with
  | [] => []
  | r :: rest =>
    (k, match r with @By c _ => c | Denial => [opposite goal] end) :: numbered goal (N.succ k) rest
  end.

Lemma refutation {goal} reasons steps :
  refutes steps [numbered goal 0 reasons] = true -> valid [goal].
Proof.
  intros A f H F%Forall_inv. apply (refutes_sound f _ _ _ A (or_introl eq_refl)). clear A.
  generalize 0%N.
  induction reasons as [|[c V|] rest IH]; constructor; [now apply V | easy | | easy].
  intros G%Forall_inv. destruct goal; cbn in F, G; lra.
Qed.

Definition impossible := valid [Gt (Const 0) (Const 0)].

Lemma no_mechanism : impossible -> forall f, ~ assumed f.
Proof. intros V f H. apply (V f H). constructor; [apply Rle_refl | constructor]. Qed.
