"""Stochastic dominance between rows, known or unknown, as linear conditions."""

from collections.abc import Iterator

from checkers.language.linear import AnyBundle, Condition, Sum, any_of, total
from fttc_exact import Preference
from fttc_exact.model.amounts import ZERO
from fttc_exact.model.preference import Bundle


def leads(preference: Preference, mine: AnyBundle, other: AnyBundle) -> Iterator[tuple[str, Sum]]:
    """How much more `mine` gives of each top set, which is named by a house of its last class."""
    lead = Sum({})
    for tier in preference.classes:
        lead = lead + total(mine, tier) - total(other, tier)
        yield tier[0], lead


def ahead_somewhere(preference: Preference, mine: AnyBundle, other: AnyBundle) -> Condition:
    """`other` is not as good as `mine` throughout."""
    return any_of(lead > 0 for _, lead in leads(preference, mine, other))


def is_ahead_somewhere(preference: Preference, mine: Bundle, other: Bundle) -> bool:
    """The same of known rows. A search asks this of every misreport, so it stops when it can."""
    lead = ZERO
    for tier in preference.classes:
        for house in tier:
            if (more := mine.get(house, 0)) != (less := other.get(house, 0)):
                lead += more - less
        if lead > 0:
            return True
    return False


def level_overall(preference: Preference, mine: AnyBundle, other: AnyBundle) -> Condition:
    """The leads of `mine` add up to zero or more. If it is ahead nowhere, the two are as good."""
    return sum((lead for _, lead in leads(preference, mine, other)), Sum({})) >= 0


def not_worse(preference: Preference, mine: AnyBundle, other: AnyBundle) -> Condition:
    """`other` is not strictly better: `mine` is ahead somewhere, or level when all is added up."""
    return ahead_somewhere(preference, mine, other) | level_overall(preference, mine, other)
