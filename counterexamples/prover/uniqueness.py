"""That every mechanism with the axioms agrees with a table, and where two mechanisms differ.

Two outcomes agree when each agent has the same amount of each of its classes. If lemmas give every
agent at least a table's amount of each class, nothing is left over, so the two agree.
"""

from collections.abc import Iterator
from typing import NamedTuple

from checkers.existence.refutation import Placed
from counterexamples.prover.findings import Uniqueness
from counterexamples.prover.lemmas.arguing import Jointly, argue
from counterexamples.prover.lemmas.claims import cite_across
from counterexamples.prover.lemmas.links import Link
from counterexamples.prover.lemmas.quantities import NOISE
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.lemmas.situation import Context
from counterexamples.prover.lemmas.writing import Writer
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.tables import Table
from fttc_exact import Assignment, Market


class Pin(NamedTuple):
    """A bound that every mechanism must be shown to meet."""

    profile: Profile
    slot: int
    bound: float


def agree(market: Market, x: Assignment, y: Assignment) -> bool:
    return all(
        p.by_class(x.held[i]) == p.by_class(y.held[i]) for i, p in market.preferences.items()
    )


def pins(context: Context, table: Table) -> Iterator[Pin]:
    houses, quantities = context.question.domain.market.houses, context.quantities
    for profile, (x, _) in table.entries.items():
        for agent, (ranks, row) in enumerate(zip(profile, x.held.values(), strict=True)):
            for rank in sorted({ranks[h] for h, house in enumerate(houses) if house in row}):
                tier, rest = (
                    tuple(h for h, r in enumerate(ranks) if (r == rank) == inside)
                    for inside in (True, False)
                )
                for chosen, sign in (
                    (tier, 1),
                    (rest, -1),
                ):  # the second serves where totals are fixed
                    if (slot := quantities.slot(agent, chosen, sign)) is not None:
                        yield Pin(
                            profile, slot, sign * float(sum(row.get(houses[h], 0) for h in chosen))
                        )
                        break


def is_shown(search: LemmaSearch, pin: Pin) -> bool:
    return bool(search.bounds(pin.profile)[pin.slot] > pin.bound - NOISE)


def uniqueness(search: LemmaSearch, table: Table, jointly: Jointly) -> Uniqueness:
    """The proof, once every pin is shown."""
    stands_for, wanted = table.question.symmetry.stands_for, list(pins(search.context, table))
    links = {profile: Link(-1, profile, *stands_for(profile)) for profile in table.entries}
    citations = [cite_across(search, links[pin.profile], pin.slot, pin.bound) for pin in wanted]
    arguments = argue(search, (citation.claim for citation in citations), jointly=jointly)
    writer = Writer(search.context, arguments, also=(link.standing for link in links.values()))
    numbers = {profile: writer.number_across(link) for profile, link in links.items()}
    facts: dict[Profile, list[Placed]] = {profile: [] for profile in table.entries}
    for pin, citation in zip(wanted, citations, strict=True):
        facts[pin.profile].append(Placed(writer.citing(citation), numbers[pin.profile]))
    return Uniqueness(writer.proof, facts)
