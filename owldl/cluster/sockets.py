"""Exchange over a socket to each peer."""

from __future__ import annotations

import pickle
import select
import socket
import struct
from collections import deque
from collections.abc import Generator, Mapping, Sequence
from typing import Any

from owldl.engine.exchange import Exchange

_HEADER = struct.Struct("<QQ")
_IN_BAND = 1 << 14
"""Smaller arrays are copied into the pickle, which costs less than a system call for each."""


class LinkBroken(BaseException):
    """No exchange can follow, so this is not an error that workers could share."""


def _encode(message: Any) -> list[memoryview]:
    """A header, the lengths of the large buffers with the pickle, and those buffers, not copied."""
    large: list[memoryview] = []

    def keep_in_band(buffer: pickle.PickleBuffer) -> bool:
        view = buffer.raw()
        if len(view) >= _IN_BAND:
            large.append(view)
        return len(view) < _IN_BAND

    body = pickle.dumps(message, 5, buffer_callback=keep_in_band)
    lengths = struct.pack(f"<{len(large)}Q", *map(len, large)) if large else b""
    return [memoryview(_HEADER.pack(len(large), len(body)) + lengths + body), *large]


class _Link:
    """One message out and one in at a time, as far as the socket will take and give without blocking."""

    def __init__(self, peer: socket.socket) -> None:
        peer.setblocking(False)
        peer.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1 << 21)
        self.peer = peer
        self.outgoing: deque[memoryview] = deque()
        self.target: memoryview | None = None
        """The buffer that the next bytes go to, or None once the message is whole."""
        self._header = memoryview(bytearray(_HEADER.size))
        self._message: Any = None

    def begin(self, parts: Sequence[memoryview]) -> None:
        self.outgoing.extend(parts)
        self._send()
        self._decoder = self._decode()
        self.target = next(self._decoder)

    def advance(self) -> bool:
        """Returns whether there is more to do."""
        if self.outgoing:
            self._send()
        try:
            while self.target is not None:
                if not (count := self.peer.recv_into(self.target)):
                    raise EOFError
                self.target = self.target[count:] if count < len(self.target) else next(self._decoder, None)
        except BlockingIOError:
            return True
        return bool(self.outgoing)

    def take(self) -> Any:
        message, self._message = self._message, None
        return message

    def _send(self) -> None:
        outgoing = self.outgoing
        try:
            while outgoing:
                if (count := self.peer.send(outgoing[0])) < len(outgoing[0]):
                    outgoing[0] = outgoing[0][count:]
                else:
                    outgoing.popleft()
        except BlockingIOError:
            pass

    def _decode(self) -> Generator[memoryview, None, None]:
        """Yields each buffer to be filled from the socket."""
        yield self._header
        count, size = _HEADER.unpack(self._header)
        body = memoryview(bytearray(8 * count + size))
        yield body
        large = []
        if count:
            import numpy as np

            large = [np.empty(length, np.uint8).data for length in struct.unpack_from(f"<{count}Q", body)]
            yield from large
        self._message = pickle.loads(body[8 * count :], buffers=large)


def _sleep_until_ready(links: Sequence[_Link]) -> None:
    if not hasattr(select, "poll"):
        reading = [link.peer for link in links if link.target is not None]
        select.select(reading, [link.peer for link in links if link.outgoing], [])
        return
    poll = select.poll()
    for link in links:
        poll.register(
            link.peer, select.POLLIN * (link.target is not None) | select.POLLOUT * bool(link.outgoing)
        )
    poll.poll()


class SocketExchange(Exchange):
    """Sends and receives on all sockets at once, so that no size of message can deadlock."""

    def __init__(self, rank: int, peers: Mapping[int, socket.socket]) -> None:
        super().__init__(rank, len(peers) + 1)
        self._links = {other: _Link(peer) for other, peer in peers.items()}

    def _transfer(self, messages: Sequence[Any]) -> list[Any]:
        # All are encoded before any is sent, so that a message which cannot be leaves the links in step.
        encoded: dict[int, list[memoryview]] = {}
        for rank in self._links:
            if id(messages[rank]) not in encoded:
                encoded[id(messages[rank])] = _encode(messages[rank])
        try:
            for rank, link in self._links.items():
                parts = encoded[id(messages[rank])]
                link.begin(parts)
                self.bytes_sent += sum(map(len, parts))
            busy = list(self._links.values())
            while busy := [link for link in busy if link.advance()]:
                _sleep_until_ready(busy)  # spinning gains little on an idle machine, and loses on a busy one
        except Exception as error:
            raise LinkBroken from error
        received = list(messages)
        for rank, link in self._links.items():
            received[rank] = link.take()
        return received
