"""Output that cannot be written is an error, and nothing is lost or left behind."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from fttc_cli.streams import is_closed_pipe
from tests.support import ROOT

CABINS = ROOT / "examples/cabins.json"
on_unix = pytest.mark.skipif(sys.platform == "win32", reason="needs Unix to cause the fault")


def command(*arguments, before=None, stdout=subprocess.PIPE, **environment):
    return subprocess.run(
        [sys.executable, "-B", "-m", "fttc_cli", *map(str, arguments)],
        stdout=stdout,
        stderr=subprocess.PIPE,
        preexec_fn=before,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
        timeout=60,
    )


def test_a_read_only_file_is_refused_before_the_work(fttc):
    (file := Path("kept.csv")).write_text("last year")
    file.chmod(0o444)
    for flag in "-o", "--seats":
        code, out, err = fttc("run", CABINS, flag, file)
        assert (code, out) == (2, "")
        assert "kept.csv: cannot write the file: it is read-only" in err
    assert "read-only" in fttc("search", "--checkpoint", _read_only_checkpoint(fttc)).err
    assert file.read_text() == "last year"


def _read_only_checkpoint(fttc):
    fttc("search", "--checkpoint", "sweep.json", "--time-limit", 0)
    Path("sweep.json").chmod(0o444)
    return "sweep.json"


@on_unix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_during_a_write_leaves_the_whole_file_and_no_other(tmp_path, name):
    script = (
        "import os, signal, sys\nfrom fttc_exact.formats.files import write_whole\n"
        f"signal.signal(signal.{name}, signal.SIG_DFL)\n"
        f"os.fsync = lambda _: os.kill(os.getpid(), signal.{name})\n"
        "write_whole(sys.argv[1], b'all of it')"
    )
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "x.csv"], cwd=ROOT)
    assert done.returncode == -getattr(signal, name)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"x.csv": "all of it"}


@on_unix
@pytest.mark.parametrize("arguments", [["run", CABINS, "--json"], ["run", "--help"]])
def test_a_disk_that_fills_up_is_an_error_without_buffers_too(tmp_path, arguments):
    import resource

    def fill_up():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    with (tmp_path / "out").open("w") as out:
        done = command(*arguments, before=fill_up, stdout=out, PYTHONUNBUFFERED="1")
    assert (done.returncode, done.stderr) == (2, b"fttc: cannot write the output: File too large\n")


@on_unix
def test_a_closed_standard_output_is_an_error_and_the_file_is_still_written(tmp_path):
    done = command("run", CABINS, "-o", file := tmp_path / "x.json", before=lambda: os.close(1))
    assert done.returncode == 2
    assert done.stderr.endswith(b"fttc: cannot write the output: standard output is closed\n")
    assert json.loads(file.read_text())["assignment"]


@on_unix
def test_notes_stay_out_of_the_json_when_standard_error_is_closed(tmp_path):
    done = command("run", CABINS, "--json", "-o", tmp_path / "x.csv", before=lambda: os.close(2))
    assert (done.returncode, json.loads(done.stdout)["mechanism"]) == (0, "fttc")


def test_json_keeps_every_name_in_a_code_page(hostile_market):
    done = command("run", hostile_market, "--json", PYTHONIOENCODING="cp1252")
    assert "\x1b[31m中é" in json.loads(done.stdout)["assignment"]


@pytest.mark.parametrize(("platform", "closed"), [("win32", True), ("linux", False)])
def test_on_windows_an_invalid_argument_is_a_closed_pipe(monkeypatch, platform, closed):
    monkeypatch.setattr(sys, "platform", platform)
    assert is_closed_pipe(OSError(errno.EINVAL, "Invalid argument")) is closed


@on_unix
@pytest.mark.parametrize("installed", [True, False])
def test_ctrl_c_under_quickstart_prints_no_traceback(tmp_path, installed):
    for name in "quickstart.py", "pyproject.toml":
        shutil.copy(ROOT / name, tmp_path)
    python = tmp_path / ".venv/bin/python"
    python.parent.mkdir(parents=True)
    python.write_text("#!/bin/sh\ntrap 'exit 130' INT\necho started >&2\nwhile :; do :; done")
    python.chmod(0o755)
    if installed:
        stamp = f"{tmp_path.resolve()}\n{(ROOT / 'pyproject.toml').read_text('utf-8')}"
        (tmp_path / ".venv/installed").write_text(stamp, "utf-8")
    script = (
        "import runpy, signal, venv\nvenv.create = lambda *_, **__: None\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "runpy.run_path('quickstart.py', run_name='__main__')"
    )
    options = {"cwd": tmp_path, "stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen([sys.executable, "-c", script], **options) as process:
        assert any("started" in line for line in process.stderr)
        os.killpg(process.pid, signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130
