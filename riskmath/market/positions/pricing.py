"""What positions are valued with: their prices looked up by name, and their cash flows discounted."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from riskmath.arrays import Floats, Integers
from riskmath.cash_flows import Flows
from riskmath.columns import Batch
from riskmath.errors import quote
from riskmath.market.data.factors import CurveFactors, Factors, Move

Valuer = Callable[[Move], Floats]
"""From a move of [..., factors] to values of [..., positions]."""

Discounting = Callable[[CurveFactors, Floats], Valuer]
"""From a curve and payment times to the valuer of 1 paid at each time."""


def on_the_curve(curve: CurveFactors, times: Floats) -> Valuer:
    return lambda move: move.curve(curve).discount(times)


@dataclass(frozen=True)
class Pricing:
    factors: Factors
    discounting: Discounting = on_the_curve

    def returns(self, positions: Batch, field: str) -> Integers:
        """Give the columns of the prices named in `field`, for a position that needs only their returns."""
        return positions.look_up(field, self.factors.prices, "a price in `market`")

    def prices(self, positions: Batch, field: str) -> Integers:
        """Give the columns of the prices named in `field`, whose levels must be known."""
        self.require_levels(positions, field)
        return self.returns(positions, field)

    def require_levels(self, positions: Batch, field: str) -> None:
        names = getattr(positions, field)
        if self.factors.unpriced:
            unknown = np.array([name in self.factors.unpriced for name in names])
            positions.refuse(unknown, field, lambda at: f"Give today's price of {quote(names[at])} in `market.levels`.")

    def present_value(self, positions: Batch, field: str, flows: Flows) -> Valuer:
        """Discount each position's flows on the curve named in `field`. One that names none is worth 0.

        Each distinct time is discounted once a scenario, however many positions pay then.
        """
        curve_of_flow = positions.look_up(field, self.factors.curve_places, "a curve in `market`")[flows.owner]
        order = np.argsort(curve_of_flow, kind="stable")
        order = order[curve_of_flow[order] >= 0]
        if not len(order):
            return lambda move: np.zeros(len(positions))
        discounters, slots, width = [], [], 0
        for own in np.split(order, np.flatnonzero(np.diff(curve_of_flow[order])) + 1):
            times, slot = np.unique(flows.time[own].round(13), return_inverse=True)
            discounters.append(self.discounting(self.factors.curves[curve_of_flow[own[0]]], times))
            slots.append(slot + width)
            width += len(times)
        amounts = csr_array((flows.amount[order], (flows.owner[order], np.concatenate(slots))), (len(positions), width))

        def value(move: Move) -> Floats:
            discounts = np.concatenate([discounter(move) for discounter in discounters], axis=-1)
            return np.asarray(amounts @ discounts.reshape(-1, width).T).T.reshape(*discounts.shape[:-1], -1)

        return value
