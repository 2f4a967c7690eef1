(* The definitions can be met. Two agents own half of each of two houses, and totals are free. *)

Lemma endowment_assignment : assignment endowment.
Proof. split; [exact amount_endowment | reflexivity]. Qed.

Definition constant : mechanism :=
  {| outcome := fun _ => endowment; feasible := fun _ _ => endowment_assignment |}.

Lemma same_is_as_good r x : at_least r x x.
Proof. intro h. lra. Qed.

Theorem constant_has_every_property_of_misreports_and_names :
  strategyproof constant /\ weakly_strategyproof constant /\ dl_strategyproof constant /\
  upper_invariant constant /\ lower_invariant constant /\ swap_monotonic constant /\
  non_bossy constant /\ anonymous constant /\ neutral constant /\
  group_strategyproof constant /\ weakly_group_strategyproof constant.
Proof.
  split; [intros P i P' _; apply same_is_as_good|].
  repeat apply conj; try easy.
  - intros P i P' _ (_ & h & G). exact (Rlt_irrefl _ G).
  - intros P i P' _ (h & G & _). exact (Rlt_irrefl _ G).
  - now left.
  - intros P S P' _ (_ & i & _ & _ & h & G). exact (Rlt_irrefl _ G).
  - intros P [|i S] P' _ N B; [easy|]. destruct (B i) as (_ & h & G); [now left|].
    exact (Rlt_irrefl _ G).
Qed.

Theorem constant_is_fair :
  equal_treatment constant /\ envy_free constant /\ equal_endowment_no_envy constant /\
  weakly_envy_free constant /\ no_justified_envy constant /\
  strongly_no_justified_envy constant /\ individually_rational constant /\ balanced constant /\
  proportional constant.
Proof.
  repeat apply conj; intros P _ i; intros; try apply conj; try apply same_is_as_good; try easy.
  1, 2: intros (_ & h & G); exact (Rlt_irrefl _ G).
  intro h. apply sum_le. intros k _. destruct (P i k h); [|lra].
  cbv [constant outcome supply endowment owns sum fold_right agents length INR]. lra.
Qed.

Definition all_to_first : allocation := fun i h => if i then supply h else 0.

Lemma all_to_first_assignment : assignment all_to_first.
Proof.
  split; [intros [] h | intro h];
    cbv [amount all_to_first supply endowment owns sum fold_right agents Q2R Qnum Qden]; lra.
Qed.

Definition dictatorship : mechanism :=
  {| outcome := fun _ => all_to_first; feasible := fun _ _ => all_to_first_assignment |}.

Theorem dictatorship_is_efficient_and_strategyproof :
  efficient dictatorship /\ strategyproof dictatorship.
Proof.
  split; [|intros P i P' _; apply same_is_as_good].
  intros P A (y & [Amounts Sums] & L & i & _ & h & G). cbn [outcome dictatorship] in *.
  assert (S : forall k, 0 <= y A_2 k /\ y A_1 k + y A_2 k = supply k).
  { intro k. split; [apply Amounts|]. rewrite <- Sums. cbv [sum fold_right agents]. lra. }
  apply sum_lt_somewhere in G as (k & _ & G).
  destruct (P i k h), i; cbn [all_to_first] in G; try (destruct (S k); lra).
  apply (Rle_not_lt _ _ (L A_1 k)), (sum_lt _ _ _ k); [intros a _ | apply in_houses |].
  - destruct (P A_1 a k), (S a); cbn [all_to_first]; lra.
  - rewrite as_good_as_itself by apply A. destruct (S k). cbn [all_to_first]. lra.
Qed.

(* At the listed profile the agents like different houses best. *)
Definition favourites : allocation :=
  fun i h => match i, h with A_1, H_a | A_2, H_b => 1 | _, _ => 0 end.

Ltac in_numbers :=
  cbv [top sum fold_right agents houses favourites amount supply endowment owns Q2R Qnum Qden
       profile_0 ranked place existsb same_house house_number N.eqb Pos.eqb orb Nat.add Nat.leb]
         in *.

Lemma favourites_assignment : assignment favourites.
Proof. split; [intros [] [] | intros []]; in_numbers; lra. Qed.

Lemma gain_takes_more i (y : bundle) : (forall h, amount (y h)) ->
  (forall h, top (profile_0 i) (favourites i) h < top (profile_0 i) y h -> 1 < sum houses y) /\
  (at_least (profile_0 i) y (favourites i) -> 1 <= sum houses y).
Proof.
  intro A. pose proof (A H_a). pose proof (A H_b). clear A.
  split; [intros [] G | intro L; generalize (L H_a) (L H_b); clear L]; destruct i; in_numbers; lra.
Qed.

Lemma favourites_unblocked : in_strict_core_at profile_0 favourites.
Proof.
  intros (S & y & (_ & _ & A & Sums) & L & g & G & _ & h & B).
  apply (Rlt_irrefl (sum S (fun i => sum houses (y i)))).
  rewrite sum_swap, (sum_eq _ _ _ (fun h _ => Sums h)), <- sum_swap at 1.
  assert (One : forall i, sum houses (endowment i) = 1) by (intro; in_numbers; lra).
  apply (sum_lt _ _ _ g); [intros i I | easy |]; rewrite One.
  - now apply (gain_takes_more i), L.
  - exact (proj1 (gain_takes_more g _ (A g)) h B).
Qed.

Lemma favourites_efficient : efficient_at profile_0 favourites.
Proof.
  intros (y & A & L & i & B). apply favourites_unblocked. exists agents, y.
  split; [|eauto using in_agents]. split; [now vm_compute|]. split; [exact agents_once | exact A].
Qed.

Theorem some_assignment_is_efficient_and_stable :
  admissible profile_0 /\ assignment favourites /\ efficient_at profile_0 favourites /\
  in_strict_core_at profile_0 favourites /\ in_core_at profile_0 favourites /\
  dl_efficient_at profile_0 favourites /\ unanimous_at profile_0 favourites /\
  ex_post_efficient_at profile_0 favourites.
Proof.
  split; [exact (listed_admissible 0)|]. split; [exact favourites_assignment|].
  split; [exact favourites_efficient|]. split; [exact favourites_unblocked|]. repeat apply conj.
  - intros ([|g S] & y & Y & B); [now apply (proj1 Y)|]. apply favourites_unblocked.
    exists (g :: S), y. split; [easy|]. split; [apply B | exists g; auto with datatypes].
  - intros (y & [A Sums] & L & i & h & G & _).
    assert (y A_1 H_a >= 1 /\ y A_2 H_b >= 1) as [].
    { split; apply Rnot_lt_ge; intro Less; [apply (L A_1); exists H_a | apply (L A_2); exists H_b];
        (split; [clear - Less; in_numbers; lra | now intros []]). }
    generalize (Sums H_a) (Sums H_b) (A A_1 H_b) (A A_2 H_a). clear A Sums L.
    destruct i, h; in_numbers; lra.
  - now intros _ [] [] [].
  - exists [(1, favourites)]. split; [|split; intros; rewrite sum_cons, sum_nil; cbn [fst]; lra].
    intros c y [[= <- <-] | []]. split; [lra|]. split; [exact favourites_assignment|].
    split; [intros [] []; now eexists|]. split; [intro; lra | exact favourites_efficient].
Qed.
