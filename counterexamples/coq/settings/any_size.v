(* A set of n things. That of n + 1 has [Some] of each of these, and a new one, [None]. *)
Fixpoint things (n : nat) : Set := match n with O => Empty_set | S m => option (things m) end.
Fixpoint all_things (n : nat) : list (things n) :=
  match n with O => [] | S m => None :: map Some (all_things m) end.

(* There are n agents and n houses. *)
Definition agent := things n.
Definition house := things n.
Definition agents : list agent := all_things n.
Definition houses : list house := all_things n.

(* Each agent owns 1/n of each house. *)
Definition owns (i : agent) (h : house) : Q := 1 # Pos.of_nat n.

Fixpoint thing_number (n : nat) : things n -> N :=
  match n with
  | O => fun _ => 0%N
  | S m => fun a => match a with None => 0%N | Some b => N.succ (thing_number m b) end
  end.
