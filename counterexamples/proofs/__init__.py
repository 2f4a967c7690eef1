"""Existence of assignments, and impossibility of mechanisms, decided with z3 and proved without."""
