"""European options."""

import math
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Labels, or_else
from riskmath.market.data.factors import Move, Use
from riskmath.market.positions.base import SETTLED_LATE, DatedPositions, Positions
from riskmath.market.positions.black_scholes import TINY, Moved, Terms, option_values
from riskmath.market.positions.pricing import Lookup, Pricing, Valuer
from riskmath.notices import Notices


@dataclass(frozen=True)
class Options(DatedPositions):
    """By Black-Scholes-Merton. At expiry, or with no volatility, that is the intrinsic value."""

    factor: Labels
    option_type: Labels
    quantity: Floats
    strike: Floats
    volatility: Floats
    volatility_factor: Labels
    rate: Floats
    curve: Labels
    dividend_yield: Floats

    uses = {**Positions.uses, "factor": Use.PRICE, "volatility_factor": Use.VOLATILITY, "curve": Use.CURVE}

    def valuer(self, pricing: Pricing) -> Valuer:
        terms, lookups = self._terms(pricing), self._lookups(pricing)

        def value(move: Move) -> Floats:
            shape = np.broadcast_shapes(move.levels.shape, move.changes.shape)[:-1]
            prices, discounts, ratios = (_moved(lookup, move, shape) for lookup in lookups)
            return option_values(terms, prices, discounts, ratios).T.reshape(*shape, len(self))

        return value

    def require_smooth(self, pricing: Pricing, levels: Floats, reach: float) -> None:
        terms, still = self._terms(pricing), Move.still(levels)
        price, discount, _ = (_moved(lookup, still, ()) for lookup in self._lookups(pricing))
        asset, strike = terms.carry * price.values[price.rows, 0], terms.strike * discount.values[discount.rows, 0]
        moneyness = np.log(np.maximum(asset, TINY) / np.maximum(strike, TINY))
        kinked = (terms.deviation < reach) & (np.abs(moneyness) < reach + 6 * terms.deviation)
        detail = "At the money and with no time value, the option has a kink and no gamma. Use full revaluation."
        self.refuse(kinked & (self.volatility == 0), "volatility", detail)
        self.refuse(kinked, "maturity", detail)

    def terms(self) -> int:
        return 2 * len(self)

    def decay_notices(self, years: float) -> Notices:
        return self.suspect(self.maturity < years, SETTLED_LATE)

    def _terms(self, pricing: Pricing) -> Terms:
        maturity = pricing.remaining(self.maturity)
        return Terms(
            quantity=np.array(self.quantity),
            sign=np.where(self.option_type == "call", 1.0, -1.0),
            carry=np.exp(-self.dividend_yield * maturity),
            strike=self.strike * np.exp(-or_else(self.rate, 0) * maturity),
            deviation=self.volatility * np.sqrt(maturity),
        )

    def _lookups(self, pricing: Pricing) -> tuple[Lookup, Lookup, Lookup]:
        """Give the underlying's price, the strike's discount on any curve, and the ratio by which volatility moves."""
        discounts = pricing.discounts(self, "curve", np.arange(len(self)), self.maturity)
        return pricing.prices(self, "factor"), discounts, pricing.ratios(self, "volatility_factor")


def _moved(lookup: Lookup, move: Move, shape: tuple[int, ...]) -> Moved:
    """Lay a figure out with its scenarios side by side. The options that lack it share a first row of ones."""
    values = np.ones((lookup.count + 1, math.prod(shape)))
    if lookup.count:
        values[1:] = np.broadcast_to(lookup.distinct(move), (*shape, lookup.count)).reshape(-1, lookup.count).T
    return Moved(values, lookup.slots + 1)
