"""A call to a worker in another process, as bytes there and back."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from owldl.cluster.worker import Worker, portable

RESULT, ERROR, PROGRESS, ALARM, LOST = range(5)
"""An alarm is an error that one worker has met and that its peers, being busy, have yet to hear of."""

GRACE = 2.0
"""Seconds from an alarm until it is raised without them. Within them, the error is the one all agree on."""


class Reply(NamedTuple):
    kind: int
    value: Any


def requests(function: Callable[..., Any], shares: Sequence[Sequence[Any]]) -> list[bytes]:
    return [pickle.dumps((function, arguments), 5) for arguments in shares]


def answer(worker: Worker, request: bytes) -> bytes:
    try:
        return pickle.dumps(Reply(RESULT, worker.call(_apply, [request])), 5)
    except Exception as error:
        return pickle.dumps(Reply(ERROR, portable(error)))


def _apply(job: Any, request: bytes) -> Any:
    function, arguments = pickle.loads(request)
    return function(job, *arguments)


def results(replies: Sequence[Reply]) -> list[Any]:
    for kind, value in replies:
        if kind != RESULT:
            raise value
    return [value for _, value in replies]
