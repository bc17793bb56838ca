"""The ISDA model from a trader's screen: tenors, the day's rates, holidays, upfront quotes and index prices."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import QuantLib as ql  # noqa: N813
from scipy.integrate import quad

from riskmath.cds.isda import legs
from riskmath.cds.isda.discount_quotes import DiscountQuotes
from riskmath.cds.isda.question import IsdaQuestion
from riskmath.cds.isda.schedule import Calendar, standard_maturity
from riskmath.cds.isda.trade import upfront
from tests.riskmath.cds.bodies import SPREAD
from tests.support import answer, column, example, refusal, warning_codes, without

FLAT, CURVE = example("cds-spread/isda-quoted-spread"), example("cds-spread/isda-six-quotes")
SCREEN = example("cds-spread/isda-from-the-screen")
BY_TENOR = without(FLAT, "maturity_date") | {"discount": {"dates": ["2040-01-01"], "discount_factors": [0.6]}}
GRIDS = json.loads(Path(__file__).with_name("isda_grids.json").read_text())


def rate_quotes(convention, tenors, rates):
    return DiscountQuotes(convention, np.array(tenors), np.array(rates))


def grid_trade(grid, maturity, spread):
    return IsdaQuestion(
        np.datetime64(grid["trade_date"]),
        np.datetime64(maturity),
        coupon=0.01,
        notional=1e7,
        recovery=grid["recovery"],
        quoted_spread=spread,
        discount_quotes=rate_quotes(**grid["discount_quotes"]),
        holidays=np.array(grid.get("holidays", []), "datetime64[D]"),
    )


def with_rates(**fields):
    return SCREEN | {"discount_quotes": SCREEN["discount_quotes"] | fields}


def with_factors(dates, factors):
    return FLAT | {"discount": {"dates": dates, "discount_factors": factors}}


@pytest.mark.parametrize("name", GRIDS)
def test_isdas_grids(name):
    """Rows of ISDA's published test grids, read in a second-hand copy; 0.001 in 10 million.

    20 June 2026 is a Saturday, where release 1.0.0 and QuantLib miss by up to 0.31.
    """
    for maturity, spread, published in GRIDS[name]["rows"]:
        assert upfront(grid_trade(GRIDS[name], maturity, spread)) == pytest.approx(published, abs=0.001)


def test_a_lag_and_a_day_count_override_the_convention_on_both_legs():
    """SONIA differs from SOFR in just those, so its grid must come out."""
    grid = GRIDS["sonia 2021-04-26"]
    maturity, spread, published = grid["rows"][-1]
    trade = grid_trade(grid, maturity, spread)
    quotes = replace(trade.discount_quotes, convention="sofr", spot_lag=0, day_count="act_act")
    assert upfront(replace(trade, discount_quotes=quotes)) == pytest.approx(published, abs=0.001)


@pytest.mark.parametrize("trade_date", ["2011-06-13", "2023-08-29", "2024-02-27", "2025-10-28"])
@pytest.mark.parametrize(("convention", "frequency"), [("euribor", ql.Annual), ("usd_libor", ql.Semiannual)])
def test_a_rate_curve_reprices_its_swaps_on_quantlibs_dates(convention, frequency, trade_date):
    """Spot falls on a 31st, a leap day and a 30th, where modified following and 30/360 have their rules; 1e-12."""
    years, rates, calendar = (
        [2, 3, 7, 30],
        [-0.002, 0.011, 0.03, 0.025],
        Calendar.spanning(np.datetime64(trade_date), 1),
    )
    curve = rate_quotes(convention, [f"{tenor}Y" for tenor in years], rates).forward_rates(calendar)
    today, weekdays = ql.DateParser.parseISO(trade_date), ql.WeekendsOnly()
    spot, days = weekdays.advance(today, 2, ql.Days), ql.Thirty360(ql.Thirty360.BondBasis)
    for tenor, rate in zip(years, rates, strict=True):
        months = range(0, 12 * tenor + 1, 12 // frequency)
        dates = [weekdays.adjust(spot + ql.Period(month, ql.Months), ql.ModifiedFollowing) for month in months]
        factors = np.exp(-np.interp([date - today for date in dates], [0, *curve.ends], [0, *curve.exponents]))
        fractions = list(map(days.yearFraction, dates, dates[1:]))
        assert rate * (factors[1:] @ fractions) + factors[-1] == pytest.approx(factors[0], abs=1e-12)


def test_the_curve_in_the_reply_can_be_sent_back():
    reply = answer(SPREAD, SCREEN)
    again = answer(SPREAD, without(SCREEN, "discount_quotes") | {"discount": reply["discount"]})
    assert again["upfront"] == pytest.approx(reply["upfront"], abs=1e-6)
    assert reply["warnings"] == []


def test_rates_and_dates_come_in_any_order():
    rates, factors = SCREEN["discount_quotes"], FLAT["discount"]
    assert answer(SPREAD, with_rates(tenors=rates["tenors"][::-1], rates=rates["rates"][::-1])) == answer(
        SPREAD, SCREEN
    )
    backwards = with_factors(factors["dates"][::-1], factors["discount_factors"][::-1])
    assert answer(SPREAD, backwards) == answer(SPREAD, FLAT)


@pytest.mark.parametrize(
    ("trade_date", "tenor", "maturity"),
    [
        ("2016-03-19", "1Y", "2016-12-20"),
        ("2016-03-21", "3M", "2016-09-20"),
        ("2016-06-19", "1Y", "2017-06-20"),
        ("2016-06-21", "5Y", "2021-06-20"),
        ("2016-06-21", "4y12m", "2021-06-20"),
    ],
)
def test_the_half_yearly_roll(trade_date, tenor, maturity):
    """ISDA's note on the semi-annual roll, at second hand; exact."""
    assert answer(SPREAD, BY_TENOR | {"trade_date": trade_date, "tenor": tenor})["maturity_date"] == maturity


def test_maturities_against_quantlib_on_every_day_around_the_change_of_rule():
    for day in np.arange("2015-01-01", "2017-01-01", dtype="datetime64[D]"):
        rule = ql.DateGeneration.CDS2015 if day >= np.datetime64("2015-12-20") else ql.DateGeneration.CDS
        for months in (3, 6, 60):
            theirs = ql.cdsMaturity(ql.DateParser.parseISO(str(day)), ql.Period(months, ql.Months), rule)
            assert str(standard_maturity(day, months)) == theirs.ISO()


def test_a_tokyo_holiday_moves_a_premium_and_no_other_date():
    """Monday 20 September 2021 is a holiday, so a trade on the Sunday is still in the old period. By the calendar."""
    trade = BY_TENOR | {"trade_date": "2021-09-19", "tenor": "1Y"}
    plain, tokyo = answer(SPREAD, trade), answer(SPREAD, trade | {"holidays": ["2022-06-20", "2021-09-20"]})
    assert (plain["accrued_days"], tokyo["accrued_days"]) == (0, 91)
    assert list(column(tokyo["premiums"], "payment_date")) == ["2021-09-21", "2021-12-20", "2022-03-21", "2022-06-21"]
    assert (tokyo["maturity_date"], tokyo["settlement_date"]) == ("2022-06-20", "2021-09-22")


def test_a_curve_of_upfronts_is_the_curve_of_its_spreads():
    def in_points(quote):
        quoted = CURVE | {"maturity_date": quote["maturity_date"], "coupon": 0.05, "notional": 1}
        return without(quote, "spread") | {"upfront": answer(SPREAD, quoted)["upfront"], "coupon": 0.05}

    mixed = [quote if place == 2 else in_points(quote) for place, quote in enumerate(CURVE["quotes"])]
    ours, expected = answer(SPREAD, CURVE | {"quotes": mixed}), answer(SPREAD, CURVE)
    assert ours["upfront"] == pytest.approx(expected["upfront"], abs=1e-4)
    assert ours["sensitivities"]["cs01"] == pytest.approx(expected["sensitivities"]["cs01"], abs=1e-4)


def test_an_index_after_four_defaults():
    """A regression value of OpenGamma Strata's, at second hand; 0.01 in 100 million."""
    trade = without(BY_TENOR, "quoted_spread") | {"trade_date": "2014-02-13", "maturity_date": "2018-12-20"}
    trade |= {"coupon": 0.05, "recovery": 0.3, "price": 107.62}
    reply = answer(SPREAD, trade | {"notional": 1e8, "index_factor": 93 / 97})
    assert (reply["upfront"], reply["cash_settlement"]) == pytest.approx((-7305773.196, -8051477.663), abs=0.01)
    assert reply["price"] == pytest.approx(107.62)
    smaller = answer(SPREAD, trade | {"notional": 1e8 * 93 / 97})["sensitivities"]
    for name in ("cs01", "recovery01", "ir01", "jump_to_default"):
        assert reply["sensitivities"][name] == pytest.approx(smaller[name], abs=1e-4)


def test_each_leg_alone_against_its_integral():
    """SciPy's quadrature, on curves whose steps fall inside the periods; 1e-10 relative."""
    discount = np.array([40, 200, 900]), np.array([0.05, -0.01, 0.03])
    credit = np.array([100, 250]), np.array([0.1, 0.4])
    bounds, payments = np.array([-30, 61, 153, 301]), np.array([61, 153, 302])

    def exponent(steps, day):
        return np.interp(day, [0, *steps[0][:-1], 1000], [0, *np.cumsum(np.diff([0, *steps[0][:-1], 1000]) * steps[1])])

    def on_default(amount, start, end):
        def worth(day):
            hazard = credit[1][int(day > 100)] / 365
            return amount(day) * hazard * np.exp(-(exponent(discount, day) + exponent(credit, day)) / 365)

        return quad(worth, start, end, points=np.clip([40, 100, 200], start, end))[0]

    paid = np.diff(bounds) @ np.exp(-(exponent(discount, payments) + exponent(credit, bounds[1:] - 1)) / 365)
    periods = [(-31, 60), (60, 152), (152, 300)]
    accrued = sum(on_default(lambda day, since=since: day - since + 0.5, max(since, 0), end) for since, end in periods)
    assert legs.protection(300, discount, credit) == pytest.approx(on_default(lambda day: 1, 0, 300), rel=1e-10)
    assert legs.premiums(bounds, payments, discount, credit) == pytest.approx(paid, rel=1e-10)
    assert legs.accrual_on_default(bounds, discount, credit) == pytest.approx(accrued, rel=1e-10)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (with_factors(["2025-05-15", "2034-05-15"], [0.04, 0.04]), "and not rates"),
        (with_factors(["2026-05-15", "2034-05-15"], [1, 0.7]), "seasoned trade"),
        (without(FLAT, "quoted_spread") | {"upfront": 2.17}, "in points"),
        (FLAT | {"maturity_date": "2026-06-22"}, "ends on 2026-06-20"),
        (CURVE | {"quotes": [CURVE["quotes"][0] | {"spread": 0}, *CURVE["quotes"][1:]]}, "quote 0 is 0"),
    ],
)
def test_a_slip_in_an_export_is_warned_of(body, words):
    reply = answer(SPREAD, body)
    assert warning_codes(reply) == ["suspect_value"]
    assert words in reply["warnings"][0]["message"]


def test_low_rates_in_per_cent_are_warned_of():
    def codes(rates):
        return warning_codes(answer(SPREAD, with_rates(convention="saron", tenors=["1Y", "30Y"], rates=rates)))

    assert "looks_like_percentage" in codes([0.2, 0.2])
    assert codes([0.12, 0.12]) == []


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [
        (SCREEN | {"tenor": "4M"}, "#/tenor", "multiple of three months"),
        (SCREEN | {"tenor": "five"}, "#/tenor", '"5Y"'),
        (SCREEN | {"tenor": "0M"}, "#/tenor", "after the trade date"),
        (SCREEN | {"maturity_date": "2031-12-20"}, "#/tenor", "only one"),
        (SCREEN | {"quotes": [{"tenor": "13M", "spread": 0.01}]}, "#/quotes/0/tenor", "multiple of three months"),
        (SCREEN | {"quotes": [{"tenor": "5Y", "upfront": 0.01}]}, "#/quotes/0/upfront", "`coupon`"),
        (SCREEN | {"quotes": [{"tenor": "5Y", "upfront": 0.7, "coupon": 0.01}]}, "#/quotes/0/upfront", "between"),
        (without(SCREEN, "quotes") | {"price": 0.98}, "#/price", "between 40"),
        (SCREEN | {"index_factor": 96}, "#/index_factor", "0.96"),
        (SCREEN | {"holidays": np.arange("2027-03", "2027-06", dtype="M8[D]").astype(str)}, "#/holidays", "30 days"),
        (with_rates(tenors=["1Y", "12M"], rates=[0.03, 0.03]), "#/discount_quotes/tenors/1", "also tenor 0"),
        (with_rates(tenors=["1W"], rates=[0.03]), "#/discount_quotes/tenors/0", "whole months"),
        (with_rates(tenors=["1Y", "30Y"], rates=[0.001, 1.5]), "#/discount_quotes/rates/1", "0.015"),
        (with_rates(rates=[0.03]), "#/discount_quotes/rates", "1 value"),
        (with_factors(["2030-01-01"] * 2, [0.8, 0.8]), "#/discount/dates/1", "also date 0"),
    ],
)
def test_refusals(body, pointer, words):
    assert words in refusal(SPREAD, body, pointer)
