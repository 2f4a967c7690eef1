"""The console as the time limit sees it: what the command is doing, and what it has so far."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic
from typing import Any, NamedTuple

from checkers.user_code import while_loading
from fttc_cli.console import Console, Kept, Seats
from fttc_exact.deadline import CtrlC, current_deadline
from fttc_exact.views.blocks import Block, Heading
from fttc_exact.views.result import Json, Presentable

UNFINISHED_FORMAT = "fttc-unfinished/1"

_SLACK = 1.2  # past the limit, for the parts that poll it to end by themselves
_SECONDS_AFTER_WRITING = 0.3


class Standing(NamedTuple):
    """What a command is doing, when it may be killed, and what it has printed."""

    doing: str = ""
    due: float = inf
    shown: bool = False
    answered: bool = False


class TimedConsole(Console):
    """In a worker, `tell` passes each change on to the supervising process."""

    def __init__(self, args: Namespace, tell: Callable[[object], None] | None = None) -> None:
        super().__init__(args)
        self.standing = Standing("reading the input" if "market" in args else "")
        self._tell = tell

    def run(self, command: Callable[[Namespace, Console], int]) -> int:
        """Run the command under the time limit in force."""
        moment, firm = current_deadline()
        self._update(due=moment + _SLACK if firm else inf)
        token = while_loading.set(self._doing)
        try:
            return command(self._args, self)
        finally:
            while_loading.reset(token)

    def keep(self, result: Presentable, seats: Seats | None = None, code: int = 0) -> None:
        super().keep(result, seats, code)
        if self._tell and self.standing.due < inf:
            from fttc_exact.parcels import pickled

            with self._uninterrupted():
                self._tell(pickled(self.kept))  # as bytes, since it is seldom needed

    def finish_kept(self) -> int:
        """Write the result that was kept, and give its exit code."""
        from fttc_exact.parcels import unpickled

        assert self.kept is not None
        kept: Kept = unpickled(self.kept) if isinstance(self.kept, bytes) else self.kept
        if not self.standing.answered:
            if not self.standing.shown:
                self.show(kept.result.outline())
            self.finish(kept.result, kept.seats)
        return kept.code

    def print_unfinished(self, reason: str) -> None:
        """The JSON of a command that a limit stopped before it had a result of its own."""
        if self._args.json and not self.standing.answered:
            self.print_json(_Unfinished(reason))

    def show(self, blocks: Iterable[Block]) -> None:
        with self._uninterrupted(shown=True):
            super().show(blocks)

    def finish(self, *arguments: Any, **options: Any) -> None:
        with self._uninterrupted(answered=True):
            super().finish(*arguments, **options)

    def print_json(self, result: Presentable) -> None:
        with self._uninterrupted(answered=True):
            super().print_json(result)

    def write(self, file: str, content: bytes) -> None:
        with self._uninterrupted():
            super().write(file, content)

    @contextmanager
    def progress(self, doing: str | Callable[[], str]) -> Iterator[None]:
        self._update(doing=doing if isinstance(doing, str) else doing())
        with super().progress(doing):
            yield
        self._update(doing="")

    @contextmanager
    def _doing(self, doing: str) -> Iterator[None]:
        before = self.standing.doing
        self._update(doing=doing)
        yield
        self._update(doing=before)

    @contextmanager
    def _uninterrupted(self, **afterwards: bool) -> Iterator[None]:
        """Writing is never cut short."""
        if CtrlC.pressed:
            raise KeyboardInterrupt
        due = self.standing.due
        self._update(due=inf)
        yield
        self._update(due=max(due, monotonic() + _SECONDS_AFTER_WRITING), **afterwards)

    def _update(self, **changes: Any) -> None:
        self.standing = self.standing._replace(**changes)
        if self._tell:
            self._tell(self.standing)


class _Unfinished:
    def __init__(self, reason: str) -> None:
        self._reason = reason

    def outline(self) -> Iterator[Block]:
        yield Heading(f"unknown: {self._reason}")

    def to_dict(self) -> Json:
        return {"format": UNFINISHED_FORMAT, "answer": "unknown", "reason": self._reason}
