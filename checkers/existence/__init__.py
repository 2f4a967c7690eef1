"""Searches with z3 for assignments that have some axioms, or proves that there are none."""
