"""A request over a limit is refused before its work starts, by the name of the setting."""

import json
import subprocess
import sys

import pytest

from service.app import CALCULATIONS
from service.limits import check_sizes
from service.problems import Refusal
from service.settings import Settings
from tests.riskmath.credit.books import pool
from tests.riskmath.market.books import BOND, LINEAR, MARKET
from tests.service.test_contract import EXAMPLES
from tests.support import ROOT, encode, example, post, refusal

VAR = {"method": "monte_carlo", "confidence": 0.99, "positions": LINEAR, "market": MARKET}
GREEDY = [
    ("/var", VAR | {"scenarios": 10**7 + 1}, "scenarios", "MAX_SCENARIOS"),
    ("/creditmetrics", pool([1] * 70_000, 0.01, 0.2, scenarios=10**7), "scenarios", "MAX_WORK_SECONDS"),
    ("/creditrisk-plus", example("creditrisk-plus/two-sectors") | {"loss_unit": 1e-9}, "loss_unit", "MAX_WORK_SECONDS"),
]


@pytest.mark.parametrize(("route", "body", "pointer", "setting"), GREEDY)
def test_a_small_request_cannot_ask_for_huge_work(route, body, pointer, setting):
    assert f"TAILGAUGE_{setting}" in refusal(route, body, f"#/{pointer}")


@pytest.mark.parametrize(("route", "body"), EXAMPLES)
def test_the_body_limit_and_the_counts_hold_on_every_route(route, body):
    size = len(encode(body))
    assert "TAILGAUGE_MAX_BODY_BYTES" in refusal(
        route, encode(body).ljust(100_001 + size), "#", 413, max_body_bytes=100_000
    )
    for field in {"positions", "exposures", "firms"} & body.keys():
        if len(body[field]) > 1:
            assert "TAILGAUGE_MAX_POSITIONS" in refusal(route, body, f"#/{field}", max_positions=1)


ORDINARY_BONDS = [BOND | {"id": str(row), "maturity": (1 + row % 1000) / 100} for row in range(5000)]


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("/var", VAR | {"positions": ORDINARY_BONDS}),
        ("/var", VAR | {"scenarios": 10**7}),
        ("/creditmetrics", pool([1] * 1000, 0.01, 0.2, scenarios=10**7)),
    ],
)
def test_large_but_ordinary_requests_are_within_the_default_budget(route, body):
    calculation = CALCULATIONS[route]
    question = calculation.request.load(json.loads(encode(body)))
    with pytest.raises(Refusal):
        check_sizes(calculation.sizes(question), Settings(max_work_seconds=0.0001))
    check_sizes(calculation.sizes(question), Settings())


def test_names_are_counted_before_their_values_are_loaded():
    market = {"levels": dict.fromkeys(map(str, range(20_001)), "not even a number")}
    assert "at most 20,000" in refusal("/var", VAR | {"market": market}, "#/market/levels")


def test_a_body_of_exactly_the_limit_is_taken():
    body = encode({"observations": 250, "exceptions": 7, "confidence": 0.99})
    assert [
        post("/kupiec-test", body.ljust(size), max_body_bytes=300_000).status_code for size in (300_000, 300_001)
    ] == [200, 413]


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_every_number_at_its_extremes_stays_under_a_cap_on_memory_and_time():
    result = subprocess.run(
        [sys.executable, "-m", "tests.service.guards.extremes"], cwd=ROOT, capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, result.stdout[-500:] + result.stderr[-2000:]
    assert "stopped by a guard" in result.stdout
