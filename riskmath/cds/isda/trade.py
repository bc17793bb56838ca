"""From quotes to a hazard curve, and from that to a price."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from riskmath.arrays import Floats, Integers
from riskmath.cds.contract import SwapLegs
from riskmath.cds.implied_hazard import implied_hazard
from riskmath.cds.isda.discount import ForwardRates
from riskmath.cds.isda.legs import clean_legs
from riskmath.cds.isda.question import PAR, IsdaQuestion, Quote, days_to_maturity, maturity_field
from riskmath.cds.isda.schedule import Calendar, Schedule
from riskmath.errors import InputError, Path, within

_TRADE_DATES = np.datetime64("1900-01-01"), np.datetime64("2999-12-31")


@dataclass(frozen=True)
class Pillar:
    """A quote as a running premium and an upfront per unit of notional, and where the request holds it."""

    schedule: Schedule
    spread: float
    path: Path
    upfront: float | None = None
    """None if `spread` is the fair one."""
    as_sent: Callable[[float], float] = float
    """Turns an upfront back into the caller's unit."""

    @property
    def maturity(self) -> int:
        return self.schedule.maturity


@dataclass(frozen=True)
class IsdaMarket:
    calendar: Calendar
    discount: ForwardRates
    recovery: float
    pillars: tuple[Pillar, ...]
    """Shortest first."""

    @cached_property
    def knots(self) -> Integers:
        """The last day of each hazard rate: the day after the first weekday from its maturity, as in QuantLib."""
        return np.array([self.calendar.weekday_from(pillar.maturity) + 1 for pillar in self.pillars])

    def legs(self, schedule: Schedule, hazards: Floats) -> SwapLegs:
        return clean_legs(schedule, self.discount, self.knots, hazards, self.recovery)

    def upfront(self, legs: SwapLegs, coupon: float) -> float:
        """Give the clean price on the day of settlement, per unit of notional."""
        return legs.value_at(coupon) / self.discount.at_settlement

    def hazards(self, lowest: float = 0.0) -> Floats:
        """Shortest quote first, find the hazard rate that reproduces it."""
        hazards = np.zeros(len(self.pillars))

        def quote_at(pillar: Pillar, step: int, hazard: float) -> float:
            hazards[step] = hazard
            legs = self.legs(pillar.schedule, hazards)
            return _fair_spread(legs) if pillar.upfront is None else self.upfront(legs, pillar.spread)

        for step, pillar in enumerate(self.pillars):
            quoted = pillar.spread if pillar.upfront is None else pillar.upfront
            guess = pillar.spread / (1 - self.recovery)
            with within(*pillar.path):
                hazards[step] = implied_hazard(
                    partial(quote_at, pillar, step), quoted, guess, lowest, as_sent=pillar.as_sent
                )
        return hazards

    def in_spreads(self) -> "IsdaMarket":
        """Restate each upfront as the fair spread on the same curve, which is what the sensitivities raise or hold."""
        if all(pillar.upfront is None for pillar in self.pillars):
            return self
        hazards, pillars = self.hazards(), []
        for pillar in self.pillars:
            with within(*pillar.path):
                pillars.append(Pillar(pillar.schedule, _fair_spread(self.legs(pillar.schedule, hazards)), pillar.path))
        return replace(self, pillars=tuple(pillars))


@dataclass(frozen=True)
class Trade:
    schedule: Schedule
    coupon: float
    outstanding: float

    def upfront(self, market: IsdaMarket, hazards: Floats) -> float:
        """Give the clean price, in money."""
        return self.outstanding * market.upfront(market.legs(self.schedule, hazards), self.coupon)


def upfront(question: IsdaQuestion) -> float:
    """Bootstrap the curve and price the contract, with none of the sensitivities."""
    trade, market = read_question(question)
    return trade.upfront(market, market.hazards())


def read_question(question: IsdaQuestion) -> tuple[Trade, IsdaMarket]:
    """Check the dates, and turn whichever kind of quote was given into spreads."""
    today, quotes = question.trade_date, question.quotes or ()
    if not _TRADE_DATES[0] <= today <= _TRADE_DATES[1]:
        detail = f"Found {today}. Expected a date from {_TRADE_DATES[0]} to {_TRADE_DATES[1]}."
        raise InputError(("trade_date",), detail)
    maturity, quoted_maturities = days_to_maturity(today, question), []
    for place, quote in enumerate(quotes):
        with within("quotes", place):
            quoted_maturities.append(days_to_maturity(today, quote))
    calendar = Calendar.spanning(today, max([maturity, *quoted_maturities]), question.holidays)
    trade = Trade(calendar.schedule(maturity), question.coupon, question.outstanding)
    pillars = _curve_pillars(quotes, quoted_maturities, calendar) or (_flat_pillar(question, trade),)
    market = IsdaMarket(calendar, _forward_rates(question, calendar), question.recovery, pillars)
    _require_apart(market, quotes)
    return trade, market.in_spreads()


def _forward_rates(question: IsdaQuestion, calendar: Calendar) -> ForwardRates:
    source = question.discount or question.discount_quotes
    if source is None:
        raise InputError(("discount",), "One of `discount` or `discount_quotes` is required.")
    with within("discount" if question.discount else "discount_quotes"):
        return source.forward_rates(calendar)


def _curve_pillars(quotes: Sequence[Quote], maturities: Sequence[int], calendar: Calendar) -> tuple[Pillar, ...]:
    pillars = [
        Pillar(calendar.schedule(maturity), quote.coupon or 0.0, ("quotes", place, "upfront"), quote.upfront)
        if quote.spread is None
        else Pillar(calendar.schedule(maturity), quote.spread, ("quotes", place, "spread"))
        for place, (quote, maturity) in enumerate(zip(quotes, maturities, strict=True))
    ]
    return tuple(sorted(pillars, key=lambda pillar: pillar.maturity))


def _flat_pillar(question: IsdaQuestion, trade: Trade) -> Pillar:
    """The contract is its own quote, which means one hazard rate for all its life."""
    schedule, coupon, outstanding = trade.schedule, trade.coupon, trade.outstanding
    if question.price is not None:
        return Pillar(schedule, coupon, ("price",), (PAR - question.price) / PAR, lambda share: PAR - PAR * share)
    if question.upfront is not None:
        return Pillar(schedule, coupon, ("upfront",), question.upfront / outstanding, lambda share: share * outstanding)
    return Pillar(schedule, question.quoted_spread or 0.0, ("quoted_spread",))


def _require_apart(market: IsdaMarket, quotes: Sequence[Quote]) -> None:
    today = market.calendar.trade_date
    for shorter, knot, longer in zip(market.pillars, market.knots.tolist(), market.pillars[1:], strict=False):
        if longer.maturity <= knot:
            detail = (
                f"Found {today + longer.maturity}, but quote {shorter.path[1]} sets the hazard rate up to "
                f"{today + knot}. Give one quote for each maturity."
            )
            place = int(longer.path[1])
            raise InputError(("quotes", place, maturity_field(quotes[place])), detail)


def _fair_spread(legs: SwapLegs) -> float:
    if legs.risky_annuity <= 0:
        raise InputError((), "No spread is fair: on this discount curve the refund outweighs the premiums to come.")
    return legs.spread
