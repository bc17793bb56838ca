"""Internal-model capital, from series and from a portfolio."""

from functools import cache

import numpy as np
import pytest

from tests.support import answer, example, refusal, warning_codes, without

ROUTE = "/capital/internal"
SERIES = {"source": "series", "var_horizon_days": 10, "var": [10] * 60, "stressed_var": [20] * 60, "exceptions": 0}
BOOK = example("capital-internal/bond-book")
DATES, CURVE = BOOK["market"]["dates"], BOOK["market"]["curves"]["EUR"]
RATES = np.array(CURVE["rates"])
CHANGES = np.diff(RATES, axis=0)
TODAY = len(CHANGES)
ROOT_TEN = np.sqrt(10)


@pytest.mark.parametrize(
    ("exceptions", "plus"), [(0, 0), (4, 0), (5, 0.4), (6, 0.5), (7, 0.65), (8, 0.75), (9, 0.85), (10, 1), (250, 1)]
)
def test_the_multiplier_rises_with_the_exceptions(exceptions, plus):
    """CRR Article 366(2), table 1, to rounding."""
    reply = answer(ROUTE, SERIES | {"exceptions": exceptions, "base_multiplier": 3.5})
    assert (reply["plus_factor"], reply["capital"]) == pytest.approx((plus, (3.5 + plus) * 30))


def test_each_charge_is_the_greater_of_the_latest_and_the_multiplied_mean_of_sixty():
    reply = answer(ROUTE, SERIES | {"var": [1e6] + [10] * 59 + [70], "stressed_var": [20] * 59 + [50]})
    assert reply["var"] == pytest.approx({"latest": 70, "average": 11, "charge": 70})
    assert reply["stressed_var"] == pytest.approx({"latest": 50, "average": 20.5, "charge": 61.5})
    assert (reply["capital"], reply["warnings"]) == (pytest.approx(131.5), [])


def test_one_day_figures_are_scaled_unless_the_averages_are_to_stay():
    one_day = SERIES | {"var_horizon_days": 1}
    assert answer(ROUTE, one_day)["capital"] == pytest.approx(90 * ROOT_TEN)
    reply = answer(ROUTE, one_day | {"average_horizon_days": 1})
    assert reply["var"] == pytest.approx({"latest": 10 * ROOT_TEN, "average": 10, "charge": 10 * ROOT_TEN})
    assert warning_codes(reply) == ["not_regulatory"]


def with_pnl(**series):
    return without(SERIES, "exceptions") | {"var_horizon_days": 1, "var": [10] * 260} | series


def losses(count):
    """The first ten days are too old to count, and a loss equal to its forecast is no exception."""
    return [-99] * 10 + [-11] * count + [-10] * (250 - count)


@pytest.mark.parametrize(("actual", "hypothetical"), [(3, 7), (7, 3)])
def test_the_higher_count_of_exceptions_holds(actual, hypothetical):
    reply = answer(ROUTE, with_pnl(actual_pnl=losses(actual), hypothetical_pnl=losses(hypothetical)))
    assert (reply["actual_exceptions"], reply["hypothetical_exceptions"]) == (actual, hypothetical)
    assert (reply["exceptions"], reply["multiplier"], reply["warnings"]) == (7, 3.65, [])


def test_one_pnl_series_draws_a_warning():
    reply = answer(ROUTE, with_pnl(actual_pnl=losses(5)))
    assert (reply["exceptions"], warning_codes(reply)) == (5, ["not_regulatory"])


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        (SERIES | {"var": [1] * 59}, "var", "at least 60"),
        (SERIES | {"var_horizon_days": 5}, "var_horizon_days", "Allowed: 1 or 10"),
        (SERIES | {"average_horizon_days": 5}, "average_horizon_days", "Allowed: 1 or 10"),
        (SERIES | {"average_horizon_days": 1}, "average_horizon_days", "ten-day"),
        (SERIES | {"base_multiplier": 2.9}, "base_multiplier", "at least 3"),
        (SERIES | {"actual_pnl": losses(1)}, "actual_pnl", "only one"),
        (with_pnl(), "exceptions", "`actual_pnl`"),
        (with_pnl(actual_pnl=[0] * 249), "actual_pnl", "at least 250"),
        (with_pnl(actual_pnl=[0] * 250), "var", "260 forecasts for 250 days"),
        (with_pnl(actual_pnl=losses(1), hypothetical_pnl=[0] * 259), "hypothetical_pnl", "has 260"),
        (with_pnl(actual_pnl=losses(1), var_horizon_days=10), "actual_pnl", "hides exceptions"),
    ],
)
def test_refusals_of_series(body, field, words):
    assert words in refusal(ROUTE, body, f"#/{field}")


def book_value(rates):
    """Value the example's bonds on [..., tenors] of zero rates, one payment at a time."""
    total = 0
    for bond in BOOK["positions"]:
        for time in np.arange(bond["maturity"], 0, -1):
            rate = rates @ [np.interp(time, CURVE["tenors"], unit) for unit in np.eye(3)]
            total += bond["notional"] * (bond["coupon"] + (time == bond["maturity"])) / (1 + rate) ** time
    return total


@cache
def losses_on(day):
    return book_value(RATES[day]) - book_value(RATES[day] + CHANGES)


def plain_var(day, start, count=250):
    return np.sort(losses_on(day)[start : start + count])[-int(np.ceil(count / 100))]


@pytest.mark.parametrize("period", [None, {"start": DATES[30], "end": DATES[282]}])
def test_a_bond_book_matches_a_plain_day_by_day_calculation(period):
    """Against loops that sort each day's losses, to 1e-9 relative."""
    var = np.array([plain_var(day, day - 250) for day in range(TODAY - 250, TODAY + 1)])
    pnl = np.diff(book_value(RATES))[-250:]
    searched = [plain_var(TODAY, start) for start in range(TODAY - 249)]
    assert searched.count(max(searched)) > 1, "the earliest of several equal windows should be at stake"
    start, count = (29, 253) if period else (searched.index(max(searched)), 250)
    stressed = np.array([plain_var(day, start, count) for day in range(TODAY - 59, TODAY + 1)])
    reply = answer(ROUTE, BOOK | ({"stress_period": period} if period else {}))
    window = {"start": DATES[start + 1], "end": DATES[start + count], "first_change": start, "observations": count}
    assert reply["stress_period"] == window
    assert (reply["series"]["dates"], reply["backtest"]["dates"]) == (DATES[-60:], DATES[-250:])
    assert reply["series"]["var"] == pytest.approx(var[-60:] * ROOT_TEN, rel=1e-9)
    assert reply["series"]["stressed_var"] == pytest.approx(stressed * ROOT_TEN, rel=1e-9)
    assert reply["backtest"]["pnl"] == pytest.approx(pnl, abs=1e-9)
    assert reply["exceptions"] == (-pnl > var[:-1]).sum() > 0
    expected = reply["multiplier"] * ROOT_TEN * (var[-60:].mean() + stressed.mean())
    assert (reply["capital"], reply["warnings"]) == (pytest.approx(expected, rel=1e-9), [])


def price_book(returns, model):
    prices = 100 * np.cumprod([1, *(1 + returns)])
    positions = [{"id": "shares", "type": "linear", "factor": "X", "value": 1000}]
    return {"source": "portfolio", "positions": positions, "market": {"prices": {"X": prices}}, "model": model}


RETURNS = np.random.default_rng(8).normal(0, 0.01, 520) * np.repeat([1, 3, 1, 2], [15, 200, 265, 40])
MODELS = [
    {"method": "historical", "weighting": "age", "decay": 0.99},
    {"method": "historical", "weighting": "volatility"},
    {"method": "historical", "weighting": "garch", "refit_days": 10},
    {"method": "parametric", "window": 260},
    {"method": "monte_carlo", "scenarios": 500},
]


@pytest.mark.parametrize("model", MODELS, ids=["age", "volatility", "garch", "parametric", "monte_carlo"])
def test_any_model_agrees_with_the_market_routes_and_with_its_own_series(model):
    """`/var` and `/backtest` on the same data, and this route on the series it gave, to 1e-10 relative."""
    body = price_book(RETURNS, model)
    reply, common = answer(ROUTE, body), {"confidence": 0.99, "window": 250} | model
    market = common | without(body, "source", "model")
    today, record = answer("/var", without(market, "refit_days")), answer("/backtest", market)["series"]
    assert reply["var"]["latest"] == pytest.approx(today["var"] * ROOT_TEN, rel=1e-10)
    assert reply["var"].get("standard_error", 0) == pytest.approx(
        today.get("standard_errors", {"var": 0})["var"] * ROOT_TEN, rel=1e-10
    )
    assert reply["backtest"]["var"] == pytest.approx(record["var"][-250:], rel=1e-10)
    assert reply["exceptions"] == sum(record["exception"][-250:])

    def var_from(start):
        """Stressed VaR gives its days equal weights, whatever the model."""
        window = {"returns": RETURNS[start : start + 250], "portfolio_value": 1000, "window": 250}
        return answer("/var", without(common, "weighting", "decay", "refit_days") | window)["var"] * ROOT_TEN

    assert reply["stressed_var"]["latest"] == pytest.approx(var_from(reply["stress_period"]["first_change"]), rel=1e-10)
    assert reply["stressed_var"]["latest"] >= max(map(var_from, range(0, 271, 30))) * (1 - 1e-10)
    again = with_pnl(
        var=[*reply["backtest"]["var"], today["var"]],
        stressed_var=np.array(reply["series"]["stressed_var"]) / ROOT_TEN,
        hypothetical_pnl=reply["backtest"]["pnl"],
    )
    assert answer(ROUTE, again)["capital"] == pytest.approx(reply["capital"], rel=1e-10)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"model": {"method": "historical", "window": 249}}, "effective history of 249 days"),
        ({"model": {"method": "historical", "weighting": "age", "decay": 0.94}}, "effective history of 32 days"),
        ({"stress_period": {"start": "2020-01-01", "end": DATES[100]}}, "holds 100 daily changes"),
        ({"average_horizon_days": 1}, "over one day"),
    ],
)
def test_departures_from_the_rule_draw_a_warning(change, words):
    (warning,) = answer(ROUTE, BOOK | change)["warnings"]
    assert warning["code"] == "not_regulatory"
    assert words in warning["message"]


def test_too_little_history_is_refused_with_the_days_needed():
    answer(ROUTE, price_book(RETURNS[:500], {"method": "historical"}))
    detail = refusal(ROUTE, price_book(RETURNS[:499], {"method": "historical"}), "#/market")
    assert "Found 499 daily changes" in detail
    assert "501 days" in detail


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"model": {"method": "historical", "horizon_days": 10}}, "model/horizon_days", "Allowed: 1"),
        ({"model": {"method": "historical", "scaling": "overlapping"}}, "model/scaling", "sqrt_time"),
        ({"model": {"method": "historical", "weighting": "age", "tail": "gpd"}}, "model/tail", "Pareto"),
        ({"model": {"method": "parametric", "window": 1}}, "model/window", "at least 2"),
        ({"model": {"method": "monte_carlo", "scenarios": 10**7}}, "model/scenarios", "MAX_WORK_SECONDS"),
        ({"model": {"method": "historical", "window": 10**12}}, "market", "needs at least"),
        ({"stress_period": {"start": "2008-01-01", "end": "2008-12-31"}}, "stress_period", DATES[-1]),
        ({"stress_period": {"start": DATES[9], "end": DATES[8]}}, "stress_period/end", "before the start"),
        (
            {"stress_period": {"start": DATES[0], "end": DATES[250]}, "market": without(BOOK["market"], "dates")},
            "stress_period",
            "`market.dates`",
        ),
    ],
)
def test_refusals_of_a_portfolio(change, field, words):
    assert words in refusal(ROUTE, BOOK | change, f"#/{field}")


def test_a_var_that_forecasts_a_gain_earns_no_capital_back():
    reply = answer(ROUTE, price_book(0.01 + RETURNS / 100, {"method": "historical"}))
    assert (reply["capital"], [warning["code"] for warning in reply["warnings"]]) == (0, ["floor_applied"])


def test_weekly_stressed_var_is_averaged_over_twelve_weeks():
    series = {"source": "series", "var": [1] * 60, "var_horizon_days": 10, "exceptions": 0}
    weekly = series | {"stressed_var": [99, *range(1, 13)], "stressed_var_frequency": "weekly"}
    assert answer(ROUTE, weekly)["stressed_var"] == {"latest": 12, "average": 6.5, "charge": 19.5}
    assert "weekly" in refusal(ROUTE, without(weekly, "stressed_var_frequency"), "#/stressed_var")
