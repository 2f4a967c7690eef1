"""Runs one command, and turns every way of failing into a line and an exit code."""

import gc
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from functools import partial
from importlib import import_module
from time import monotonic

from fttc_cli.arguments import parse_arguments
from fttc_cli.ctrl_c import CtrlC
from fttc_cli.streams import cause_of, discard, is_closed_pipe, prepare_streams
from fttc_cli.timed_console import TimedConsole
from fttc_exact.deadline import LimitReachedError, is_firm, out_of_time, time_limit
from fttc_exact.errors import InputError, ReadingNote
from fttc_exact.views.blocks import Heading

_BAD_INPUT = 2
_UNKNOWN = 3
_PIPE_CLOSED = 141
_WHERE_UNKNOWN_IS_AN_ANSWER = ("proofs", "searches", "replay")


def run_command(argv: Sequence[str] | None, began: float) -> int:
    """The exit code. With no `argv`, the process is the command's own, and may be forked."""
    if argv is None:
        prepare_streams()
    try:
        args = parse_arguments(argv)
    except SystemExit:  # after --help or --version, which argparse would let fail in silence
        try:
            sys.stdout.flush()
        except OSError as error:
            return _output_failed(error, partial(print, file=sys.stderr))
        raise
    ctrl_c = CtrlC(own_process=argv is None)
    console = TimedConsole(args, ctrl_c)
    work = partial(_exit_code, console, partial(_work, args, console, ctrl_c, began))
    if argv is None and sys.platform == "linux" and _may_not_stop(args):
        return _supervised(work, args, console)
    return work()


def _exit_code(console: TimedConsole, work: Callable[[], int]) -> int:
    try:
        return work()
    except InputError as error:
        console.note(f"fttc: {error}")
        return _BAD_INPUT
    except MemoryError:
        console.note("fttc: out of memory")
        return _BAD_INPUT
    except OSError as error:
        return _output_failed(error, console.note)


def _output_failed(error: OSError, note: Callable[[str], None]) -> int:
    discard(sys.stdout)
    if is_closed_pipe(error):
        return _PIPE_CLOSED
    note(f"fttc: cannot write the output: {cause_of(error)}")
    return _BAD_INPUT


def _work(args: Namespace, console: TimedConsole, ctrl_c: CtrlC, began: float) -> int:
    try:
        with ctrl_c.insisting():
            console.check_output_file()
            module, function = args.handler
            command = getattr(import_module(f"fttc_cli.commands.{module}"), function)
            if ctrl_c.own_process:
                gc.freeze()
                gc.enable()
            seconds = args.time_limit
            if is_firm(seconds) and seconds > 0:  # starting up counts, but leaves some time to work
                seconds -= min(monotonic() - began, seconds / 2)
            # Whatever a user's mechanism prints must not end up in the JSON.
            with (
                redirect_stdout(sys.stderr),
                time_limit(seconds),
                warnings.catch_warnings(),
            ):
                warnings.simplefilter("default", ReadingNote)
                warnings.showwarning = lambda message, *_: console.note(f"note: {message}")
                return int(console.run(command))
    except LimitReachedError as error:
        return _unfinished(args, console, error)


def _unfinished(args: Namespace, console: TimedConsole, error: LimitReachedError) -> int:
    if isinstance(error, TimeoutError) and args.handler[0] in _WHERE_UNKNOWN_IS_AN_ANSWER:
        console.show([Heading(f"unknown: {error}")])
        console.print_unfinished(str(error))
        return 0
    console.note(f"fttc: {error}")
    console.print_unfinished(str(error))
    return _UNKNOWN


def _may_not_stop(args: Namespace) -> bool:
    """Whether the command has a firm limit to keep, or a user's code to run."""
    named = (getattr(args, flag, None) for flag in ("mechanism", "axioms", "characterize"))
    return is_firm(args.time_limit) or any(":" in str(text) for text in named)


def _supervised(work: Callable[[], int], args: Namespace, console: TimedConsole) -> int:
    from fttc_cli.supervision import Supervisor

    def cut_short(doing: str, answered: bool) -> int:
        console.answered = answered
        return _exit_code(console, lambda: _unfinished(args, console, out_of_time(doing)))

    try:
        supervisor = Supervisor()
        in_child = supervisor.fork()
    except OSError:  # no room for another process
        return work()
    if in_child:
        console.observer = supervisor.show
        return supervisor.done(work())
    return supervisor.wait(cut_short)
