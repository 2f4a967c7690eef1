"""Makes sure that Ctrl-C stops the command.

A `KeyboardInterrupt` can be lost: a destructor swallows it, ctypes wraps it in another error, or a
user's rule catches it. So the press is remembered, and `check_time` raises it again.
"""

import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from fttc_exact.deadline import CtrlC


@contextmanager
def remembering_ctrl_c(own_process: bool) -> Iterator[None]:
    """However the block ends after Ctrl-C, `KeyboardInterrupt` comes out of it."""
    with ExitStack() as undo:
        hook = sys.unraisablehook
        # What is stopped midway leaves half-built objects, whose destructors complain.
        sys.unraisablehook = lambda lost: None if CtrlC.pressed else hook(lost)
        if not own_process:
            undo.callback(setattr, sys, "unraisablehook", hook)
            undo.callback(setattr, CtrlC, "pressed", False)
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            with suppress(ValueError):  # this is not the main thread
                signal.signal(signal.SIGINT, _on_press)
                undo.callback(_hand_back, own_process)
        try:
            yield
        finally:
            if CtrlC.pressed:
                raise KeyboardInterrupt


def _on_press(*_: object) -> None:
    if not CtrlC.pressed:  # a second one would only break the saving of a checkpoint
        CtrlC.pressed = True
        raise KeyboardInterrupt


def _hand_back(own_process: bool) -> None:
    """A process that is about to exit has no use for a second press."""
    deaf = CtrlC.pressed and own_process
    signal.signal(signal.SIGINT, signal.SIG_IGN if deaf else signal.default_int_handler)
