"""How the buyer's upfront moves when one input is raised and the curve is bootstrapped again."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from riskmath.cds.isda.trade import IsdaMarket, Trade
from riskmath.errors import InputError

_BASIS_POINT = 1e-4
_RECOVERY_POINT = 0.01
_LOWEST_HAZARD = -1.0
"""Raising one quote lowers the next hazard rate. A curve that was valid may then dip below 0, which is allowed here."""


@dataclass(frozen=True)
class QuoteSensitivity:
    maturity_date: np.datetime64
    cs01: float | None


@dataclass(frozen=True)
class UpfrontSensitivities:
    """A figure is None if no curve fits the raised input."""

    cs01: float | None
    cs01_by_quote: Sequence[QuoteSensitivity]
    recovery01: float | None
    ir01: float | None
    jump_to_default: float

    @property
    def complete(self) -> bool:
        return None not in (self.cs01, self.recovery01, self.ir01, *(quote.cs01 for quote in self.cs01_by_quote))


def sensitivities(trade: Trade, market: IsdaMarket, upfront: float) -> UpfrontSensitivities:
    def change(moved: IsdaMarket) -> float | None:
        try:
            return trade.upfront(moved, moved.hazards(_LOWEST_HAZARD)) - upfront
        except InputError:
            return None

    places = range(len(market.pillars))
    as_requested = sorted(places, key=lambda place: market.pillars[place].path)
    today, recovery = market.calendar.trade_date, market.recovery + _RECOVERY_POINT
    return UpfrontSensitivities(
        cs01=change(_widened(market, places)),
        cs01_by_quote=[
            QuoteSensitivity(today + market.pillars[place].maturity, change(_widened(market, [place])))
            for place in as_requested
        ],
        recovery01=change(replace(market, recovery=recovery)) if recovery < 1 else None,
        ir01=change(replace(market, discount=replace(market.discount, rates=market.discount.rates + _BASIS_POINT))),
        # The buyer pays the accrued premium on a default, and the clean value is net of it too, so it cancels.
        jump_to_default=trade.outstanding * (1 - market.recovery) - upfront,
    )


def _widened(market: IsdaMarket, places: Collection[int]) -> IsdaMarket:
    pillars = (
        replace(pillar, spread=pillar.spread + _BASIS_POINT) if place in places else pillar
        for place, pillar in enumerate(market.pillars)
    )
    return replace(market, pillars=tuple(pillars))
