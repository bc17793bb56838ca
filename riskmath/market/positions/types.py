"""The position types. Each is valued here alone; every method, and every derivative, comes from that value.

A field whose name ends in `factor` or `curve` names the market data that a position depends on.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import ndtr

from riskmath.arrays import Floats, Integers, Labels, or_else
from riskmath.cash_flows import bullet_flows, payment_counts, single_flows
from riskmath.columns import Named
from riskmath.market.data.factors import Move
from riskmath.market.positions.pricing import Pricing, Valuer


@dataclass(frozen=True)
class Positions(Named, ABC):
    fx_factor: Labels
    """The price that converts the position's own currency into the reporting one."""

    reads_levels: ClassVar[bool] = True
    """False if the P&L follows from the changes alone, which lets a backtest revalue each day just once."""

    @abstractmethod
    def valuer(self, pricing: Pricing) -> Valuer:
        """Give the value in the position's own currency, less `fixed_value`."""

    def fixed_value(self) -> Floats | float:
        """Give any part of the value that no factor moves. Kept apart, it costs a small P&L no digits."""
        return 0.0

    def require_smooth(self, pricing: Pricing, levels: Floats, reach: float) -> None:
        """Refuse a position whose value has a kink within a return of `reach`, and so no gamma to speak of."""

    def terms(self) -> int:
        """Count the numbers that one valuation works through, which sizes its blocks and its cost."""
        return len(self)


@dataclass(frozen=True)
class Linear(Positions):
    factor: Labels
    value: Floats

    reads_levels = False

    def valuer(self, pricing: Pricing) -> Valuer:
        columns = pricing.returns(self, "factor")
        return lambda move: move.changes[..., columns] * self.value

    def fixed_value(self) -> Floats:
        return self.value


@dataclass(frozen=True)
class Sensitivities(Positions):
    """Gains delta x + gamma x^2 / 2, where x is the change in a price or a rate itself, not its return."""

    factor: Labels
    delta: Floats
    gamma: Floats

    def valuer(self, pricing: Pricing) -> Valuer:
        columns = self.look_up("factor", pricing.factors.columns, "a price or a curve's tenor in `market`")
        pricing.require_levels(self, "factor")
        is_price = pricing.factors.is_price[columns]

        def value(move: Move) -> Floats:
            change = move.changes[..., columns] * np.where(is_price, move.levels[..., columns], 1)
            return change * (self.delta + self.gamma / 2 * change)

        return value


@dataclass(frozen=True)
class PnlVectors(Positions):
    """Priced elsewhere. Each vector is a factor of its own, so windows, weights and covariances apply to it."""

    pnl: Labels

    reads_levels = False

    def valuer(self, pricing: Pricing) -> Valuer:
        columns = self.look_up("id", pricing.factors.vectors, "a P&L vector")
        return lambda move: move.changes[..., columns]


@dataclass(frozen=True)
class CashFlows(Positions):
    curve: Labels
    amount: Floats
    maturity: Floats

    def valuer(self, pricing: Pricing) -> Valuer:
        return pricing.present_value(self, "curve", single_flows(self.amount, self.maturity))


@dataclass(frozen=True)
class Bonds(Positions):
    curve: Labels
    notional: Floats
    coupon: Floats
    maturity: Floats
    frequency: Integers

    def valuer(self, pricing: Pricing) -> Valuer:
        flows = bullet_flows(self.notional, self.coupon, self.maturity, self.frequency)
        return pricing.present_value(self, "curve", flows)

    def terms(self) -> int:
        return int(payment_counts(self.maturity, self.frequency).sum())


@dataclass(frozen=True)
class Swaps(Bonds):
    """A fixed bond held against a floater, which is worth its notional and its coupon at its next reset."""

    next_reset: Floats
    floating_rate: Floats
    floating_frequency: Integers

    def valuer(self, pricing: Pricing) -> Valuer:
        reset = or_else(self.next_reset, 0)
        self.refuse(reset > self.maturity, "next_reset", "The next reset comes after the swap's maturity.")
        due = self.notional * (1 + or_else(self.floating_rate, 0) / self.floating_frequency)
        fixed, floating = super().valuer(pricing), pricing.present_value(self, "curve", single_flows(due, reset))
        return lambda move: fixed(move) - floating(move)


@dataclass(frozen=True)
class FxForwards(Positions):
    """Worth quantity x (S e^(-yT) - K e^(-rT)), each side discounted at a flat rate or on a curve."""

    factor: Labels
    quantity: Floats
    strike: Floats
    maturity: Floats
    rate: Floats
    curve: Labels
    foreign_rate: Floats
    foreign_curve: Labels

    def valuer(self, pricing: Pricing) -> Valuer:
        spot = pricing.prices(self, "factor")
        home, foreign = (
            self._discount(pricing, self.rate, "curve"),
            self._discount(pricing, self.foreign_rate, "foreign_curve"),
        )
        return lambda move: self.quantity * (move.price(spot) * foreign(move) - self.strike * home(move))

    def _discount(self, pricing: Pricing, rate: Floats, field: str) -> Valuer:
        flat = or_else(np.exp(-rate * self.maturity), 0)
        on_curve = pricing.present_value(self, field, single_flows(np.ones(len(self)), self.maturity))
        return lambda move: flat + on_curve(move)

    def terms(self) -> int:
        return 3 * len(self)


@dataclass(frozen=True)
class Options(Positions):
    """European, by Black-Scholes-Merton. At expiry, or with no volatility, that is the intrinsic value."""

    factor: Labels
    option_type: Labels
    quantity: Floats
    strike: Floats
    maturity: Floats
    volatility: Floats
    rate: Floats
    dividend_yield: Floats

    def valuer(self, pricing: Pricing) -> Valuer:
        spot = pricing.prices(self, "factor")
        sign = np.where(self.option_type == "call", 1.0, -1.0)
        strike_today = self.strike * np.exp(-self.rate * self.maturity)
        carry = np.exp(-self.dividend_yield * self.maturity)
        tiny = 1e-100  # Keeps the formula defined at a price, or a deviation, of zero, where it meets its limit.

        def value(move: Move) -> Floats:
            asset_today = np.maximum(move.price(spot) * carry, tiny)
            deviation = np.maximum(move.volatility_scale * self.volatility * np.sqrt(self.maturity), tiny)
            upper = np.log(asset_today / np.maximum(strike_today, tiny)) / deviation + deviation / 2
            payoff = asset_today * ndtr(sign * upper) - strike_today * ndtr(sign * (upper - deviation))
            return np.asarray(self.quantity * sign * payoff)

        return value

    def require_smooth(self, pricing: Pricing, levels: Floats, reach: float) -> None:
        moneyness = np.log(levels[pricing.prices(self, "factor")]) - np.log(self.strike)
        moneyness += (self.rate - self.dividend_yield) * self.maturity
        deviation = self.volatility * np.sqrt(self.maturity)
        kinked = (deviation < reach) & (np.abs(moneyness) < reach + 6 * deviation)
        detail = "At the money and with no time value, the option has a kink and no gamma. Use full revaluation."
        self.refuse(kinked & (self.volatility == 0), "volatility", detail)
        self.refuse(kinked, "maturity", detail)

    def terms(self) -> int:
        return 4 * len(self)
