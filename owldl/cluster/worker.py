"""The one worker class, and what every way of running it offers."""

from __future__ import annotations

import abc
import os
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from owldl.engine.exchange import Exchange
from owldl.errors import RunError

T = TypeVar("T")


class Progress(NamedTuple):
    """`done` and `total` are in any one unit; `total` is None where it is not known."""

    phase: str
    done: int = 0
    total: int | None = None
    note: str = ""


Listener = Callable[[Progress], None]


class Each(tuple[Any, ...]):
    """An argument with a value for each worker."""


class Worker:
    """Holds one partition of a job, and applies functions to it in step with its peers."""

    def __init__(self, exchange: Exchange, listener: Listener | None = None) -> None:
        self.exchange = exchange
        self.notify: Listener = listener or (lambda progress: None)
        self.job: Any = self

    def start(self, factory: Callable[..., Any], *arguments: Any) -> None:
        """Later functions are applied to what the factory makes of this worker."""
        self.job = factory(self, *arguments)

    def call(self, function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
        """An error on any worker is raised on all, and they stay in step for the next call."""
        try:
            result = function(self.job, *arguments)
            self.exchange.all_gather(None)
            return result
        except MemoryError:
            error: Exception = RunError("out of memory", remedy="Use a machine, or a cluster, with more.")
        except Exception as caught:
            error = caught
        self.exchange.fail(error)

    def statistics(self, facts: int, terms: int, rounds: int) -> dict[str, int]:
        sent = {"rows_sent": self.exchange.rows_sent, "bytes_sent": self.exchange.bytes_sent}
        return {"pid": os.getpid(), "facts": facts, "terms": terms, **sent, "rounds": rounds}


class Cluster(abc.ABC):
    """A fixed number of workers."""

    size: int

    def call(self, function: Callable[..., T], *arguments: Any) -> list[T]:
        """Apply a picklable function to every worker's job, and return the results by rank."""
        shares = [[a[rank] if isinstance(a, Each) else a for a in arguments] for rank in range(self.size)]
        return self._call(function, shares)

    @abc.abstractmethod
    def _call(self, function: Callable[..., T], shares: Sequence[Sequence[Any]]) -> list[T]: ...

    @abc.abstractmethod
    def close(self) -> None:
        """Release the workers, whatever they are doing."""


class InProcess(Cluster):
    """One worker, in the calling process."""

    size = 1

    def __init__(self, listener: Listener | None = None) -> None:
        self._worker = Worker(Exchange(), listener)

    def _call(self, function: Callable[..., T], shares: Sequence[Sequence[Any]]) -> list[T]:
        return [self._worker.call(function, shares[0])]

    def close(self) -> None:
        self._worker.job = None
