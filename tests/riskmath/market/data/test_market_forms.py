"""Returns, weekly steps, an as-of date, prices that pass zero, and proxies: each against the same data as prices."""

import numpy as np
import pytest

from tests.riskmath.market.books import BOND, LINEAR, MARKET, OPTION, returns_of, rows_of
from tests.support import answer, refusal, warning_codes

STOCK, RETURNS = MARKET["prices"]["STOCK"], {name: returns_of(MARKET, name) for name in MARKET["prices"]}


def request(market, positions=LINEAR, **fields):
    return {"method": "historical", "confidence": 0.9, "positions": positions, "market": market} | fields


def figures(market, positions=LINEAR, **fields):
    """The parametric method reads every day, so no change can differ unnoticed."""
    reply = answer("/var", request(market, positions, **{"method": "parametric"} | fields))
    return reply["observations"], reply["var"], reply["cvar"]


def assert_same(one, other):
    assert one == pytest.approx(other, rel=1e-7)


def test_returns_give_the_figures_of_their_prices():
    logs = {name: np.log1p(returns) for name, returns in RETURNS.items()}
    assert_same(figures({"returns": RETURNS}), figures(MARKET))
    assert_same(figures({"returns": logs, "return_type": "log"}), figures(MARKET))
    assert_same(figures({"returns": RETURNS, "levels": {"STOCK": STOCK[-1]}}, [OPTION]), figures(MARKET, [OPTION]))
    assert "levels" in refusal("/var", request({"returns": RETURNS}, [OPTION]), "#/positions/0/factor")


def test_beside_levels_the_first_return_is_unused():
    market = MARKET | {"prices": {"EUR": MARKET["prices"]["EUR"]}, "returns": {"STOCK": [0.9, *RETURNS["STOCK"]]}}
    assert_same(figures(market, [*LINEAR, BOND]), figures(MARKET, [*LINEAR, BOND]))


def test_a_gap_in_returns_is_filled_with_zero_or_compounded_into_the_next_day():
    gappy = {"EUR": [0.01, 0.02, -0.03, 0.04], "STOCK": [0.02, None, 0.01, -0.05]}
    filled = gappy | {"STOCK": [0.02, 0, 0.01, -0.05]}
    dropped = {"EUR": [0.01, 1.02 * 0.97 - 1, 0.04], "STOCK": [0.02, 0.01, -0.05]}
    assert_same(figures({"returns": gappy, "missing": "fill"}), figures({"returns": filled}))
    assert_same(figures({"returns": gappy, "missing": "drop"}), figures({"returns": dropped}))


def test_as_of_leaves_out_the_later_days():
    book = [OPTION, BOND]
    assert_same(figures(MARKET | {"as_of": MARKET["dates"][199]}, book), figures(rows_of(MARKET, slice(200)), book))
    assert "starts on" in refusal("/var", request(MARKET | {"as_of": "1999-01-01"}), "#/market/as_of")


@pytest.mark.parametrize(
    "model",
    [
        {"method": "parametric"},
        {"method": "monte_carlo", "scenarios": 1000},
        {"method": "historical"},
        {"method": "historical", "scaling": "overlapping"},
    ],
)
def test_a_horizon_is_counted_in_steps_of_the_data(model):
    market = {"prices": MARKET["prices"]}
    assert_same(
        figures(market | {"period_days": 5}, horizon_days=10, **model), figures(market, horizon_days=2, **model)
    )


def test_overlapping_changes_and_backtests_need_whole_steps():
    weekly = request({"prices": MARKET["prices"], "period_days": 5})
    assert "multiple" in refusal("/var", weekly | {"horizon_days": 12, "scaling": "overlapping"}, "#/horizon_days")
    assert "send 5" in refusal("/backtest", weekly | {"window": 100}, "#/horizon_days")


def test_a_price_that_moves_by_differences_may_pass_zero_and_is_held_in_units():
    market = {"prices": {"OIL": [20, 18, -37, 10, 12]}, "factors": {"OIL": {"change": "absolute"}}}
    barrels = {"id": "oil", "type": "linear", "factor": "OIL", "quantity": 1000}
    reply = answer("/var", request(market, [barrels]))
    assert (reply["var"], reply["portfolio_value"]) == (55_000, 12_000)
    assert answer("/backtest", request(market, [barrels], window=1))["series"]["pnl"] == [-55_000, 47_000, 2000]
    assert "quantity" in refusal(
        "/var", request(market, [barrels | {"quantity": None, "value": 5}]), "#/positions/0/value"
    )
    assert "absolute" in refusal("/var", request(market | {"factors": None}, [barrels]), "#/market/prices/OIL/2")


def test_a_proxy_stands_in_for_a_short_history_and_the_report_says_so():
    proxy = {"STOCK": {"proxy": {"factor": "EUR", "beta": 1.5}}}
    late = MARKET | {"prices": MARKET["prices"] | {"STOCK": [None] * 100 + STOCK[100:]}, "factors": proxy}
    by_hand = {"returns": {"STOCK": np.append(1.5 * RETURNS["EUR"][:100], RETURNS["STOCK"][100:])}}
    assert_same(figures(late, LINEAR[1:]), figures(by_hand, LINEAR[1:]))
    reply = answer("/var", request(late, LINEAR[1:], data_report=True, window=250))
    report = reply["data_report"]
    assert warning_codes(reply) == ["gaps_filled"]
    assert (report["days"], report["first_date"], report["unused"]) == (251, MARKET["dates"][50], ["CZK"])
    assert [(row["name"], row["proxied"]) for row in report["series"]] == [("EUR", 0), ("STOCK", 50)]


@pytest.mark.parametrize(
    ("factors", "pointer"),
    [
        ({"STOKC": {"risk_class": "equity"}}, "STOKC"),
        ({"STOCK": {"proxy": {"factor": "NONE"}}}, "STOCK/proxy/factor"),
        ({"STOCK": {"proxy": {"factor": "CZK"}}}, "STOCK/proxy/factor"),
        ({"STOCK": {"proxy": {"factor": "EUR"}}, "EUR": {"proxy": {"factor": "STOCK"}}}, "EUR/proxy/factor"),
        ({"CZK": {"risk_class": "equity"}}, "CZK/risk_class"),
        ({"CZK": {"change": "absolute"}}, "CZK/change"),
    ],
)
def test_wrong_terms_of_a_factor_are_named(factors, pointer):
    assert refusal("/var", request(MARKET | {"factors": factors}), f"#/market/factors/{pointer}")
