"""Workers as processes of this machine, with a socket between each two."""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import signal
import socket
import sys
import threading
import traceback
import types
import warnings
import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from owldl.cluster.allocator import reuse_freed_memory
from owldl.cluster.sockets import PeerLost, SocketExchange
from owldl.cluster.worker import Cluster, Listener, Worker
from owldl.errors import OwldlError, RunError

T = TypeVar("T")

_RESULT, _ERROR, _PROGRESS = range(3)


class Processes(Cluster):
    def __init__(self, size: int, listener: Listener | None = None) -> None:
        self.size = size
        self._listener = listener
        self._processes: list[BaseProcess] = []
        self._pipes: list[Connection] = []
        self._stop = weakref.finalize(self, _stop, self._processes, self._pipes, os.getpid())
        try:
            self._start()
        except BaseException as error:
            self.close()
            if isinstance(error, OSError):
                raise RunError(
                    f"cannot start {size} workers: {error.strerror}", remedy="Use fewer."
                ) from None
            raise

    def _start(self) -> None:
        context: Any = multiprocessing.get_context(_start_method())
        _allow_open_files(self.size * (self.size + 4) + 256)
        with contextlib.ExitStack() as sockets, _main_module_hidden(), warnings.catch_warnings():
            # The threads that Python warns of are those of NumPy and Arrow, which prepare for a fork.
            warnings.filterwarnings("ignore", ".*multi-threaded.*fork", DeprecationWarning)
            mesh: list[dict[int, socket.socket]] = [{} for _ in range(self.size)]
            for one, other in combinations(range(self.size), 2):
                mesh[one][other], mesh[other][one] = map(sockets.enter_context, socket.socketpair())
            for rank, peers in enumerate(mesh):
                ours, theirs = context.Pipe()
                self._pipes.append(ours)
                reports = self._listener is not None and rank == 0
                process = context.Process(target=_serve, args=(rank, peers, theirs, reports), daemon=True)
                process.start()
                self._processes.append(process)
                theirs.close()

    def _call(self, function: Callable[..., T], shares: Sequence[Sequence[Any]]) -> list[T]:
        if not self._stop.alive:
            raise RunError("the workers have stopped")
        try:
            for pipe, arguments in zip(self._pipes, shares):
                pipe.send((function, arguments))
            replies = self._replies()
        except (EOFError, OSError):
            raise self._loss() from None
        except BaseException:
            self.close()
            raise
        for kind, value in replies:
            if kind == _ERROR:
                raise value
        return [value for _, value in replies]

    def _replies(self) -> list[tuple[int, Any]]:
        replies: dict[Connection, tuple[int, Any]] = {}
        sentinels = [process.sentinel for process in self._processes]
        while len(replies) < self.size:
            for ready in wait([*self._pipes, *sentinels]):
                if not isinstance(ready, Connection):
                    raise EOFError
                kind, value = ready.recv()
                if kind != _PROGRESS:
                    replies[ready] = kind, value
                elif self._listener:
                    self._listener(value)
        return [replies[pipe] for pipe in self._pipes]

    def _loss(self) -> RunError:
        ended = wait([process.sentinel for process in self._processes], 1)
        dead = [process for process in self._processes if process.sentinel in ended]
        self.close()
        if not dead:
            return RunError("lost the connection to a worker")
        pid, code = min(((p.pid, p.exitcode or 0) for p in dead), key=lambda ending: ending[1])
        how = f"was killed by {signal.Signals(-code).name}" if code < 0 else f"ended with status {code}"
        remedy = "The system does this when memory runs out." if code == -9 else None
        return RunError(f"worker {pid} {how}", remedy=remedy)

    def close(self) -> None:
        self._stop()


def _stop(processes: Sequence[BaseProcess], pipes: Sequence[Connection], parent: int) -> None:
    if os.getpid() == parent:
        # A worker holds nothing but memory, and this is the quickest way to free it.
        for process in processes:
            process.kill()
        for process in processes:
            process.join()
        for pipe in pipes:
            pipe.close()


def _start_method() -> str:
    """The program's own choice, else a fork where no other thread could be holding a lock."""
    safe = sys.platform == "linux" and threading.active_count() == 1
    return multiprocessing.get_start_method(allow_none=True) or ("fork" if safe else "spawn")


@contextlib.contextmanager
def _main_module_hidden() -> Iterator[None]:
    """A spawned process would run the user's script again, which needs a `__main__` guard to survive that."""
    main = sys.modules["__main__"]
    sys.modules["__main__"] = types.ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _allow_open_files(count: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < count:
            resource.setrlimit(resource.RLIMIT_NOFILE, (count if hard < 0 else min(count, hard), hard))


def _serve(rank: int, peers: Mapping[int, socket.socket], pipe: Connection, reports: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group, and the parent handles it
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    reuse_freed_memory()
    worker = Worker(
        SocketExchange(rank, peers), (lambda news: pipe.send((_PROGRESS, news))) if reports else None
    )
    with contextlib.suppress(EOFError, OSError, PeerLost):
        while True:
            function, arguments = pipe.recv()
            try:
                pipe.send((_RESULT, worker.call(function, arguments)))
            except Exception as error:
                if not isinstance(error, OwldlError):
                    error.add_note(f"In worker {rank}:\n{traceback.format_exc()}")
                pipe.send((_ERROR, error))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
