import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from checkers import verify
from counterexamples import prove, search
from fttc_exact import fttc, read_assignment, read_market
from fttc_exact.formats.json_text import read_json
from tests.support import ROOT

PACKAGES = ("fttc_exact", "checkers", "counterexamples", "fttc_cli", "fttc_pytest")
# One file of each format version, as it was written then. They are never regenerated.
STORED = Path(__file__).parent / "stored"


def test_the_wheel_has_every_file_and_runs_outside_the_checkout(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for package in PACKAGES:
        shutil.copytree(
            ROOT / package, source / package, ignore=shutil.ignore_patterns("__pycache__")
        )
    needed = {path.relative_to(source).as_posix() for path in source.rglob("*") if path.is_file()}
    for name in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / name, source)
    build = [
        sys.executable,
        "-m",
        "build",
        "--wheel",
        "--no-isolation",
        "--outdir",
        tmp_path,
        source,
    ]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert needed | {f"{package}/py.typed" for package in PACKAGES} <= set(wheel.namelist())
        wheel.extractall(site)
    for arguments in (
        ["run", ROOT / "examples/cabins.json", "-o", "x.html"],
        ["replay", "theorem-4"],
    ):
        command = [sys.executable, "-m", "fttc_cli", *arguments]
        environment = os.environ | {"PYTHONPATH": str(site)}
        assert b"do better on their own" in subprocess.check_output(
            command, cwd=tmp_path, env=environment
        )


@pytest.mark.parametrize(
    "path",
    sorted(set(STORED.glob("*.json")) - {*STORED.glob("checkpoint*"), STORED / "plan-1.json"}),
    ids=lambda p: p.name,
)
def test_stored_documents_still_verify(path):
    assert verify(read_json(str(path)))


def test_a_stored_report_still_opens_as_a_market_and_an_assignment():
    market = read_market(STORED / "report-1.json")
    assert read_assignment(STORED / "report-1.json", market) == fttc(market)


def test_a_stored_checkpoint_still_resumes(tmp_path):
    file = shutil.copy(STORED / "checkpoint-1.json", tmp_path)
    options = {"axioms": "core", "agents": 3, "denominator": 2, "seed": 3}
    assert search("fttc", **options, markets=1, checkpoint=file) == search("fttc", **options)


def test_a_stored_checkpoint_of_a_proof_still_resumes(tmp_path):
    file = shutil.copy(STORED / "checkpoint-of-a-proof-1.jsonl", tmp_path)
    result = prove(
        axioms="ex-post,equal-treatment,sp", agents=3, characterize="rsd", checkpoint=file
    )
    assert result.answer == "unique"
    assert verify(result)
