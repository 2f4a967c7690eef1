"""Mechanisms by name: the built-in ones, and a user's own as "module:function"."""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from fttc_exact import Assignment, InputError, Market
from fttc_exact.deadline import OutOfTimeError
from fttc_exact.errors import quoted, unknown_name
from fttc_exact.mechanisms.domains import OutsideDomainError

Rule = Callable[[Market], object]


class MechanismError(InputError):
    """A user's mechanism raised, or returned something that is not a feasible assignment."""


@dataclass(frozen=True)
class Mechanism:
    """A named rule. Calling it gives a feasible assignment, or an error that says why not.

    `anonymous` and `neutral` say that renaming agents, or houses, leaves everyone as well off.
    A rule that breaks ties by the order of houses is neutral only for strict preferences.
    """

    name: str
    source: str | Rule
    anonymous: bool = False
    neutral: bool = False
    neutral_if_strict: bool = False
    whole_only: bool = False

    def __call__(self, market: Market) -> Assignment:
        rule = _load(self.source) if isinstance(self.source, str) else self.source
        if self.name in MECHANISMS and self == MECHANISMS[self.name]:
            outcome = rule(market)
            assert isinstance(outcome, Assignment)
            return outcome
        try:
            outcome = rule(market)
        except (OutOfTimeError, OutsideDomainError):
            raise
        except (Exception, SystemExit) as error:
            cause = f"{self.name} raised {type(error).__name__}: {error}{_origin(error)}"
            raise MechanismError(cause) from error
        try:
            return market.assignment(outcome)
        except InputError as error:
            raise MechanismError(f"{self.name} returned no feasible assignment: {error}") from error


def _built_in(name: str, **traits: bool) -> Mechanism:
    return Mechanism(name, f"fttc_exact.mechanisms:{name.replace('-', '_')}", **traits)


MECHANISMS = {
    mechanism.name: mechanism
    for mechanism in (
        _built_in("fttc", neutral_if_strict=True),
        Mechanism("core", "checkers.core_selection:core_rule"),
        _built_in("ttc", anonymous=True, neutral=True, whole_only=True),
        _built_in("plaxton", anonymous=True, neutral_if_strict=True, whole_only=True),
        _built_in("attc", neutral=True, whole_only=True),
        _built_in("serial-dictatorship", neutral_if_strict=True),
        _built_in("ps", anonymous=True, neutral=True),
        _built_in("multi-unit-ps", anonymous=True, neutral=True),
        _built_in("cc", anonymous=True, neutral=True),
        _built_in("endowment", anonymous=True, neutral=True),
    )
}


def find_mechanism(rule: str | Rule) -> Mechanism:
    """The mechanism for a built-in name, for "module:function", or for a function."""
    if isinstance(rule, Mechanism):
        return rule
    if not isinstance(rule, str):
        built_in = (m for m in MECHANISMS.values() if _load(m.source) is rule)
        return next(built_in, Mechanism(getattr(rule, "__name__", "the mechanism"), rule))
    if rule in MECHANISMS:
        return MECHANISMS[rule]
    if ":" not in rule:
        cause = unknown_name("mechanism", rule, MECHANISMS)
        raise InputError(f"{cause} For your own, write module:function.")
    _load(rule)
    return Mechanism(rule, rule)


@cache
def _load(source: str) -> Rule:
    module, _, function = source.rpartition(":")
    folder = os.getcwd()
    if module.endswith(".py"):
        folder, module = os.path.split(os.path.abspath(module[:-3]))
    # The working folder is searched for users' rules alone, never for the package's own.
    if (
        all(source != mechanism.source for mechanism in MECHANISMS.values())
        and folder not in sys.path
    ):
        sys.path.insert(0, folder)
    try:
        rule: Rule = getattr(import_module(module), function)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"cannot load the mechanism {quoted(source)}: {cause}") from error
    if not callable(rule):
        raise InputError(f"the mechanism {quoted(source)} is not a function")
    return rule


def _origin(error: BaseException) -> str:
    from traceback import extract_tb

    frame = extract_tb(error.__traceback__)[-1]
    return f" ({os.path.basename(frame.filename)}, line {frame.lineno})"
