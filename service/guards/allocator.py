"""Settings of glibc's allocator that suit large, short-lived arrays."""

import ctypes
import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8


def tune_allocator() -> None:
    if platform.libc_ver()[0] != "glibc":
        return
    set_option = ctypes.CDLL(None).mallopt
    # With an arena a thread, each thread would keep the memory of the largest simulation that it ever ran.
    set_option(_ARENA_MAX, 1)
    # Memory that is handed back at once is faulted in again by the next array, which took 5% of a simulation.
    set_option(_MMAP_THRESHOLD, 16 << 20)
    set_option(_TRIM_THRESHOLD, 64 << 20)
