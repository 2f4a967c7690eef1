(* Renaming agents and houses at once renames the outcome. For a mechanism on all endowments this
   follows from anonymity and neutrality, by way of an endowment other than the one above. *)
Definition ignores_names (f : mechanism) : Prop := forall s t, keeps_endowment s t -> follows f s t.

(* Clause "renaming": profile report agents houses agent house bound. *)
Lemma renaming_clause p q names house_names i h b :
  valid (Renaming p q (new_agent names) (new_house house_names) i h b).
Proof. apply valid_Renaming. intros f H. apply (has_ignores_names f H). Qed.

Lemma ignores_names_twin {s t f g} :
  renaming s t -> twin s t f g -> ignores_names f -> ignores_names g.
Proof. intros N T H u v U. destruct (follows_twin _ _ N T U) as (a & b & V & F & _). auto. Qed.
