"""Sets up `.venv` when needed, then runs `fttc` with the given arguments, or the tests.

python quickstart.py run examples/cabins.json
python quickstart.py test
"""

import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    """Install the project with these extras, unless it is there and pyproject.toml is unchanged."""
    stamp = ENVIRONMENT / f"installed{extras}"
    wanted = f"{ROOT}\n{(ROOT / 'pyproject.toml').read_text(encoding='utf-8')}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="utf-8") == wanted:
        return
    print(f"Installing into {ENVIRONMENT} ...", file=sys.stderr)
    if Path(sys.prefix).resolve() != ENVIRONMENT:  # a running Python cannot be written over
        venv.create(ENVIRONMENT, with_pip=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip.append("--prefer-binary")  # the newest z3-solver has no wheel for macOS before 13
    if subprocess.call([*pip, "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed.")
    # pip compiles all but an editable package, which PYTHONDONTWRITEBYTECODE then leaves slow.
    packages = [str(marker.parent) for marker in ROOT.glob("*/py.typed")]
    subprocess.call([str(PYTHON), "-m", "compileall", "-q", *packages], stdout=sys.stderr)
    stamp.write_text(wanted, encoding="utf-8")


def run(command: list[str], folder: "Path | None" = None) -> int:
    """The command's exit code. Ctrl-C is the command's to answer, and it may have work to save."""
    if os.name != "nt":
        os.chdir(folder or ".")
        os.execv(command[0], command)
    with subprocess.Popen(command, cwd=folder) as process:  # Windows has no true exec
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        return process.wait()


def main(arguments: list[str]) -> int:
    if arguments[:1] == ["test"]:
        install("[test]")
        pytest = [
            str(PYTHON),
            "-m",
            "pytest",
            "--numprocesses=auto",
            "--maxprocesses=4",
            "--dist=worksteal",
        ]
        return run([*pytest, *arguments[1:]], ROOT)
    install("")
    return run([str(PYTHON), "-m", "fttc_cli", *arguments])


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("fttc-exact needs Python 3.11 or later.")
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        print("The installation was interrupted. Run this again to finish it.", file=sys.stderr)
        sys.exit(130)
