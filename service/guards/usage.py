"""What a process has used, as Linux reports it. Other systems have no /proc, and so no cap on memory."""

import os
import resource
import sys
from pathlib import Path

MEASURABLE = sys.platform == "linux"

_PAGE_BYTES = resource.getpagesize()
_TICKS_A_SECOND = os.sysconf("SC_CLK_TCK")


def processor_seconds(process: int) -> float:
    """Give the time that all the threads of a process have run, to a hundredth of a second."""
    fields = _read(process, "stat").rpartition(b")")[2].split()
    return (int(fields[11]) + int(fields[12])) / _TICKS_A_SECOND


def held_bytes(process: int) -> int:
    """Give the resident memory of a process, without the files that it maps, which all processes share."""
    if not MEASURABLE:
        return 0
    _, resident, files, *_ = _read(process, "statm").split()
    return (int(resident) - int(files)) * _PAGE_BYTES


def most_held_bytes() -> int:
    """Give the most that `held_bytes` has been for this process since it was forked."""
    if not MEASURABLE:
        return 0
    files = int(_read(os.getpid(), "statm").split()[2]) * _PAGE_BYTES
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 - files


def limit_allocations(more_bytes: int) -> None:
    """Have the kernel refuse this process more than so many further bytes, whether or not it would touch them."""
    if not MEASURABLE:
        return
    allocated = int(_read(os.getpid(), "statm").split()[5]) * _PAGE_BYTES
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY or allocated + more_bytes < soft:
        resource.setrlimit(resource.RLIMIT_DATA, (allocated + more_bytes, hard))


def go_first_when_memory_runs_out() -> None:
    """Offer this process to the kernel's out-of-memory killer before any other."""
    if os.access(score := Path("/proc/self/oom_score_adj"), os.W_OK):
        score.write_text("1000")


def _read(process: int, name: str) -> bytes:
    # Every request comes here, and `open` takes three times as long.
    file = os.open(f"/proc/{process}/{name}", os.O_RDONLY)
    try:
        return os.read(file, 4096)
    finally:
        os.close(file)
