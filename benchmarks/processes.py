"""The wall time and peak memory of a command, with all the processes that it starts."""

import os
import signal
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

ROOT = Path(__file__).parent.parent
_LOW_MEMORY = 256 << 20


class Run(NamedTuple):
    """`stopped` says why we ended it, if we did: "timeout" or "out of memory"."""

    seconds: float
    peak_bytes: int
    status: int
    stdout: str
    stderr: str
    stopped: str | None


def _kill(process):
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)


class _Watcher(threading.Thread):
    """Samples resident memory. Pages that processes share count once for each, so it errs upwards."""

    def __init__(self, process, timeout):
        super().__init__(daemon=True)
        self.process, self.timeout = process, timeout
        self.finished = threading.Event()
        self.peak, self.stopped = 0, None

    def run(self):
        start, elapsed = time.perf_counter(), 0
        # Samples thin out as the run goes on, to take next to no time from it.
        while not self.finished.wait(min(0.02 + elapsed / 20, 0.1)):
            with suppress(psutil.Error):
                parent = psutil.Process(self.process.pid)
                family = [parent, *parent.children(recursive=True)]
                self.peak = max(self.peak, sum(member.memory_info().rss for member in family))
            elapsed = time.perf_counter() - start
            if elapsed > self.timeout or psutil.virtual_memory().available < _LOW_MEMORY:
                self.stopped = "timeout" if elapsed > self.timeout else "out of memory"
                _kill(self.process)
                return


def measure(command, timeout, environment=None):
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        start = time.perf_counter()
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            cwd=ROOT,
            env=os.environ | (environment or {}),
            start_new_session=True,
        )
        watcher = _Watcher(process, timeout)
        watcher.start()
        try:
            status = process.wait()
            seconds = time.perf_counter() - start
        finally:
            watcher.finished.set()
            if process.returncode is None:
                _kill(process)
        watcher.join()
        stdout.seek(0)
        stderr.seek(0)
        return Run(seconds, watcher.peak, status, stdout.read(), stderr.read(), watcher.stopped)
