"""Theorems about all mechanisms: which have some axioms, on a domain of profiles."""
