"""Mechanisms: functions from a `Market` to an `Assignment`, each from its own definition."""

from fttc_exact.mechanisms.attc import attc
from fttc_exact.mechanisms.cc import cc
from fttc_exact.mechanisms.endowment import endowment
from fttc_exact.mechanisms.fttc import fttc
from fttc_exact.mechanisms.multi_unit_ps import multi_unit_ps
from fttc_exact.mechanisms.plaxton import plaxton
from fttc_exact.mechanisms.ps import ps
from fttc_exact.mechanisms.rounds import fttc_rounds
from fttc_exact.mechanisms.serial_dictatorship import serial_dictatorship
from fttc_exact.mechanisms.ttc import ttc

__all__ = [
    "attc",
    "cc",
    "endowment",
    "fttc",
    "fttc_rounds",
    "multi_unit_ps",
    "plaxton",
    "ps",
    "serial_dictatorship",
    "ttc",
]
