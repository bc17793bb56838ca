"""This code against release 1.0.0, in turns. The one argument is the `tailgauge` command of an installed 1.0.0."""

import sys
from functools import partial
from pathlib import Path

from benchmarks.serving import burst
from benchmarks.starting import cold_over_warm, run_loan_book, serve_until_ready
from benchmarks.targets import print_table
from benchmarks.timing import Comparison, time_over
from tests.server import running
from tests.support import encode, example

CHEAP_REQUESTS = {"/kupiec-test": "kupiec-test/counts", "/var": "var/pnl-series"}


def cost_over_earlier(earlier: list[str], route: str) -> Comparison:
    body = encode(example(CHEAP_REQUESTS[route]))
    with running(workers=1, threads=1) as this, running(command=earlier, workers=1, threads=1) as that:
        return time_over(lambda: burst(this, route, body, 500), lambda: burst(that, route, body, 500), rounds=15)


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
    print_table([*costs, *starts])


if __name__ == "__main__":
    main()
