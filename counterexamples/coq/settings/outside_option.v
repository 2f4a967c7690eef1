(* To go without is to get the house [Nothing], of which each agent owns a unit. The houses ranked
   below it are unacceptable. [Unassigned] is nobody: it owns the other houses, ties all houses,
   and gets what is left over. *)
Definition admissible (P : profile) : Prop :=
  forall i, weak_order (P i) /\ if is_unassigned i then P i = ranked [houses] else allowed (P i).

Lemma ranked_admissible (classes : agent -> list (list house)) :
  each_agent (fun i => if is_unassigned i then same_ranking (ranked (classes i)) (ranked [houses])
                       else is_allowed (ranked (classes i))) = true ->
    admissible (fun i => ranked (classes i)).
Proof.
  intros A i. split; [apply ranked_weak_order|]. apply each_agent_true with (i := i) in A.
  destruct (is_unassigned i); [now apply same_ranking_true | now apply is_allowed_true].
Qed.

Definition keeps_profiles (s : agent -> agent) (t : house -> house) :=
  each_agent (fun i => eqb (is_unassigned (s i)) (is_unassigned i)) && keeps_domain t &&
  same_ranking (fun a b => ranked [houses] (t a) (t b)) (ranked [houses]).

Lemma admissible_kept s t P :
  bijection t -> keeps_profiles s t = true -> admissible P -> admissible (renamed s t P).
Proof.
  intros B [[U K]%andb_prop Ties%same_ranking_true]%andb_prop A i. destruct (A (s i)) as [[C T] L].
  split; [split; unfold renamed; eauto|]. rewrite (eqb_prop _ _ (each_agent_true _ U i)) in L.
  destruct (is_unassigned i); [unfold renamed; now rewrite L|].
  now apply (allowed_renamed t (P (s i))).
Qed.
