"""Markets for tests: the paper's, real data where it is present, and generated ones."""

import json
import os
from fractions import Fraction
from pathlib import Path

import pytest

from fttc_exact import Market

ROOT = Path(__file__).resolve().parent.parent
MARKETS = ROOT / "counterexamples" / "markets"
DATA = Path(os.environ.get("FTTC_DATA", ROOT.parent / "shared" / "data"))


def paper_form(name):
    return json.loads((MARKETS / f"{name}.json").read_text(), parse_float=str)


def paper_market(name):
    return Market.from_dict(paper_form(name))


def real_data(name):
    """A file of third-party data, which the project does not ship."""
    if not (DATA / name).exists():
        pytest.skip(f"{name} is absent; set FTTC_DATA to a folder that has it")
    return DATA / name


def matrix(text):
    """Rows of Fractions from "1/2 0; 0 1"."""
    return [[Fraction(cell) for cell in row.split()] for row in text.split(";")]
