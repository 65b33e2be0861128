"""Workers as processes of this machine, with a socket between each two."""

from __future__ import annotations

import contextlib
import os
import pickle
import signal
import socket
import time
import weakref
from collections.abc import Callable, Sequence
from itertools import combinations
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from owldl.cluster import children, remote
from owldl.cluster.allocator import OUT_OF_MEMORY_STATUS, is_out_of_memory, out_of_memory, reuse_freed_memory
from owldl.cluster.children import Child
from owldl.cluster.remote import ALARM, PROGRESS, Reply
from owldl.cluster.sockets import LinkBroken, SocketExchange
from owldl.cluster.worker import Cluster, Listener, Worker
from owldl.errors import RunError

T = TypeVar("T")


class Processes(Cluster):
    def __init__(self, size: int, listener: Listener | None = None) -> None:
        self.size = size
        self._listener = listener
        self._processes: list[Child] = []
        self._pipes: list[Connection] = []
        self._busy: set[Connection] = set()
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
        _allow_open_files(self.size * (self.size + 4) + 256)
        with contextlib.ExitStack() as sockets:
            # A worker's socket to each other worker and, in its own place, to this process.
            mesh: list[list[Any]] = [[None] * self.size for _ in range(self.size)]
            for one, other in combinations(range(self.size), 2):
                mesh[one][other], mesh[other][one] = map(sockets.enter_context, socket.socketpair())
            for rank, ends in enumerate(mesh):
                ours, ends[rank] = socket.socketpair()
                self._pipes.append(_connection(ours))
                with ends[rank]:
                    reports = self._listener is not None and rank == 0
                    self._processes.append(children.start(_serve, ends, rank, reports))

    def _call(self, function: Callable[..., T], shares: Sequence[Sequence[Any]]) -> list[T]:
        if not self._stop.alive:
            raise RunError("the workers have stopped")
        requests = remote.requests(function, shares)
        try:
            while self._busy:  # with a call whose error did not wait for them
                self._replies()
            for pipe, request in zip(self._pipes, requests):
                self._busy.add(pipe)
                pipe.send_bytes(request)
            del requests
            replies = self._replies()
        except (EOFError, OSError):
            raise self._loss() from None
        except BaseException:
            self.close()
            raise
        return remote.results(replies)

    def _replies(self) -> list[Reply]:
        """All, by rank, or only an alarm if they are long in coming after it."""
        replies: dict[Connection, Reply] = {}
        sentinels = [process.sentinel for process in self._processes]
        alarm, deadline = None, 0.0
        while self._busy:
            if alarm and time.monotonic() >= deadline:
                return [alarm]
            for ready in wait([*self._pipes, *sentinels], deadline - time.monotonic() if alarm else None):
                if not isinstance(ready, Connection):
                    raise EOFError
                reply = pickle.loads(ready.recv_bytes())
                if reply.kind == ALARM:
                    if not alarm:
                        alarm, deadline = reply, time.monotonic() + remote.GRACE
                elif reply.kind != PROGRESS:
                    replies[ready] = reply
                    self._busy.remove(ready)
                elif self._listener:
                    self._listener(reply.value)
        return [replies[pipe] for pipe in self._pipes if pipe in replies]

    def _loss(self) -> RunError:
        ended = wait([process.sentinel for process in self._processes], 1)
        dead = [process for process in self._processes if process.sentinel in ended]
        for process in dead:
            process.join()
        # A worker that has only lost a peer ends with 0.
        endings = [(process.exitcode, process.pid) for process in dead if process.exitcode]
        self.close()
        if not endings:
            return RunError("lost the connection to a worker")
        code, pid = min(endings)
        if code == OUT_OF_MEMORY_STATUS:
            return out_of_memory()
        names = {-number.value: f"was killed by {number.name}" for number in signal.Signals}
        remedy = "The system does this when memory runs out." if code == -9 else None
        return RunError(f"worker {pid} {names.get(code, f'ended with status {code}')}", remedy=remedy)

    def close(self) -> None:
        self._stop()


def _stop(processes: Sequence[Child], pipes: Sequence[Connection], parent: int) -> None:
    if os.getpid() == parent:
        # A worker holds nothing but memory, and this is the quickest way to free it.
        for process in processes:
            process.kill()
        for process in processes:
            process.join()
            with contextlib.suppress(ValueError):  # a program that ignores SIGCHLD never learns of the end
                process.close()
        for pipe in pipes:
            pipe.close()


def _connection(end: socket.socket) -> Connection:
    end.setblocking(True)  # whatever `socket.setdefaulttimeout` says
    return Connection(end.detach())


def _allow_open_files(count: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < count:
            resource.setrlimit(resource.RLIMIT_NOFILE, (count if hard < 0 else min(count, hard), hard))


def _serve(ends: Sequence[socket.socket], rank: int, reports: bool) -> None:
    reuse_freed_memory()
    peers = dict(enumerate(ends))
    pipe = _connection(peers.pop(rank))
    worker = Worker(
        SocketExchange(rank, peers),
        (lambda news: pipe.send(Reply(PROGRESS, news))) if reports else None,
        lambda error: pipe.send(Reply(ALARM, error)),
    )
    try:
        while True:
            pipe.send_bytes(remote.answer(worker, pipe.recv_bytes()))
    except (EOFError, OSError, LinkBroken) as error:
        cause = error.__cause__ or error
        if is_out_of_memory(cause) or not isinstance(cause, EOFError | OSError):
            raise cause from None
