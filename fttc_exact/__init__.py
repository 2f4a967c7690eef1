"""Markets with fractional endowments, and mechanisms for them, in exact arithmetic."""

import sys

from fttc_exact.errors import InputError
from fttc_exact.formats import read_assignment, read_market
from fttc_exact.lotteries.decomposition import lottery
from fttc_exact.mechanisms import fttc
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market
from fttc_exact.model.preference import Preference
from fttc_exact.snapping import snap

# Where the first release's pickles look for their classes.
sys.modules.update(
    {
        f"{__name__}.{each.__name__.lower()}": sys.modules[each.__module__]
        for each in (Assignment, Market, Preference)
    }
)

__all__ = [
    "Assignment",
    "InputError",
    "Market",
    "Preference",
    "fttc",
    "lottery",
    "read_assignment",
    "read_market",
    "snap",
]
