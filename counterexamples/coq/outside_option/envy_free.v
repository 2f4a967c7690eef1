Definition envy_free_at (P : profile) (x : allocation) : Prop :=
  forall i j, is_unassigned i = false -> is_unassigned j = false -> at_least (P i) (x i) (x j).

(* Clause "envy-free": profile agent other house. *)
Lemma envy_free_clause p i j h :
  valid (provided (negb (is_unassigned i || is_unassigned j))
                  (Covers (listed p i) (Cell p i) (Cell p j) h)).
Proof.
  apply valid_provided. intros [I J]%negb_true_iff%orb_false_elim f H.
  apply holds_Covers, (has_envy_free f H p i j I J).
Qed.

Lemma envy_free_moved {s t} : renaming s t -> may_move s t -> forall P x,
  envy_free_at P x -> envy_free_at (renamed s t P) (moved s t x).
Proof.
  intros N M P x H i j I J. apply (at_least_moved N), H; now rewrite (unassigned_kept N M).
Qed.
