"""Markets with fractional endowments, and mechanisms for them, in exact arithmetic."""

from fttc_exact.assignment import Assignment
from fttc_exact.errors import InputError
from fttc_exact.market import Market
from fttc_exact.preference import Preference

__all__ = ["Assignment", "InputError", "Market", "Preference"]
