"""An axiom: a name, a sentence, and a function that yields its clauses.

The clauses alone are enough to check it, to search under it and to prove with it. A built-in axiom
may add a fast checker, and clauses that are too many to list and so are learnt from failures.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from checkers.language.facts import Fact, Named, clause_form, facts_of, unbalanced, unknowns
from checkers.language.linear import (
    PARAMETER,
    Clause,
    Inequality,
    Number,
    Unknowns,
    condition,
    parameters_of,
    weighted,
)
from checkers.language.notation import broken_lines
from checkers.language.outside_option import without_unassigned
from checkers.language.relation import (
    MISREPORT,
    Link,
    Relation,
    users_relation,
)
from checkers.language.user_clauses import AxiomError, LanguageError, require_arguments, yielded_by
from checkers.verdict import Certificate, Check, Verdict, inspected
from fttc_exact import Assignment, InputError, Market, Preference
from fttc_exact.deadline import LimitReachedError, check_time
from fttc_exact.model.endow import UNASSIGNED
from fttc_exact.views.blocks import Explanation

Definition = Callable[..., Iterable[object]]
Checker = Callable[[Market, Assignment, bool], Check]
Cell = tuple[str, str]

_MOST_GIVEN_TERMS = 3_000_000  # a certificate lists them all
_OF_ENVY = "envy-free", "weak-envy-free"
_NOT_WITH_AN_OUTSIDE_OPTION = "proportional", "nje", "strong-nje", "core", "strict-core"


@dataclass(frozen=True, eq=False, repr=False)
class Axiom:
    """Make one with `@axiom`, `@incentive_axiom` or `@relation_axiom`.

    Calling it calls its function. That takes (market, x), and where the axiom has a `relation`,
    the arguments of a link and the outcome y in the related market.
    """

    name: str
    sentence: str  # what is so when it holds
    define: Definition | None  # None if all its clauses are learnt
    relation: Relation | None = None  # None for an axiom of one assignment
    wording: str = ""  # how a proof cites one of its clauses
    given: bool = False  # a user's own, which the verifier takes as given
    source: str | None = None  # the text that names it, for another process
    parameters: Mapping[str, Number | None] = field(default_factory=dict)  # None: left unknown
    among_people: bool = False  # its function does not see `(unassigned)`

    # The rest is optional, and for built-in axioms.
    title: str = ""  # its name in a sentence, where that is not `name`
    refuses: Callable[[Market], str | None] | None = None  # why it has no meaning there, if so
    checker: Checker | None = None
    by_program: Checker | None = None  # the checker that takes no fast path
    searches: bool = False  # its checker may take exponential time
    explain: Callable[[Market, Assignment, Certificate], Explanation] | None = None
    # Clauses that an assignment breaks, given whether houses are whole and how hard to try.
    learn: Callable[[Market, Assignment, bool, bool], list[Fact]] | None = None
    # Clauses that every assignment with these positive cells breaks.
    learn_from_support: Callable[[Market, Collection[Cell]], list[Fact]] | None = None
    # Whether two known outcomes are allowed, faster than by the clauses. It takes what they take.
    allows: Callable[..., bool] | None = None

    @property
    def ignores_names(self) -> bool:
        """Whether a renamed mechanism is known to have it too."""
        return not self.given

    def __call__(self, *arguments: object) -> Iterable[object]:
        if self.define is None:
            raise LanguageError(
                f"{self.name} has too many clauses to yield. Name it beside your axiom instead"
            )
        return self.define(*arguments)

    def __repr__(self) -> str:
        return f"<axiom {self.name}>"

    def with_parameters(self, values: Mapping[str, Number | None]) -> "Axiom":
        """The axiom with these values put in. None leaves a parameter unknown in its clauses."""
        return replace(self, parameters={**self.parameters, **values}) if self.given else self

    def with_outside_option(self) -> "Axiom":
        """What the axiom means in an `outside_option_market`."""
        if not self.given and self.name in _NOT_WITH_AN_OUTSIDE_OPTION:
            raise InputError(
                f"{self.name} has no meaning with an outside option: nobody owns a house"
            )
        if self.given or self.name in _OF_ENVY:
            return replace(self, among_people=True)
        return self

    def require_meaning(self, market: Market) -> None:
        """Refuse a market in which the axiom says nothing."""
        if self.refuses and (cause := self.refuses(market)):
            raise InputError(f"{self.name} {cause}")

    def facts(self, market: Market, balanced: bool = False) -> Iterator[Fact]:
        """Its listed clauses about an assignment. `balanced` says that totals are as owned."""
        self.require_meaning(market)
        return self.facts_on((market, unknowns(market)), {}, balanced)

    def link_facts(self, market: Market, link: Link) -> Iterator[Fact]:
        """Its clauses about the outcomes here and in a related market, which may be this one."""
        x = unknowns(market)
        y = x if self.given and link.other == market else unknowns(link.other, 1)
        return self.facts_on((market, x, *link.arguments, y), link.fields)

    def misreport_facts(self, market: Market, agent: str, stated: Preference) -> Iterator[Fact]:
        """`link_facts` for a misreport, at less cost, since the other market is not built."""
        arguments = market, unknowns(market), agent, stated, unknowns(market, 1)
        return self.facts_on(arguments, {"agent": agent})

    def check(self, market: Market, x: Assignment, whole: bool = False) -> Check:
        """The verdict on an assignment."""
        self.require_meaning(market)
        if self.checker and self.among_people:
            market = without_unassigned(market)
            x = Assignment(market.houses, {agent: x.held[agent] for agent in market.agents})
        if self.checker:
            return self.checker(market, x, whole)
        if self.given:
            return self._check_given(market, x)
        for fact in self.facts(market):
            if not fact.holds(x):
                lines = tuple(self.failure_lines(fact, x))
                return Check(Verdict.FAILS, dict(fact.fields), lines=lines)
        return inspected(None)

    def broken_by(self, market: Market, x: Assignment, link: Link, y: Assignment) -> Fact | None:
        """A clause that x here and y in the related market break, if any."""
        if self.allows and self.allows(market, x, *link.arguments, y):
            return None
        return next((fact for fact in self.link_facts(market, link) if not fact.holds(x, y)), None)

    def broken_by_misreport(
        self, market: Market, x: Assignment, agent: str, stated: Preference, y: Assignment
    ) -> Fact | None:
        """`broken_by` for a misreport, at less cost."""
        if self.allows and self.allows(market, x, agent, stated, y):
            return None
        facts = self.misreport_facts(market, agent, stated)
        return next((fact for fact in facts if not fact.holds(x, y)), None)

    def failure_lines(self, fact: Fact, *outcomes: Assignment) -> list[str]:
        """A broken clause in words and numbers."""
        key = "x[i: a] is what agent i gets of house a"
        key += ", and y is the same afterwards" * (len(outcomes) > 1)
        if not fact.options:
            return [f"{self.name} yields a comparison that is false for every assignment here"]
        what = "one of these" if len(fact.options) > 1 else "this"
        return [f"it needs {what}, where {key}:", *broken_lines(fact.options, *outcomes)]

    def facts_on(
        self, arguments: tuple[Any, ...], fields: Mapping[str, str], balanced: bool = True
    ) -> Iterator[Fact]:
        """The clauses that its function yields for these arguments, each with these fields."""
        if self.define is None:
            return
        if self.among_people:
            arguments = tuple(map(_without_unassigned, arguments))
        if self.given:
            fields = {"axiom": self.name, **fields}
            for clause in yielded_by(self.name, self.define, arguments, self._users_clauses):
                yield Fact("given", fields, clause, self.wording, (self.name,), given=True)
            return
        for each in self.define(*arguments):
            check_time()
            assert isinstance(each, Named)
            if each.unless_balanced and balanced:
                continue
            each = each._replace(fields={**fields, **each.fields})
            for fact in facts_of(self.name, each, self.wording, self.name):
                if each.if_balanced and not balanced:
                    fact = fact._replace(options=unbalanced(arguments[0]) + fact.options)
                yield fact

    def _users_clauses(self, yielded: object) -> Iterator[Clause]:
        for clause in (
            yielded.condition if isinstance(yielded, Named) else condition(yielded)
        ).clauses:
            yield tuple(map(self._with_values, clause))

    def _with_values(self, option: Inequality) -> Inequality:
        for name in parameters_of(option.form):
            if name not in self.parameters:
                raise LanguageError(
                    f"the parameter {name} has no value. "
                    f"Ask for its best one, with fttc prove --maximize {name} or --minimize {name}"
                )
            if (value := self.parameters[name]) is not None:
                variable = PARAMETER, name, ""
                exchange = option.form[variable], {variable: -1, None: value}
                option = option._replace(form=weighted([(1, option.form), exchange]))
        return option

    def _check_given(self, market: Market, x: Assignment) -> Check:
        clauses, terms = [], 0
        for fact in self.facts(market):
            if not fact.holds(x):
                certificate = {"clauses": [clause_form(fact.options)]}
                lines = tuple(self.failure_lines(fact, x))
                return Check(Verdict.FAILS, certificate, given=self.sentence, lines=lines)
            terms += 1 + sum(len(option.form) for option in fact.options)
            if terms <= _MOST_GIVEN_TERMS:
                clauses.append(clause_form(fact.options))
        if terms > _MOST_GIVEN_TERMS:
            raise LimitReachedError(
                f"no clause is broken, but a certificate lists at most {_MOST_GIVEN_TERMS:,} terms"
            )
        return Check(Verdict.HOLDS, {"clauses": clauses}, given=self.sentence)


def _without_unassigned(argument: object) -> object:
    if isinstance(argument, Unknowns):
        return argument.without(UNASSIGNED)
    return without_unassigned(argument) if isinstance(argument, Market) else argument


def built_in(wording: str, **parts: Any) -> Callable[[Definition], Axiom]:
    """Like `@axiom`, for those that the verifier defines too. They yield `named` conditions."""

    def make(define: Definition) -> Axiom:
        name, sentence = _name_and_sentence(define)
        sentence = sentence[0].lower() + sentence[1:]  # ours never start with a proper name
        return Axiom(name, sentence, define, wording=wording, source=name, **parts)

    return make


def learnt(name: str, sentence: str, wording: str, **parts: Any) -> Axiom:
    """A built-in axiom whose clauses are too many to list: each is learnt from a failure."""
    return Axiom(name, sentence, None, wording=wording, source=name, **parts)


def axiom(define: Definition) -> Axiom:
    """Turn a function (market, x) that yields linear comparisons into an axiom of an assignment.

    >>> @axiom
    ... def some_of_the_best(market, x):
    ...     "Everyone gets some of its best class."
    ...     for i in market.agents:
    ...         yield sum(x[i][h] for h in market.preferences[i].classes[0]) > 0
    >>> some_of_the_best.name, some_of_the_best.sentence
    ('some-of-the-best', 'Everyone gets some of its best class')
    """
    return _users(define, None, "{axiom}", "@axiom", "market", "x")


def incentive_axiom(define: Definition) -> Axiom:
    """Turn a function (market, x, agent, report, y) into an axiom of a mechanism.

    x is the truthful outcome, and y the one when `agent` states the ranking `report`.
    """
    wording = "{axiom}, for agent {agent} reporting as in {there}"
    arguments = "market", "x", "agent", "report", "y"
    return _users(define, MISREPORT, wording, "@incentive_axiom", *arguments)


def relation_axiom(related: Callable[..., Iterable[Market]]) -> Callable[[Definition], Axiom]:
    """Turn a function (market, x, other, y) into an axiom of a mechanism.

    `related(market, rankings)` yields each market `other`, whose outcome is y. `rankings` are
    those that an agent may have.
    """
    name = getattr(related, "__name__", "the relation")
    require_arguments(name, related, "The bracket of @relation_axiom(...)", "market", "rankings")

    def make(define: Definition) -> Axiom:
        wording, arguments = "{axiom}, compared with {there}", ("market", "x", "other", "y")
        return _users(define, users_relation(related), wording, "@relation_axiom(...)", *arguments)

    return make


def _users(
    define: Definition, relation: Relation | None, wording: str, decorator: str, *arguments: str
) -> Axiom:
    if not callable(define):
        raise AxiomError(f"{decorator} goes above a function, with no brackets after it")
    name, sentence = _name_and_sentence(define)
    require_arguments(name, define, decorator, *arguments)
    return Axiom(name, sentence, define, relation, wording, given=True)


def _name_and_sentence(define: Definition) -> tuple[str, str]:
    name = getattr(define, "__name__", "the axiom").replace("_", "-")
    words = (getattr(define, "__doc__", None) or "").strip().split("\n\n")[0].split()
    return name, " ".join(words).removesuffix(".") or f"every clause of {name} holds"


def given_form(axioms: Iterable[Axiom]) -> dict[str, dict[str, str]]:
    """The key of a document that lists a user's own axioms; nothing if there are none."""
    given = {each.name: each.sentence for each in axioms if each.given}
    return {"given": given} if given else {}
