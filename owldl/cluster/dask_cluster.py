"""Workers as actors on a Dask cluster, started again when one is lost."""

from __future__ import annotations

import asyncio
import contextlib
import logging
import time
import warnings
import weakref
import zlib
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import dask
from dask.utils import parse_timedelta
from distributed import Client

from owldl.cluster import remote
from owldl.cluster.dask_team import Lost, Team, addresses, in_background
from owldl.cluster.remote import RESULT, Reply
from owldl.cluster.worker import Cluster, Listener
from owldl.errors import InputError, OwldlWarning, RunError

T = TypeVar("T")

RESTARTS = 3
"""For one call."""
_JOURNAL_CALLS = 100_000
"""Beyond this many, as in a server, keeping the calls costs too much and a lost worker is an error."""
_PATIENCE = 10
"""Seconds to wait for a scheduler or a first worker, unless Dask's connect timeout is shorter."""


class _Entry(NamedTuple):
    """A call that has been answered. `checksum` is None if with an error."""

    requests: Sequence[bytes]
    checksum: int | None


class Actors(Cluster):
    """After a loss, new actors repeat the calls so far.

    There are as many as before, on however few machines, so that every argument fits as it did.
    """

    is_local = False

    def __init__(self, scheduler: object, size: int | None, listener: Listener | None = None) -> None:
        self._listener = listener
        self._patience = min(_PATIENCE, parse_timedelta(dask.config.get("distributed.comm.timeouts.connect")))
        self._client = _connect(scheduler, self._patience)
        self._teams: list[Team] = []  # one at most
        self._journal: list[_Entry] | None = []
        self._stop = weakref.finalize(self, _stop, self._teams, self._client, self._client is not scheduler)
        try:
            self.size = size or len(self._workers())
        except BaseException:
            self.close()
            raise

    def _call(self, function: Callable[..., T], shares: Sequence[Sequence[Any]]) -> list[T]:
        if not self._stop.alive:
            raise RunError("the workers have stopped")
        requests = remote.requests(function, shares)
        try:
            replies = self._with_restarts(requests)
        except BaseException:
            self.close()
            raise
        if self._journal is not None and not getattr(function, "unrepeated", False):
            self._journal.append(_Entry(requests, _checksum(replies)))
            if len(self._journal) > _JOURNAL_CALLS:
                self._journal = None
        return remote.results(replies)

    def _with_restarts(self, requests: Sequence[bytes]) -> list[Reply]:
        restarts = 0
        while True:
            if self._client.status != "running":
                raise _no_scheduler()
            try:
                return (self._teams[0] if self._teams else self._start()).call(requests)
            except Lost as loss:
                time.sleep(0.2)  # for the scheduler to notice
                # An actor that is still writing must end before its successor starts.
                self._teams.pop().release(_PATIENCE)
                self._workers()
                if restarts == RESTARTS or self._journal is None:
                    message = f"{loss}; gave up after {restarts} restarts" if restarts else str(loss)
                    remedy = "Look at the workers' logs: Dask ends a worker that nears its memory limit."
                    raise RunError(message, remedy=remedy) from None
                restarts += 1
                warnings.warn(f"{loss}; starting again on the workers that are left", OwldlWarning, 2)

    def _start(self) -> Team:
        team = Team(self._client, self._workers(), self.size, self._listener)
        self._teams.append(team)
        team.start()
        for requests, checksum in self._journal or ():
            replies = team.call(requests)
            if checksum is not None:
                remote.results(replies)
            if _checksum(replies) != checksum:
                raise RunError(
                    "a worker was lost, and the job cannot be taken up where it was",
                    remedy="An input has changed, or the output was partly written. Run it again.",
                )
        return team

    def _workers(self) -> list[str]:
        deadline = time.monotonic() + self._patience
        while True:
            if self._client.status != "running":
                raise _no_scheduler()
            try:
                found = in_background(self._client, addresses(self._client), _PATIENCE).result(2 * _PATIENCE)
            except Exception:
                raise _no_scheduler() from None
            if found:
                return found
            if time.monotonic() > deadline:
                remedy = "Start some with `dask worker ADDRESS`."
                raise RunError("the Dask scheduler has no workers", remedy=remedy)
            time.sleep(0.1)

    def close(self) -> None:
        self._journal = None
        self._stop()


def _checksum(replies: Sequence[Reply]) -> int | None:
    """Of the results that are bytes. A stream that got them can only go on if a restart gives the same."""
    checksum = 0
    for kind, value in replies:
        if kind != RESULT:
            return None
        if isinstance(value, bytes):
            checksum = zlib.crc32(value, checksum)
    return checksum


def _connect(scheduler: object, patience: float) -> Client:
    if isinstance(scheduler, Client):
        if scheduler.asynchronous or scheduler.status != "running":
            raise InputError("the Dask client must be open, and not asynchronous")
        return scheduler
    remedy = "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
    if not (isinstance(scheduler, str) and scheduler):
        raise InputError(f"a scheduler is an address or a Dask Client, not {scheduler!r}", remedy=remedy)
    try:
        return Client(scheduler, timeout=patience, set_as_default=False, name="owldl")
    except (ValueError, TypeError) as error:
        raise InputError(f"bad scheduler address {scheduler!r}: {error}", remedy=remedy) from None
    except Exception:
        raise RunError(f"cannot reach a Dask scheduler at {scheduler}", remedy=remedy) from None


def _no_scheduler() -> RunError:
    return RunError("lost the connection to the Dask scheduler")


def _stop(teams: list[Team], client: Client, is_ours: bool) -> None:
    while teams:
        teams.pop().release(1)
    if is_ours:
        # Dask logs a traceback when closing cuts short its attempts to reconnect.
        (logger := logging.getLogger("distributed.client")).addFilter(_is_no_cancellation)
        try:
            with contextlib.suppress(Exception):
                client.close(timeout=2)
        finally:
            logger.removeFilter(_is_no_cancellation)


def _is_no_cancellation(record: logging.LogRecord) -> bool:
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))
