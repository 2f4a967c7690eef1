"""Decides whether an assignment has an axiom, with a certificate that `verify` rechecks."""

from checkers.checking import check
from checkers.core_selection import core_rule
from checkers.report import Check, Report, Verdict
from checkers.verify import verify
from fttc_exact.deadline import time_limit

__all__ = ["Check", "Report", "Verdict", "check", "core_rule", "time_limit", "verify"]
