"""Dates, gaps and statistics."""

import numpy as np
import pytest

from tests.riskmath.market.books import BOND, LINEAR, MARKET, OPTION, one_factor, rows_of
from tests.support import answer, post, refusal, warning_codes

HOLDING = [{"id": "x", "type": "linear", "factor": "S", "value": 100}]


def request(market, positions=HOLDING, **fields):
    return {"method": "historical", "confidence": 0.5, "positions": positions, "market": market, **fields}


def test_dates_may_come_in_any_order():
    shuffled = rows_of(MARKET, np.random.default_rng(0).permutation(301))
    assert (
        post("/var", request(shuffled, [*LINEAR, BOND], window=100)).data
        == post("/var", request(MARKET, [*LINEAR, BOND], window=100)).data
    )


def test_a_gap_is_refused_dropped_or_filled():
    market = {"dates": ["2024-01-04", "2024-01-03", "2024-01-02", "2024-01-01"], "prices": {"S": [72, 90, None, 100]}}
    assert "missing" in refusal("/var", request(market), "#/market/prices/S/2")
    dropped, filled = (answer("/var", request(market | {"missing": rule})) for rule in ("drop", "fill"))
    assert (dropped["observations"], dropped["cvar"], warning_codes(dropped)) == (
        2,
        pytest.approx(20),
        ["gaps_dropped"],
    )
    assert (filled["observations"], filled["cvar"], warning_codes(filled)) == (
        3,
        pytest.approx(25 / 1.5),
        ["gaps_filled"],
    )


CURVE = {"tenors": [1, 5], "compounding": "annual"}


@pytest.mark.parametrize(
    ("market", "pointer"),
    [
        ({"prices": {"S": [100, 0, 101]}}, "prices/S/1"),
        ({"prices": {"S": [100, 99, -37]}}, "prices/S/2"),
        ({"prices": {"S": [None, 99, 98]}, "missing": "fill"}, "prices/S/0"),
        ({"prices": {"S": [1, 2, 3], "a/b": [1, 2]}}, "prices/a~1b"),
        ({"prices": {"S": [1, 2]}, "dates": ["2024-01-01", "2024-01-01"]}, "dates/1"),
        ({"prices": {"S": [1, 2]}, "dates": ["2024-01-01", "2024-02-30"]}, "dates/1"),
        ({"prices": {"S": [1, 2]}, "curves": {"C": CURVE | {"rates": [[0, 0], [0, None]]}}}, "curves/C/rates/1/1"),
        ({"prices": {"S": [1, 2]}, "curves": {"C": CURVE | {"rates": [[0], [0]]}}}, "curves/C/rates/0"),
        (
            {"prices": {"S": [1, 2]}, "curves": {"C": CURVE | {"rates": [[0, 0], [0, 3]], "quote": "par"}}},
            "curves/C/rates/1/1",
        ),
        (
            {"prices": {"S": [1, 2]}, "curves": {"C": CURVE | {"tenors": [5, 1], "rates": [[0, 0], [0, 0]]}}},
            "curves/C/tenors/1",
        ),
        (one_factor(), "statistics"),
    ],
)
def test_bad_market_data_is_named(market, pointer):
    flow = [{"id": "flow", "type": "cash_flow", "curve": "C", "amount": 1, "maturity": 2}] * ("curves" in market)
    assert refusal("/var", request(market, HOLDING + flow), f"#/market/{pointer}")


def test_a_tenors_statistics_may_describe_its_rate_or_its_price():
    """A zero-coupon bond's VaR is z x its value x its price volatility, which is duration x rate volatility."""
    flow = [{"id": "x", "type": "cash_flow", "curve": "C", "amount": 100, "maturity": 5}]
    expected = 2.326347874 * 100 / 1.04**5 * 0.001 * 5 / 1.04
    for measure, volatility in [("rates", 0.001), ("zero_prices", 0.001 * 5 / 1.04)]:
        statistics = {
            "factors": ["C:5.0", "C:1"],
            "volatilities": [volatility, 0.01],
            "correlation": np.eye(2),
            "curve_factors": measure,
        }
        market = {"curves": {"C": CURVE | {"rates": [[0.03, 0.04]]}}, "statistics": statistics}
        assert answer("/var", request(market, flow, method="parametric", confidence=0.99))["var"] == pytest.approx(
            expected
        )


def test_an_option_needs_a_level_where_a_holding_does_not():
    market = {"statistics": one_factor()["statistics"]}
    assert answer("/var", request(market, method="parametric", confidence=0.99))["var"] == pytest.approx(
        2 * 2.326347874
    )
    assert "levels" in refusal(
        "/var", request(market, [OPTION | {"factor": "S"}], method="parametric"), "#/positions/0/factor"
    )
