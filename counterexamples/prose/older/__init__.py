"""The earlier telling of a proof, until the prover has moved to `theorems.py`."""
