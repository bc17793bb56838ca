"""One ISDA bootstrap from six quotes and one price, by Tailgauge and by QuantLib, each from plain Python values."""

import math
from collections.abc import Callable

import numpy as np
import QuantLib as ql  # noqa: N813

from riskmath.cds.isda.discount import DiscountFactors
from riskmath.cds.isda.question import IsdaQuestion, Quote
from riskmath.cds.isda.trade import upfront

TRADE_DATE = "2024-05-15"
MATURITY_DATE = "2028-06-20"
COUPON, NOTIONAL, RECOVERY = 0.01, 10_000_000.0, 0.4
SPREADS = {1: 0.006, 2: 0.0085, 3: 0.011, 5: 0.015, 7: 0.0175, 10: 0.019}
"""By tenor in years. Each standard contract of this trade date matures on 20 June."""

_TENORS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30)
DATES = [f"{2024 + years}-05-17" for years in _TENORS]
DISCOUNT_FACTORS = [math.exp(-years * (0.04 + 0.012 / years)) for years in _TENORS]


def contenders() -> tuple[Callable[[], float], Callable[[], float]]:
    """Give ours and QuantLib's. Each returns the upfront of a contract that matures between two quotes."""
    return _tailgauge, _quantlib


def _tailgauge() -> float:
    quotes = tuple(Quote(np.datetime64(f"{2024 + years}-06-20"), spread) for years, spread in SPREADS.items())
    discount = DiscountFactors(np.array(DATES, "datetime64[D]"), np.array(DISCOUNT_FACTORS))
    dates = np.datetime64(TRADE_DATE), np.datetime64(MATURITY_DATE)
    return upfront(IsdaQuestion(*dates, COUPON, NOTIONAL, RECOVERY, discount, quotes=quotes))


def _quantlib() -> float:
    today = ql.Settings.instance().evaluationDate = ql.DateParser.parseISO(TRADE_DATE)
    dates = [today, *map(ql.DateParser.parseISO, DATES)]
    discount = ql.YieldTermStructureHandle(ql.DiscountCurve(dates, [1, *DISCOUNT_FACTORS], ql.Actual365Fixed()))
    conventions = (0, ql.WeekendsOnly(), ql.Quarterly, ql.Following, ql.DateGeneration.CDS2015, ql.Actual360())
    last_period = {"lastPeriodDayCounter": ql.Actual360(True), "model": ql.CreditDefaultSwap.ISDA}
    helpers = [
        ql.SpreadCdsHelper(spread, ql.Period(years, ql.Years), *conventions, RECOVERY, discount, **last_period)
        for years, spread in SPREADS.items()
    ]
    curve = ql.DefaultProbabilityTermStructureHandle(ql.PiecewiseFlatHazardRate(today, helpers, ql.Actual365Fixed()))
    engine = ql.IsdaCdsEngine(curve, RECOVERY, discount)
    swap = ql.MakeCreditDefaultSwap(
        ql.DateParser.parseISO(MATURITY_DATE), COUPON, nominal=NOTIONAL, pricingEngine=engine
    )
    return NOTIONAL * swap.fairUpfront()
