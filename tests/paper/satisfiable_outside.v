(* With an outside option the definitions can be met, and non-wastefulness can fail. There are two
   agents and one house. At the listed profile both accept it. *)

Definition shared : allocation := fun i h =>
  match i, h with Unassigned, H_a => 0 | Unassigned, Nothing => 1 | _, _ => 1 / 2 end.

Ltac in_numbers := cbv - [Rplus Rmult Rminus Ropp Rdiv Rinv Rle Rlt IZR] in *.

Theorem sharing_wastes_nothing_and_is_fair :
  admissible profile_0 /\ assignment shared /\ individually_rational_at profile_0 shared /\
  envy_free_at profile_0 shared /\ weakly_envy_free_at profile_0 shared /\
  non_wasteful_at profile_0 shared.
Proof.
  assert (Fair : envy_free_at profile_0 shared) by (intros [] [] ? ? h; easy || apply Rle_refl).
  split; [exact (listed_admissible 0)|]. repeat apply conj; try exact Fair.
  - intros [] []; in_numbers; lra.
  - intros []; in_numbers; lra.
  - intros []; in_numbers; lra.
  - intros [] []; in_numbers; lra.
  - intros i j I J (_ & h & G). exact (Rle_not_lt _ _ (Fair i j I J h) G).
  - intros i [] I Left; [in_numbers; lra|]. split; [now destruct i; intros [] | now intros []].
Qed.

Theorem keeping_the_house_back_is_waste : ~ non_wasteful_at profile_0 endowment.
Proof.
  intro H. destruct (H A_1 H_a) as [Worse _]; [easy | in_numbers; lra |].
  specialize (Worse Nothing eq_refl). clear H. in_numbers. lra.
Qed.
