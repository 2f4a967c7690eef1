(* Rewriting and arithmetic need one spelling of each type. *)
Ltac refold := unfold agent, house in *; fold things in *.

Lemma in_things n (a : things n) : In a (all_things n).
Proof. induction n; [easy|]. destruct a; [right; now apply in_map | now left]. Qed.

Lemma sum_things n g : sum (all_things (S n)) g = g None + sum (all_things n) (fun a => g (Some a)).
Proof. cbn [all_things]. now rewrite sum_cons, sum_map. Qed.

Lemma sum_of_shares n (a : things n) : sum (all_things n) (fun _ => Q2R (1 # Pos.of_nat n)) = 1.
Proof.
  assert (C : forall m c, sum (all_things m) (fun _ => c) = IZR (Z.of_nat m) * c).
  { induction m; intro c; [cbn; lra|]. rewrite sum_things, IHm, Nat2Z.inj_succ, succ_IZR. ring. }
  rewrite C. destruct n as [|m]; [easy|]. rewrite <- Pos.of_nat_succ. unfold Q2R.
  cbn [Z.of_nat Qnum Qden]. field. now apply not_0_IZR.
Qed.

Lemma hands_out_iff n x : hands_out n x <->
  (forall i h, 0 <= x i h) /\ forall h, sum (all_things n) (fun i => x i h) = 1.
Proof.
  split; intros [A C]; (split; [exact A | intro h]).
  - rewrite <- (sum_of_shares n h). apply C.
  - transitivity 1; [apply C | symmetry; apply (sum_of_shares n h)].
Qed.

Lemma keeps_totals_iff n x : keeps_totals n x <-> forall i, sum (all_things n) (x i) = 1.
Proof.
  split; intros K i; [rewrite <- (sum_of_shares n i); apply K|].
  transitivity 1; [apply K | symmetry; apply (sum_of_shares n i)].
Qed.

(* A new agent ranks a new house first, and everyone else ranks it last. *)
Definition in_order n : ranking n := fun a b => (thing_number n a <=? thing_number n b)%N.
Definition with_last n (r : ranking n) : ranking (S n) := fun a b =>
  match a, b with _, None => true | None, Some _ => false | Some a, Some b => r a b end.
Definition extended n (P : profile n) : profile (S n) := fun i =>
  match i with None => in_order (S n) | Some j => with_last n (P j) end.

(* The new agent gets the new house, and the others get what x gives them. *)
Definition padded n (x : allocation n) : allocation (S n) := fun i h =>
  match i, h with Some j, Some k => x j k | None, None => 1 | _, _ => 0 end.
Definition restricted n (x : allocation (S n)) : allocation n := fun i h => x (Some i) (Some h).

Lemma in_order_admissible n : admissible n (fun _ => in_order n).
Proof.
  assert (Same : forall m a b, thing_number m a = thing_number m b -> a = b).
  { induction m; [easy|]. intros [a|] [b|]; cbn [thing_number]; try easy; try lia.
    now intros ->%N.succ_inj%IHm. }
  intros _. unfold in_order. split; [split; intros *; rewrite !N.leb_le; lia|].
  (* With ties there is nothing more to show. *)
  first [exact I | intros a b A%N.leb_le B%N.leb_le; apply Same; lia].
Qed.

Lemma extended_admissible n P : admissible n P -> admissible (S n) (extended n P).
Proof.
  intros A [i|]; [|exact (in_order_admissible (S n) None)]. destruct (A i) as [[C T] L].
  split; [split; [intros [a|] [b|] | intros [a|] [b|] [c|]]; cbn; try easy; eauto 2|].
  first [exact I | intros [a|] [b|]; cbn; try easy; intros; f_equal; now apply L].
Qed.

Lemma hands_out_padded n x : hands_out (S n) (padded n x) <-> hands_out n x.
Proof.
  rewrite !hands_out_iff. split; intros [A C]; split.
  - intros i h. exact (A (Some i) (Some h)).
  - intro h. rewrite <- (C (Some h)), sum_things. cbn [padded]. lra.
  - intros [i|] [h|]; cbn [padded]; auto; lra.
  - intros [h|]; rewrite sum_things; cbn [padded]; [rewrite C | rewrite sum_zero by easy]; lra.
Qed.

Lemma total_padded n x i : sum (all_things (S n)) (padded n x (Some i)) = sum (all_things n) (x i).
Proof. rewrite sum_things. apply Rplus_0_l. Qed.

Lemma assignment_padded n x : assignment (S n) (padded n x) <-> assignment n x.
Proof.
  unfold assignment. rewrite hands_out_padded, !keeps_totals_iff.
  split; intros [H K]; (split; [exact H|]).
  - intro i. now rewrite <- total_padded.
  - intros [i|]; [now rewrite total_padded|]. rewrite sum_things. cbn [padded].
    rewrite sum_zero by easy. lra.
Qed.

Lemma top_with_last n r x h :
  top (S n) (with_last n r) x (Some h) = top n r (fun k => x (Some k)) h.
Proof. unfold top, houses. rewrite sum_things. apply Rplus_0_l. Qed.

Lemma top_of_last n r x : top (S n) (with_last n r) x None = sum (all_things (S n)) x.
Proof. apply sum_eq. now intros []. Qed.

Lemma at_least_in_all n r x y :
  weak_order n r -> at_least n r x y -> sum (all_things n) y <= sum (all_things n) x.
Proof.
  intros [C T] L. destruct n as [|m]; [apply Rle_refl|].
  assert (Worst : forall l, exists w, forall k, In k l -> r k w = true).
  { induction l as [|a l [w W]]; [now exists None|].
    destruct (C a w); [exists w | exists a]; intros k [<- | K]; eauto 3.
    now destruct (C a a). }
  destruct (Worst (all_things (S m))) as [w W].
  assert (E : forall z, sum (all_things (S m)) z = top (S m) r z w).
  { intro z. apply sum_eq. intros k K. now rewrite W. }
  rewrite !E. apply L.
Qed.

Lemma at_least_down n r x i y j :
  at_least (S n) (with_last n r) (padded n x (Some i)) (padded n y (Some j)) ->
  at_least n r (x i) (y j).
Proof. intros L h. specialize (L (Some h)). now rewrite !top_with_last in L. Qed.

Lemma at_least_up n r x i y j : weak_order n r -> at_least n r (x i) (y j) ->
  at_least (S n) (with_last n r) (padded n x (Some i)) (padded n y (Some j)).
Proof.
  intros W L [h|]; [rewrite !top_with_last; apply L|].
  rewrite !top_of_last, !total_padded. now apply (at_least_in_all n r).
Qed.

Lemma better_up n r x i y j : weak_order n r -> better n r (x i) (y j) ->
  better (S n) (with_last n r) (padded n x (Some i)) (padded n y (Some j)).
Proof.
  intros W (L & h & G). split; [now apply at_least_up|]. exists (Some h).
  now rewrite !top_with_last.
Qed.

Definition improves n (P : profile n) (y x : allocation n) : Prop :=
  (forall i, at_least n (P i) (y i) (x i)) /\ exists i, better n (P i) (y i) (x i).

Lemma improves_up n P y x :
  admissible n P -> improves n P y x -> improves (S n) (extended n P) (padded n y) (padded n x).
Proof.
  intros A (L & i & B). split; [|exists (Some i); apply better_up; [apply A | easy]].
  intros [j|]; [apply at_least_up; [apply A | easy] | intro h; apply Rle_refl].
Qed.

(* Unless the new agent has all of the new house, it can trade its other houses for the rest, with
   each holder in proportion. That is better for it, and as good for them. *)
Lemma new_house_taken n P x : assignment (S n) x ->
  ~ (exists y, assignment (S n) y /\ improves (S n) (extended n P) y x) -> x None None = 1.
Proof.
  intros [[A C]%hands_out_iff K] N. rewrite keeps_totals_iff in K. set (e := 1 - x None None).
  assert (Column : sum (all_things n) (fun i => x (Some i) None) = e).
  { specialize (C None). rewrite sum_things in C. unfold e. refold. lra. }
  assert (Row : sum (all_things n) (fun h => x None (Some h)) = e).
  { specialize (K None). rewrite sum_things in K. unfold e. refold. lra. }
  assert (0 <= e) as [E | E] by (rewrite <- Row; now apply sum_not_negative);
    [destruct N | unfold e in E; lra].
  set (gain i h := / e * x (Some i) None * x None (Some h)).
  assert (G : forall i h, 0 <= gain i h).
  { intros i h. repeat apply Rmult_le_pos; auto. left. now apply Rinv_0_lt_compat. }
  set (y := fun i h => x (Some i) (Some h) + gain i h).
  assert (Total : forall i, sum (all_things n) (y i) = 1).
  { intro i. unfold y, gain. rewrite sum_plus, sum_times, <- (K (Some i)), sum_things.
    refold. rewrite Row. field. lra. }
  assert (Top : forall h, top (S n) (in_order (S n)) (padded n y None) h = 1).
  { intro h. unfold top, houses. rewrite sum_things, sum_zero by (intros; now destruct in_order).
    unfold in_order. rewrite (proj2 (N.leb_le _ _)) by apply N.le_0_l. apply Rplus_0_r. }
  assert (New : at_least (S n) (in_order (S n)) (padded n y None) (x None)).
  { intro h. rewrite Top, <- (K None). apply sum_le. intros k _.
    destruct in_order; [apply Rle_refl | apply A]. }
  exists (padded n y). split; [apply assignment_padded; split | split].
  - apply hands_out_iff. split; [intros i h; now apply Rplus_le_le_0_compat | intro h].
    unfold y. rewrite sum_plus, <- (C (Some h)), sum_things.
    rewrite (sum_eq _ (fun i => gain i h) (fun i => / e * x None (Some h) * x (Some i) None))
      by (intros; unfold gain; refold; ring).
    rewrite sum_times. refold. rewrite Column. field. lra.
  - now apply keeps_totals_iff.
  - intros [i|]; [intros [h|]; cbn [extended] | exact New].
    + rewrite !top_with_last. apply sum_le. intros k _. specialize (G i k).
      destruct (P i k h); cbn [padded]; unfold y; refold; lra.
    + rewrite !top_of_last, total_padded, Total, K. lra.
  - exists None. split; [exact New | exists None]. cbn [extended]. rewrite Top. unfold top, houses.
    rewrite sum_things, sum_zero; [cbn; unfold e in E; refold; lra|].
    intros k _. unfold in_order. cbn [thing_number]. now destruct (thing_number n k).
Qed.

Lemma padded_restricted n x :
  assignment (S n) x -> x None None = 1 -> x = padded n (restricted n x).
Proof.
  intros [[A C]%hands_out_iff K] One. rewrite keeps_totals_iff in K.
  assert (Rest : forall g, (forall a, 0 <= g a) -> sum (all_things (S n)) g = 1 -> g None = 1 ->
                           forall a, g (Some a) = 0).
  { intros g G Sum First a. rewrite sum_things in Sum. destruct (G (Some a)) as [L | E]; [|easy].
    apply (sum_lt (all_things n) (fun _ => 0) (fun b => g (Some b)) a) in L; auto using in_things.
    rewrite sum_zero in L by easy. refold. lra. }
  extensionality i. extensionality h. destruct i as [i|], h as [h|]; try easy.
  - now apply (Rest (fun j => x j None)).
  - now apply (Rest (x None)).
Qed.

(* Mechanism g is what f does among the old agents, once the new one has the new house. *)
Definition gives_new_house n (f : mechanism (S n)) : Prop :=
  forall P, admissible n P -> f (extended n P) None None = 1.
Definition shrinks n (f : mechanism (S n)) (g : mechanism n) : Prop :=
  forall P, admissible n P -> f (extended n P) = padded n (g P).

Lemma has_smaller n f : gives_new_house n f -> exists g, shrinks n f g.
Proof.
  intro G. pose proof (fun P A => feasible (S n) f _ (extended_admissible n P A)) as F.
  pose proof (fun P A => padded_restricted n _ (F P A) (G P A)) as E.
  unshelve eexists {| outcome := fun P => restricted n (f (extended n P)) |}; [|exact E].
  intros P A. apply assignment_padded. rewrite <- E; auto.
Qed.

Lemma at_extended n f g (c : profile (S n) -> allocation (S n) -> Prop) : shrinks n f g ->
  (forall P, admissible (S n) P -> c P (f P)) ->
  forall P, admissible n P -> c (extended n P) (padded n (g P)).
Proof. intros E H P A. rewrite <- E by easy. now apply H, extended_admissible. Qed.

Lemma misreport_extended n P i P' :
  misreport n P i P' -> misreport (S n) (extended n P) (Some i) (extended n P').
Proof.
  intros (A & A' & E). do 2 (split; [now apply extended_admissible|]).
  intros [j|] J; [|easy]. cbn [extended]. rewrite E; congruence.
Qed.

Lemma swap_with_last n r r' a b :
  swap n r r' a b -> swap (S n) (with_last n r) (with_last n r') (Some a) (Some b).
Proof.
  intros (O & O' & E). do 2 (split; [easy|]). intros [c|] [d|]; auto.
  destruct (E c d) as [[-> ->] | [[-> ->] | ?]]; auto.
Qed.

Lemma efficient_gives_new_house n f : efficient (S n) f -> gives_new_house n f.
Proof.
  intros H P A%extended_admissible. exact (new_house_taken n P _ (feasible _ f _ A) (H _ A)).
Qed.

Lemma efficient_kept n f g : shrinks n f g -> efficient (S n) f -> efficient n g.
Proof.
  intros E H P A (y & Y & I). apply (at_extended n f g _ E H P A). exists (padded n y).
  split; [now apply assignment_padded | now apply improves_up].
Qed.

Lemma draw_padded n P x y : assignment (S n) x -> efficient_draw (S n) (extended n P) x y ->
  y = padded n (restricted n y).
Proof.
  intros [_ K] (H & Whole & Near & N). rewrite keeps_totals_iff in K.
  assert (Y : assignment (S n) y).
  { split; [easy|]. apply keeps_totals_iff. intro i. specialize (Near i). unfold houses in Near.
    destruct (sum_whole (all_things (S n)) (y i) (Whole i)) as [z Z].
    change (-1 < sum (all_things (S n)) (y i) - sum (all_things (S n)) (x i) < 1) in Near.
    rewrite Z, K in *. f_equal. enough (0 < z < 2)%Z by lia. split; apply lt_IZR; lra. }
  apply (padded_restricted n y Y), (new_house_taken n P y Y). intros (z & [Z _] & I).
  apply N. now exists z.
Qed.

Lemma ex_post_efficient_gives_new_house n f : ex_post_efficient (S n) f -> gives_new_house n f.
Proof.
  intros H P A%extended_admissible. destruct (H _ A) as (lottery & Draws & <- & ->).
  apply sum_eq. intros [c y] [_ ->%draw_padded]%Draws; [apply Rmult_1_r | now apply feasible].
Qed.

Lemma ex_post_efficient_kept n f g :
  shrinks n f g -> ex_post_efficient (S n) f -> ex_post_efficient n g.
Proof.
  intros E H P A. destruct (at_extended n f g _ E H P A) as (lottery & Draws & One & Mean).
  exists (map (fun cy => (fst cy, restricted n (snd cy))) lottery). split; [|split].
  - intros ? ? ([c y] & [= <- <-] & [C D]%Draws)%in_map_iff. split; [easy|].
    rewrite (draw_padded n P _ y (proj2 (assignment_padded n _) (feasible n g P A)) D) in D.
    destruct D as (Y & Whole & Near & N). split; [now apply (hands_out_padded n)|].
    split; [intros i h; apply (Whole (Some i) (Some h))|]. split.
    + intro i. specialize (Near (Some i)). unfold houses in *. now rewrite !total_padded in Near.
    + intros (z & Z & I). apply N. exists (padded n z).
      split; [now apply hands_out_padded | now apply improves_up].
  - now rewrite sum_map.
  - intros i h. rewrite sum_map. etransitivity; [exact (Mean (Some i) (Some h))|].
    apply sum_eq. now intros [].
Qed.

Lemma equal_treatment_kept n f g : shrinks n f g -> equal_treatment (S n) f -> equal_treatment n g.
Proof.
  intros E H P A i j Same _.
  destruct (at_extended n f g _ E H P A (Some i) (Some j) (f_equal (with_last n) Same) eq_refl).
  split; now apply at_least_down.
Qed.

Lemma envy_free_kept n f g : shrinks n f g -> envy_free (S n) f -> envy_free n g.
Proof.
  intros E H P A i j. apply at_least_down, (at_extended n f g _ E H P A (Some i) (Some j)).
Qed.

Lemma weakly_envy_free_kept n f g :
  shrinks n f g -> weakly_envy_free (S n) f -> weakly_envy_free n g.
Proof.
  intros E H P A i j B. apply (at_extended n f g _ E H P A (Some i) (Some j)).
  apply better_up; [apply A | easy].
Qed.

Lemma strategyproof_kept n f g : shrinks n f g -> strategyproof (S n) f -> strategyproof n g.
Proof.
  intros E H P i P' M. apply at_least_down. rewrite <- !E by apply M.
  exact (H _ _ _ (misreport_extended n _ _ _ M)).
Qed.

Lemma weakly_strategyproof_kept n f g :
  shrinks n f g -> weakly_strategyproof (S n) f -> weakly_strategyproof n g.
Proof.
  intros E H P i P' M B. apply (H _ _ _ (misreport_extended n _ _ _ M)). rewrite !E by apply M.
  apply better_up; [apply M | easy].
Qed.

Lemma upper_invariant_kept n f g : shrinks n f g -> upper_invariant (S n) f -> upper_invariant n g.
Proof.
  intros E H P i P' M a b h W%swap_with_last O.
  generalize (H _ _ _ (misreport_extended n _ _ _ M) _ _ (Some h) W O). now rewrite !E by apply M.
Qed.

Lemma lower_invariant_kept n f g : shrinks n f g -> lower_invariant (S n) f -> lower_invariant n g.
Proof.
  intros E H P i P' M a b h W%swap_with_last O.
  generalize (H _ _ _ (misreport_extended n _ _ _ M) _ _ (Some h) W O). now rewrite !E by apply M.
Qed.
