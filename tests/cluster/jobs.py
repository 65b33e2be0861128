"""Functions for workers to run, in a module that they can import."""

import os
import signal
import threading
import time
from pathlib import Path

import numpy as np

from owldl.errors import InputError


def pid(job):
    return os.getpid()


def rank_sum(worker):
    return worker.exchange.total(worker.exchange.rank)


def swap(worker, lengths):
    """Worker i sends `lengths[i][j]` numbers to worker j. Returns whether all that came was right."""
    rank, size = worker.exchange.rank, worker.exchange.size

    def message(sender, receiver):
        return np.arange(lengths[sender][receiver], dtype=np.uint64) + (sender * size + receiver)

    received = worker.exchange.all_to_all([message(rank, other) for other in range(size)])
    return all(
        np.array_equal(got, message(other, rank)) and got.flags.writeable
        for other, got in enumerate(received)
    )


class _NeedsTwo(Exception):
    """Pickles, and cannot be unpickled."""

    def __init__(self, one, two):
        super().__init__(f"{one} {two}")


def fail(worker, ranks, how):
    if worker.exchange.rank in ranks:
        if how == "message":
            worker.exchange.all_gather(threading.Lock())
        raise {
            "input": InputError(f"bad on {worker.exchange.rank}"),
            "bug": KeyError("bug"),
            "memory": MemoryError(),
            "thread": RuntimeError("can't start new thread"),
            "odd": _NeedsTwo("odd", "error"),
        }[how]
    return rank_sum(worker)


def fail_beside_busy(worker, signal_file):
    """Worker 0 is busy until the file exists."""
    if worker.exchange.rank:
        raise InputError("early")
    deadline = time.monotonic() + 120
    while not os.path.exists(signal_file):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    Path(signal_file).write_text("done")


def _exhaust():
    raise MemoryError


class _TooLarge:
    def __reduce__(self):
        return _exhaust, ()


def exhaust_receiver(worker):
    worker.exchange.all_gather(None if worker.exchange.rank else _TooLarge())


def die(worker, rank):
    if worker.exchange.rank == rank:
        os.kill(os.getpid(), signal.SIGKILL)
    return rank_sum(worker)


def die_once_at(job, phase, count, marker):
    """Worker 1 will be killed at its `count`-th report of a phase, unless the marker exists by then."""
    notify, seen = job.worker.notify, []

    def deadly(news):
        seen.append(news.phase)
        if seen.count(phase) == count and job.worker.exchange.rank == 1 and not os.path.exists(marker):
            Path(marker).touch()
            os.kill(os.getpid(), signal.SIGKILL)
        notify(news)

    job.worker.notify = deadly


def random_bytes(job):
    return os.urandom(8)


def owldl_threads():
    return [thread.name for thread in threading.enumerate() if thread.name == "owldl"]
