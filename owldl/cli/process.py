"""The life of the process: its settings, and how each way of ending becomes an exit status."""

from __future__ import annotations

import contextlib
import gc
import os
import signal
import sys
import warnings
from typing import Any, NoReturn

import click

from owldl.cli.commands import owldl
from owldl.cluster.allocator import reuse_freed_memory
from owldl.errors import InputError, OwldlError, OwldlWarning

BAD_INPUT, FAILED = 2, 3


class _Signalled(BaseException):
    """Unwinds the stack, which removes temporary files and ends the workers."""


def run() -> NoReturn:
    os.environ.setdefault(
        "OPENBLAS_NUM_THREADS", "1"
    )  # NumPy would start a thread for each core, for nothing
    gc.set_threshold(100_000)  # importing makes many objects and no garbage
    reuse_freed_memory()
    warnings.simplefilter("always", OwldlWarning)
    warnings.showwarning = _show_warning
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _raise_signalled)
    status = _status()
    with contextlib.suppress(OSError, ValueError, AttributeError):
        sys.stderr.flush()
    os._exit(status)  # everything is closed, and freeing it object by object would only take time


def _status() -> int:
    try:
        status = 0
        try:
            with owldl.make_context("owldl", sys.argv[1:]) as context:
                status = owldl.invoke(context) or 0
        except click.exceptions.Exit as end:
            status = end.exit_code
        if sys.stdout:
            sys.stdout.flush()
        return status
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    except BrokenPipeError:
        return 128 + getattr(signal, "SIGPIPE", 13)
    except _Signalled as received:
        return 128 + int(received.args[0])
    except OwldlError as error:
        return _complain(error, BAD_INPUT if isinstance(error, InputError) else FAILED)
    except MemoryError:
        return _complain("out of memory", FAILED)
    except OSError as error:
        return _complain(error, FAILED)


def _complain(error: object, status: int) -> int:
    click.echo(f"owldl: error: {error}", err=True)
    return status


def _raise_signalled(number: int, frame: object) -> None:
    signal.signal(number, signal.SIG_IGN)  # a second Ctrl-C must not cut the cleaning up short
    raise _Signalled(number)


def _show_warning(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
    print(f"owldl: warning: {message}", file=sys.stderr)
