"""Standard output and standard error, set up so that no failure to write is silent."""

import errno
import io
import os
import sys
from contextlib import suppress
from typing import TextIO


def prepare_streams() -> None:
    """For a process that is the command's own."""
    if sys.stdout is None:  # it is closed: writing to this one fails as it should
        sys.stdout = open(os.open(os.devnull, os.O_RDONLY), "w")  # noqa: SIM115
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    if isinstance(getattr(sys.stdout, "buffer", None), io.RawIOBase):
        # Under PYTHONUNBUFFERED, what a short write leaves over would be dropped.
        number, encoding = sys.stdout.fileno(), sys.stdout.encoding
        sys.stdout = open(number, "w", encoding=encoding, closefd=False)  # noqa: SIM115
    for stream in sys.stdout, sys.stderr:
        # Windows would write redirected text in its code page, which lacks most names' letters.
        in_code_page = stream.encoding.startswith("cp") and "PYTHONIOENCODING" not in os.environ
        if isinstance(stream, io.TextIOWrapper) and in_code_page and not stream.isatty():
            stream.reconfigure(encoding="utf-8")


def is_closed_pipe(error: OSError) -> bool:
    """Whether the reader has gone, as `head` does."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
    return on_windows or isinstance(error, BrokenPipeError)


def cause_of(error: OSError) -> str:
    """Why standard output cannot be written."""
    if error.errno == errno.EBADF:
        return "standard output is closed"
    return error.strerror or str(error)


def discard(stream: TextIO) -> None:
    """Send nowhere what a failed stream still holds, or Python would fail again at exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
