"""The setting of a theorem and its axioms, in a paper's words."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from checkers.axioms import AXIOMS
from counterexamples.prose.names import Names, capital, joined
from fttc_exact import Market
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.wording import counted, printable
from fttc_exact.views.blocks import Grid, Paragraph
from fttc_exact.views.markup import house, number, plain, sign, term

_KINDS = {
    "strict": "strict rankings",
    "ties": "rankings that may have ties",
    "0-1": "0-1 rankings",
    "single-peaked": "rankings that are single-peaked on the order of the houses",
}
# Where an axiom's own sentence is too loose for a referee.
_EXACTLY = {
    "ir": "each agent does as well as with its endowment",
    "efficiency": "no assignment is as good for all agents and better for one",
    "equal-treatment": "agents with the same ranking and endowment do equally well",
    "sp": "each agent does as well with the truth as with any misreport",
    "weak-sp": "no agent does better with a misreport",
    "envy-free": "each agent does as well as with any other's share",
    "weak-envy-free": "no agent would do better with another's share",
    "nje": "no agent would do better with the share of one who would do as well as with its "
    "endowment with that agent's share",
    "strong-nje": "an agent does as well as with another's share, if the other would do as well "
    "as with its endowment with that agent's share",
}
_MOST_RANKINGS_SHOWN = 24
_MOST_OWNERS_SHOWN = 12


def setting(document: Any, axioms: Sequence[str]) -> Iterator[Paragraph | Grid]:
    """What the theorem's words mean."""
    names, market = Names(document), Market.from_dict(document["market"])
    sentences = [_division(document, names, market)]
    sentences += (
        f"The limits say {printable(str(limit))}." for limit in market.limits[:_MOST_OWNERS_SHOWN]
    )
    if (more := len(market.limits) - _MOST_OWNERS_SHOWN) > 0:
        sentences.append(f"The market has {counted(more, 'more limit')}.")
    sentences += (
        f"The priority of {house(h)} is {printable(str(ranking))}."
        for h, ranking in market.priorities.items()
    )
    sentences.append(
        f"A {term('top set')} of an agent is all that it likes as well as some house. It does "
        f"{term('as well')} with one share as with another if that has as much of every top set, "
        f"and {term('better')} if also more of one."
    )
    for axiom in axioms:
        title, given = capital(plain(names.title(axiom))), document.get("given", {})
        short = f" ({names.cited(axiom)})" * (names.cited(axiom) != names.title(axiom))
        means = given[axiom] if axiom in given else _EXACTLY.get(axiom, AXIOMS[axiom].sentence)
        sentences.append(f"{term(title)}{short}: {_with_parameters(means.rstrip('.'))}.")
    yield Paragraph(" ".join(sentences))


def _with_parameters(sentence: str) -> str:
    """A docstring puts their names between backticks."""
    return re.sub(r"`(\w+)`", lambda match: house(match[1]), printable(sentence))


def conditions(document: Any) -> str:
    """The sizes and the rankings, as a theorem opens with them."""
    names, domain = Names(document), document.get("domain")
    agents, houses = (
        len(each) - names.outside_option for each in (names.all_agents, names.all_houses)
    )
    parts = [counted(agents, "agent"), counted(houses, "house")]
    if document.get("every_size"):
        parts = [f"{sign('n')}{sign('>=')}{number(agents)} agents", f"{sign('n')} houses"]
    parts += ["an outside option"] * names.outside_option
    parts += ["these endowments"] * (not names.outside_option and not _is_equal_division(document))
    if domain:
        parts.append(_rankings(document, names))
    else:
        parts.append(f"the rankings {'of the profiles ' * ('profiles' in document)}below")
    return f"With {joined(parts + ['whole houses only'] * bool(document.get('whole')))}"


def _rankings(document: Any, names: Names) -> str:
    from checkers.language.domain import PreferenceDomain
    from fttc_exact.model.rankings import Rankings

    domain = document["domain"]
    if "rankings" not in domain:
        return _KINDS[domain["preferences"]]
    listed = set(map(Rankings(tuple(names.all_houses)).parse, domain["rankings"]))
    usual = PreferenceDomain(domain["preferences"], names.outside_option).rankings(names.all_houses)
    if listed == set(usual):
        return _KINDS[domain["preferences"]]
    if len(listed) > _MOST_RANKINGS_SHOWN:
        source = f" that {printable(domain['source'])} allows" if "source" in domain else " listed"
        return f"the {len(listed)} rankings{source}"
    return f"only the rankings {', '.join(sorted(names.ranking(each.classes) for each in listed))}"


def _is_equal_division(document: Any) -> bool:
    """Whether there is one unit of each house in equal parts, and everyone keeps its total."""
    market, balanced = (
        Market.from_dict(document["market"]),
        document.get("domain", {}).get("balanced"),
    )
    part, owns = Fraction(1, len(market.agents)), market.endowment.held.values()
    return bool(balanced) and all(row.get(h) == part for row in owns for h in market.houses)


def _division(document: Any, names: Names, market: Market) -> str:
    if names.outside_option:
        return (
            "There is one unit of each house. Each agent ranks the houses that it accepts above "
            f"{house(NOTHING)}, and gets one unit in all of those and of {house(NOTHING)}. "
            f"Let there be {len(market.agents) - 1} units of {house(NOTHING)}, and let an "
            f"indifferent agent {names.name(UNASSIGNED)} get all that is left over, which is "
            f"{len(market.houses) - 1} in all."
        )
    owns, n = market.endowment.held, len(market.agents)
    balanced = document.get("domain", {}).get("balanced")
    if _is_equal_division(document):
        each = number(Fraction(len(market.houses), n))
        return (
            f"There is one unit of each house, owned in equal parts. Each agent gets {each} in all."
        )
    if n > _MOST_OWNERS_SHOWN:
        return "The agents own what the market says."
    bundles = (
        sign("+").join(number(units) + sign("of") + house(h) for h, units in row.items())
        or "nothing"
        for row in owns.values()
    )
    totals = " Each gets as much in all as it owns." * bool(balanced)
    owners = capital(names.agents(market.agents))
    return f"{owners} own {joined(bundles)}, and that is the supply.{totals}"
