"""Existence of assignments and impossibility of mechanisms, as documents with proofs."""
