"""Positions that need no pricing model: holdings, sensitivities, and P&L that was priced elsewhere."""

from dataclasses import dataclass

from riskmath.arrays import Floats, Labels, given, or_else
from riskmath.errors import quote
from riskmath.market.data.factors import Move, Use
from riskmath.market.positions.base import Positions
from riskmath.market.positions.pricing import Pricing, Valuer


@dataclass(frozen=True)
class Linear(Positions):
    """A holding of a fixed `value`, which gains that times the price's return, or of a fixed `quantity` of units."""

    factor: Labels
    value: Floats
    quantity: Floats

    uses = {**Positions.uses, "factor": Use.PRICE}

    def valuer(self, pricing: Pricing) -> Valuer:
        columns, value, quantity = pricing.columns(self, "factor"), self.fixed_value(), or_else(self.quantity, 0)
        self.refuse(
            given(self.value) & ~pricing.factors.by_ratio[columns],
            "value",
            lambda at: f"{quote(self.factor[at])} moves by its difference, so it has no return. Give `quantity`.",
        )
        if not self.reads_levels():
            return lambda move: move.changes[..., columns] * value
        pricing.require_levels(self, "factor", columns, given(self.quantity))
        rise = pricing.rise(columns)
        return lambda move: move.changes[..., columns] * value + quantity * (move.levels[..., columns] + rise(move))

    def fixed_value(self) -> Floats:
        return or_else(self.value, 0)

    def reads_levels(self) -> bool:
        return bool(given(self.quantity).any())


@dataclass(frozen=True)
class FactorSensitivities(Positions):
    """Gains delta x + gamma x^2 / 2, where x is the change in the factor itself, not its return."""

    factor: Labels
    delta: Floats
    gamma: Floats

    uses = {**Positions.uses, "factor": Use.FACTOR}

    def valuer(self, pricing: Pricing) -> Valuer:
        columns = pricing.columns(self, "factor")
        pricing.require_levels(self, "factor", columns, pricing.factors.by_ratio[columns])
        rise = pricing.rise(columns)

        def value(move: Move) -> Floats:
            change = rise(move)
            return change * (self.delta + self.gamma / 2 * change)

        return value


@dataclass(frozen=True)
class PnlVectors(Positions):
    """Priced elsewhere. Each vector is a factor by itself, so windows, weights and covariances apply to it."""

    pnl: Labels

    uses = {**Positions.uses, "id": Use.PNL}

    def valuer(self, pricing: Pricing) -> Valuer:
        columns = pricing.columns(self, "id")
        return lambda move: move.changes[..., columns]

    def reads_levels(self) -> bool:
        return False
