"""Exchange over a socket to each peer."""

from __future__ import annotations

import pickle
import selectors
import socket
import struct
from collections import deque
from collections.abc import Generator, Mapping, Sequence
from typing import Any

from owldl.engine.exchange import Exchange

_COUNT = struct.Struct("<QQ")
_IN_BAND = 1 << 14
"""Smaller arrays are copied into the pickle, which costs less than a system call for each."""


class PeerLost(BaseException):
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
    lengths = struct.pack(f"<{len(large)}Q", *map(len, large))
    return [memoryview(_COUNT.pack(len(large), len(body)) + lengths + body), *large]


def _decode() -> Generator[memoryview, None, Any]:
    """Yields each buffer to be filled from the socket, and returns the message."""
    import numpy as np

    header = bytearray(_COUNT.size)
    yield memoryview(header)
    count, size = _COUNT.unpack(header)
    body = memoryview(bytearray(8 * count + size))
    yield body
    large = [np.empty(length, np.uint8).data for length in struct.unpack_from(f"<{count}Q", body)]
    yield from large
    return pickle.loads(body[8 * count :], buffers=large)


class _Link:
    """One message out and one in, as far as the socket will take and give without blocking."""

    def __init__(self, peer: socket.socket, outgoing: Sequence[memoryview]) -> None:
        self.peer = peer
        self.message: Any = None
        self._outgoing = deque(outgoing)
        self._decoder = _decode()
        self._target: memoryview | None = next(self._decoder)

    def advance(self) -> int:
        """Returns the selector events that it now waits for."""
        try:
            try:
                self._send()
            except BlockingIOError:
                pass
            self._receive()
        except BlockingIOError:
            pass
        except OSError as error:
            raise PeerLost from error
        return selectors.EVENT_WRITE * bool(self._outgoing) | selectors.EVENT_READ * (
            self._target is not None
        )

    def _send(self) -> None:
        while self._outgoing:
            self._outgoing[0] = self._outgoing[0][self.peer.send(self._outgoing[0]) :]
            if not self._outgoing[0]:
                self._outgoing.popleft()

    def _receive(self) -> None:
        while self._target is not None:
            if not (count := self.peer.recv_into(self._target)):
                raise PeerLost
            self._target = self._target[count:]
            if not self._target:
                try:
                    self._target = next(self._decoder)
                except StopIteration as done:
                    self._target, self.message = None, done.value


class SocketExchange(Exchange):
    """Sends and receives on all sockets at once, so that no size of message can deadlock."""

    def __init__(self, rank: int, peers: Mapping[int, socket.socket]) -> None:
        super().__init__(rank, len(peers) + 1)
        self._peers = peers
        for peer in peers.values():
            peer.setblocking(False)
            peer.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1 << 21)

    def _transfer(self, messages: Sequence[Any]) -> list[Any]:
        distinct = {id(messages[rank]): messages[rank] for rank in self._peers}
        encoded = {key: _encode(message) for key, message in distinct.items()}
        links = {rank: _Link(peer, encoded[id(messages[rank])]) for rank, peer in self._peers.items()}
        self.bytes_sent += sum(len(part) for rank in links for part in encoded[id(messages[rank])])
        with getattr(selectors, "PollSelector", selectors.SelectSelector)() as selector:
            for link in links.values():
                if events := link.advance():
                    selector.register(link.peer, events, link)
            while selector.get_map():
                for key, _ in selector.select():
                    if events := key.data.advance():
                        selector.modify(key.fileobj, events, key.data)
                    else:
                        selector.unregister(key.fileobj)
        return [links[rank].message if rank in links else messages[rank] for rank in range(self.size)]
