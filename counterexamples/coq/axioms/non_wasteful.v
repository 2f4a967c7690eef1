(* No house is left over while an agent holds something worse, or has room and accepts it. *)
Definition taken (x : allocation) (h : house) : R :=
  sum agents (fun i => if is_unassigned i then 0 else x i h).
Definition accepts (r : ranking) (h : house) : Prop :=
  is_nothing h = false /\ forall k, is_nothing k = true -> r h k = true.
Definition non_wasteful_at (P : profile) (x : allocation) : Prop :=
  forall i h, is_unassigned i = false -> taken x h < supply h ->
    (forall k, prefers (P i) h k -> x i k = 0) /\
    (accepts (P i) h -> sum houses (endowment i) <= sum houses (x i)).

Definition UsedUp (p : N) (h : house) :=
  Ge (Sum agents (fun i => if is_unassigned i then Const 0 else Cell p i h))
     (Sum agents (fun i => Owned i h)).

Lemma left_over (f : mechanism) p h : fails f (UsedUp p h) -> taken (f (listed p)) h < supply h.
Proof.
  cbn [fails UsedUp]. rewrite !value_Sum. apply Rle_lt_trans, sum_le. intros i _.
  destruct (is_unassigned i); cbn [value]; rewrite ?Q2R_zero; lra.
Qed.

Inductive lack := Better | Units.
Definition Content (p : N) (i : agent) (h : house) (l : lack) :=
  match l with
  | Better => Ge (Const 0) (Sum houses (fun k => if listed p i k h then Const 0 else Cell p i k))
  | Units => Ge (Sum houses (Cell p i)) (Sum houses (Owned i))
  end.
Definition may_lack (r : ranking) (h : house) (l : lack) :=
  if l then true else negb (is_nothing h) && each_house (fun k => implb (is_nothing k) (r h k)).

(* Clause "non-wasteful": profile agent house lacks. *)
Lemma non_wasteful_clause p i h l :
  valid (provided (negb (is_unassigned i) && may_lack (listed p i) h l)
                  [UsedUp p h; Content p i h l]).
Proof.
  apply valid_provided. intros [I%negb_true_iff L]%andb_prop f H.
  intros [U%left_over C%Forall_inv]%Forall_cons_iff.
  destruct (has_non_wasteful f H p i h I U) as [Worse Room].
  destruct l; cbn [fails Content] in C; rewrite !value_Sum in C.
  - rewrite sum_zero in C; [cbn [value] in C; rewrite Q2R_zero in C; lra|]. intros k _.
    destruct (listed p i k h) eqn:O; [apply Q2R_zero | now apply Worse].
  - apply andb_prop in L as [N%negb_true_iff A]. apply (Rlt_not_le _ _ C), Room. split; [easy|].
    intros k K. generalize (each_house_true _ A k). now rewrite K.
Qed.

Lemma non_wasteful_moved {s t} : renaming s t -> may_move s t -> forall P x,
  non_wasteful_at P x -> non_wasteful_at (renamed s t P) (moved s t x).
Proof.
  intros N M P x H i h I L. destruct (H (s i) (t h)) as [Worse Room].
  - now rewrite (unassigned_kept N M).
  - rewrite (supply_moved N). refine (Rle_lt_trans _ _ _ _ L). unfold taken.
    rewrite <- (sum_agents_moved N). apply sum_le. intros j _. rewrite (unassigned_kept N M).
    apply Rle_refl.
  - split; [intro k; apply Worse | intros [Real Above]]. rewrite <- (endowment_moved N).
    unfold moved. rewrite !(sum_houses_moved N). apply Room.
    split; [|intro k; destruct (every_house N k) as [a ->]]; rewrite (nothing_kept N M); auto.
    apply Above.
Qed.
