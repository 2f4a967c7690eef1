Definition allowed (r : ranking) : Prop := In r (map ranked allowed_classes).

Definition comparisons (r : ranking) :=
  map (fun ab => r (fst ab) (snd ab)) (list_prod houses houses).
Definition allowed_comparisons := map comparisons (map ranked allowed_classes).
Definition is_allowed (r : ranking) :=
  if in_dec (list_eq_dec bool_dec) (comparisons r) allowed_comparisons then true else false.

Lemma is_allowed_true r : is_allowed r = true -> allowed r.
Proof.
  unfold is_allowed. destruct in_dec as [I|]; [intros _ | easy].
  apply in_map_iff in I as (r' & E & I). replace r with r'; [exact I|].
  extensionality a. extensionality b. apply (ext_in_map E (a, b)), in_prod; apply in_houses.
Qed.

Definition keeps_domain (t : house -> house) :=
  forallb (fun r : ranking => is_allowed (fun a b => r (t a) (t b))) (map ranked allowed_classes).

Lemma allowed_renamed t r :
  bijection t -> keeps_domain t = true -> allowed r -> allowed (fun a b => r (t a) (t b)).
Proof. intros _ K A. apply is_allowed_true, (proj1 (forallb_forall _ _) K r A). Qed.
