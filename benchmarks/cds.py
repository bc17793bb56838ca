"""Credit derivatives: the speed targets, and each route at its usual size."""

import pytest

from benchmarks import isda, workloads
from benchmarks.timing import Comparison, Job, Target, time_over
from tests.server import Server
from tests.support import example


def seller(scenarios: int) -> dict:
    body = example("cds-spread/risky-seller")
    return body | {"counterparty": body["counterparty"] | {"scenarios": scenarios}}


def against_quantlib() -> Comparison:
    ours, peer = isda.contenders()
    assert ours() == pytest.approx(peer(), abs=1)
    return time_over(*(lambda price=price: [price() for _ in range(100)] for price in (peer, ours)))


def targets(one: Server, two: Server) -> list[Target]:
    return [
        ("ISDA bootstrap and price, in process: times faster than QuantLib", ">=", 2, against_quantlib),
    ]


JOBS: list[Job] = [
    ("/cds/spread", "risky seller, scenarios", 500_000, seller),
    ("/cds/basket", "names", 5, lambda size: workloads.repeated("cds-basket/first-to-default", "names", size)),
]
