"""Threads for work that releases the interpreter's lock."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

_AHEAD = 8


def in_order(work: Callable[[Task], Result], tasks: Iterable[Task], threads: int) -> Iterator[Result]:
    """Run the tasks on `threads` threads and yield their results in order.

    Callers cut work into tasks without regard to `threads`, so the results never depend on it.
    """
    if threads == 1:
        yield from map(work, tasks)
        return
    context = copy_context()  # NumPy keeps its floating-point error policy here.
    with ThreadPoolExecutor(threads) as pool:
        # Tasks may be large and made on demand, so only a few are taken ahead.
        pending: deque[Future[Result]] = deque()
        for task in tasks:
            pending.append(pool.submit(context.copy().run, work, task))
            if len(pending) > _AHEAD * threads:
                yield pending.popleft().result()
        yield from (future.result() for future in pending)
