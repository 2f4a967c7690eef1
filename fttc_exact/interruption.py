"""Stops a call that runs past a firm time limit without looking at it.

A watching thread has `Interruption` raised in the call, again and again until it ends. On the main
thread that is done by SIGURG, which also ends a sleep, if nobody else handles that signal; no timer
and no other signal is touched. Elsewhere the interpreter raises it at its next instruction.

Neither reaches a call that stays in C, or that catches everything. For those the command has a
second process; see `fttc_cli/supervision.py`.
"""

import _thread
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from math import inf
from time import monotonic, sleep
from types import FrameType
from typing import TypeVar

from fttc_exact.deadline import current_deadline, out_of_time

Value = TypeVar("Value")

_SLACK_OF_OUR_CODE = 0.6  # it may still look at the time, and then says more
_SLACK_OF_USERS_CODE = 0.3
_LEAST_SECONDS = 0.2
_SECONDS_BETWEEN_LOOKS = 0.05
_IDLE_LOOKS = 4
_SIGNAL = getattr(signal, "SIGURG", None)


class Interruption(BaseException):
    """Not an `Exception`, so that `except Exception` lets it pass."""


@dataclass(eq=False)
class Call:
    """Something under way, which is interrupted from the moment `due`."""

    doing: str
    due: float
    interrupted: bool = False


# What else is to be done around each call of a user's code.
users_code_guard = ContextVar[Callable[[Call], AbstractContextManager[object]]](
    "users_code_guard", default=nullcontext
)


def firm_deadline() -> float:
    moment, firm = current_deadline()
    return moment if firm else inf


def within_limit(doing: str, function: Callable[..., Value], *arguments: object) -> Value:
    """Call a function of ours. A firm limit ends it with `OutOfTimeError`."""
    if (moment := firm_deadline()) == inf:
        return function(*arguments)
    due = max(moment + _SLACK_OF_OUR_CODE, monotonic() + _LEAST_SECONDS)
    return watched(Call(doing, due), function, *arguments)


def users_code(doing: str, function: Callable[..., Value], *arguments: object) -> Value:
    """The same for a user's function. What it returns after an interruption is not believed."""
    if (moment := firm_deadline()) == inf:
        return function(*arguments)
    call = Call(doing, moment + _SLACK_OF_USERS_CODE)
    if monotonic() >= call.due:
        raise out_of_time()
    with users_code_guard.get()(call):
        value = watched(call, function, *arguments)
    if call.interrupted:
        raise out_of_time(doing)
    return value


def users_items(doing: str, items: Iterable[Value]) -> Iterator[Value]:
    """What a user's generator yields, with each step taken as `users_code`."""
    if firm_deadline() == inf:
        yield from items
        return
    steps = ([item] for item in items)
    while step := users_code(doing, next, steps, None):
        yield from step


def watched(call: Call, function: Callable[..., Value], *arguments: object) -> Value:
    """Call the function, and interrupt it when the call is due."""
    try:
        try:
            _watcher.add(call)
            return function(*arguments)
        finally:
            _watcher.remove(call)
    except (Interruption, Exception) as error:  # a library may have wrapped the interruption
        _watcher.remove(call)
        if call.interrupted or isinstance(error, Interruption):
            raise out_of_time(call.doing) from None
        raise


class _Watcher:
    def __init__(self) -> None:
        self._calls: dict[int, list[Call]] = {}  # by thread, the innermost last
        self._signalled: int | None = None  # the thread that our handler serves
        self._lock, self._running = _thread.allocate_lock(), False

    def add(self, call: Call) -> None:
        thread = _thread.get_ident()
        if thread not in self._calls and _SIGNAL and signal.getsignal(_SIGNAL) == signal.SIG_DFL:
            with suppress(ValueError):  # this is not the main thread
                signal.signal(_SIGNAL, self._on_signal)
                self._signalled = thread
        with self._lock:
            self._calls.setdefault(thread, []).append(call)
            if not self._running:
                self._running = True
                _thread.start_new_thread(self._watch, ())

    def remove(self, call: Call) -> None:
        thread = _thread.get_ident()
        with self._lock:
            if others := [other for other in self._calls.get(thread, ()) if other is not call]:
                self._calls[thread] = others
                return
            self._calls.pop(thread, None)
        if _SIGNAL and self._signalled == thread:
            if signal.getsignal(_SIGNAL) == self._on_signal:
                signal.signal(_SIGNAL, signal.SIG_DFL)
            self._signalled = None

    def after_fork(self) -> None:
        """The thread is gone, and the calls under way are the parent's to watch."""
        self._calls, self._lock, self._running = {}, _thread.allocate_lock(), False

    def _watch(self) -> None:
        idle = 0
        while True:
            sleep(_SECONDS_BETWEEN_LOOKS)
            with self._lock:
                idle = 0 if self._calls else idle + 1
                if idle == _IDLE_LOOKS:
                    self._running = False
                    return
                for thread in self._calls:
                    self._poke(thread)

    def _poke(self, thread: int) -> None:
        if not self._is_due(thread):
            return
        if _SIGNAL and thread == self._signalled:
            signal.pthread_kill(thread, _SIGNAL)
        elif self._strikes(thread, sys._current_frames().get(thread)):
            from ctypes import c_ulong, py_object, pythonapi

            pythonapi.PyThreadState_SetAsyncExc(c_ulong(thread), py_object(Interruption))

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        if self._is_due(thread := _thread.get_ident()) and self._strikes(thread, frame):
            raise Interruption

    def _is_due(self, thread: int) -> bool:
        return any(call.due <= monotonic() for call in self._calls.get(thread, ()))

    def _strikes(self, thread: int, frame: FrameType | None) -> bool:
        """Not in this module's own steps, nor in an import, which would leave half a library."""
        if frame is None or (frame.f_code.co_filename == __file__ and frame.f_code is not _WATCHED):
            return False
        while frame and frame.f_code is not _WATCHED:
            if frame.f_code.co_filename.startswith("<frozen importlib"):
                return False
            frame = frame.f_back
        calls = self._calls[thread]
        calls[-1].interrupted = True
        for call in calls:  # time to unwind before the next one
            call.due = max(call.due, monotonic() + _LEAST_SECONDS)
        return True


_WATCHED = watched.__code__
_watcher = _Watcher()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_watcher.after_fork)
