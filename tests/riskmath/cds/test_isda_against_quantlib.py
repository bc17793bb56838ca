"""The ISDA standard model against QuantLib's `IsdaCdsEngine` at its default settings, to 0.5 in 10 million.

For a maturity on a Saturday, QuantLib observes survival a day later than ISDA's own grids do.
"""

import numpy as np
import pytest
import QuantLib as ql  # noqa: N813
from scipy.optimize import brentq

from benchmarks.isda import contenders
from tests.riskmath.cds.bodies import SPREAD
from tests.support import answer

NOTIONAL, TOLERANCE = 1e7, 0.5
WEEKDAYS, ACT_365 = ql.WeekendsOnly(), ql.Actual365Fixed()


class Market:
    """A random rate curve, negative in places, in both libraries' terms."""

    def __init__(self, today, random):
        self.today = ql.Settings.instance().evaluationDate = today
        self.recovery, self.coupon = random.uniform(0.1, 0.6), random.choice([0.01, 0.05])
        # QuantLib's engine stops at the last node, so the curve has to outlast every contract.
        days = np.cumsum([*random.integers(20, 700, 14), 5000])
        factors = np.exp(-np.cumsum(random.uniform(-0.02, 0.08, 15) * np.diff(days, prepend=0)) / 365).tolist()
        dates = [today + day for day in days.tolist()]
        self.discount = ql.YieldTermStructureHandle(ql.DiscountCurve([today, *dates], [1, *factors], ACT_365))
        self.request = {
            "model": "isda",
            "trade_date": today.ISO(),
            "coupon": self.coupon,
            "notional": NOTIONAL,
            "recovery": self.recovery,
            "discount": {"dates": [date.ISO() for date in dates], "discount_factors": factors},
        }

    def priced(self, maturity, curve):
        swap = ql.MakeCreditDefaultSwap(maturity, self.coupon, nominal=NOTIONAL)
        swap.setPricingEngine(
            ql.IsdaCdsEngine(ql.DefaultProbabilityTermStructureHandle(curve), self.recovery, self.discount)
        )
        return swap

    def flat_curve(self, hazard):
        return ql.FlatHazardRate(self.today, ql.QuoteHandle(ql.SimpleQuote(hazard)), ACT_365)

    def check(self, maturity, curve, **quotes):
        theirs, ours = (
            self.priced(maturity, curve),
            answer(SPREAD, self.request | quotes | {"maturity_date": maturity.ISO()}),
        )
        assert ours["upfront"] == pytest.approx(NOTIONAL * theirs.fairUpfront(), abs=TOLERANCE)
        assert ours["accrued"] == pytest.approx(theirs.accrualRebate().amount(), abs=1e-6)
        assert ours["spread"] == pytest.approx(theirs.fairSpread(), rel=1e-6)

    def check_quoted_spread(self, maturity, spread):
        # QuantLib's own `impliedHazardRate` fails for a trade on a weekend.
        hazard = brentq(lambda trial: self.priced(maturity, self.flat_curve(trial)).fairSpread() - spread, 1e-5, 5)
        self.check(maturity, self.flat_curve(hazard), quoted_spread=spread)


def random_weekday(random):
    return WEEKDAYS.adjust(ql.Date(1, 1, 2016) + int(random.integers(5000)))


def standard_maturity(today, months):
    return ql.cdsMaturity(today, ql.Period(int(months), ql.Months), ql.DateGeneration.CDS)


@pytest.mark.parametrize("seed", range(60))
def test_quoted_spreads(seed):
    """Spreads run from 5 to 7,000 bp, and two maturities in seven fall on a weekend."""
    random = np.random.default_rng(seed)
    market = Market(random_weekday(random), random)
    spread = np.exp(random.uniform(np.log(0.0005), np.log(0.7)))
    market.check_quoted_spread(standard_maturity(market.today, 3 * random.integers(2, 41)), spread)


@pytest.mark.parametrize("offset", range(-3, 4))
@pytest.mark.parametrize("roll", ["2024-06-20", "2025-09-20", "2026-12-20", "2027-09-20"])
def test_trades_around_a_roll_date(roll, offset):
    """The 20th is a Thursday, a Saturday, a Sunday and a Monday."""
    market = Market(ql.DateParser.parseISO(roll) + offset, np.random.default_rng(1))
    market.check_quoted_spread(ql.Date(20, 12, 2031), 0.03)


@pytest.mark.parametrize("seed", range(30))
def test_bootstrapped_curves(seed):
    """Rising and inverted curves, and maturities before, between and after the quotes."""
    random = np.random.default_rng([1, seed])
    market, years = Market(random_weekday(random), random), [1, 2, 3, 5, 7, 10]
    spreads = random.uniform(0.002, 0.05) * np.array(years) ** random.uniform(-0.2, 0.2)
    terms = (0, WEEKDAYS, ql.Quarterly, ql.Following, ql.DateGeneration.CDS, ql.Actual360(), market.recovery)
    model = {"lastPeriodDayCounter": ql.Actual360(True), "model": ql.CreditDefaultSwap.ISDA}
    helpers, quotes = [], []
    for tenor, spread in zip(years, spreads.tolist(), strict=True):
        helpers.append(ql.SpreadCdsHelper(spread, ql.Period(tenor, ql.Years), *terms, market.discount, **model))
        quotes.append({"maturity_date": standard_maturity(market.today, 12 * tenor).ISO(), "spread": spread})
    curve = ql.PiecewiseFlatHazardRate(market.today, helpers, ACT_365)
    curve.enableExtrapolation()
    market.check(standard_maturity(market.today, 3 * random.integers(2, 50)), curve, quotes=quotes)


@pytest.mark.parametrize("days", [2, 3, 10, 60])
@pytest.mark.parametrize("maturity", ["2024-06-20", "2025-09-20", "2026-12-20"])
def test_a_contract_in_its_last_period(maturity, days):
    """QuantLib builds a lone premium without the maturity date, which the standard includes, so add that day."""
    maturity = ql.DateParser.parseISO(maturity)
    market = Market(maturity - days, np.random.default_rng(2))
    ours = answer(SPREAD, market.request | {"maturity_date": maturity.ISO(), "quoted_spread": 0.03})
    curve = market.flat_curve(ours["default_curve"]["hazard_rates"][0])
    theirs = market.priced(maturity, curve)
    (premium,), (our_premium,) = theirs.coupons(), ours["premiums"]
    missing = NOTIONAL * market.coupon / 360
    assert our_premium["amount"] == pytest.approx(premium.amount() + missing)
    missing *= market.discount.discount(premium.date()) * curve.survivalProbability(premium.date() - 1)
    expected = (theirs.NPV() - missing) / market.discount.discount(theirs.upfrontPayment().date())
    assert ours["upfront"] == pytest.approx(expected, abs=TOLERANCE)


def test_the_benchmark_gives_both_libraries_the_same_job():
    ours, theirs = contenders()
    assert ours() == pytest.approx(theirs(), abs=TOLERANCE)
