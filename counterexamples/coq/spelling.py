"""Names, numbers and markets as Coq reads them. Users' text appears only inside comments."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from textwrap import fill

from counterexamples.coq.library import CoqParagraph
from fttc_exact import InputError, Market, Preference
from fttc_exact.errors import quoted
from fttc_exact.model.amounts import format_amount
from fttc_exact.model.limits import NOTHING, UNASSIGNED

_ROLES = {"agent": (UNASSIGNED, "Unassigned"), "house": (NOTHING, "Nothing")}
_PLAIN = re.compile(r"[A-Za-z0-9_]{1,20}")
# Referees search a file for these, to see that it assumes nothing.
_ALARMING = re.compile(r"a(?=dmit|xiom)|p(?=arameter)|c(?=onjecture)", re.IGNORECASE)
_UNSAFE = re.compile(rf"[^A-Za-z0-9 .,:;'_/<>=+?!&%()-]|(?i:{_ALARMING.pattern})")


def remark(text: str) -> str:
    r"""A user's text, which cannot end a comment or start a string.

    >>> print(remark('é*) "'))
    \u00e9\u002a) \u0022
    """
    return _UNSAFE.sub(lambda sign: f"\\u{ord(sign[0]):04x}", text)


def wrapped(text: str, indent: str = "", later: str = "  ") -> str:
    """Lines of at most 100 characters, where there are spaces to break at."""
    return fill(
        text,
        100,
        initial_indent=indent,
        subsequent_indent=indent + later,
        break_long_words=False,
        break_on_hyphens=False,
    )


def comment(text: str) -> str:
    return wrapped(f"(* {text} *)", later="   ")


def sequence(items: Iterable[str]) -> str:
    return f"[{'; '.join(items)}]"


def rational(number: Fraction) -> str:
    """A number of type Q."""
    return f"({format_amount(number.numerator)} # {format_amount(number.denominator)})"


class Identifiers:
    """The identifiers of the agents, or of the houses. They are numbered unless all are plain."""

    def __init__(self, kind: str, names: Sequence[str]) -> None:
        self.kind = kind
        self._special, role = _ROLES[kind]
        own = [name for name in names if name != self._special]
        self._plain = all(_PLAIN.fullmatch(name) and not _ALARMING.search(name) for name in own)
        self._identifiers = {
            name: f"{kind[0].upper()}_{name if self._plain else number}"
            for number, name in enumerate(names, start=1)
        }
        if self._special in names:
            self._identifiers[self._special] = role

    def __call__(self, name: str) -> str:
        if name not in self._identifiers:
            raise InputError(f"there is no {self.kind} {quoted(name)}")
        return self._identifiers[name]

    def listed(self, names: Iterable[str]) -> str:
        return sequence(map(self, names))

    def identifiers(self) -> list[str]:
        return list(self._identifiers.values())

    def roles(self, are_heeded: bool) -> Iterator[str]:
        """Which one stands for nobody, or for no house; and those that no renaming may move."""
        kind, role = self.kind, _ROLES[self.kind][1]
        is_role = f"is_{role.lower()}"
        test = f"match a with {role} => true | _ => false end"
        if self._special not in self._identifiers:
            test = "false"
        elif len(self._identifiers) == 1:
            test = "true"
        yield f"Definition {is_role} (a : {kind}) : bool := {test}."
        fixed = "true" if are_heeded else "false" if test == "false" else f"{is_role} a"
        yield f"Definition is_fixed_{kind} (a : {kind}) : bool := {fixed}."

    def paragraphs(self) -> list[str]:
        """The type, the list of its values, and their numbers."""
        kind, every = self.kind, self._identifiers
        lines = [] if self._plain else [f"(* {v} is {remark(k)} *)" for k, v in every.items()]
        lines.append(wrapped(f"Inductive {kind} : Set := {' | '.join(every.values())}."))
        lines.append(wrapped(f"Definition {kind}s : list {kind} := {self.listed(every)}."))
        cases = " | ".join(f"{name} => {number}" for number, name in enumerate(every.values()))
        numbers = f"Definition {kind}_number (a : {kind}) : N := match a with {cases} end."
        return ["\n".join(lines), wrapped(numbers)]


class Spelling:
    """Writes what belongs to one market, under any preferences."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.agent, self.house = (
            Identifiers("agent", market.agents),
            Identifiers("house", market.houses),
        )

    def paragraphs(self) -> list[str]:
        return [*self.agent.paragraphs(), *self.house.paragraphs(), self._endowment()]

    def overrides(self) -> Sequence[CoqParagraph]:
        """What this spelling needs in place of some paragraphs of the theory."""
        return ()

    def roles(self, ignored: Collection[str] | None) -> Iterator[str]:
        """`ignored` has the sides whose names a user's axioms ignore, if there are such axioms."""
        for names in self.agent, self.house:
            yield from names.roles(ignored is not None and f"{names.kind}s" not in ignored)

    def domain(self, rankings: Iterable[Preference]) -> str:
        listed = ";\n".join(wrapped(self.classes(ranking), "  ") for ranking in rankings)
        return (
            "(* The rankings that an agent may have. *)\n"
            f"Definition allowed_classes : list (list (list house)) := [\n{listed}]."
        )

    def classes(self, ranking: Preference) -> str:
        return sequence(map(self.house.listed, ranking.classes))

    def profile(self, number: int, market: Market) -> str:
        lines = [f"Definition profile_{number} : profile := fun i => ranked match i with"]
        for agent, preference in market.preferences.items():
            lines.append(wrapped(f"| {self.agent(agent)} => {self.classes(preference)}", "  "))
        return "\n".join([*lines, "  end."])

    def rows(self, rows: Mapping[str, Mapping[str, Fraction]]) -> str:
        """A number for some agents and houses, as a list of lists."""
        cells = {
            agent: sequence(f"({self.house(h)}, {rational(q)})" for h, q in row.items())
            for agent, row in rows.items()
        }
        return sequence(f"({self.agent(agent)}, {row})" for agent, row in cells.items())

    def _endowment(self) -> str:
        market, held = self.market, self.market.endowment.held
        head = "(* What each agent owns of each house. *)\n"
        head += "Definition owns (i : agent) (h : house) : Q :="
        amounts = {held[i].get(h, Fraction(0)) for i in market.agents for h in market.houses}
        if len(amounts) == 1:
            return f"{head} {rational(*amounts)[1:-1]}."
        lines = [head, "  match i, h with"]
        for agent, row in held.items():
            cases = (
                f"| {self.agent(agent)}, {self.house(house)} => {rational(amount)[1:-1]}"
                for house, amount in row.items()
            )
            lines += [wrapped(" ".join(cases), "  ", "")] if row else []
        return "\n".join([*lines, *["  | _, _ => 0"] * (0 in amounts), "  end."])
