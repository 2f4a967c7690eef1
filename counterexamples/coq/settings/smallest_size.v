Definition agent_number : agent -> N := thing_number n.
Definition house_number : house -> N := thing_number n.

Lemma agent_listed i : nth_error agents (N.to_nat (agent_number i)) = Some i.
Proof. repeat (destruct i as [i|]; [|now vm_compute]). destruct i. Qed.

Lemma house_listed h : nth_error houses (N.to_nat (house_number h)) = Some h.
Proof. exact (agent_listed h). Qed.
