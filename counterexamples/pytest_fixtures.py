"""pytest fixtures for the packaged markets. Installing the package makes them available."""

from collections.abc import Callable

import pytest

from counterexamples import paper_markets
from fttc_exact import Market


@pytest.fixture
def paper_market() -> Callable[[str], Market]:
    """Gives a market by name, as in `paper_market("theorem-8")`."""
    return paper_markets.paper_market


@pytest.fixture(params=paper_markets.NAMES)
def each_paper_market(request: pytest.FixtureRequest) -> Market:
    """Runs the test once for each packaged market."""
    return paper_markets.paper_market(request.param)
