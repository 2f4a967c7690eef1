(* A renaming is given by the list of everyone's new name. *)
Definition new_agent (names : list agent) (i : agent) := nth (N.to_nat (agent_number i)) names i.
Definition new_house (names : list house) (h : house) := nth (N.to_nat (house_number h)) names h.

Definition old_agent (s : agent -> agent) (i : agent) :=
  hd i (filter (fun j => same_agent (s j) i) agents).
Definition old_house (t : house -> house) (h : house) :=
  hd h (filter (fun k => same_house (t k) h) houses).
Definition is_relabelling (s : agent -> agent) (t : house -> house) : bool :=
  each_agent (fun i => same_agent (s (old_agent s i)) i && same_agent (old_agent s (s i)) i) &&
  each_house (fun h => same_house (t (old_house t h)) h && same_house (old_house t (t h)) h) &&
  each_agent (fun i => each_house (fun h => Qeq_bool (owns (s i) (t h)) (owns i h))).

Definition is_renaming (s : agent -> agent) (t : house -> house) : bool :=
  is_relabelling s t && keeps_profiles s t && keeps_profiles (old_agent s) (old_house t).

Lemma renamed_back s t s' t' P :
  (forall i, s (s' i) = i) -> (forall h, t (t' h) = h) -> renamed s' t' (renamed s t P) = P.
Proof.
  intros S T. extensionality i. extensionality a. extensionality b. unfold renamed.
  now rewrite S, !T.
Qed.

Lemma old_names s t : is_relabelling s t = true ->
  ((forall i, s (old_agent s i) = i) /\ (forall i, old_agent s (s i) = i)) /\
  ((forall h, t (old_house t h) = h) /\ (forall h, old_house t (t h) = h)).
Proof.
  intros [[S T]%andb_prop _]%andb_prop. split; split; intro a.
  1, 2: apply (reflect_iff _ _ (same_agent_spec _ _)), (andb_prop _ _ (each_agent_true _ S a)).
  1, 2: apply (reflect_iff _ _ (same_house_spec _ _)), (andb_prop _ _ (each_house_true _ T a)).
Qed.

Lemma is_relabelling_true s t : is_relabelling s t = true -> keeps_endowment s t.
Proof.
  intro L. destruct (old_names s t L) as [S T]. apply andb_prop in L as [_ E].
  split; [eexists; exact S|]. split; [eexists; exact T|].
  extensionality i. extensionality h. apply same_number, (each_cell_true _ E).
Qed.

Lemma is_renaming_true s t : is_renaming s t = true -> renaming s t.
Proof.
  intros [[L K]%andb_prop K']%andb_prop. destruct (is_relabelling_true s t L) as (S & T & E).
  destruct (old_names s t L). do 3 (split; [easy|]). split; intro A; [|now apply admissible_kept].
  rewrite <- (renamed_back s t (old_agent s) (old_house t) P) by easy.
  apply admissible_kept; [now exists t | easy..].
Qed.

Definition can_move (s : agent -> agent) (t : house -> house) : bool :=
  each_agent (fun i => implb (is_fixed_agent i) (same_agent (s i) i)) &&
  each_house (fun h => implb (is_fixed_house h) (same_house (t h) h)).

Lemma can_move_true s t : can_move s t = true -> may_move s t.
Proof.
  intros [S T]%andb_prop. split; intros a F.
  - apply (reflect_iff _ _ (same_agent_spec _ _)). generalize (each_agent_true _ S a).
    now rewrite F.
  - apply (reflect_iff _ _ (same_house_spec _ _)). generalize (each_house_true _ T a).
    now rewrite F.
Qed.

Lemma no_renaming : renaming id id /\ may_move id id.
Proof.
  assert (B : forall A, bijection (@id A)) by (intro A; now exists (fun a => a)).
  repeat apply conj; auto; reflexivity.
Qed.

Lemma two_renamings {s t u v} : renaming s t -> may_move s t -> renaming u v -> may_move u v ->
  renaming (fun i => s (u i)) (fun h => t (v h)) /\ may_move (fun i => s (u i)) (fun h => t (v h)).
Proof.
  intros ((s' & ? & ?) & (t' & ? & ?) & E & D) [S T] ((u' & ? & ?) & (v' & ? & ?) & E' & D') [U V].
  split; [split; [|split; [|split]] | split; intros a F].
  - exists (fun i => u' (s' i)). split; congruence.
  - exists (fun h => v' (t' h)). split; congruence.
  - change (moved u v (moved s t endowment) = endowment). now rewrite E.
  - intro P. rewrite <- (D P). exact (D' (renamed s t P)).
  - now rewrite U, S.
  - now rewrite V, T.
Qed.

Lemma kept_where_fixed {A} (s : A -> A) (c : A -> bool) :
  bijection s -> (forall a, c a = true -> s a = a) -> forall a, c (s a) = c a.
Proof.
  intros (s' & _ & S) F a. apply eq_true_iff_eq. split; intro C; [|now rewrite F].
  now rewrite <- (S a), <- (F _ C), S.
Qed.

Lemma unassigned_kept {s t} :
  renaming s t -> may_move s t -> forall i, is_unassigned (s i) = is_unassigned i.
Proof.
  intros N M. apply kept_where_fixed; [apply N|]. intros i U. apply M. revert U. now destruct i.
Qed.

Lemma nothing_kept {s t} :
  renaming s t -> may_move s t -> forall h, is_nothing (t h) = is_nothing h.
Proof.
  intros N M. apply kept_where_fixed; [apply N|]. intros h U. apply M. revert U. now destruct h.
Qed.

Lemma every_profile {s t} : renaming s t -> forall P, exists P', P = renamed s t P'.
Proof.
  intros ((s' & _ & S) & (t' & _ & T) & _) P. exists (renamed s' t' P). now rewrite renamed_back.
Qed.

Lemma every_allocation {s t} : renaming s t -> forall x, exists x', x = moved s t x'.
Proof.
  intros ((s' & _ & S) & (t' & _ & T) & _) x. exists (moved s' t' x).
  extensionality i. extensionality h. unfold moved. now rewrite S, T.
Qed.

Lemma every_agent {s t} : renaming s t -> forall i, exists j, i = s j.
Proof. intros ((s' & S & _) & _) i. now exists (s' i). Qed.

Lemma every_house {s t} : renaming s t -> forall h, exists k, h = t k.
Proof. intros (_ & (t' & T & _) & _) h. now exists (t' h). Qed.

Lemma endowment_moved {s t} : renaming s t -> moved s t endowment = endowment.
Proof. intro N. apply N. Qed.

Lemma admissible_renamed {s t} :
  renaming s t -> forall P, admissible (renamed s t P) <-> admissible P.
Proof. intro N. apply N. Qed.

Lemma sum_agents_moved {s t} :
  renaming s t -> forall g, sum agents (fun i => g (s i)) = sum agents g.
Proof. intros N g. apply sum_bijection; [apply agents_once | apply in_agents | apply N]. Qed.

Lemma sum_houses_moved {s t} :
  renaming s t -> forall g, sum houses (fun h => g (t h)) = sum houses g.
Proof. intros N g. apply sum_bijection; [apply houses_once | apply in_houses | apply N]. Qed.

Lemma supply_moved {s t} : renaming s t -> forall h, supply (t h) = supply h.
Proof.
  intros N h. unfold supply. rewrite <- (sum_agents_moved N).
  exact (f_equal (fun x => sum agents (fun i => x i h)) (endowment_moved N)).
Qed.

Lemma keeps_totals_moved {s t} :
  renaming s t -> forall x, keeps_totals (moved s t x) <-> keeps_totals x.
Proof.
  intros N x. unfold keeps_totals at 1. rewrite <- (endowment_moved N). unfold moved.
  split; intros K i; [destruct (every_agent N i) as [j ->]; specialize (K j); revert K|];
    now rewrite !(sum_houses_moved N).
Qed.

Lemma hands_out_moved {s t} : renaming s t -> forall x, hands_out (moved s t x) <-> hands_out x.
Proof.
  intros N x. unfold moved. split; intros [A S]; split; auto.
  - intros i h. destruct (every_agent N i) as [j ->], (every_house N h) as [k ->]. apply A.
  - intro h. destruct (every_house N h) as [k ->].
    now rewrite <- (sum_agents_moved N), (supply_moved N).
  - intro h. now rewrite <- (supply_moved N), <- S, <- (sum_agents_moved N (fun i => x i (t h))).
Qed.

Lemma top_moved {s t} : renaming s t ->
  forall P i x j h, top (renamed s t P i) (moved s t x j) h = top (P (s i)) (x (s j)) (t h).
Proof.
  intros N P i x j h. exact (sum_houses_moved N (fun k => if P (s i) k (t h) then _ else 0)).
Qed.

Lemma at_least_moved {s t} : renaming s t -> forall P i x j y k,
  at_least (renamed s t P i) (moved s t x j) (moved s t y k) <->
    at_least (P (s i)) (x (s j)) (y (s k)).
Proof.
  intros N *. split; intros L h;
    [destruct (every_house N h) as [a ->]; specialize (L a); revert L|];
    now rewrite !(top_moved N).
Qed.

Lemma better_moved {s t} : renaming s t -> forall P i x j y k,
  better (renamed s t P i) (moved s t x j) (moved s t y k) -> better (P (s i)) (x (s j)) (y (s k)).
Proof.
  intros N * (L%(at_least_moved N) & h & G). split; [easy|]. exists (t h).
  now rewrite <- !(top_moved N).
Qed.

Lemma lexicographically_moved {s t} : renaming s t -> forall P i x j y k,
  lexicographically_better (renamed s t P i) (moved s t x j) (moved s t y k) ->
  lexicographically_better (P (s i)) (x (s j)) (y (s k)).
Proof.
  intros N * (h & G & E). exists (t h). split; [|intro a; destruct (every_house N a) as [b ->]];
    rewrite <- !(top_moved N); [easy | apply E].
Qed.

Lemma equal_rows_moved {s t} : renaming s t ->
  forall x i y j, moved s t x i = moved s t y j <-> x (s i) = y (s j).
Proof.
  intros N *. split; intro E; [|unfold moved; now rewrite E].
  extensionality h. destruct (every_house N h) as [k ->]. exact (equal_f E k).
Qed.

Lemma equal_rankings_renamed {s t} : renaming s t ->
  forall P i P' j, renamed s t P i = renamed s t P' j -> P (s i) = P' (s j).
Proof.
  intros N * E. extensionality a. extensionality b.
  destruct (every_house N a) as [c ->], (every_house N b) as [d ->].
  exact (equal_f (equal_f E c) d).
Qed.

Lemma misreport_renamed {s t} : renaming s t ->
  forall P i P', misreport (renamed s t P) i (renamed s t P') -> misreport P (s i) P'.
Proof.
  intros N * (A & A' & E). do 2 (split; [now apply (admissible_renamed N)|]).
  intros j J. destruct (every_agent N j) as [k ->]. apply (equal_rankings_renamed N), E. congruence.
Qed.

Lemma joint_misreport_renamed {s t} : renaming s t -> forall P S P',
  joint_misreport (renamed s t P) S (renamed s t P') -> joint_misreport P (map s S) P'.
Proof.
  intros N * (A & A' & E). do 2 (split; [now apply (admissible_renamed N)|]).
  intros j J. destruct (every_agent N j) as [k ->]. apply (equal_rankings_renamed N), E.
  now intros K%(in_map s).
Qed.

Lemma swap_renamed {s t} : renaming s t -> forall P P' i a b,
  swap (renamed s t P i) (renamed s t P' i) a b -> swap (P (s i)) (P' (s i)) (t a) (t b).
Proof.
  intros N * (O & O' & E). do 2 (split; [easy|]). intros u v.
  destruct (every_house N u) as [c ->], (every_house N v) as [d ->],
    (E c d) as [[-> ->] | [[-> ->] | ?]];
    auto.
Qed.

Lemma shares_out_moved {s t} : renaming s t ->
  forall S y, shares_out S (moved s t y) -> shares_out (map s S) y.
Proof.
  intros N S y (E & D & A & Sums). split; [now destruct S|]. split; [|split].
  - apply NoDup_injected; [|easy]. destruct N as ((s' & _ & B) & _). congruence.
  - intros i h. destruct (every_agent N i) as [j ->], (every_house N h) as [k ->]. apply A.
  - intro h. destruct (every_house N h) as [k ->]. rewrite !sum_map.
    rewrite <- (endowment_moved N) in Sums. apply Sums.
Qed.

Lemma has_twin {s t} : renaming s t -> forall f, exists g, twin s t f g.
Proof.
  intros N f. pose proof N as ((s' & S & S') & (t' & T & T') & _).
  unshelve eexists {| outcome := fun P => moved s t (f (renamed s' t' P)) |}.
  - intros P A. apply (assignment_moved N), feasible, (admissible_renamed N).
    now rewrite renamed_back.
  - intro P. cbn [outcome]. now rewrite renamed_back.
Qed.

Lemma everywhere_twin {s t f g} (c : profile -> allocation -> Prop) :
  renaming s t -> twin s t f g ->
  (forall P x, c P x -> c (renamed s t P) (moved s t x)) ->
  (forall P, admissible P -> c P (f P)) -> forall P, admissible P -> c P (g P).
Proof.
  intros N T C H P. destruct (every_profile N P) as [P' ->]. rewrite T, (admissible_renamed N).
  auto.
Qed.

Lemma under_own_names c f : under_any_names c f -> c f.
Proof. intro H. now apply (H id id); try apply no_renaming. Qed.

Lemma under_any_names_twin {s t f g} c :
  renaming s t -> twin s t f g -> may_move s t -> under_any_names c f -> under_any_names c g.
Proof.
  intros N T M H u v k U M' T'. destruct (two_renamings N M U M') as [V W].
  apply (H _ _ k V W). intro P. etransitivity; [exact (T' (renamed s t P)) | now rewrite T].
Qed.

(* For a property of misreports: turns a misreport under g into one under f. *)
Ltac misreport_under_twin N T P i P' M :=
  let A := fresh in let B := fresh in
  intros A i B; destruct (every_profile N A) as [P ->], (every_profile N B) as [P' ->];
  rewrite !T; intro M;
  (apply (misreport_renamed N) in M || apply (joint_misreport_renamed N) in M).

(* Renaming both the renaming and the mechanism. *)
Lemma follows_twin {s t f g} u v : renaming s t -> twin s t f g -> keeps_endowment u v ->
  exists u' v', keeps_endowment u' v' /\ (follows f u' v' -> follows g u v) /\
    (u = id -> u' = id) /\ (v = id -> v' = id).
Proof.
  intros N T U. pose proof N as ((s' & S & S') & (t' & H & H') & E & D).
  pose proof U as ((u' & Bu & Bu') & (v' & Bv & Bv') & Eu).
  set (a := fun i => s (u (s' i))). set (b := fun h => t (v (t' h))).
  assert (CP : forall P, renamed u v (renamed s t P) = renamed s t (renamed a b P)).
  { intro P. extensionality i. extensionality c. extensionality d. unfold renamed, a, b.
    now rewrite S', !H'. }
  assert (CX : forall x, moved u v (moved s t x) = moved s t (moved a b x)).
  { intro x. extensionality i. extensionality h. unfold moved, a, b. now rewrite S', H'. }
  exists a, b. split; [split; [|split] | split; [|split]].
  - exists (fun i => s (u' (s' i))). unfold a. split; congruence.
  - exists (fun h => t (v' (t' h))). unfold b. split; congruence.
  - extensionality i. destruct (every_agent N i) as [j ->]. apply (equal_rows_moved N).
    now rewrite <- CX, E, Eu.
  - intros F P. destruct (every_profile N P) as [P' ->]. rewrite CP, !D. intros A A'.
    now rewrite !T, CX, F.
  - intros ->. extensionality i. apply S.
  - intros ->. extensionality h. apply H.
Qed.

(* Lemmas hold under every renaming, since the renamed mechanism has the hypotheses too. *)
Definition renames (s : agent -> agent) (t : house -> house) (p q : N) :=
  is_renaming s t && can_move s t && same_profile (renamed s t (listed q)) (listed p).

Lemma renames_true s t p q :
  renames s t p q = true -> renaming s t /\ may_move s t /\ renamed s t (listed q) = listed p.
Proof.
  now intros [[N%is_renaming_true M%can_move_true]%andb_prop E%same_profile_true]%andb_prop.
Qed.

Lemma after_renaming {p i some b w} (L : always p i some b w) q names house_names :
  let s := new_agent names in let t := new_house house_names in
  valid (provided (renames s t p q) [bounded b (Sum some (fun h => Cell q (s i) (t h))) (Const w)]).
Proof.
  intros s t. apply valid_provided. intros (N & M & E)%renames_true f H F%Forall_inv.
  destruct (has_twin N f) as [g T]. apply (L g (assumed_twin N T M H)). constructor; [|constructor].
  destruct b; cbn [bounded fails value] in *; rewrite value_Sum in *; cbn [value] in *;
    now rewrite <- E, T.
Qed.

Definition Renaming p q s t i h b :=
  provided (is_relabelling s t && same_profile (renamed s t (listed q)) (listed p))
           [bounded b (Cell p i h) (Cell q (s i) (t h))].

Lemma valid_Renaming p q s t i h b :
  (forall f, assumed f -> keeps_endowment s t -> follows f s t) -> valid (Renaming p q s t i h b).
Proof.
  intro F. apply valid_provided. intros [K%is_relabelling_true E%same_profile_true]%andb_prop f H.
  apply holds_bounded. cbn [value].
  rewrite <- E, (F f H K); rewrite ?E; auto using listed_admissible.
Qed.
