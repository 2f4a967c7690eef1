"""Where a command's results go: text as it comes, one JSON document, and the file of `-o`."""

import io
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from time import monotonic
from typing import NamedTuple

from fttc_cli.outputs import check_outputs, kind_of, output_files
from fttc_cli.streams import discard, is_closed_pipe
from fttc_cli.views.text import text_lines
from fttc_exact.deadline import as_limit
from fttc_exact.formats.files import write_whole
from fttc_exact.formats.json_layout import json_text
from fttc_exact.model.wording import printable
from fttc_exact.views.blocks import Block, Table
from fttc_exact.views.result import Presentable

_SECONDS_BETWEEN_PROGRESS = 3

Seats = Callable[[], Table]


class Kept(NamedTuple):
    """The best result so far, and the exit code of a command that ends with it."""

    result: Presentable
    seats: Seats | None
    code: int


class Console:
    """The outputs of one command."""

    def __init__(self, args: Namespace) -> None:
        self._args, self._stdout = args, sys.stdout
        self._failure: OSError | None = None
        self.kept: Kept | bytes | None = None  # as bytes if it came from a worker
        self.kind = kind_of(args.output or "")
        for stream in sys.stdout, sys.stderr:
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")

    def check_output_file(self) -> None:
        """Refuse a bad `-o` or `--seats` before the work, not after it."""
        check_outputs(self._args)
        name = os.path.splitext(os.path.basename(self._args.output or ""))[0]
        if self.kind == ".v" and not name.replace("'", "_").isidentifier():
            self.note(
                "note: coqc takes only a file whose name is letters, digits and _, with no digit "
                "first. Rename this one before you compile it."
            )

    def show(self, blocks: Iterable[Block]) -> None:
        """Print text at once, unless JSON was asked for."""
        if not self._args.json:
            lines = text_lines(blocks, self._args.full, self._terminal_width())
            self._write("".join(line + "\n" for line in lines))

    def present(self, result: Presentable) -> int:
        """Show a finished result in every form that was asked for."""
        self.show(result.outline())
        self.finish(result)
        return 0

    def keep(self, result: Presentable, seats: Seats | None = None, code: int = 0) -> None:
        """Should a limit end the command from here on, `finish` with this and exit with `code`."""
        self.kept = Kept(result, seats, code)

    def finish(self, result: Presentable, seats: Seats | None = None) -> None:
        """Write the files and print the JSON, where they were asked for."""
        if seats and (file := self._args.seats):
            from fttc_cli.views.files import table_content

            self.write(file, table_content({"seats": seats().with_header()}, kind_of(file)))
        as_json = _json(result) if self._args.json or self.kind == ".json" else ""
        if self._args.output is not None:
            from fttc_cli.views.files import file_content

            content = (
                as_json.encode()
                if self.kind == ".json"
                else file_content(result, self.kind, self._args.full)
            )
            self.write(self._args.output, content)
        if self._args.json:
            self._write(as_json)
        if self._failure:
            raise self._failure

    def print_json(self, result: Presentable) -> None:
        """Print a result that is not worth a file."""
        self._write(_json(result))

    def write(self, file: str, content: bytes) -> None:
        """Write one of the files that were checked, and say so."""
        check_outputs(self._args)  # a user's code may have imported the file since
        write_whole(file, content)
        self.note(f"wrote {file}")

    def note(self, text: str) -> None:
        """One line on standard error."""
        try:
            print(printable(text), file=sys.stderr, flush=True)
        except OSError:
            discard(sys.stderr)

    @contextmanager
    def progress(self, doing: str | Callable[[], str]) -> Iterator[None]:
        """While the block runs, say every few seconds that it still does."""
        from threading import Event, Thread

        done, began, limit = Event(), monotonic(), as_limit(self._args.time_limit).seconds

        def tick() -> None:
            while not done.wait(_SECONDS_BETWEEN_PROGRESS + (monotonic() - began) / 4):
                what = doing() if callable(doing) else doing
                self.note(f"... {what}: {monotonic() - began:.0f} s so far, time limit {limit:g} s")

        Thread(target=tick, daemon=True).start()
        try:
            yield
        finally:
            done.set()

    def _terminal_width(self) -> int | None:
        with suppress(OSError, ValueError):  # a pipe, a file or a buffer
            return os.get_terminal_size(self._stdout.fileno()).columns or None
        return None

    def _write(self, text: str) -> None:
        try:
            self._stdout.write(text)
            self._stdout.flush()
        except OSError as error:
            discard(self._stdout)
            if not output_files(self._args):
                raise
            if not is_closed_pipe(error):  # the files are still wanted, so this waits for them
                self._failure = error


def _json(result: Presentable) -> str:
    return json_text(result.to_dict()) + "\n"
