(* Clause "renaming": profile report agents houses agent house bound. *)
Lemma renaming_clause p q names house_names i h b :
  let s := new_agent names in let t := new_house house_names in
  valid (provided (is_renaming s id && is_relabelling id t) (Renaming p q s t i h b)).
Proof.
  intros s t. apply valid_provided. intros [S%is_renaming_true T%is_relabelling_true]%andb_prop.
  apply valid_Renaming. intros f H _ P A A'. pose proof (proj2 (admissible_renamed S P) A).
  change (renamed s t P) with (renamed id t (renamed s id P)).
  rewrite (has_neutral f H t T), (has_anonymous f H s); [easy | repeat split; apply S | easy..].
Qed.
