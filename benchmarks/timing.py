"""Ratios of two things that are timed in turns, so that a slow spell of the machine slows both."""

import json
import re
import statistics
import time
from collections.abc import Callable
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
    pairs = [(seconds(numerator), seconds(denominator)) for _ in range(rounds)]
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
    """Give the worker's peak resident memory during the work, all that it shares with the master included."""
    process = Path("/proc", str(server.workers()[-1]))
    (process / "clear_refs").write_text("5")
    work()
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", (process / "status").read_text())[1])


def against_parsing(server: Server, route: str, body: dict) -> Comparison:
    data = encode(body)
    return time_over(caller(server, route, body), lambda: json.loads(data), rounds=21)
