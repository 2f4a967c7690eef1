"""Runs one command, and turns every way of failing into a line and an exit code."""

import gc
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout, suppress
from functools import partial
from importlib import import_module
from time import monotonic

from fttc_cli.arguments import parse_arguments
from fttc_cli.ctrl_c import remembering_ctrl_c
from fttc_cli.outputs import users_modules
from fttc_cli.streams import cause_of, discard, is_closed_pipe, prepare_streams
from fttc_cli.timed_console import TimedConsole
from fttc_exact.deadline import LimitReachedError, TimeLimit, as_limit, time_limit
from fttc_exact.errors import InputError, ReadingNote
from fttc_exact.views.blocks import Heading

_BAD_INPUT = 2
_UNKNOWN = 3
_PIPE_CLOSED = 141
_WHERE_UNKNOWN_IS_AN_ANSWER = ("proofs", "searches", "replay")


def run_command(argv: Sequence[str] | None, began: float) -> int:
    """The exit code. With no `argv`, the process is the command's own, and may start a worker."""
    if own_process := argv is None:
        prepare_streams()
    try:
        args = parse_arguments(argv)
    except SystemExit:  # after --help or --version, which argparse would let fail in silence
        try:
            sys.stdout.flush()
        except OSError as error:
            return _output_failed(error, partial(print, file=sys.stderr))
        raise
    console = TimedConsole(args)
    work = partial(_supervised if own_process else _work, args, console, began)
    return _exit_code(args, console, work)


def _supervised(args: Namespace, console: TimedConsole, began: float) -> int:
    """A firm limit, and a user's code that ignores Ctrl-C, need a process that can be killed."""
    if as_limit(args.time_limit).firm or users_modules(args):
        from fttc_cli.supervision import supervised
        from fttc_exact.worker import NoWorkerError

        with suppress(NoWorkerError):
            return supervised(partial(_in_worker, args, began), console)
    return _work(args, console, began, own_process=True)


def _in_worker(args: Namespace, began: float, tell: Callable[[object], None] | None) -> int:
    prepare_streams()
    console = TimedConsole(args, tell)
    return _exit_code(args, console, partial(_work, args, console, began, own_process=True))


def _work(args: Namespace, console: TimedConsole, began: float, own_process: bool = False) -> int:
    with remembering_ctrl_c(own_process):
        console.check_output_file()
        module, function = args.handler
        command = getattr(import_module(f"fttc_cli.commands.{module}"), function)
        if own_process:
            gc.freeze()
            gc.set_threshold(50_000)  # at 700, an eighth of a large run went on seeking garbage
            gc.enable()
        seconds, firm = as_limit(args.time_limit)
        if firm:  # starting up counts, but leaves some time to work
            seconds -= min(monotonic() - began, seconds / 2)
        # Whatever a user's mechanism prints must not end up in the JSON.
        with (
            redirect_stdout(sys.stderr),
            time_limit(TimeLimit(seconds, firm)),
            warnings.catch_warnings(),
        ):
            warnings.simplefilter("default", ReadingNote)
            warnings.showwarning = lambda message, *_: console.note(f"note: {message}")
            return int(console.run(command))


def _exit_code(args: Namespace, console: TimedConsole, work: Callable[[], int]) -> int:
    try:
        try:
            return work()
        except LimitReachedError as error:
            return _unfinished(args, console, error)
    except InputError as error:
        console.note(f"fttc: {error}")
        return _BAD_INPUT
    except MemoryError:
        console.note("fttc: out of memory")
        return _BAD_INPUT
    except OSError as error:
        return _output_failed(error, console.note)


def _unfinished(args: Namespace, console: TimedConsole, error: LimitReachedError) -> int:
    may_not_know = args.handler[0] in _WHERE_UNKNOWN_IS_AN_ANSWER
    if isinstance(error, TimeoutError) and may_not_know and console.kept is None:
        console.show([Heading(f"unknown: {error}")])
        console.print_unfinished(str(error))
        return 0
    console.note(f"fttc: {error}")
    if console.kept is not None:
        return console.finish_kept()
    console.print_unfinished(str(error))
    return _UNKNOWN


def _output_failed(error: OSError, note: Callable[[str], None]) -> int:
    discard(sys.stdout)
    if is_closed_pipe(error):
        return _PIPE_CLOSED
    note(f"fttc: cannot write the output: {cause_of(error)}")
    return _BAD_INPUT
