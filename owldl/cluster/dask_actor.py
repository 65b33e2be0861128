"""A worker as a Dask actor, and the exchange between such actors."""

from __future__ import annotations

import asyncio
import contextlib
import gc
import pickle
import threading
import weakref
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from distributed import get_worker
from distributed.protocol.serialize import to_serialize

from owldl.cluster import remote
from owldl.cluster.remote import ALARM, LOST, PROGRESS, Reply
from owldl.cluster.sockets import LinkBroken
from owldl.cluster.worker import Progress, Worker
from owldl.engine.exchange import Exchange

_POLL = 0.25
"""Seconds within which an actor answers, with or without a result."""
_IN_MESSAGE = 1 << 16
"""Up to this many bytes travel inside Dask's message, which is quicker than a frame of their own."""


class Seat(NamedTuple):
    """Where an actor lives: the address of a Dask worker, and its key there."""

    address: str
    key: str


async def invoke(rpc: Any, key: str, method: str, *arguments: Any) -> Any:
    """What Dask's `Actor` handle sends. The handle itself cannot be cancelled, and hangs on some errors."""
    wrapped = [to_serialize(a) if isinstance(a, bytes) and len(a) > _IN_MESSAGE else a for a in arguments]
    reply = await rpc.actor_execute(actor=key, function=method, args=wrapped)
    if reply["status"] != "OK":
        raise reply["exception"]
    return reply["result"]


class ActorExchange(Exchange):
    """Posts each message to the actor that it is for, through Dask's connections between workers."""

    def __init__(self, rank: int, seats: Sequence[Seat], rpc: Callable[[str], Any]) -> None:
        super().__init__(rank, len(seats))
        self._seats, self._rpc = seats, rpc
        self._loop = asyncio.get_running_loop()
        self._step = 0
        self._mail: dict[int, dict[int, bytes]] = {}
        """By step and sender, since a peer may be one step ahead and Dask keeps no order."""
        self._changed = threading.Condition()
        self._sending: set[asyncio.Task[None]] = set()
        self.closed = False

    def receive(self, step: int, sender: int, body: bytes) -> None:
        with self._changed:
            self._mail.setdefault(step, {})[sender] = body
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self.closed = True
            self._changed.notify()
        with contextlib.suppress(RuntimeError):  # the loop has ended
            self._loop.call_soon_threadsafe(lambda: [task.cancel() for task in self._sending])

    def _transfer(self, messages: Sequence[Any]) -> list[Any]:
        peers = [rank for rank in range(self.size) if rank != self.rank]
        distinct = {id(messages[rank]): messages[rank] for rank in peers}
        encoded = {key: pickle.dumps(message, 5) for key, message in distinct.items()}
        step = self._step = self._step + 1
        for rank in peers:
            self.bytes_sent += len(encoded[id(messages[rank])])
            self._loop.call_soon_threadsafe(self._post, rank, step, encoded[id(messages[rank])])
        del encoded
        with self._changed:
            self._changed.wait_for(lambda: self.closed or len(self._mail.get(step, ())) == len(peers))
            if self.closed:
                raise LinkBroken
            mail = self._mail.pop(step, {})
        try:
            return [pickle.loads(mail.pop(r)) if r in mail else messages[r] for r in range(self.size)]
        except Exception as error:  # the peers have gone on, and may not exchange again in this call
            raise LinkBroken from error

    def _post(self, rank: int, step: int, body: bytes) -> None:
        if not self.closed:
            task = self._loop.create_task(self._send(self._seats[rank], step, body))
            self._sending.add(task)
            task.add_done_callback(self._sending.discard)

    async def _send(self, seat: Seat, step: int, body: bytes) -> None:
        try:
            await invoke(self._rpc(seat.address), seat.key, "receive", step, self.rank, body)
        except Exception:
            self.close()


class _Running:
    """The worker, on a thread of its own: Dask has one for all actors, and these wait for each other."""

    def __init__(self, exchange: ActorExchange) -> None:
        self.exchange = exchange
        self.thread: threading.Thread | None = None
        self._worker = Worker(exchange, self._note, lambda error: self._tell(Reply(ALARM, error)))
        self._loop = asyncio.get_running_loop()
        self._progress: Progress | None = None
        self._replies: deque[bytes] = deque()
        self._has_reply = asyncio.Event()

    def begin(self, request: bytes) -> None:
        self.thread = threading.Thread(target=self._answer, args=(request,), name="owldl", daemon=True)
        self.thread.start()

    async def reply(self) -> bytes:
        if not self._replies:
            self._has_reply.clear()
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._has_reply.wait(), _POLL)
        progress, self._progress = self._progress, None
        return self._replies.popleft() if self._replies else pickle.dumps(Reply(PROGRESS, progress))

    def release(self) -> None:
        self.exchange.close()
        threading.Thread(target=self._free, name="owldl", daemon=True).start()

    def _free(self) -> None:
        if self.thread:
            self.thread.join()
        self._worker.job = None
        gc.collect()  # a job has cycles, and an idle Dask worker might never look for them

    def _answer(self, request: bytes) -> None:
        try:
            self._tell(remote.answer(self._worker, request))
        except BaseException as error:
            self._tell(Reply(LOST, repr(error.__cause__ or error)))

    def _note(self, progress: Progress) -> None:
        if self.exchange.closed:
            raise LinkBroken
        self._progress = progress

    def _tell(self, reply: Reply | bytes) -> None:
        self._replies.append(reply if isinstance(reply, bytes) else pickle.dumps(reply))
        with contextlib.suppress(RuntimeError):  # the loop has ended
            self._loop.call_soon_threadsafe(self._has_reply.set)


class Host:
    """The actor. Its methods run on the Dask worker's event loop, and none of them blocks."""

    def __init__(self) -> None:
        self._rpc = get_worker().rpc

    async def join(self, rank: int, seats: Sequence[tuple[str, str]]) -> None:
        self._running = _Running(ActorExchange(rank, [Seat(*seat) for seat in seats], self._rpc))
        # Dask drops the actors of a client that has died, and tells them nothing.
        self._release = weakref.finalize(self, self._running.release)
        self._release.atexit = False

    async def receive(self, step: int, sender: int, body: bytes) -> None:
        self._running.exchange.receive(step, sender, body)

    async def begin(self, request: bytes) -> bytes:
        self._running.begin(request)
        return await self._running.reply()

    async def reply(self) -> bytes:
        return await self._running.reply()

    async def stop(self) -> None:
        """Returns when the call in hand has ended, which it does at its next exchange or report."""
        if hasattr(self, "_running"):
            self._release()
            while self._running.thread and self._running.thread.is_alive():
                await asyncio.sleep(0.01)
