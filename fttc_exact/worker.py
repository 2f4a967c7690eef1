"""A process that calls one function on request, and can be killed at any moment.

Searches share their work among several. A user's code runs in one under a firm limit, and so does
a whole command. On Linux a worker is a fork, which starts in milliseconds. Elsewhere, or where the
program has chosen that start method, it is spawned and gets its function in a parcel.
"""

import multiprocessing
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection, wait
from threading import Thread
from types import ModuleType
from typing import Any, NamedTuple

from fttc_exact import deadline
from fttc_exact.errors import InputError
from fttc_exact.parcels import Parcel, parcel, pickled, unpickled

SECONDS_BETWEEN_LOOKS = 0.1  # on Windows, a wait without end would miss Ctrl-C

_SECONDS_TO_TERMINATE = 0.3
_PR_SET_PDEATHSIG = 1


class NoWorkerError(InputError):
    """The work cannot be pickled, or there is no room for another process."""


class WorkerDiedError(Exception):
    """The process ended before it answered."""


class Reply(NamedTuple):
    """What a call returned or raised."""

    value: Any = None
    error: BaseException | None = None

    def result(self) -> Any:
        if self.error:
            raise self.error
        return self.value


class Worker:
    """`ask` starts a call and `receive` gives its answer. `news` is what it last told of itself."""

    def __init__(self, function: Callable[..., object]) -> None:
        self.news: Any = None
        self._busy = False
        forks = sys.platform == "linux" and multiprocessing.get_start_method(True) != "spawn"
        context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        try:
            work = function if forks else parcel(function)
            self.pipe, theirs = context.Pipe()
            self.process = context.Process(
                target=_serve, args=(theirs, work, sys.stdout is sys.stderr)
            )
            with theirs, _ready_to_start(forks):
                self.process.start()
        except Exception as error:
            raise NoWorkerError(f"the work cannot be sent to a worker: {error}") from None

    def ask(self, *arguments: object) -> None:
        """Have it call the function, under the time limit in force here."""
        request, self._busy = pickled((deadline.current_deadline(), arguments)), True
        with suppress(OSError):  # its death is seen when it is read
            self.pipe.send_bytes(request)

    def receive(self) -> Reply | None:
        """Read one message, which is the answer or else news."""
        try:
            content = self.pipe.recv_bytes()
        except (EOFError, OSError):
            self.process.join(_SECONDS_TO_TERMINATE)
            self.end()
            raise WorkerDiedError from None
        message = unpickled(content)
        if isinstance(message, Reply):
            self._busy = False
            return message
        self.news = message
        return None

    def wait(self, slack: float) -> Reply:
        """The answer, if it comes by `slack` seconds past the time limit."""
        answer = None
        while answer is None:
            with_messages([self], slack)
            answer = self.receive()
        return answer

    def end(self) -> None:
        """Stop it, and any process that its unfinished call has started."""
        if self.pipe.closed:
            return
        started = _descendants(self.process.pid) if self._busy and self.process.is_alive() else []
        self.process.terminate()  # unlike `kill`, this lets it finish writing a file
        self.process.join(_SECONDS_TO_TERMINATE)
        for process in self.process, *started:
            with suppress(Exception):  # it has ended already
                process.kill()
        self.process.join()
        self.pipe.close()


def with_messages(workers: Sequence[Worker], slack: float) -> list[Worker]:
    """Wait until some of the workers can be read, until `slack` seconds past the time limit."""
    with deadline.grace(slack):
        while True:
            seconds = min(deadline.seconds_left(), SECONDS_BETWEEN_LOOKS)
            ready = wait([worker.pipe for worker in workers], seconds)
            try:
                deadline.check_time()
            except deadline.OutOfTimeError:
                raise deadline.out_of_time(workers[0].news or "") from None
            if ready:
                return [worker for worker in workers if worker.pipe in ready]


@contextmanager
def _ready_to_start(forks: bool) -> Iterator[None]:
    """Clears away what would keep multiprocessing from starting a worker quietly."""
    with ExitStack() as undo:
        undo.enter_context(warnings.catch_warnings())
        warnings.simplefilter("ignore", DeprecationWarning)  # our threads hold no lock for long
        if (own := multiprocessing.current_process()).daemon:  # as in a user's own pool
            own.daemon = False
            undo.callback(setattr, own, "daemon", True)
        if not forks:  # or it would run the user's script again, which the parcel makes needless
            undo.callback(sys.modules.__setitem__, "__main__", sys.modules["__main__"])
            sys.modules["__main__"] = ModuleType("__main__")
        if sys.platform != "win32":  # until the worker is ready for Ctrl-C
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


def _descendants(pid: int) -> list[Any]:
    import psutil  # type: ignore[import-untyped]

    with suppress(psutil.Error):
        return list(psutil.Process(pid).children(recursive=True))
    return []


def _serve(pipe: Connection, work: Callable[..., object] | Parcel, prints_to_stderr: bool) -> None:
    """The life of a worker."""
    _leave_stopping_to_parent()
    if prints_to_stderr:
        sys.stdout = sys.stderr
    deadline.helpers.set(None)  # a fork has copied its parent's
    last_news = None

    def tell(news: object) -> None:
        nonlocal last_news
        if news != last_news:
            pipe.send_bytes(pickled(last_news := news))

    deadline.watcher.set(tell)
    with suppress(EOFError, OSError):  # the parent is gone
        while True:
            request = pipe.recv_bytes()
            try:
                work = work.open() if isinstance(work, Parcel) else work
                limit, arguments = unpickled(request)
                with deadline.ending_at(limit):
                    answer = pickled(Reply(work(*arguments)))
            except BaseException as error:
                answer = _pickled_error(error)
            for stream in sys.stdout, sys.stderr:
                with suppress(OSError, ValueError, AttributeError):  # it is full or closed
                    stream.flush()
            pipe.send_bytes(answer)


def _leave_stopping_to_parent() -> None:
    """A worker ignores Ctrl-C, and ends when its parent does, however that ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
    parent: Any = multiprocessing.parent_process()

    def end_with_parent() -> None:
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)

    if sys.platform == "linux":  # the kernel also reaches a call that stays in C
        from ctypes import CDLL, c_ulong

        CDLL(None).prctl(_PR_SET_PDEATHSIG, c_ulong(signal.SIGTERM))
        if os.getppid() != parent.pid:
            os._exit(1)
    else:
        Thread(target=end_with_parent, daemon=True).start()


def _pickled_error(error: BaseException) -> bytes:
    if not isinstance(error, InputError | deadline.LimitReachedError | KeyboardInterrupt):
        from traceback import format_tb

        error.add_note("In the worker:\n" + "".join(format_tb(error.__traceback__)))
    try:
        unpickled(answer := pickled(Reply(error=error)))
    except Exception:
        return pickled(Reply(error=RuntimeError(f"a worker raised {error!r}")))
    return answer
