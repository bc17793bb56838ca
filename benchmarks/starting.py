"""How long people wait for the command, with an empty cache of kernels and with a full one."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence

from benchmarks.timing import Comparison, Target, seconds, taking_turns
from tests.server import COMMAND, ROOT, Server, running

ROUNDS = 3

Start = Callable[[Sequence[str], str], float]
"""Gives the seconds that a command takes with a cache folder."""


def run_loan_book(command: Sequence[str], cache: str) -> float:
    run = [*command, "run", "/creditmetrics", "examples/loan_book.json"]
    environment = os.environ | {"XDG_CACHE_HOME": cache}
    return seconds(lambda: subprocess.run(run, cwd=ROOT, env=environment, stdout=subprocess.DEVNULL, check=True))


def serve_until_ready(command: Sequence[str], cache: str) -> float:
    started = time.perf_counter()
    with running({"XDG_CACHE_HOME": cache}, command=command):
        return time.perf_counter() - started


def cold_over_warm(start: Start, cold_command: Sequence[str] = COMMAND) -> Comparison:
    def cold() -> float:
        with tempfile.TemporaryDirectory() as empty:
            return start(cold_command, empty)

    with tempfile.TemporaryDirectory() as cache:
        start(COMMAND, cache)
        return taking_turns(cold, lambda: start(COMMAND, cache), ROUNDS)


def targets(one: Server, two: Server) -> list[Target]:
    faster = "times faster with a warm cache"
    return [
        (f"Starting: `tailgauge run` on the loan book, {faster}", ">=", 2.5, lambda: cold_over_warm(run_loan_book)),
        (f"Starting: `tailgauge serve` until ready, {faster}", ">=", 2, lambda: cold_over_warm(serve_until_ready)),
    ]
