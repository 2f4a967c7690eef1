"""Mechanisms: functions from a `Market` to an `Assignment`, each from its own definition."""

from fttc_exact.mechanisms.attc import attc
from fttc_exact.mechanisms.balanced_trading import balanced_trading
from fttc_exact.mechanisms.cc import cc
from fttc_exact.mechanisms.da import da
from fttc_exact.mechanisms.domains import Domain
from fttc_exact.mechanisms.endowment import endowment
from fttc_exact.mechanisms.fttc import fttc
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.mechanisms.multi_unit_ps import multi_unit_ps
from fttc_exact.mechanisms.plaxton import plaxton
from fttc_exact.mechanisms.priority_ttc import priority_ttc
from fttc_exact.mechanisms.ps import ps
from fttc_exact.mechanisms.rounds import fttc_rounds
from fttc_exact.mechanisms.rsd import rsd
from fttc_exact.mechanisms.serial_dictatorship import serial_dictatorship
from fttc_exact.mechanisms.ttc import ttc

__all__ = [
    "Domain",
    "Mechanism",
    "attc",
    "balanced_trading",
    "cc",
    "da",
    "endowment",
    "fttc",
    "fttc_rounds",
    "multi_unit_ps",
    "plaxton",
    "priority_ttc",
    "ps",
    "rsd",
    "serial_dictatorship",
    "ttc",
]
