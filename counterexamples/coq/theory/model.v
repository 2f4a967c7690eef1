Definition sum {A} (l : list A) (g : A -> R) : R := fold_right (fun a s => g a + s) 0 l.

Definition all_of (l : list Prop) : Prop := fold_right and True l.

(* A bundle gives an amount of each house, and an allocation gives a bundle to each agent. *)
Definition bundle := house -> R.
Definition allocation := agent -> bundle.

Definition endowment : allocation := fun i h => Q2R (owns i h).

Definition supply : bundle := fun h => sum agents (fun i => endowment i h).

Definition hands_out (x : allocation) : Prop :=
  (forall i h, amount (x i h)) /\ forall h, sum agents (fun i => x i h) = supply h.

(* [r a b = true] says that house a is at least as good as house b. *)
Definition ranking := house -> house -> bool.
Definition weak_order (r : ranking) : Prop :=
  (forall a b, r a b = true \/ r b a = true) /\
  (forall a b c, r a b = true -> r b c = true -> r a c = true).

(* House a is better than house b. *)
Definition prefers (r : ranking) (a b : house) : Prop := r b a = false.

Definition profile := agent -> ranking.

(* What bundle x has of the houses that are at least as good as h. *)
Definition top (r : ranking) (x : bundle) (h : house) : R :=
  sum houses (fun k => if r k h then x k else 0).

(* Stochastic dominance: bundle x is at least as good as bundle y. *)
Definition at_least (r : ranking) (x y : bundle) : Prop := forall h, top r y h <= top r x h.

(* Bundle x is strictly better than bundle y. *)
Definition better (r : ranking) (x y : bundle) : Prop :=
  at_least r x y /\ exists h, top r y h < top r x h.

(* Bundle x has more than bundle y of the best class of houses in which they differ. *)
Definition lexicographically_better (r : ranking) (x y : bundle) : Prop :=
  exists h, top r y h < top r x h /\ forall k, prefers r k h -> top r x k = top r y k.

(* Everyone gets as many units as it owns. *)
Definition keeps_totals (x : allocation) : Prop :=
  forall i, sum houses (x i) = sum houses (endowment i).

(* A mechanism is only asked for an assignment at the admissible profiles. *)
Record mechanism := {
  outcome :> profile -> allocation;
  feasible : forall P, admissible P -> assignment (outcome P) }.

(* Profile P' differs from profile P in the ranking of agent i, at most. *)
Definition misreport (P : profile) (i : agent) (P' : profile) : Prop :=
  admissible P /\ admissible P' /\ forall j, j <> i -> P' j = P j.

(* Ranking r has a above b, and r' has b above a. No other comparison differs, so the two
   houses are adjacent, and neither is in a tie. *)
Definition swap (r r' : ranking) (a b : house) : Prop :=
  prefers r a b /\ prefers r' b a /\
  forall c d, (c = a /\ d = b) \/ (c = b /\ d = a) \/ r' c d = r c d.

(* Profile P' differs from profile P only in the rankings of some members of S. *)
Definition joint_misreport (P : profile) (S : list agent) (P' : profile) : Prop :=
  admissible P /\ admissible P' /\ forall j, ~ In j S -> P' j = P j.

(* A coalition S, with no agent twice, shares out what it owns as y. *)
Definition shares_out (S : list agent) (y : allocation) : Prop :=
  S <> [] /\ NoDup S /\ (forall i h, amount (y i h)) /\
  forall h, sum S (fun i => y i h) = sum S (fun i => endowment i h).

Definition bijection {A} (s : A -> A) : Prop :=
  exists s', (forall a, s (s' a) = a) /\ (forall a, s' (s a) = a).

(* Agent i takes the place of agent [s i], and house a that of house [t a]. *)
Definition renamed (s : agent -> agent) (t : house -> house) (P : profile) : profile :=
  fun i a b => P (s i) (t a) (t b).
Definition moved (s : agent -> agent) (t : house -> house) (x : allocation) : allocation :=
  fun i h => x (s i) (t h).

Definition keeps_endowment (s : agent -> agent) (t : house -> house) : Prop :=
  bijection s /\ bijection t /\ moved s t endowment = endowment.

(* A renaming that keeps the endowment, and the set of admissible profiles. *)
Definition renaming (s : agent -> agent) (t : house -> house) : Prop :=
  bijection s /\ bijection t /\ moved s t endowment = endowment /\
  forall P, admissible (renamed s t P) <-> admissible P.

(* Mechanism g is mechanism f under other names. *)
Definition twin s t (f g : mechanism) : Prop := forall P, g (renamed s t P) = moved s t (f P).

(* A renaming leaves the fixed agents and houses, whose names may matter, as they are. *)
Definition may_move (s : agent -> agent) (t : house -> house) : Prop :=
  (forall i, is_fixed_agent i = true -> s i = i) /\ (forall h, is_fixed_house h = true -> t h = h).

(* A mechanism has property c, also under any other names. *)
Definition under_any_names (c : mechanism -> Prop) (f : mechanism) : Prop :=
  forall s t g, renaming s t -> may_move s t -> twin s t f g -> c g.

(* Wherever renaming a profile by s and t gives another, it renames the outcome. *)
Definition follows (f : mechanism) (s : agent -> agent) (t : house -> house) : Prop :=
  forall P, admissible P -> admissible (renamed s t P) -> f (renamed s t P) = moved s t (f P).

(* The ranking with these classes of equally good houses, best first. *)
Fixpoint place (classes : list (list house)) (h : house) : nat :=
  match classes with
  | [] => 0
  | best :: rest => if existsb (same_house h) best then 0 else 1 + place rest h
  end.
Definition ranked (classes : list (list house)) : ranking :=
  fun a b => (place classes a <=? place classes b)%nat.

Definition same_house (a b : house) : bool := (house_number a =? house_number b)%N.
