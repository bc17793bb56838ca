"""Ratios of two things that are timed in turns, so that a slow spell of the machine slows both."""

import json
import re
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path

import orjson

from tests.server import Server
from tests.support import encode

ROUNDS = 7


@dataclass(frozen=True)
class Comparison:
    ratios: list[float]
    note: str = ""

    @property
    def median(self) -> float:
        return statistics.median(self.ratios)


Target = tuple[str, str, float, Callable[[], Comparison]]
"""What is measured, `>=` or `<=`, the target, and the measurement."""

Job = tuple[str, str, int, Callable[[int], dict]]
"""A route, what its size counts, its usual size, and a request of any size."""


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def time_over(numerator: Callable[[], object], denominator: Callable[[], object], rounds: int = ROUNDS) -> Comparison:
    numerator(), denominator()
    return taking_turns(lambda: seconds(numerator), lambda: seconds(denominator), rounds)


def taking_turns(numerator: Callable[[], float], denominator: Callable[[], float], rounds: int) -> Comparison:
    """Compare two things that each give their own seconds."""
    pairs = [(numerator(), denominator()) for _ in range(rounds)]
    above, below = (statistics.median(side) for side in zip(*pairs, strict=True))
    return Comparison([one / other for one, other in pairs], f"{above:.3g} s / {below:.3g} s")


def caller(server: Server, route: str, body: dict) -> Callable[[], dict]:
    """Give a call that sends the encoded body and parses the reply."""
    data = encode(body)

    def call() -> dict:
        response = server.call(route, data)
        assert response.status == 200, response.data
        return orjson.loads(response.data)

    return call


def peak_bytes(server: Server, work: Callable[[], object]) -> int:
    """Give the peak resident memory of the largest process during the work, plus what the worker took on for it.

    All that the processes share with the master is counted once. A child may end with its request, so it is sampled.
    """
    worker = server.workers()[-1]
    for process in (worker, *server.children()):
        Path(f"/proc/{process}/clear_refs").write_text("5")
    largest = before = _most_resident(worker)
    with ThreadPoolExecutor(1) as pool:
        working, is_done = pool.submit(work), False
        while not is_done:
            is_done = bool(wait([working], timeout=0.01).done)
            largest = max([largest, *map(_most_resident, server.children())])
        working.result()
    return largest + _most_resident(worker) - before


def _most_resident(process: int) -> int:
    try:
        found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
    except OSError:
        return 0
    return 1024 * int(found[1]) if found else 0


def against_parsing(server: Server, route: str, body: dict) -> Comparison:
    data = encode(body)
    return time_over(caller(server, route, body), lambda: json.loads(data), rounds=21)
