"""The registry of mechanisms, and a user's own as a function or as "module:function"."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

from checkers.best_lists.mechanism import BEST
from checkers.core_selection import certified_core, core_rule
from checkers.user_code import describe_error, load_object
from checkers.verdict import Check
from fttc_exact import Assignment, InputError, Market
from fttc_exact.deadline import LimitReachedError
from fttc_exact.errors import quoted, unknown_name
from fttc_exact.mechanisms.attc import ATTC
from fttc_exact.mechanisms.balanced_trading import BALANCED_TRADING
from fttc_exact.mechanisms.cc import CC
from fttc_exact.mechanisms.da import DA
from fttc_exact.mechanisms.domains import OutsideDomainError
from fttc_exact.mechanisms.endowment import ENDOWMENT
from fttc_exact.mechanisms.fttc import FTTC
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.mechanisms.multi_unit_ps import MULTI_UNIT_PS
from fttc_exact.mechanisms.plaxton import PLAXTON
from fttc_exact.mechanisms.priority_ttc import PRIORITY_TTC
from fttc_exact.mechanisms.ps import PS
from fttc_exact.mechanisms.rsd import RSD
from fttc_exact.mechanisms.serial_dictatorship import SERIAL_DICTATORSHIP
from fttc_exact.mechanisms.ttc import TTC
from fttc_exact.stoppable import stoppable

__all__ = [
    "MECHANISMS",
    "Mechanism",
    "MechanismError",
    "Proofs",
    "Rule",
    "find_mechanism",
    "outcome_with_proofs",
]

Rule = Callable[[Market], object]
Proofs = Mapping[str, Check]


class MechanismError(InputError):
    """A user's mechanism raised, or returned something that is not a feasible assignment."""


@dataclass(frozen=True, kw_only=True)
class _Certified(Mechanism):
    """A mechanism that proves some axioms of its outcome on the way to it."""

    with_proofs: Callable[[Market], tuple[Assignment, Proofs]]


def _core_with_proof(market: Market) -> tuple[Assignment, Proofs]:
    x, proof = certified_core(market)
    return x, {"core": proof}


CORE = _Certified("core", core_rule, with_proofs=_core_with_proof)

MECHANISMS: Mapping[str, Mechanism] = {
    mechanism.name: mechanism
    for mechanism in (
        FTTC,
        CORE,
        TTC,
        PLAXTON,
        ATTC,
        SERIAL_DICTATORSHIP,
        PS,
        MULTI_UNIT_PS,
        CC,
        ENDOWMENT,
        RSD,
        BALANCED_TRADING,
        DA,
        PRIORITY_TTC,
        BEST,
    )
}


def outcome_with_proofs(mechanism: Mechanism, market: Market) -> tuple[Assignment, Proofs]:
    """The outcome, and the checks that the mechanism has already made of it, by axiom."""
    if isinstance(mechanism, _Certified):
        return mechanism.with_proofs(market)
    return mechanism(market), {}


def find_mechanism(rule: str | Rule) -> Mechanism:
    """The mechanism for a built-in name, for "module:function", or for a function.

    Calling it gives a feasible assignment, or an error that says why not. Only a built-in
    mechanism has a built-in name, since documents are labelled with it.
    """
    if isinstance(rule, str):
        return MECHANISMS.get(rule) or _loaded(rule)
    for known in MECHANISMS.values():
        if rule is known.function or (isinstance(rule, Mechanism) and rule == known):
            return known
    if isinstance(rule, Mechanism) and isinstance(rule.function, _UsersRule):
        return rule
    if not callable(rule):
        raise InputError(f"a mechanism is a name or a function, not {quoted(rule)}")
    return _guarded(rule, _label(rule), source=None)


def _loaded(source: str) -> Mechanism:
    if ":" not in source:
        cause = unknown_name("mechanism", source, MECHANISMS)
        raise InputError(f"{cause} For your own, write module:function.")
    rule = load_object(source, "mechanism")
    if not callable(rule):
        raise InputError(f"the mechanism {quoted(source)} is not a function")
    return _guarded(rule, source, source)


def _label(rule: Rule) -> str:
    name = rule.name if isinstance(rule, Mechanism) else getattr(rule, "__name__", "the mechanism")
    if name.lower().replace("_", "-") not in MECHANISMS:
        return name
    function = rule.function if isinstance(rule, Mechanism) else rule
    return f"{str(getattr(function, '__module__', 'own')).rpartition('.')[2]}:{name}"


def _guarded(rule: Rule, name: str, source: str | None) -> Mechanism:
    """A user's `Mechanism` keeps what it declares. A plain function declares nothing."""
    function = _UsersRule(name, rule, source)
    if isinstance(rule, Mechanism):
        return replace(rule, name=name, function=function)
    return Mechanism(name, function)


@dataclass(frozen=True)
class _UsersRule:
    """Calls a user's rule, and trusts nothing that comes back."""

    name: str
    rule: Rule
    source: str | None

    def __call__(self, market: Market) -> Assignment:
        if isinstance(self.rule, Mechanism):
            self.rule.require_domain(market)
        return stoppable(f"running {self.name}", partial(_UsersRule._outcome, self), market)

    def _outcome(self, market: Market) -> Assignment:
        try:
            outcome = self.rule(market)
        except (LimitReachedError, OutsideDomainError):
            raise
        except (Exception, SystemExit) as error:
            raise MechanismError(f"{self.name} raised {describe_error(error)}") from error
        try:
            return market.assignment(outcome)
        except InputError as error:
            raise MechanismError(f"{self.name} returned no feasible assignment: {error}") from error

    def __reduce__(self) -> tuple[object, ...]:
        """A worker loads a rule that came from a file for itself."""
        if self.source is None:
            return _UsersRule, (self.name, self.rule, None)
        return _loaded_function, (self.source,)


def _loaded_function(source: str) -> Rule:
    return _loaded(source).function
