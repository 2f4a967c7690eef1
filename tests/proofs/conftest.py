import pytest

from counterexamples.prover.strategies import examples


@pytest.fixture
def without_examples(monkeypatch):
    """Call it to have no known mechanism offered, so that every lemma and clause is reached."""
    return lambda: monkeypatch.setattr(examples, "examples", lambda attempt: ())
