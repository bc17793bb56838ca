"""This code against release 1.0.0, in turns. The one argument is the `tailgauge` command of an installed 1.0.0."""

import sys
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import workloads
from benchmarks.serving import burst
from benchmarks.starting import cold_over_warm, run_loan_book, serve_until_ready
from benchmarks.targets import print_table
from benchmarks.timing import Comparison, caller, time_over
from tests.server import running
from tests.support import encode, example

CHEAP_REQUESTS = {"/kupiec-test": "kupiec-test/counts", "/var": "var/pnl-series"}


def cost_over_earlier(earlier: list[str], route: str) -> Comparison:
    body = encode(example(CHEAP_REQUESTS[route]))
    with running(workers=1, threads=1) as this, running(command=earlier, workers=1, threads=1) as that:
        return time_over(lambda: burst(this, route, body, 500), lambda: burst(that, route, body, 500), rounds=15)


def loan_book_gain(earlier: list[str], defaults_alone: bool) -> Comparison:
    """1.0.0 takes no tape, so it gets the same loans under a matrix in which each rating only stays or defaults."""
    book = theirs = workloads.loans()
    if defaults_alone:
        pds = np.maximum(np.array(book["transition_matrix"])[:, -1], 0.0003)
        book, theirs = workloads.loan_tape(), book | {"transition_matrix": np.column_stack([np.diag(1 - pds), pds])}
    with running(workers=1, threads=1) as this, running(command=earlier, workers=1, threads=1) as that:
        return time_over(caller(that, "/creditmetrics", theirs), caller(this, "/creditmetrics", book), rounds=11)


def main() -> None:
    earlier = [str(Path(sys.argv[1]).resolve())]
    costs = [
        (f"A cheap `{route}`: times the time of 1.0.0", "<=", 1.5, partial(cost_over_earlier, earlier, route))
        for route in CHEAP_REQUESTS
    ]
    starts = [
        (f"{name}: times faster than 1.0.0", ">=", target, partial(cold_over_warm, start, earlier))
        for name, target, start in (
            ("`tailgauge run` on the loan book, from its second run", 2.5, run_loan_book),
            ("`tailgauge serve` until ready, with a warm cache", 2, serve_until_ready),
        )
    ]
    books = [
        (f"The loan book, {name}: times faster than 1.0.0", ">=", target, partial(loan_book_gain, earlier, alone))
        for name, target, alone in (("defaults alone", 1.7, True), ("with migration", 1, False))
    ]
    print_table([*costs, *starts, *books])


if __name__ == "__main__":
    main()
