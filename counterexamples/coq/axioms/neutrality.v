(* Renaming the houses renames the outcome. *)
Definition neutral (f : mechanism) : Prop := forall t, keeps_endowment id t -> follows f id t.

(* Clause "renaming": profile report houses agent house bound. *)
Lemma neutrality_clause p q names i h b : valid (Renaming p q id (new_house names) i h b).
Proof. apply valid_Renaming. intros f H. apply (has_neutral f H). Qed.

Lemma neutral_twin {s t f g} : renaming s t -> twin s t f g -> neutral f -> neutral g.
Proof.
  intros N T H v V. destruct (follows_twin _ _ N T V) as (a & b & U & F & E & _).
  rewrite E in * by easy. auto.
Qed.
