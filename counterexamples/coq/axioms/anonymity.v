(* Renaming the agents renames the outcome. *)
Definition anonymous (f : mechanism) : Prop := forall s, keeps_endowment s id -> follows f s id.

(* Clause "renaming": profile report agents agent house bound. *)
Lemma anonymity_clause p q names i h b : valid (Renaming p q (new_agent names) id i h b).
Proof. apply valid_Renaming. intros f H. apply (has_anonymous f H). Qed.

Lemma anonymous_twin {s t f g} : renaming s t -> twin s t f g -> anonymous f -> anonymous g.
Proof.
  intros N T H u U. destruct (follows_twin _ _ N T U) as (a & b & V & F & _ & E).
  rewrite E in * by easy. auto.
Qed.
