(* Clause "supply": profile house bound. *)
Lemma supply_clause p h b :
  valid [bounded b (Sum agents (fun i => Cell p i h)) (Sum agents (fun i => Const (owns i h)))].
Proof. intros f _. apply holds_bounded. rewrite !value_Sum. apply (listed_assignment f p). Qed.

(* Clause "holding": profile agent house. *)
Lemma holding_clause p i h : valid [Gt (Cell p i h) (Const 0); Ge (Const 0) (Cell p i h)].
Proof. intros f _ [A B%Forall_inv]%Forall_cons_iff. cbn [fails] in A, B. lra. Qed.

Definition Owned (i : agent) (h : house) := Const (owns i h).

Definition Total (p : N) (i : agent) (b : bound) :=
  [bounded b (Sum houses (Cell p i)) (Sum houses (Owned i))].

Lemma holds_Total (f : mechanism) p i b : keeps_totals (f (listed p)) -> holds f (Total p i b).
Proof. intro K. apply holds_bounded. rewrite !value_Sum. apply K. Qed.

(* Somebody gets fewer units than it owns. *)
Definition Unbalanced (p : N) :=
  map (fun i => Gt (Sum houses (Owned i)) (Sum houses (Cell p i))) agents.

Lemma never_Unbalanced (f : mechanism) p :
  Forall (fails f) (Unbalanced p) -> keeps_totals (f (listed p)).
Proof.
  intros F%Forall_mapped i.
  assert (L : forall j, In j agents -> sum houses (endowment j) <= sum houses (f (listed p) j)).
  { intros j J%(proj1 (Forall_forall _ _) F). cbn [fails] in J. now rewrite !value_Sum in J. }
  destruct (L i (in_agents i)) as [G | E]; [|easy]. apply (sum_lt _ _ _ i L (in_agents i)) in G.
  rewrite (sum_swap _ _ endowment), (sum_swap _ _ (f (listed p))) in G.
  apply sum_lt_somewhere in G as (h & _ & G).
  apply Rlt_not_eq in G. destruct G. symmetry. apply (listed_assignment f p).
Qed.

Definition Top (r : ranking) (X : house -> term) (h : house) :=
  Sum houses (fun k => if r k h then X k else Const 0).

Definition values (f : mechanism) (X : house -> term) : bundle := fun h => value f (X h).

Lemma value_Top (f : mechanism) r X h : value f (Top r X h) = top r (values f X) h.
Proof.
  unfold Top. rewrite value_Sum. apply sum_eq. intros k _.
  destruct (r k h); [easy | apply Q2R_zero].
Qed.

Definition Covers r X Y h := [Ge (Top r X h) (Top r Y h)].

Lemma holds_Covers f r X Y h : at_least r (values f X) (values f Y) -> holds f (Covers r X Y h).
Proof. intro L. apply holds_Ge. rewrite !value_Top. apply L. Qed.

(* One house from each class of a ranking, best first. *)
Definition same_top (r : ranking) (a b : house) := each_house (fun k => eqb (r k a) (r k b)).
Definition levels (r : ranking) : list house :=
  let sizes := map (fun h => (h, length (filter (fun k => r k h) houses))) houses in
  let sized n := map fst (firstn 1 (filter (fun hn => (snd hn =? n)%nat) sizes)) in
  let found := flat_map sized (seq 1 (length houses)) in
  if each_house (fun h => existsb (same_top r h) found) then found else houses.

Lemma levels_cover r h : exists k, In k (levels r) /\ forall j, r j h = r j k.
Proof.
  unfold levels. destruct (each_house _) eqn:E; [|exists h; auto using in_houses].
  apply each_house_true with (h := h), existsb_exists in E as (k & I & S). exists k.
  split; [easy | intro j]. apply eqb_prop, (each_house_true _ S).
Qed.

Lemma top_of_class (r : ranking) h k : (forall j, r j h = r j k) -> forall x, top r x h = top r x k.
Proof. intros E x. apply sum_eq. intros j _. now rewrite E. Qed.

Definition Ahead r X Y := map (fun h => Gt (Top r X h) (Top r Y h)) (levels r).

Lemma never_Ahead f r X Y : Forall (fails f) (Ahead r X Y) -> at_least r (values f Y) (values f X).
Proof.
  intros F%Forall_mapped h. destruct (levels_cover r h) as (k & I & E).
  rewrite !(top_of_class _ _ _ E), <- !value_Top. exact (proj1 (Forall_forall _ _) F k I).
Qed.

Definition Overall r X := Sum (levels r) (Top r X).

Lemma behind_Overall (f : mechanism) r X Y :
  value f (Overall r X) < value f (Overall r Y) ->
  exists h, top r (values f X) h < top r (values f Y) h.
Proof.
  unfold Overall. rewrite !value_Sum. intros (h & _ & L)%sum_lt_somewhere. exists h.
  now rewrite <- !value_Top.
Qed.

Definition NotWorse r X Y := Ahead r X Y ++ [Ge (Overall r X) (Overall r Y)].

Lemma never_NotWorse f r X Y :
  Forall (fails f) (NotWorse r X Y) -> better r (values f Y) (values f X).
Proof.
  intros [A B%Forall_inv]%Forall_app. split; [now apply never_Ahead | now apply behind_Overall].
Qed.

Definition is_misreport (p : N) (i : agent) (q : N) :=
  each_agent (fun j => same_agent j i || same_ranking (listed q j) (listed p j)).

Lemma valid_misreport p i q c :
  (misreport (listed p) i (listed q) -> valid c) -> valid (provided (is_misreport p i q) c).
Proof.
  intro V. apply valid_provided. intro M. apply V. do 2 (split; [apply listed_admissible|]).
  intros j N. apply same_ranking_true. apply each_agent_true with (i := j) in M.
  now destruct (same_agent_spec j i).
Qed.

(* The agents whose rankings differ between two profiles, and any others who join them. *)
Definition group (p q : N) (joins : agent -> bool) :=
  filter (fun i => joins i || negb (same_ranking (listed q i) (listed p i))) agents.

Lemma group_misreport p q joins : joint_misreport (listed p) (group p q joins) (listed q).
Proof.
  do 2 (split; [apply listed_admissible|]). intros j J. apply same_ranking_true.
  destruct (same_ranking _ _) eqn:S; [easy|]. destruct J. apply filter_In.
  rewrite S, orb_true_r. auto using in_agents.
Qed.

(* Whether one ranking is the other after a swap of two houses that meet a condition. *)
Definition is_swap (r r' : ranking) (c : house -> house -> bool) :=
  some_house (fun a => some_house (fun b =>
    if c a b && negb (r b a) && negb (r' a b) then
      each_house (fun u => each_house (fun v =>
        same_house u a && same_house v b || same_house u b && same_house v a ||
        eqb (r' u v) (r u v)))
    else false)).

Lemma valid_swap r r' c e :
  (forall a b, swap r r' a b -> c a b = true -> valid e) -> valid (provided (is_swap r r' c) e).
Proof.
  intro V. apply valid_provided. intros (a & (b & S)%some_house_true)%some_house_true.
  destruct (c a b) eqn:C, (r b a) eqn:O, (r' a b) eqn:O'; try discriminate S.
  apply (V a b); [|easy]. do 2 (split; [easy|]). intros u v.
  destruct (orb_prop _ _ (each_pair_true _ S u v)) as [[E | E]%orb_prop | E%eqb_prop]; auto;
    apply andb_prop in E as [U%(reflect_iff _ _ (same_house_spec _ _))
                             W%(reflect_iff _ _ (same_house_spec _ _))]; auto.
Qed.

(* Under every mechanism with the hypotheses, at profile p, agent i gets at least q, or at most q,
   of these houses together. *)
Definition always (p : N) (i : agent) (some : list house) (b : bound) (q : Q) :=
  valid [bounded b (Sum some (Cell p i)) (Const q)].

Lemma at_equal_profile {p i some b w} (L : always p i some b w) q :
  valid (provided (same_profile (listed p) (listed q)) [bounded b (Sum some (Cell q i)) (Const w)]).
Proof.
  apply valid_provided. intros E%same_profile_true f H F%Forall_inv. apply (L f H).
  constructor; [|constructor].
  destruct b; cbn [bounded fails value] in *; rewrite value_Sum in *; cbn [value] in *;
    now rewrite E.
Qed.

Lemma one_of k : forall l, all_of l -> nth k l True.
Proof. induction k; intros [|c l]; cbn; try tauto. now intros [_ L%IHk]. Qed.

(* Derives a clause from a hypothesis that says the same of the reals. *)
Ltac by_arithmetic :=
  let F := fresh in
  intro F; repeat (pose proof (Forall_inv F); apply Forall_inv_tail in F); clear F;
  cbv [fails value Sum fold_right id Q2R Qnum Qden] in *;
  repeat match goal with
         | _ : context [listed ?p] |- _ =>
           let k := eval compute in (N.to_nat p) in
           let P := eval cbv [nth profiles] in (nth k profiles profile_0) in
           change (listed p) with P in *
         end;
  lra.
