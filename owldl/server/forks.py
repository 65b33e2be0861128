"""Runs each piece of work in a fork of the server.

A pipeline serves one question at a time and cannot be interrupted. A fork shares the closure without
copying it, can be killed at any moment, and takes all that it allocated or changed with it. The server
has no threads of its own, so no lock is held when it forks.
"""

from __future__ import annotations

import asyncio
import contextlib
import os
import signal
import tempfile
import traceback
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import IO, NamedTuple, NoReturn, TypeAlias

from owldl.errors import InputError, OwldlError
from owldl.server.limits import Limits, Refusal

Work: TypeAlias = Callable[[], tuple[str, Iterable[bytes]]]
"""Gives a media type and the content."""


class Reply(NamedTuple):
    """The content is whole before any is sent, so an error never passes for a short result."""

    status: int
    media_type: str
    content: IO[bytes]
    size: int


class Forks:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._free = asyncio.Semaphore(limits.at_once)
        self._waiting = 0
        self._running: set[int] = set()
        self._stopped = False

    def stop(self) -> None:
        self._stopped = True
        for pid in self._running:
            os.kill(pid, signal.SIGKILL)

    async def run(self, work: Work) -> Reply:
        """Cancelling it ends the work. The caller closes the reply's content."""
        await self._take_turn()
        try:
            self._check_running()
            with contextlib.ExitStack() as failing:
                content = failing.enter_context(tempfile.TemporaryFile())
                status, media_type = await self._fork(work, content)
                failing.pop_all()
        except OSError as error:
            raise Refusal(503, f"the server cannot start the work: {error.strerror}") from None
        finally:
            self._free.release()
        size = content.seek(0, os.SEEK_END)
        content.seek(0)
        return Reply(status, media_type, content, size)

    async def _take_turn(self) -> None:
        busy = Refusal(503, "the server is busy with other queries; try again later")
        if self._waiting >= self._limits.waiting:
            raise busy
        self._waiting += 1
        try:
            async with asyncio.timeout(self._limits.seconds):
                await self._free.acquire()
        except TimeoutError:
            raise busy from None
        finally:
            self._waiting -= 1

    def _check_running(self) -> None:
        if self._stopped:
            raise Refusal(503, "the server is shutting down")

    async def _fork(self, work: Work, content: IO[bytes]) -> tuple[int, str]:
        loop, ended = asyncio.get_running_loop(), asyncio.Event()
        reading, writing = os.pipe()
        with open(reading, "rb") as pipe:
            try:
                with warnings.catch_warnings():
                    # The threads that Python warns of are those of NumPy and Arrow, which prepare for a fork.
                    warnings.filterwarnings("ignore", ".*multi-threaded.*fork", DeprecationWarning)
                    if not (pid := os.fork()):
                        _child(work, content, writing, self._limits)
            finally:
                os.close(writing)
            self._running.add(pid)
            try:
                loop.add_reader(reading, ended.set)
                await ended.wait()
            finally:
                loop.remove_reader(reading)
                self._running.remove(pid)
                os.kill(pid, signal.SIGKILL)
                ending = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
            status, _, media_type = pipe.read().decode().partition(" ")
        if status:
            return int(status), media_type
        self._check_running()
        if ending == -signal.SIGALRM:
            limit = f"{self._limits.seconds:g} s"
            raise Refusal(503, f"the query was stopped at the time limit of {limit}; see --timeout")
        raise Refusal(500, "the query's process died, as happens when memory runs out")


def _child(work: Work, content: IO[bytes], pipe: int, limits: Limits) -> NoReturn:
    try:
        _detach(sorted([content.fileno(), pipe]), limits.seconds)
        try:
            status, media_type = 200, _write(work, content, limits.result_bytes)
        except Exception as error:
            refusal = _as_refusal(error)
            status, media_type = refusal.status, "text/plain"
            content.seek(0)
            content.truncate()
            content.write(f"{refusal}\n".encode(errors="backslashreplace"))
        content.flush()
        os.write(pipe, f"{status} {media_type}".encode())
    finally:
        os._exit(0)


def _detach(kept: list[int], seconds: float) -> None:
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group, and the server handles it
    for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGALRM):
        signal.signal(number, signal.SIG_DFL)
    # The kernel keeps the time limit, so it holds inside NumPy and after the server itself was killed.
    signal.setitimer(signal.ITIMER_REAL, seconds)
    # A connection, or the port, would stay open for as long as any fork held it.
    for before, after in zip([2, *kept], [*kept, os.sysconf("SC_OPEN_MAX")]):
        os.closerange(before + 1, after)
    with contextlib.suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")  # Linux then ends the query and not the server


def _write(work: Work, content: IO[bytes], most: int) -> str:
    media_type, chunks = work()
    for chunk in chunks:
        content.write(chunk)
        if content.tell() > most:
            raise Refusal(500, f"the result has over {most:,} bytes; use LIMIT, or `owldl query`")
    return media_type


def _as_refusal(error: Exception) -> Refusal:
    if isinstance(error, Refusal):
        return error
    if isinstance(error, OwldlError | OSError):
        return Refusal(400 if isinstance(error, InputError) else 500, str(error))
    if isinstance(error, MemoryError):
        return Refusal(500, "out of memory")
    traceback.print_exc()
    return Refusal(500, f"internal error ({type(error).__name__}); the server's log has the details")
