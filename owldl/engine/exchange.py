"""The one way in which workers talk to each other.

Every worker runs the same code on its own partition. A function is *collective* when it uses the
exchange: all workers must then call it, in the same order.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")


class _Failure(NamedTuple):
    error: Exception


class Exchange:
    """A worker's link to its peers. The base class is a worker that has none."""

    def __init__(self, rank: int = 0, size: int = 1) -> None:
        self.rank = rank
        self.size = size
        self.rows_sent = 0
        self.bytes_sent = 0
        self._shared_error: Exception | None = None

    def _transfer(self, messages: Sequence[Any]) -> list[Any]:
        return list(messages)

    def all_to_all(self, messages: Sequence[T]) -> list[T]:
        """Send `messages[i]` to worker i, and return what each worker sent here."""
        received = self._transfer(messages)
        for message in received:
            if isinstance(message, _Failure):
                self._shared_error = message.error
                raise message.error
        return received

    def all_gather(self, message: T) -> list[T]:
        return self.all_to_all([message] * self.size)

    def total(self, count: int) -> int:
        return sum(self.all_gather(count))

    def is_shared(self, error: Exception) -> bool:
        """Whether all workers are raising this error already."""
        return error is self._shared_error

    def fail(self, error: Exception) -> None:
        """Raise an error on all workers, in the place of whatever exchange the others reach next.

        They stay in step, and where several fail at once all raise the error of the first.
        """
        if self.is_shared(error):
            raise error
        self.all_gather(_Failure(error))
