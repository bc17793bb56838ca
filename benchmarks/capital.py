"""Regulatory capital: the speed targets, and each route at its usual size."""

from benchmarks import workloads
from benchmarks.timing import Job, Target, against_parsing
from tests.server import Server


def targets(one: Server, two: Server) -> list[Target]:
    return [
        (
            "`/capital/standardized`, 100,000 positions: times `json.loads`",
            "<=",
            4,
            lambda: against_parsing(one, "/capital/standardized", workloads.ladder_legs(100_000)),
        ),
    ]


JOBS: list[Job] = [
    ("/capital/standardized", "positions", 20_000, workloads.ladder_legs),
    ("/capital/internal", "positions", 10, workloads.modelled_capital),
    ("/capital/credit", "exposures", 20_000, lambda size: workloads.repeated("capital-credit/irb", "exposures", size)),
    (
        "/interest-rate/gap",
        "positions",
        20_000,
        lambda size: workloads.repeated("interest-rate-gap/small-bank", "positions", size),
    ),
]
