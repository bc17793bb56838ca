"""What a route may know of the process that it runs in."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_THREADS = ContextVar("threads", default=1)


def threads() -> int:
    """Say how many threads one simulation may use."""
    return _THREADS.get()


@contextmanager
def using_threads(count: int) -> Iterator[None]:
    token = _THREADS.set(count)
    try:
        yield
    finally:
        _THREADS.reset(token)
