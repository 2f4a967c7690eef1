"""The paper's claims replayed, and searches for proofs and counterexamples.

Each function but `paper_market` returns a typed result, which is also the JSON document that
`checkers.verify` rechecks.
"""

from counterexamples.existence import exists
from counterexamples.ledger import replay
from counterexamples.manipulation import manipulate
from counterexamples.paper_markets import paper_market
from counterexamples.prover.proving import prove
from counterexamples.search import search

__all__ = ["exists", "manipulate", "paper_market", "prove", "replay", "search"]
