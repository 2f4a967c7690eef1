(* The definitions for any n can be met. Totals are fixed, and rankings are strict. *)

Lemma endowment_assignment n : assignment n (endowment n).
Proof.
  split; [split; [intros i h | reflexivity] | now intro]. unfold amount, endowment, owns, Q2R.
  apply Rmult_le_pos; [cbn; lra | left; now apply Rinv_0_lt_compat, IZR_lt].
Qed.

Definition constant n : mechanism n :=
  {| outcome := fun _ => endowment n; feasible := fun _ _ => endowment_assignment n |}.

Theorem at_every_size_a_mechanism_has_all_but_efficiency n : let f := constant n in
  equal_treatment n f /\ envy_free n f /\ weakly_envy_free n f /\ strategyproof n f /\
  weakly_strategyproof n f /\ upper_invariant n f /\ lower_invariant n f.
Proof.
  assert (Same : forall r x, at_least n r x x) by (intros r x h; apply Rle_refl).
  assert (No : forall r x, ~ better n r x x) by (intros r x (_ & h & G); exact (Rlt_irrefl _ G)).
  repeat split; try apply Same; intros P i j ?; apply Same || apply No.
Qed.

Fixpoint diagonal n : allocation n :=
  match n with O => fun _ _ => 0 | S m => padded m (diagonal m) end.

Lemma diagonal_assignment n : assignment n (diagonal n).
Proof. induction n; [repeat split; now intros [] | now apply assignment_padded]. Qed.

Lemma among_equals_nobody_gains n r x y :
  hands_out n x -> hands_out n y -> ~ improves n (fun _ => r) y x.
Proof.
  intros [_ X] [_ Y] (L & i & _ & h & G).
  apply (sum_lt (agents n) _ _ i (fun j _ => L j h) (in_things n i)) in G. unfold top in G.
  rewrite (sum_swap _ _ (fun j k => if r k h then x j k else 0)),
    (sum_swap _ _ (fun j k => if r k h then y j k else 0)) in G.
  apply sum_lt_somewhere in G as (k & _ & G).
  destruct (r k h); [rewrite X, Y in G|]; exact (Rlt_irrefl _ G).
Qed.

Lemma whole_and_efficient n P x : assignment n x -> (forall i h, exists z, x i h = IZR z) ->
  (forall y, hands_out n y -> ~ improves n P y x) -> ex_post_efficient_at n P x.
Proof.
  intros [X _] W N. exists [(1, x)]. split; [|split; intros; cbn; lra].
  intros c y [[= <- <-] | []]. split; [lra|]. do 2 (split; [easy|]). split; [intro; lra|].
  intros (y & Y & I). exact (N y Y I).
Qed.

Theorem at_every_size_an_assignment_is_efficient n : let P := fun _ => in_order n in
  admissible n P /\ assignment n (diagonal n) /\
  efficient_at n P (diagonal n) /\ ex_post_efficient_at n P (diagonal n).
Proof.
  pose proof (diagonal_assignment n) as X.
  split; [apply in_order_admissible|]. split; [easy|]. split.
  - intros (y & Y & I). exact (among_equals_nobody_gains n _ _ y (proj1 X) (proj1 Y) I).
  - apply whole_and_efficient; [easy | clear X |
      intros y Y; now apply among_equals_nobody_gains; try apply X].
    induction n; [easy|]. intros [i|] [h|]; cbn [diagonal padded]; eauto.
Qed.

(* With two agents one mechanism has all the axioms at once: halves if they agree, and otherwise
   each gets its favourite. A truth value stands for an agent, a house, or a favourite. *)
Definition one : things 2 := None.
Definition two : things 2 := Some None.
Definition is_one (a : things 2) : bool := if a then false else true.
Definition liking (t : bool) : ranking 2 := fun a b => eqb (is_one a) t || negb (eqb (is_one b) t).
Definition both (p q : bool) : profile 2 := fun i => liking (if is_one i then p else q).
Definition matched (p : bool) : allocation 2 :=
  fun i h => if eqb (eqb (is_one i) p) (is_one h) then 1 else 0.
Definition halves_or_favourites (P : profile 2) : allocation 2 :=
  if eqb (P one one two) (P two one two) then fun _ _ => 1 / 2 else matched (P one one two).

Ltac each_of_two a := destruct a as [[[]|]|].
Ltac in_numbers := cbv - [Rplus Rmult Rminus Ropp Rdiv Rinv Rle Rlt IZR] in *.

Lemma four_profiles P : admissible 2 P -> exists p q, P = both p q.
Proof.
  intro A. exists (P one one two), (P two one two).
  assert (E : forall i, P i = liking (P i one two)); [|extensionality i; each_of_two i; apply E].
  intro i. destruct (A i) as [[C _] Strict]. generalize (P i) C Strict. clear. intros r C Strict.
  assert (Opposite : r two one = negb (r one two)).
  { specialize (Strict one two). destruct (C one two), (r one two), (r two one); try easy.
    all: now discriminate Strict. }
  assert (Same : forall a, r a a = true) by (intro a; now destruct (C a a)).
  extensionality a. extensionality b.
  each_of_two a; each_of_two b;
    [rewrite Same | change (r _ _) with (r two one) at 1; rewrite Opposite |
     change (r _ _) with (r one two) at 1 | rewrite Same]; now destruct (r one two).
Qed.

Lemma matched_assignment p : assignment 2 (matched p).
Proof.
  destruct p; repeat split; intro i; try intro h; each_of_two i; try each_of_two h; in_numbers; lra.
Qed.

Definition fair : mechanism 2.
Proof.
  exists halves_or_favourites. intros P _. unfold halves_or_favourites.
  destruct eqb; [repeat split; repeat intro; in_numbers; lra | apply matched_assignment].
Defined.

Lemma favourites_are_best p y : hands_out 2 y -> ~ improves 2 (both p (negb p)) y (matched p).
Proof.
  intros [A C] (L & i & _ & h & G).
  pose proof (conj (conj (A one one) (A one two)) (conj (A two one) (A two two))).
  pose proof (conj (C one) (C two)).
  pose proof (conj (conj (L one one) (L one two)) (conj (L two one) (L two two))). clear A C L.
  destruct p; each_of_two i; each_of_two h; in_numbers; lra.
Qed.

Lemma agreeing p : both p p = fun _ => liking p.
Proof. extensionality i. unfold both. now destruct is_one. Qed.

Lemma fair_is_efficient : efficient 2 fair.
Proof.
  intros P A (y & [Y _] & I). pose proof (proj1 (feasible 2 fair P A)) as X.
  destruct (four_profiles P A) as ([] & [] & ->).
  1, 4: rewrite agreeing in *; exact (among_equals_nobody_gains 2 _ _ y X Y I).
  - exact (favourites_are_best true y Y I).
  - exact (favourites_are_best false y Y I).
Qed.

Lemma fair_is_ex_post_efficient : ex_post_efficient 2 fair.
Proof.
  assert (Whole : forall p i h, exists z, matched p i h = IZR z).
  { intros. unfold matched. destruct (eqb _ _); eauto. }
  assert (Halves : forall r, ex_post_efficient_at 2 (fun _ => r) (fun _ _ => 1 / 2)).
  { intro r. exists (map (fun p => (1 / 2, matched p)) [true; false]).
    split; [|split; [|intros i h; each_of_two i; each_of_two h]; in_numbers; lra].
    intros ? ? (p & [= <- <-] & _)%in_map_iff. destruct (matched_assignment p) as [X _].
    split; [lra|]. do 2 (split; [auto|]).
    split; [clear; intro i; each_of_two i; destruct p; in_numbers; lra|].
    intros (y & Y & I). exact (among_equals_nobody_gains 2 _ _ y X Y I). }
  intros P ([] & [] & ->)%four_profiles.
  1, 4: rewrite agreeing at 1; apply Halves.
  - exact (whole_and_efficient 2 _ _ (matched_assignment _) (Whole _) (favourites_are_best true)).
  - exact (whole_and_efficient 2 _ _ (matched_assignment _) (Whole _) (favourites_are_best false)).
Qed.

Lemma fair_is_envy_free : envy_free 2 fair.
Proof.
  intros P ([] & [] & ->)%four_profiles i j h; each_of_two i; each_of_two j; each_of_two h;
    in_numbers; lra.
Qed.

Lemma fair_is_strategyproof : strategyproof 2 fair.
Proof.
  intros P i P' ((p & q & ->)%four_profiles & (p' & q' & ->)%four_profiles & E) h.
  each_of_two i; [specialize (E one) | specialize (E two)]; lapply E; try easy; clear E;
    intros E%(f_equal (fun r => r one two)); destruct p, q, p', q'; try discriminate E; clear E;
    each_of_two h; in_numbers; lra.
Qed.

Theorem with_two_agents_a_mechanism_has_them_all :
  efficient 2 fair /\ ex_post_efficient 2 fair /\ envy_free 2 fair /\ strategyproof 2 fair /\
  equal_treatment 2 fair /\ weakly_envy_free 2 fair /\ weakly_strategyproof 2 fair /\
  upper_invariant 2 fair /\ lower_invariant 2 fair.
Proof.
  pose proof fair_is_envy_free as Envy. pose proof fair_is_strategyproof as Truth.
  repeat apply conj; [exact fair_is_efficient | exact fair_is_ex_post_efficient | easy | easy | ..].
  - intros P A i j E _. split; [|rewrite E]; now apply Envy.
  - intros P A i j (_ & h & G). exact (Rle_not_lt _ _ (Envy P A i j h) G).
  - intros P i P' M (_ & h & G). exact (Rle_not_lt _ _ (Truth P i P' M h) G).
  - intros P i P' [([] & [] & ->)%four_profiles _] a b h [O _] O';
      each_of_two i; each_of_two a; each_of_two b; each_of_two h; discriminate.
  - intros P i P' [([] & [] & ->)%four_profiles _] a b h [O _] O';
      each_of_two i; each_of_two a; each_of_two b; each_of_two h; discriminate.
Qed.
