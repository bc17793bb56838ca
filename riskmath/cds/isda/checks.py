"""Warnings of input that is legal, but that an export from a trading system is more likely to hold by mistake."""

import numpy as np

from riskmath.arrays import first
from riskmath.cds.isda.discount import ForwardRates
from riskmath.cds.isda.question import PAR, IsdaQuestion
from riskmath.cds.isda.schedule import DAYS_A_YEAR, as_date
from riskmath.cds.isda.trade import IsdaMarket, Trade
from riskmath.notices import Code, Notices, notice_if

_HIGHEST_LIKELY_RATE = 0.5
_LOWEST_LIKELY_ZERO_RATE = -0.05
_LATEST_SPOT = 7
"""Days after the trade. A curve that starts from its spot date prices as one that starts from the trade date."""
_SMALLEST_LIKELY_UPFRONT = 1e-5
"""Of the notional. It is what a fiftieth of a basis point is worth over five years."""
_SMALLEST_QUOTED_POINTS = 1e-4
_MONDAY = 0


def isda_notices(question: IsdaQuestion, trade: Trade, market: IsdaMarket) -> Notices:
    suspicions = (
        _unlikely_rate(question, market.discount),
        _curve_of_another_day(question),
        _upfront_in_points(question),
        _rolled_maturity(question),
        _missing_quote(question),
    )
    suspects = (notice_if(message, Code.SUSPECT_VALUE, f"{message} It was used as sent.") for message in suspicions)
    return _extrapolations(trade, market) + sum(suspects, ())


def _extrapolations(trade: Trade, market: IsdaMarket) -> Notices:
    today, maturity = market.calendar.trade_date, trade.schedule.maturity
    longest, last_day = market.pillars[-1].maturity, market.discount.ends[-1]
    quotes = f"The longest quote matures on {today + longest}. Its hazard rate holds after."
    discount = f"The discount curve ends on {today + last_day}. Its last forward rate holds after."
    return notice_if(maturity > longest, Code.CURVE_EXTRAPOLATED, quotes) + notice_if(
        max(maturity, longest) > last_day, Code.CURVE_EXTRAPOLATED, discount
    )


def _unlikely_rate(question: IsdaQuestion, curve: ForwardRates) -> str | None:
    """Rates sent as discount factors imply a huge rate, and percentages sent as factors a deeply negative one."""
    zero_rates = curve.exponents * DAYS_A_YEAR / curve.ends
    step = first((np.abs(curve.rates) > _HIGHEST_LIKELY_RATE) | (zero_rates < _LOWEST_LIKELY_ZERO_RATE))
    if step is None:
        return None
    implied = f"implies a forward rate of {curve.rates[step]:.1%} up to {question.trade_date + curve.ends[step]}"
    if question.discount is None:
        return f"`discount_quotes` {implied}. Check that every rate is a decimal."
    return f"`discount` {implied}. Check that `discount_factors` holds discount factors, and not rates."


def _curve_of_another_day(question: IsdaQuestion) -> str | None:
    """A seasoned trade keeps its first trade date in most systems, while the curve beside it is today's."""
    if question.discount is None:
        return None
    dates, factors = question.discount.dates, question.discount.discount_factors
    start = dates.argmin()
    if factors[start] != 1 or (factors == 1).all() or dates[start] <= question.trade_date + _LATEST_SPOT:
        return None
    return (
        f"The discount factor is 1 on {dates[start]}, long after the `trade_date` of {question.trade_date}. "
        "To value a seasoned trade, send the day of valuation as `trade_date`."
    )


def _upfront_in_points(question: IsdaQuestion) -> str | None:
    most = min(PAR, _SMALLEST_LIKELY_UPFRONT * question.notional)
    if question.upfront is None or not _SMALLEST_QUOTED_POINTS <= abs(question.upfront) < most:
        return None
    return (
        f"`upfront` is {question.upfront:g} in money, on a notional of {question.notional:,.0f}. "
        "If it is in points, send 100 less the points as `price`."
    )


def _rolled_maturity(question: IsdaQuestion) -> str | None:
    """Systems often hold the last payment date beside the maturity, or in its place."""
    quotes = enumerate(question.quotes or ())
    maturities = {"`maturity_date`": question.maturity_date} | {
        f"The `maturity_date` of quote {place}": quote.maturity_date for place, quote in quotes
    }
    for whose, maturity in maturities.items():
        day = None if maturity is None else as_date(maturity)
        if day and day.month % 3 == 0 and day.day in (21, 22) and day.weekday() == _MONDAY:
            return (
                f"{whose} is Monday {day}. A standard contract ends on {day.replace(day=20)}, though it is a weekend."
            )
    return None


def _missing_quote(question: IsdaQuestion) -> str | None:
    spreads = [quote.spread for quote in question.quotes or ()]
    if 0 not in spreads or not any(spreads):
        return None
    return f"The spread of quote {spreads.index(0)} is 0, though others are not. Leave out a quote that is missing."
