(* No group can misreport together so that each member does better. *)
Definition weakly_group_strategyproof (f : mechanism) : Prop :=
  forall P S P', joint_misreport P S P' -> S <> [] ->
    ~ forall i, In i S -> better (P i) (f P' i) (f P i).

(* Clause "weak-group-sp": profile report. *)
Lemma weak_group_sp_clause p q : let S := group p q (fun _ => false) in
  valid (provided (0 <? length S)%nat
                  (flat_map (fun i => NotWorse (listed p i) (Cell p i) (Cell q i)) S)).
Proof.
  intro S. apply valid_provided. intros Nonempty f H F%Forall_flat_map.
  apply (has_weakly_group_strategyproof f H _ S _ (group_misreport p q _)); [now destruct S|].
  intros i I. exact (never_NotWorse _ _ _ _ (proj1 (Forall_forall _ _) F i I)).
Qed.

Lemma weakly_group_strategyproof_twin {s t f g} :
  renaming s t -> twin s t f g -> weakly_group_strategyproof f -> weakly_group_strategyproof g.
Proof.
  intros N T H. misreport_under_twin N T P L P' M. intros Nonempty B.
  apply (H _ _ _ M); [now destruct L|]. intros ? (j & <- & J)%in_map_iff.
  now apply (better_moved N), B.
Qed.
