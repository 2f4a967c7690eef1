Definition weakly_envy_free_at (P : profile) (x : allocation) : Prop :=
  forall i j, is_unassigned i = false -> is_unassigned j = false -> ~ better (P i) (x j) (x i).

(* Clause "weak-envy-free": profile agent other. *)
Lemma weak_envy_free_clause p i j :
  valid (provided (negb (is_unassigned i || is_unassigned j))
                  (NotWorse (listed p i) (Cell p i) (Cell p j))).
Proof.
  apply valid_provided. intros [I J]%negb_true_iff%orb_false_elim f H B%never_NotWorse.
  exact (has_weakly_envy_free f H p i j I J B).
Qed.

Lemma weakly_envy_free_moved {s t} : renaming s t -> may_move s t -> forall P x,
  weakly_envy_free_at P x -> weakly_envy_free_at (renamed s t P) (moved s t x).
Proof.
  intros N M P x H i j I J B%(better_moved N). revert B.
  apply H; now rewrite (unassigned_kept N M).
Qed.
