"""Brings the workers' lines into one output."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from owldl.cluster.worker import Cluster, Progress, Worker
from owldl.formats.output import Output

if TYPE_CHECKING:
    from owldl.formats.parallel_lines import Lines


class Writing(Protocol):
    """A job that has its lines ready."""

    worker: Worker
    lines: Lines | None


def deliver(cluster: Cluster, output: Output) -> None:
    """The workers fill a plain file side by side. Anything else passes through this process."""
    if output.direct_path:
        cluster.call(_write_beside_others, output.direct_path, output.path)
        return
    while any(chunks := cluster.call(_next_chunk)):
        for chunk in filter(None, chunks):
            output.write(chunk)


def _write_beside_others(job: Writing, path: str, name: str) -> None:
    lines, worker = job.lines, job.worker
    assert lines
    job.lines, exchange = None, worker.exchange
    sizes = exchange.all_gather(lines.size() if exchange.rank + 1 < exchange.size else 0)
    total = lines.rows
    lines.write_at(
        path, sum(sizes[: exchange.rank]), name, lambda done: worker.notify(Progress("write", done, total))
    )


def _next_chunk(job: Writing) -> bytes:
    if job.lines is None:
        return b""
    chunk = job.lines.read()
    job.worker.notify(Progress("write", job.lines.rows_done, job.lines.rows))
    if not chunk:
        job.lines = None
    return chunk
