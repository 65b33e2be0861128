"""The one worker class, and what every way of running it offers."""

from __future__ import annotations

import abc
import os
import pickle
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from owldl.cluster.allocator import is_out_of_memory, out_of_memory, peak_bytes
from owldl.engine.exchange import Exchange
from owldl.errors import OwldlError

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])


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

    def __init__(
        self,
        exchange: Exchange,
        listener: Listener | None = None,
        alarm: Callable[[Exception], None] | None = None,
    ) -> None:
        """`alarm` hears of an error at once, while the peers only do at their next exchange."""
        self.exchange = exchange
        self._alarm = alarm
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
        except Exception as caught:
            # A new error has no traceback, which would keep the arrays of the failed step.
            error = out_of_memory() if is_out_of_memory(caught) else caught
        if self._alarm and not self.exchange.is_shared(error):
            error = portable(error)
            self._alarm(error)
        self.exchange.fail(error)

    def statistics(self, facts: int, terms: int, rounds: int) -> dict[str, int]:
        sent = {"rows_sent": self.exchange.rows_sent, "bytes_sent": self.exchange.bytes_sent}
        held = {"facts": facts, "terms": terms, "peak_bytes": peak_bytes()}
        return {"pid": os.getpid(), **held, **sent, "rounds": rounds}


def portable(error: Exception) -> Exception:
    """The error in a form that another process can raise. A bug keeps its traceback, as a note."""
    if is_out_of_memory(error):
        return out_of_memory()
    if isinstance(error, OwldlError) or hasattr(error, "__notes__"):
        notes = getattr(error, "__notes__", [])
    else:
        import traceback

        notes = [f"In worker {os.getpid()}:\n{''.join(traceback.format_exception(error))}"]
    try:
        error = pickle.loads(pickle.dumps(error))
    except Exception:
        error = RuntimeError(repr(error))
    if notes:
        error.__notes__ = notes
    return error


def unrepeated(function: F) -> F:
    """Marks a call whose effect lies outside the workers, so that a restart does not make it again."""
    function.unrepeated = True  # type: ignore[attr-defined]
    return function


class Cluster(abc.ABC):
    """A fixed number of workers."""

    size: int
    is_local = True
    """Whether the workers are sure to see this process's files."""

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
