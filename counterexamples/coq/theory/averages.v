(* An inequality that holds of every mechanism with the hypotheses holds of the sum of one's
   renamings. In that sum, a renamed profile also has the renamed outcome. A renaming is given
   as new names for the agents, with the way back; and the same for the houses. *)
Definition new_names :=
  ((agent -> agent) * (agent -> agent) * ((house -> house) * (house -> house)))%type.
Definition is_open (r : new_names) : Prop :=
  let '(s, s', (t, t')) := r in
  (renaming s t /\ may_move s t) /\
  ((forall i, s (s' i) = i) /\ forall i, s' (s i) = i) /\
  ((forall h, t (t' h) = h) /\ forall h, t' (t h) = h).
Definition copy (f : mechanism) (r : new_names) : profile -> allocation :=
  let '(s, s', (t, t')) := r in fun P => moved s t (f (renamed s' t' P)).
Definition all_renamings (G : list new_names) : Prop := NoDup G /\ forall r, In r G <-> is_open r.

Lemma all_maps {A} (same : A -> A -> bool) (l : list A) :
  (forall a b, reflect (a = b) (same a b)) -> (forall a, In a l) ->
  exists L, forall s : A -> A, In s L.
Proof.
  intros Same Every.
  assert (K : forall m, exists L, forall s : A -> A,
                exists u, In u L /\ forall a, In a m -> u a = s a).
  { induction m as [|b m [L IH]]; [exists [id]; intro; exists id; cbn; tauto|].
    exists (map (fun '(c, u) a => if same a b then c else u a) (list_prod l L)). intro s.
    destruct (IH s) as (u & U & E). exists (fun a => if same a b then s b else u a). split.
    - apply in_map_iff. exists (s b, u). auto using in_prod.
    - intros a I. destruct (Same a b) as [-> | N]; [easy|]. apply E. destruct I; congruence. }
  destruct (K l) as [L H]. exists L. intro s. destruct (H s) as (u & U & E).
  replace s with u; [easy|]. extensionality a. auto.
Qed.

Lemma renamings_listed : ~ ~ exists G, all_renamings G.
Proof.
  assert (K : forall l, ~ ~ exists G, NoDup G /\ forall r, In r G <-> In r l /\ is_open r).
  { induction l as [|a l IH]; intro N.
    - apply N. exists []. split; [constructor | cbn; tauto].
    - apply IH. intros (G & D & E). assert (New : ~ (is_open a /\ ~ In a G)).
      { intros [O Out]. apply N. exists (a :: G). split; [now constructor|]. intro r. cbn [In].
        rewrite E. intuition congruence. }
      assert (Old : ~ (is_open a -> In a G)); [|tauto]. intro Old. apply N. exists G.
      split; [easy|]. intro r. cbn [In]. split; [rewrite E; tauto|].
      intros [[<- | I] O]; [auto | now apply E]. }
  destruct (all_maps _ _ same_agent_spec in_agents) as [S InS].
  destruct (all_maps _ _ same_house_spec in_houses) as [T InT]. intro N.
  apply (K (list_prod (list_prod S S) (list_prod T T))). intros (G & D & E). apply N. exists G.
  split; [easy|]. intro r. rewrite E. split; [easy|]. split; [|easy]. destruct r as [[] []].
  now repeat apply in_prod.
Qed.

Lemma copy_assumed f r : assumed f -> is_open r -> exists g, assumed g /\ copy f r = g.
Proof.
  destruct r as [[s s'] [t t']]. intros H ([N M] & [_ S] & [_ T]).
  destruct (has_twin N f) as [g G]. exists g. split; [exact (assumed_twin N G M H)|].
  extensionality P. cbn [copy]. now rewrite <- G, renamed_back.
Qed.

Lemma sum_of_copies f G u v P i h : all_renamings G -> renaming u v -> may_move u v ->
  sum G (fun r => copy f r (renamed u v P) i h) = sum G (fun r => copy f r P (u i) (v h)).
Proof.
  intros [D E] N M. pose proof N as ((u' & U & U') & (v' & V & V') & _).
  set (after u u' v v' (r : new_names) := let '(s, s', (t, t')) := r in
    (fun i : agent => s (u i), fun i => u' (s' i) : agent,
     (fun h : house => t (v h), fun h => v' (t' h) : house))).
  assert (Back : forall r, after u' u v' v (after u u' v v' r) = r).
  { intros [[s s'] [t t']]. cbn. repeat f_equal; extensionality a; congruence. }
  assert (Same : Permutation (map (after u u' v v') G) G).
  { apply NoDup_Permutation_bis; [apply NoDup_injected; [|exact D] | |].
    - intros a b Same. now rewrite <- (Back a), Same.
    - clear. induction G; cbn; auto using le_n_S.
    - intros ? ([[s s'] [t t']] & <- & ([N' M'] & [] & [])%E)%in_map_iff. apply E.
      split; [exact (two_renamings N' M' N M) | repeat split; congruence]. }
  rewrite <- (sum_permuted _ _ _ Same), sum_map. apply sum_eq. intros [[s s'] [t t']] _.
  cbn [after copy]. unfold moved. f_equal. unfold renamed.
  extensionality j. extensionality a. extensionality b. now rewrite U, !V.
Qed.

Lemma sum_enough G (v : new_names -> R) e :
  all_renamings G -> (forall r, is_open r -> is_enough e (v r)) -> is_enough e (sum G v).
Proof.
  intros [_ E] V. assert (I : is_open (id, id, (id, id))) by (split; [apply no_renaming | easy]).
  destruct e; cbn [is_enough] in *; rewrite <- (sum_zero G (fun _ => 0)) by easy.
  - apply sum_le. now intros r R%E%V.
  - apply (sum_lt _ _ _ (id, id, (id, id))); [intros r R%E%V; lra | now apply E | now apply V].
Qed.

Definition on_average (e : inequality) : Prop :=
  forall f G, assumed f -> all_renamings G -> is_enough e (sum G (fun r => gap (copy f r) e)).

Definition sole (c : list inequality) := match c with [e] => e | _ => vacuous end.

Lemma of_each {c} : valid c -> on_average (sole c).
Proof.
  intros V f G H All. apply (sum_enough G _ _ All). intros r (g & A & ->)%(copy_assumed f r H).
  apply holds_gap. destruct c as [|e []]; apply vacuous_holds || now apply V.
Qed.

Lemma evenly p q names house_names i h b :
  let s := new_agent names in let t := new_house house_names in
  on_average (if renames s t p q then bounded b (Cell p i h) (Cell q (s i) (t h)) else vacuous).
Proof.
  intros s t. destruct (renames s t p q) eqn:R; [|exact (of_each (fun f _ => vacuous_holds f))].
  apply renames_true in R as (N & M & E). intros f G _ All.
  destruct b; cbn [bounded is_enough gap value];
    rewrite sum_minus, <- E, (sum_of_copies f G s t _ i h All N M); lra.
Qed.

Inductive summand := Summand (w : positive) (e : inequality) (proof : on_average e).
Arguments Summand w {e}.

Lemma averaged l : absurd (map (fun '(@Summand w e _) => (w, e)) l) = true -> impossible.
Proof.
  set (m := map _ l). intros A f H _. apply renamings_listed. intros [G All].
  pose proof (total_enough m (fun e => sum G (fun r => gap (copy f r) e))) as Enough.
  lapply Enough; [clear Enough | apply Forall_map, Forall_forall; intros [w e V] _; now apply V].
  unfold total. rewrite (sum_eq _ _ _ (fun we _ => eq_sym (sum_times G _ _))), sum_swap.
  set (v r := - total m (gap (copy f r))).
  assert (Opposite : sum G v + sum G (fun r => total m (gap (copy f r))) = 0).
  { rewrite <- sum_plus. apply sum_zero. intros. unfold v. lra. }
  set (e := if existsb is_strict m then Ge Sought Sought else Gt Sought Sought).
  assert (Short : is_enough e (sum G v)).
  { apply (sum_enough G v e All). intros r (g & _ & E)%(copy_assumed f r H). unfold v, e. rewrite E.
    apply (absurd_total g) in A. destruct (existsb is_strict m); cbn [is_enough]; lra. }
  unfold e, total in *. destruct (existsb is_strict m); cbn [is_enough] in Short; lra.
Qed.
