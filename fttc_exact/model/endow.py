"""The rules that turn public houses into endowments."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import chain, filterfalse
from typing import NamedTuple

from fttc_exact.errors import InputError, quoted, unknown_name
from fttc_exact.model.amounts import ZERO, Number, plain, summed
from fttc_exact.model.assignment import pooled_rows
from fttc_exact.model.limited_shares import within_limits
from fttc_exact.model.limits import NOTHING as NOTHING
from fttc_exact.model.limits import UNASSIGNED as UNASSIGNED
from fttc_exact.model.limits import Limit
from fttc_exact.model.preference import Bundle
from fttc_exact.model.read_only import distinct_rows, read_only_rows
from fttc_exact.model.wording import counted, short_amount

RULES = ("equal", "unit", "priority", "seat")

Refusals = Mapping[str, frozenset[str]]


class Shares(NamedTuple):
    """What a rule adds to each agent's endowment, and gives the indifferent `(unassigned)`."""

    added: Mapping[str, Bundle]
    unassigned: Bundle
    needs_house_nothing: bool = False


def share_out(public: Bundle, owns: Mapping[str, Bundle], refuses: Refusals, rule: str) -> Shares:
    """Divide the public houses among agents who own some already, and refuse some.

    >>> share_out({"a": Fraction(1)}, {"1": {}, "2": {}}, {}, "unit").added["1"]
    {'a': Fraction(1, 2), '(nothing)': Fraction(1, 2)}
    """
    if rule not in RULES:
        raise InputError(unknown_name("endowment rule", rule, RULES))
    if rule == "seat":
        return _one_seat_each(public, owns, refuses)
    if not public:
        return Shares({}, {})
    if rule == "unit":
        return _one_seat_each(public, {agent: {} for agent in owns}, {})
    if rule == "priority":
        each = {NOTHING: Fraction(1)}
        return Shares(dict.fromkeys(owns, each), public, needs_house_nothing=True)
    each = {house: units / len(owns) for house, units in public.items()}
    return Shares(dict.fromkeys(owns, each), {})


def whole_owners(owns: Mapping[str, Bundle]) -> Mapping[str, Bundle]:
    """The real houses of those who own only whole ones, which are no chances of seats."""
    real = {
        key: {house: units for house, units in row.items() if house != NOTHING}
        for key, row in distinct_rows(owns).items()
    }
    whole = {key: row for key, row in real.items() if {a.denominator for a in row.values()} == {1}}
    return read_only_rows(
        {i: whole[id(row)] for i, row in owns.items() if id(row) in whole and i != UNASSIGNED}
    )


def seat_limits(seats: Mapping[str, int]) -> list[Limit]:
    """The limits that say how many seats each agent has, and that they are in different houses."""
    counts = sorted(set(seats.values()))
    limits = [
        Limit(
            f"{counted(count, 'seat')} each",
            tuple(i for i in seats if seats[i] == count) if len(counts) > 1 else None,
            per=("agent",),
            at_most=Fraction(count),
        )
        for count in counts
    ]
    distinct = Limit("one seat in a house", per=("agent", "house"), at_most=Fraction(1))
    return limits + [distinct] * (counts[-1] > 1)


def share_out_seats(
    public: Bundle,
    owns: Mapping[str, Bundle],
    refuses: Refusals,
    seats: Mapping[str, int],
    limits: Sequence[Limit],
) -> Shares:
    """The rule `seat` within limits. They may leave anybody without, so `(nothing)` is ample."""
    kept = within_limits(_seat_shares(public, owns, refuses, seats), owns, limits)
    filled: dict[tuple[int, int], Bundle] = {}
    for agent, row in kept.items():
        if (key := (id(row), seats[agent])) not in filled:
            lack = _lack(agent, owns[agent], seats[agent]) - summed(row.values())
            filled[key] = {**row, NOTHING: lack} if lack else row
        kept[agent] = filled[key]
    gone = pooled_rows(kept)
    stock = {**public, NOTHING: Fraction(max(1, sum(seats.values())))}
    left = {h: rest for h, units in stock.items() if (rest := units - gone.get(h, ZERO))}
    return Shares(kept, left, needs_house_nothing=True)


def _one_seat_each(public: Bundle, owns: Mapping[str, Bundle], refuses: Refusals) -> Shares:
    seats = {agent: 1 for agent in owns if public or agent != UNASSIGNED}
    added = _seat_shares(public, owns, refuses, seats)
    gone = pooled_rows(added)
    left = {h: rest for h, units in public.items() if (rest := units - gone.get(h, ZERO))}
    # A tenant who refuses its own house needs something to give it up for.
    unwanted = (units for i in refuses for house, units in owns[i].items() if house in refuses[i])
    spare = ZERO if UNASSIGNED in owns else sum(unwanted, ZERO)
    topped_up = gone.get(NOTHING, ZERO) > public.get(NOTHING, ZERO)
    if topped_up and left:
        spare += -(gone[NOTHING] + spare) % 1  # a draw needs whole supplies
    return Shares(added, left | ({NOTHING: spare} if spare else {}), topped_up or spare > 0)


def _seat_shares(
    public: Bundle, owns: Mapping[str, Bundle], refuses: Refusals, seats: Mapping[str, int]
) -> dict[str, Bundle]:
    """Each house is divided among those who accept it, by what they lack of their seats."""
    lacking: dict[Number, list[str]] = defaultdict(list)
    for agent, count in seats.items():
        if lack := _lack(agent, owns[agent], count):
            lacking[lack].append(agent)
    claims: dict[str, Number] = dict.fromkeys(public, 0)
    for lack, agents in lacking.items():
        refusing = Counter(chain.from_iterable(refuses.get(agent, ()) for agent in agents))
        for house in claims:
            claims[house] += lack * (len(agents) - refusing[house])
    most_claimed_first = sorted(public, key=claims.__getitem__, reverse=True)
    stock = {house: plain(units) for house, units in public.items()}

    @cache
    def shares(lack: Number, refused: frozenset[str]) -> Bundle:
        accepted = list(filterfalse(refused.__contains__, most_claimed_first))
        return _times(lack, _one_unit(stock, claims, accepted))

    nobody = frozenset[str]()
    return {i: shares(lack, refuses.get(i, nobody)) for lack in lacking for i in lacking[lack]}


def _lack(agent: str, owns: Bundle, seats: int) -> Number:
    total = plain(summed(owns.values())) if owns else 0
    if total > seats:
        raise InputError(
            f"agent {quoted(agent)} owns {short_amount(total)} units, but --endow seat gives "
            + ("each agent one in all" if seats == 1 else f"it {seats} in all")
        )
    return seats - total


def _one_unit(
    public: Mapping[str, Number], claims: Mapping[str, Number], accepted: list[str]
) -> Bundle:
    """One unit in proportion to the supplies, with no house past its equal share.

    `accepted` has the most claimed houses first, since those reach their share first.
    """
    open_units, lack = sum(map(public.__getitem__, accepted)), Fraction(1)
    unit = {}
    for house in accepted:
        if lack.numerator * claims[house] <= open_units * lack.denominator:
            break
        unit[house] = Fraction(public[house], claims[house])
        lack -= unit[house]
        open_units -= public[house]
    above, below = lack.numerator, lack.denominator * open_units
    unit |= {house: Fraction(public[house] * above, below) for house in accepted[len(unit) :]}
    in_order = {house: unit[house] for house in filter(unit.__contains__, public)}
    return in_order if open_units else in_order | {NOTHING: lack}


def _times(factor: Number, bundle: Bundle) -> Bundle:
    return bundle if factor == 1 else {house: factor * units for house, units in bundle.items()}
