"""Histories as banks send them: what must change nothing, what must draw a warning, and what must not explode."""

import numpy as np
import pytest
from arch.data import nasdaq, sp500
from scipy.stats import norm

from tests.riskmath.market.books import (
    BOND,
    FULL_MARKET,
    LINEAR,
    MARKET,
    MIXED,
    OPTION,
    VECTOR,
    history,
    one_factor,
    rows_of,
)
from tests.support import answer, post, refusal, warning_codes

LONG = history(days=620)
BOOK = [*LINEAR, BOND]
OIL = {"id": "oil", "type": "linear", "factor": "OIL", "quantity": 10}
HISTORICAL = {"method": "historical", "confidence": 0.99}
ROUTES = {
    "/var": HISTORICAL | {"window": 250},
    "/cvar": {"method": "monte_carlo", "confidence": 0.99, "scenarios": 1000, "window": 250},
    "/var/dynamic": {"confidence": 0.99, "scenarios": 1000, "horizon_days": 2, "window": 250},
    "/var/diagnostics": {"confidence": 0.99, "window": 250},
    "/backtest": HISTORICAL | {"window": 250},
    "/stress-test": {"replays": [{"name": "spring", "start": LONG["dates"][400], "end": LONG["dates"][420]}]},
    "/capital/internal": {
        "source": "portfolio",
        "model": {"method": "historical"},
        "stress_period": {"start": LONG["dates"][100], "end": LONG["dates"][349]},
    },
}
every_route = pytest.mark.parametrize("route", ROUTES)


def changed(market, name, values):
    """Give the market with some of one price's days replaced."""
    prices = [values.get(day, price) for day, price in enumerate(market["prices"][name])]
    return market | {"prices": market["prices"] | {name: prices}}


def body(route, market, positions=BOOK, **fields):
    return ROUTES[route] | {"positions": positions, "market": market} | fields


def holding(prices, **fields):
    position = {"id": "s", "type": "linear", "factor": "S", "value": 1e6}
    return HISTORICAL | {"positions": [position], "market": {"prices": {"S": prices}}} | fields


def messages(reply, code="suspect_value"):
    return " ".join(warning["message"] for warning in reply["warnings"] if warning["code"] == code)


@every_route
@pytest.mark.parametrize("missing", ["reject", "drop", "fill"])
def test_a_series_that_nobody_holds_changes_nothing(route, missing):
    untidy = {
        "prices": LONG["prices"] | {"OIL": [None, -37, 5, 5] * 155, "DEAD": [None] * 620},
        "curves": LONG["curves"] | {"OLD": {"tenors": [1], "compounding": "annual", "rates": [[None], [4.5]] * 310}},
    }
    clean = post(route, body(route, LONG | {"missing": missing}))
    assert clean.status_code == 200
    assert answer(route, body(route, LONG | untidy | {"missing": missing})) == clean.json


@pytest.mark.parametrize("route", [route for route in ROUTES if route != "/backtest"])
def test_days_before_those_needed_change_nothing(route):
    untidy = changed(LONG, "STOCK", {0: None, 1: None, 20: -37, 30: 1e6})
    assert answer(route, body(route, untidy)) == answer(route, body(route, LONG))


@every_route
@pytest.mark.parametrize(
    ("values", "words"),
    [
        (dict.fromkeys(range(400, 411), LONG["prices"]["STOCK"][400]), "10 zero changes running, from {401}"),
        ({day: LONG["prices"]["STOCK"][day] / 2 for day in range(410, 620)}, "times the day before at {410}"),
    ],
    ids=["stale", "split"],
)
def test_a_stale_price_or_a_split_is_named_with_its_date(route, values, words):
    message = messages(answer(route, body(route, changed(LONG, "STOCK", values))))
    assert '"STOCK"' in message
    assert words.format(*LONG["dates"]) in message


def test_nine_zero_changes_and_a_rate_that_is_held_draw_no_warning():
    market = changed(LONG, "STOCK", dict.fromkeys(range(400, 410), LONG["prices"]["STOCK"][400]))
    market["curves"] = {"CZK": LONG["curves"]["CZK"] | {"rates": [[0.02, 0.03, 0.04]] * 620}}
    assert answer("/var", body("/var", market))["warnings"] == []


def test_filled_days_count_as_stale_and_the_message_says_which_days_were_used():
    market = changed(LONG, "STOCK", dict.fromkeys(range(400, 410))) | {"missing": "fill"}
    reply = answer("/var", body("/var", market))
    assert warning_codes(reply) == ["gaps_filled", "suspect_value"]
    assert all(words in messages(reply, "gaps_filled") for words in ('"STOCK"', LONG["dates"][369], LONG["dates"][-1]))


def test_under_drop_the_window_is_the_latest_complete_days_and_a_vector_is_cut_with_it():
    market = changed(MARKET, "STOCK", {250: None}) | {"missing": "drop"}
    pnl = VECTOR["pnl"]
    merged = VECTOR | {"pnl": [*pnl[:249], pnl[249] + pnl[250], *pnl[251:]]}
    by_hand = rows_of(MARKET, np.delete(np.arange(301), 250))
    dropped, expected = (
        answer("/var", body("/var", data, [*BOOK, vector])) for data, vector in ((market, VECTOR), (by_hand, merged))
    )
    assert (dropped["cvar"], dropped["observations"]) == (pytest.approx(expected["cvar"]), 250)


def test_under_fill_the_first_day_may_be_filled_from_before_the_window():
    filled = changed(LONG, "STOCK", {368: None, 369: None}) | {"missing": "fill"}
    by_hand = changed(LONG, "STOCK", {369: LONG["prices"]["STOCK"][367]})
    request = ROUTES["/var"] | {"method": "parametric"}
    assert len({answer("/var", body("/var", market) | request)["var"] for market in (filled, by_hand)}) == 1


@pytest.mark.parametrize("route", [route for route in ROUTES if route != "/stress-test"])
def test_a_hole_in_the_dates_is_named(route):
    market = rows_of(LONG, np.r_[0:401, 419:620])
    assert f"from {LONG['dates'][400]} to {LONG['dates'][419]}" in messages(answer(route, body(route, market)))


def test_weekly_dates_warn_unless_period_days_fits_them():
    weekly = MARKET | {"dates": [str(day) for day in np.datetime64("2020-01-03") + 7 * np.arange(301)]}
    assert "7 days apart" in messages(answer("/var", body("/var", weekly)))
    assert answer("/var", body("/var", weekly | {"period_days": 5}, horizon_days=5))["warnings"] == []
    assert "7 days apart" in messages(answer("/var", body("/var", weekly | {"period_days": 21})))


@pytest.mark.parametrize("weighting", ["equal", "volatility", "garch"])
@pytest.mark.parametrize("index", [sp500, nasdaq], ids=["S&P 500", "NASDAQ"])
def test_twenty_years_of_real_prices_draw_no_warning(index, weighting):
    closes = index.load()["Adj Close"]
    request = holding(closes.to_numpy(), weighting=weighting)
    request["market"]["dates"] = [day.isoformat() for day in closes.index]
    assert answer("/var", request)["warnings"] == []


def test_nulls_are_dropped_only_at_the_start_of_a_series():
    pnl = np.random.default_rng(0).normal(size=200).tolist()
    reply = answer("/var", HISTORICAL | {"pnl": [None, None, *pnl]})
    assert (reply["var"], warning_codes(reply)) == (answer("/var", HISTORICAL | {"pnl": pnl})["var"], ["gaps_dropped"])
    assert refusal("/var", HISTORICAL | {"pnl": [*pnl[:5], None, *pnl]}, "#/pnl/5")
    assert refusal("/kupiec-test", {"confidence": 0.99, "pnl": [None, 1, 2], "var": [1, 1, 1]}, "#/pnl/0")


@pytest.mark.parametrize(("tenor", "name"), [(5, "C:5"), (5, "C:5.0"), (1 / 12, "C:0.0833")])
def test_a_tenor_has_one_reading(tenor, name):
    curve = {"tenors": [tenor], "compounding": "annual", "rates": [[0.01], [0.012]]}
    position = {"id": "pv01", "type": "sensitivity", "factor": name, "delta": -1000}
    assert answer("/var", HISTORICAL | {"positions": [position], "market": {"curves": {"C": curve}}})["var"] == (
        pytest.approx(2)
    )


def test_options_scaled_by_the_root_of_time_and_a_late_reset_are_named():
    assert '"puts"' in messages(answer("/var", body("/var", MARKET, MIXED, horizon_days=10)))
    assert answer("/var", body("/var", MARKET, MIXED))["warnings"] == []
    assert "option" not in messages(answer("/capital/internal", body("/capital/internal", LONG, [OPTION])))
    swap = BOND | {"type": "swap", "floating_rate": 0.03}
    assert "`next_reset`" in messages(answer("/var", body("/var", MARKET, [swap | {"next_reset": 0.38}])))
    assert answer("/var", body("/var", MARKET, [swap | {"next_reset": 0.37}]))["warnings"] == []


@pytest.mark.parametrize("weighting", ["volatility", "garch"])
def test_after_a_suspension_no_scaled_change_passes_its_cap(weighting):
    returns = np.random.default_rng(0).normal(0, 0.01, 400)
    returns[100:300], returns[300] = 0, -0.2
    reply = answer("/var", holding(100 * np.cumprod([1, *(1 + returns)]), weighting=weighting, confidence=0.9975))
    assert reply["var"] == pytest.approx(200_000, rel=1e-9 if weighting == "volatility" else 0.5)
    assert "stale" in messages(reply)


def test_a_scaled_change_takes_no_price_below_zero():
    returns = np.random.default_rng(0).normal(0, 1, 400) * np.repeat([0.001, 0.08], [350, 50])
    returns[200] = -0.1
    reply = answer("/var", holding(100 * np.cumprod([1, *(1 + returns)]), weighting="volatility", confidence=0.9975))
    assert reply["var"] == pytest.approx(1e6)
    assert "over 20 of that day's deviations at index 201" in messages(reply)


def test_a_simulated_price_drifts_by_its_mean_log_return():
    """Against the lognormal quantile, to 3.5 errors. The mean simple return would miss it by over 30."""
    returns = np.random.default_rng(0).normal(0, 0.04, 1000)
    request = {"method": "monte_carlo", "confidence": 0.99, "horizon_days": 250, "returns": returns}
    reply = answer("/var", request)
    expected = -np.expm1(250 * np.log1p(returns).mean() + np.sqrt(250) * returns.std(ddof=1) * norm.ppf(0.01))
    assert reply["var"] == pytest.approx(expected, abs=3.5 * reply["standard_errors"]["var"])
    assert "no logarithm" in messages(answer("/var", request | {"returns": [-1, *returns], "scenarios": 1000}))


def test_statistics_are_checked_whole_although_only_a_part_is_held():
    statistics = {"factors": ["S", "A", "B"], "volatilities": [0.01] * 3, "correlation": 1.9 * np.eye(3) - 0.9}
    request = holding(None, method="parametric", market=one_factor() | {"statistics": statistics})
    assert "eigenvalue" in refusal("/var", request, "#/market/statistics/correlation")


@every_route
def test_a_curve_of_zeros_on_a_holiday_draws_a_warning(route):
    rates = np.array(LONG["curves"]["CZK"]["rates"]) + 0.02
    rates[410] = 0
    market = LONG | {"curves": {"CZK": LONG["curves"]["CZK"] | {"rates": rates}}}
    assert f'"CZK:5" is exactly 0 at {LONG["dates"][410]}' in messages(answer(route, body(route, market)))


@pytest.mark.parametrize("day", [0, 150, 300])
def test_a_zero_far_from_an_absolute_price_draws_a_warning(day):
    oil = {"prices": {"OIL": 80 + np.array(FULL_MARKET["prices"]["OIL"])}, "factors": {"OIL": {"change": "absolute"}}}
    oil["prices"]["OIL"][day] = 0
    reply = answer("/var", HISTORICAL | {"positions": [OIL], "market": oil})
    assert f'"OIL" is exactly 0 at index {day},' in messages(reply)


def test_a_rate_that_is_cut_to_zero_and_a_price_that_passes_zero_draw_no_warning():
    curve = {"tenors": [1], "compounding": "annual", "rates": [[0.0025]] * 150 + [[0]] * 151}
    market = changed(FULL_MARKET, "OIL", {0: 0}) | {"curves": {"CZK": curve}}
    assert answer("/var", HISTORICAL | {"positions": [BOND, OIL], "market": market})["warnings"] == []


@pytest.mark.parametrize(("times", "warns"), [(100, True), (0.01, True), (2.2, False)])
def test_a_volatility_may_double_but_not_change_its_unit(times, warns):
    series = np.array(FULL_MARKET["volatilities"]["VOL"])
    series[200:] *= times
    market = FULL_MARKET | {"volatilities": {"VOL": series}}
    reply = answer("/var", HISTORICAL | {"positions": [OPTION | {"volatility_factor": "VOL"}], "market": market})
    assert (f"times the day before at {market['dates'][200]}" in messages(reply)) == warns


@every_route
def test_a_history_that_stops_well_before_as_of_draws_a_warning(route):
    last = np.datetime64(LONG["dates"][-1])
    assert not messages(answer(route, body(route, LONG | {"as_of": str(last + 14)})))
    assert f"the last day up to then is {last}" in messages(
        answer(route, body(route, LONG | {"as_of": str(last + 15)}))
    )


def test_prices_that_are_sent_as_returns_are_refused_by_name_unless_before_the_window():
    prices = MARKET["prices"]["STOCK"]
    assert "`prices`" in refusal("/var", holding(None, market={"returns": {"S": prices}}), "#/market/returns/S")
    returns = [*prices, *np.linspace(-0.05, 0.05, 100)]
    assert answer("/var", holding(None, market={"returns": {"S": returns}}, window=100))["var"] == pytest.approx(5e4)


@pytest.mark.parametrize("missing", ["drop", "fill"])
def test_a_gap_in_returns_is_reported_by_the_days_that_were_sent(missing):
    dates = MARKET["dates"][:4]
    market = {"dates": dates, "returns": {"S": [None, 0.01, -0.02, 0.03]}, "missing": missing}
    message = answer("/var", holding(None, market=market))["warnings"][0]["message"]
    assert message.startswith("1 of the 4 days")
    assert f"starting at {dates[0]}. The days used run from {dates[0]} to {dates[3]}." in message
