(* No group can misreport together so that each member does as well, and one better. *)
Definition group_strategyproof (f : mechanism) : Prop :=
  forall P S P', joint_misreport P S P' ->
    ~ ((forall i, In i S -> at_least (P i) (f P' i) (f P i)) /\
       exists i, In i S /\ better (P i) (f P' i) (f P i)).

(* Clause "group-sp": profile agent report. *)
Lemma group_sp_clause p j q :
  valid (flat_map (fun i => Ahead (listed p i) (Cell p i) (Cell q i)) (group p q (same_agent j)) ++
         [Ge (Overall (listed p j) (Cell p j)) (Overall (listed p j) (Cell q j))]).
Proof.
  intros f H [F%Forall_flat_map G%Forall_inv%behind_Overall]%Forall_app.
  pose proof (fun i I => never_Ahead _ _ _ _ (proj1 (Forall_forall _ _) F i I)) as L.
  assert (J : In j (group p q (same_agent j))).
  { apply filter_In. split; [apply in_agents | now destruct (same_agent_spec j j)]. }
  apply (has_group_strategyproof f H _ _ _ (group_misreport p q (same_agent j))).
  split; [exact L|]. exists j. split; [exact J|]. split; [exact (L j J) | exact G].
Qed.

Lemma group_strategyproof_twin {s t f g} :
  renaming s t -> twin s t f g -> group_strategyproof f -> group_strategyproof g.
Proof.
  intros N T H. misreport_under_twin N T P L P' M. intros (Well & i & I & B%(better_moved N)).
  apply (H _ _ _ M). split; [|exists (s i); auto using in_map].
  intros ? (j & <- & J)%in_map_iff. now apply (at_least_moved N), Well.
Qed.
