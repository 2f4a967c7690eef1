"""Runs a whole command in a worker, which is killed if it obeys neither its limit nor Ctrl-C.

The worker tells this process how it stands, and hands over each result that is worth keeping.
"""

import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import inf
from time import monotonic

from fttc_cli.timed_console import Standing, TimedConsole
from fttc_exact import deadline
from fttc_exact.worker import SECONDS_BETWEEN_LOOKS, Worker, WorkerDiedError

_SECONDS_TO_OBEY_CTRL_C = 1.5

Tell = Callable[[object], None]


def supervised(command: Callable[[Tell | None], int], console: TimedConsole) -> int:
    """The command's exit code. If it is killed for time, `console` is left standing as it did."""
    hears_ctrl_c = signal.getsignal(signal.SIGINT) != signal.SIG_IGN
    worker, received = Worker(partial(_in_worker, command, hears_ctrl_c)), list[int]()
    before = {}
    for number in signal.SIGINT, signal.SIGTERM:
        if signal.getsignal(number) != signal.SIG_IGN:
            before[number] = signal.signal(number, lambda which, _: received.append(which))
    try:
        worker.ask()
        return _watch(worker, console, received)
    except WorkerDiedError:
        code = int(worker.process.exitcode)
        return code if code >= 0 else 128 - code
    finally:
        worker.end()
        for number, handler in before.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(max(received))


def _watch(worker: Worker, console: TimedConsole, received: list[int]) -> int:
    given_up_at = inf
    while signal.SIGTERM not in received and monotonic() < given_up_at:
        if received and given_up_at == inf:
            given_up_at = monotonic() + _SECONDS_TO_OBEY_CTRL_C
            if sys.platform != "win32":  # where every process of the console has it already
                os.kill(worker.process.pid, signal.SIGINT)
        if worker.pipe.poll(SECONDS_BETWEEN_LOOKS):
            if answer := worker.receive():
                return int(answer.result())
            if isinstance(worker.news, Standing):
                console.standing = worker.news
            else:
                console.kept = worker.news
        elif monotonic() > console.standing.due:
            raise deadline.out_of_time(console.standing.doing)
    raise KeyboardInterrupt


def _in_worker(command: Callable[[Tell | None], int], hears_ctrl_c: bool) -> int:
    """Unlike other workers it answers Ctrl-C, and outlives a user's code that must be killed."""
    tell = deadline.watcher.get()
    deadline.watcher.set(None)
    if hears_ctrl_c:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    with suppress(OSError):  # multiprocessing has closed it, and a user's debugger needs it
        sys.stdin = open(0, closefd=False)  # noqa: SIM115
    return command(tell)
