"""The life of the process: its settings, and how each way of ending becomes an exit status."""

from __future__ import annotations

import contextlib
import gc
import os
import signal
import sys
import warnings
from typing import Any, NoReturn

from owldl.cluster.allocator import is_out_of_memory, out_of_memory, reuse_freed_memory
from owldl.errors import InputError, OwldlError, OwldlWarning

BAD_INPUT, FAILED = 2, 3

_received: list[int] = []
"""The signals so far."""


class _Signalled(BaseException):
    """Unwinds the stack, which removes temporary files and ends the workers."""


def run() -> NoReturn:
    # NumPy would start a thread for each core, for nothing.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # importing makes many objects and no garbage
    warnings.simplefilter("always", OwldlWarning)
    warnings.showwarning = _show_warning
    sys.unraisablehook = _show_unraisable
    try:
        _handle_signals()
        _exit(_status())
    except _Signalled:
        _exit(FAILED)


def _exit(status: int) -> NoReturn:
    with contextlib.suppress(OSError, ValueError, AttributeError):
        sys.stderr.flush()
    # Everything is closed, and freeing it object by object would only take time.
    os._exit(128 + _received[0] if _received else status)


def _status() -> int:
    try:
        reuse_freed_memory()
        return _invoke()
    except BrokenPipeError:
        return 128 + getattr(signal, "SIGPIPE", 13)
    except OwldlError as error:
        return _complain(error, BAD_INPUT if isinstance(error, InputError) else FAILED)
    except Exception as error:
        if _received:  # native code has turned the signal into an error of its own
            return FAILED
        if is_out_of_memory(error):
            return _complain(out_of_memory(), FAILED)
        if isinstance(error, OSError):
            return _complain(error.strerror if error.errno and not error.filename else error, FAILED)
        sys.excepthook(type(error), error, error.__traceback__)
        return FAILED  # a bug, for which Python's own status 1 would say that the answer is no


def _invoke() -> int:
    import click

    from owldl.cli.commands import owldl

    try:
        with owldl.make_context("owldl", sys.argv[1:]) as context:
            status = owldl.invoke(context) or 0
    except click.exceptions.Exit as end:
        status = end.exit_code
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    if sys.stdout:
        sys.stdout.flush()
    return status


def _complain(error: object, status: int) -> int:
    _say(f"owldl: error: {error}")
    return status


def _say(text: str) -> None:
    if sys.stderr:
        with contextlib.suppress(OSError):  # it may be on the same full disk
            print(text, file=sys.stderr)


def _handle_signals() -> None:
    """A signal that is ignored, as under nohup, stays so."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _raise_signalled)


def _raise_signalled(number: int, frame: object) -> None:
    """Again and again until the stack unwinds, since finalisers and some native code drop an exception."""
    _received.append(number)
    if hasattr(signal, "setitimer") and len(_received) == 1:
        signal.signal(signal.SIGALRM, _raise_signalled)
        signal.setitimer(signal.ITIMER_REAL, 0.1, 0.1)
    error = sys.exception()
    while error and not isinstance(error, _Signalled):
        error = error.__context__
    if not error:  # a second Ctrl-C must not cut the cleaning up short
        raise _Signalled


def _show_unraisable(dropped: Any) -> None:
    if not (isinstance(dropped.exc_value, _Signalled) or is_out_of_memory(dropped.exc_value)):
        sys.__unraisablehook__(dropped)


def _show_warning(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
    _say(f"owldl: warning: {message}")
