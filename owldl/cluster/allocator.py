"""How memory is allocated in a process that is owldl's own, and how it is seen to run out."""

from __future__ import annotations

import contextlib
import errno
import sys

from owldl.errors import OwldlError, RunError

OUT_OF_MEMORY_STATUS = errno.ENOMEM
"""How a worker ends that has too little memory left to say so."""

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
# What Python, Arrow and the dynamic loader say in place of raising MemoryError.
_SYMPTOMS = (
    "can't start new thread",
    "can't allocate lock",
    "failed to launch worker thread",
    "bad_alloc",
    "failed to map segment",
    "cannot map zero-fill pages",
    "cannot allocate memory",
    "out of memory",
)


def reuse_freed_memory() -> None:
    """By default glibc returns each large array to the kernel, and the next one faults every page in."""
    if sys.platform == "linux":
        import ctypes

        if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
            mallopt(_MMAP_THRESHOLD, 32 << 20)
            mallopt(_TRIM_THRESHOLD, 256 << 20)


def peak_bytes() -> int:
    """The most memory that this process has had resident, or 0 where the system does not tell."""
    # Not getrusage, whose figure starts at that of the parent.
    with contextlib.suppress(OSError), open("/proc/self/status", "rb") as status:
        return sum(int(line.split()[1]) << 10 for line in status if line.startswith(b"VmHWM:"))
    return 0


def is_out_of_memory(error: BaseException) -> bool:
    if isinstance(error, OSError) and error.errno:
        return error.errno == errno.ENOMEM
    if isinstance(error, MemoryError | OwldlError):
        return isinstance(error, MemoryError)
    return any(symptom in str(error).lower() for symptom in _SYMPTOMS)


def out_of_memory() -> RunError:
    return RunError("out of memory", remedy="Use a machine with more, or a cluster (--scheduler).")
