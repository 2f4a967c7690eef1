"""Proofs as papers give them: settle one profile, carry a fact to a neighbour, and go on.

A lemma bounds one agent's amount of one set of houses at one profile, under every mechanism that
has the axioms. Floats find the bounds; each one that a proof needs is then derived exactly.
"""
