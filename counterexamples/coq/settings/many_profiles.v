Definition admissible (P : profile) : Prop := forall i, weak_order (P i) /\ allowed (P i).

Lemma admissible_weak_order P i : admissible P -> weak_order (P i).
Proof. intro A. apply A. Qed.

Lemma ranked_admissible (classes : agent -> list (list house)) :
  each_agent (fun i => is_allowed (ranked (classes i))) = true ->
    admissible (fun i => ranked (classes i)).
Proof.
  intros A i. split; [apply ranked_weak_order | apply is_allowed_true, (each_agent_true _ A)].
Qed.

Lemma profiles_admissible : Forall admissible profiles.
Proof. repeat (apply Forall_cons; [apply ranked_admissible; now vm_compute|]). constructor. Qed.

Definition keeps_profiles (s : agent -> agent) (t : house -> house) := keeps_domain t.

Lemma admissible_kept s t P :
  bijection t -> keeps_profiles s t = true -> admissible P -> admissible (renamed s t P).
Proof.
  intros B K A i. destruct (A (s i)) as [[C T] L].
  split; [split; unfold renamed; eauto | now apply (allowed_renamed t (P (s i)))].
Qed.
