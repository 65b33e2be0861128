"""Starts a child process in a way that is safe in the calling program, and ends it with its parent."""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import pickle
import signal
import socket
import sys
import threading
import types
import warnings
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.connection import wait
from typing import Any, Protocol

from owldl.cluster.allocator import OUT_OF_MEMORY_STATUS, is_out_of_memory

Target = Callable[..., None]
"""Takes a list of sockets, then other arguments."""

_ENDINGS = {getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)}
_BOOT = "import sys; sys.path[:] = sys.argv[2:]; from owldl.cluster.children import boot; boot()"


class Child(Protocol):
    """The part of `multiprocessing.Process` that is used."""

    pid: int
    sentinel: int

    @property
    def exitcode(self) -> int | None: ...
    def kill(self) -> None: ...
    def join(self) -> None: ...
    def close(self) -> None: ...


def start(target: Target, sockets: Sequence[socket.socket], *arguments: Any) -> Child:
    method = _start_method()
    if method is None:
        return _Interpreter(target, sockets, arguments)
    context: Any = multiprocessing.get_context(method)
    process = context.Process(target=_run_process, args=(target, sockets, arguments), daemon=True)
    with _forking() if method == "fork" else _main_module_hidden():
        process.start()
    return process


def _start_method() -> str | None:
    """The program's own choice, else a fork where no other thread could be holding a lock."""
    if os.name != "posix":
        return "spawn"
    if multiprocessing.current_process().daemon:  # multiprocessing allows it no children
        return None
    # `fork` is no choice: any use of multiprocessing sets it.
    if (chosen := multiprocessing.get_start_method(allow_none=True)) not in (None, "fork"):
        return chosen
    return "fork" if sys.platform == "linux" and threading.active_count() == 1 else None


class _Interpreter:
    """Like `spawn`, which would leave a resource tracker running and fix the program's start method."""

    def __init__(self, target: Target, sockets: Sequence[socket.socket], arguments: Sequence[Any]) -> None:
        import subprocess

        lifeline, theirs = socket.socketpair()  # either end becomes readable when the other's process ends
        numbers = [end.fileno() for end in (theirs, *sockets)]
        order = pickle.dumps((target, numbers, arguments)).hex()
        with theirs, _endings_held_back():
            self._process = subprocess.Popen(
                [sys.executable, "-c", _BOOT, order, *map(str, sys.path)],
                stdin=subprocess.DEVNULL,
                pass_fds=numbers,
            )
        self.pid, self.sentinel = self._process.pid, lifeline.fileno()
        self.kill, self.close = self._process.kill, lifeline.close

    @property
    def exitcode(self) -> int | None:
        return self._process.returncode

    def join(self) -> None:
        self._process.wait()


@contextlib.contextmanager
def _endings_held_back() -> Iterator[None]:
    """Until it has set its own handlers, a child would answer Ctrl-C with a traceback."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _ENDINGS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextlib.contextmanager
def _forking() -> Iterator[None]:
    with _endings_held_back(), warnings.catch_warnings():
        # The threads that Python warns of are those of NumPy and Arrow, which prepare for a fork.
        warnings.filterwarnings("ignore", ".*multi-threaded.*fork", DeprecationWarning)
        yield


_hiding = threading.Lock()


@contextlib.contextmanager
def _main_module_hidden() -> Iterator[None]:
    """A spawned process would run the user's script again, which needs a `__main__` guard to survive that."""
    with _hiding:
        main = sys.modules["__main__"]
        sys.modules["__main__"] = types.ModuleType("__main__")
        try:
            yield
        finally:
            sys.modules["__main__"] = main


def boot() -> None:
    """The main program of an `_Interpreter`."""
    target, (lifeline, *numbers), arguments = pickle.loads(bytes.fromhex(sys.argv[1]))
    _run(lifeline, target, [socket.socket(fileno=number) for number in numbers], arguments)


def _run_process(target: Target, sockets: Sequence[socket.socket], arguments: Sequence[Any]) -> None:
    parent: Any = multiprocessing.parent_process()
    _run(parent.sentinel, target, sockets, arguments)


def _run(lifeline: int, target: Target, sockets: Sequence[socket.socket], arguments: Sequence[Any]) -> None:
    for number in _ENDINGS:
        if number == signal.SIGINT:  # Ctrl-C reaches the whole group, and the parent handles it
            signal.signal(number, signal.SIG_IGN)
        elif signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, signal.SIG_DFL)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _ENDINGS)
    try:
        threading.Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()
        target(sockets, *arguments)
    except BaseException as error:
        if is_out_of_memory(error):
            os._exit(OUT_OF_MEMORY_STATUS)
        raise


def _end_with_parent(lifeline: int) -> None:
    wait([lifeline])
    os._exit(1)
