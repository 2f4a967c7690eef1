"""Decides whether an assignment has an axiom, with a certificate that `verify` rechecks."""

from checkers.checking import check
from checkers.report import Check, Report, Verdict
from checkers.verify import verify

__all__ = ["Check", "Report", "Verdict", "check", "verify"]
