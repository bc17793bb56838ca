"""Caps, floors and options that were valued elsewhere."""

import math

import numpy as np
import pytest
import QuantLib as ql  # noqa: N813

from tests.riskmath.capital.banking_book.books import SHOCKS, option, risk


def value(*positions, **more):
    return risk(*positions, **more).currencies[0].economic_value


def quantlib_value(kind, rate, volatility, start):
    """Price quarterly periods up to 5 years on a flat curve. Dates on the 15th in 30/360 make each a quarter."""
    today, days, calendar = ql.Date(15, 1, 2026), ql.Thirty360(ql.Thirty360.BondBasis), ql.NullCalendar()
    with ql.SavedSettings():
        ql.Settings.instance().evaluationDate = today
        curve = ql.YieldTermStructureHandle(ql.FlatForward(today, rate, days))
        index = ql.IborIndex("index", ql.Period("3M"), 0, ql.EURCurrency(), calendar, ql.Unadjusted, False, days, curve)
        dates = [today + ql.Period(month, ql.Months) for month in range(round(12 * start), 61, 3)]
        instrument = {"cap": ql.Cap, "floor": ql.Floor}[kind](ql.IborLeg([1000], ql.Schedule(dates), index), [0.025])
        surface = ql.ConstantOptionletVolatility(today, calendar, ql.Unadjusted, volatility, days, ql.Normal)
        instrument.setPricingEngine(ql.BachelierCapFloorEngine(curve, ql.OptionletVolatilityStructureHandle(surface)))
        return instrument.NPV()


@pytest.mark.parametrize("kind", ["cap", "floor"])
@pytest.mark.parametrize("start", [0, 2])
def test_against_quantlib(kind, start):
    """To 1e-9 relative, today and after both parallel shocks, one of which makes rates negative."""
    today, up, down = (
        quantlib_value(kind, rate, volatility, max(start, 0.25))
        for rate, volatility in ((0.02, 0.008), (0.0425, 0.01), (-0.0025, 0.01))
    )
    result = value(option(kind, start=start))
    assert result.option_value == pytest.approx(today, rel=1e-9)
    losses = result.losses["parallel_up"], result.losses["parallel_down"]
    assert losses == pytest.approx((today - up, today - down), rel=1e-9)
    assert (result.base, result.option_losses) == (0, result.losses)


def test_a_cap_less_a_floor_is_a_swap_on_each_shocked_curve():
    """Put-call parity, on the steepener as the EU floors it."""

    def swap(shocked):
        times = np.arange(1, 21) / 4
        shock = -0.65 * 0.025 * np.exp(-times / 4) + 0.9 * 0.01 * (1 - np.exp(-times / 4))
        discount = np.exp(-times * np.maximum(-0.005 + shocked * shock, -0.015 + 0.0003 * times))
        return 1000 * (discount[0] - discount[-1] - 0.025 / 4 * discount[1:].sum())

    result = value(option(), option("floor", notional=-1000), regime="eu", rate=-0.005)
    assert result.losses["steepener"] == pytest.approx(swap(0) - swap(1), rel=1e-10)


def test_volatility_rises_in_all_six_scenarios():
    no_shock = {"EUR": {"parallel": 0, "short": 0, "long": 0}}
    rise = value(option(volatility=0.01)).option_value - value(option()).option_value
    sold = value(option(notional=-1000), shock_sizes=no_shock)
    assert sold.losses == pytest.approx(dict.fromkeys(SHOCKS, rise))


def test_without_volatility_a_cap_is_worth_what_it_will_pay():
    cap = option(volatility=0, strike=0.01, maturity=2, frequency=1)
    assert value(cap).option_value == pytest.approx(1000 * (math.expm1(0.02) - 0.01) * math.exp(-0.04))
    assert value(cap | {"strike": 0}, rate=0).option_value == 0


def test_a_start_between_two_dates_makes_a_short_first_period():
    cap = option(volatility=0, strike=0, start=1.6, maturity=3, frequency=1)
    assert value(cap).option_value == pytest.approx(1000 * (math.exp(-0.02 * 1.6) - math.exp(-0.02 * 3)))
    assert value(cap | {"start": 3}).option_value == 0


def test_the_loss_is_the_change_in_sold_options_less_that_in_bought_ones():
    sold = {"type": "option_values", "market_value": -10} | dict(zip(SHOCKS, range(-11, -17, -1), strict=True))
    bought = {"type": "option_values", "market_value": 4} | dict.fromkeys(SHOCKS, 6)
    assert value(sold, bought).losses == dict(zip(SHOCKS, range(-1, 5), strict=True))
