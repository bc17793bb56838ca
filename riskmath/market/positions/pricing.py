"""What positions are valued with: their factors looked up by name, and their cash flows discounted."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array

from riskmath.arrays import Flags, Floats, Integers, or_else
from riskmath.cash_flows import Flows, single_flows
from riskmath.errors import quote
from riskmath.market.data.factors import CurveFactors, Factors, Move

if TYPE_CHECKING:
    from riskmath.market.positions.base import Positions

Valuer = Callable[[Move], Floats]
"""From a move of [..., factors] to values of [..., positions]."""

Discounting = Callable[[CurveFactors, CurveFactors | None, Floats], Valuer]
"""From a curve, any spread curve on top of it, and payment times to the valuer of 1 paid at each time."""


def on_the_curve(curve: CurveFactors, spread: CurveFactors | None, times: Floats) -> Valuer:
    return lambda move: curve.moved(move, spread).discount(times)


@dataclass(frozen=True)
class Lookup:
    """Figures that many payments share, each worked out once a scenario."""

    distinct: Valuer
    count: int
    slots: Integers
    """Each payment's place among the distinct figures, or -1 if it has none."""

    def each(self, move: Move) -> Floats:
        return self.distinct(move)[..., self.slots]


@dataclass(frozen=True)
class Pricing:
    factors: Factors
    discounting: Discounting = on_the_curve
    years: float = 0.0
    """The time that has passed. What fell due in it is kept as cash."""

    @property
    def today(self) -> "Pricing":
        return replace(self, years=0.0)

    def remaining(self, times: Floats) -> Floats:
        return np.maximum(times - self.years, 0)

    def columns(self, positions: "Positions", field: str) -> Integers:
        """Give the factor that each position names in `field`: for a curve its first tenor, and -1 for none."""
        return self.factors.locate(positions, field, positions.uses[field])

    def require_levels(
        self, positions: "Positions", field: str, columns: Integers, needed: Flags | bool = True
    ) -> None:
        """Refuse a factor of which only the changes are known."""
        positions.refuse(
            needed & (columns >= 0) & ~self.factors.has_level[columns],
            field,
            lambda at: f"Give today's price of {quote(self.factors.names[columns[at]])} in `market.levels`.",
        )

    def rise(self, columns: Integers) -> Valuer:
        """Give how far each factor moves in its own units, whether its change is a return or a difference."""
        by_ratio = self.factors.by_ratio[columns]
        return lambda move: move.changes[..., columns] * np.where(by_ratio, move.levels[..., columns], 1)

    def prices(self, positions: "Positions", field: str) -> Lookup:
        """Give the moved level of the price that each position names in `field`."""
        self.require_levels(positions, field, self.columns(positions, field))
        columns, slots = np.unique(self.columns(positions, field), return_inverse=True)
        if self.factors.by_ratio[columns].all():
            return Lookup(
                lambda move: move.levels[..., columns] * (1 + move.changes[..., columns]), len(columns), slots
            )
        rise = self.rise(columns)
        return Lookup(lambda move: move.levels[..., columns] + rise(move), len(columns), slots)

    def ratios(self, positions: "Positions", field: str) -> Lookup:
        """Give the ratio of its moved level to today's, for any factor that a position names in `field`."""
        named = self.columns(positions, field)
        columns = np.unique(named[named >= 0])
        slots = np.where(named >= 0, np.searchsorted(columns, named), -1)
        return Lookup(lambda move: 1 + move.changes[..., columns], len(columns), slots)

    def discounts(
        self, positions: "Positions", field: str, owner: Integers, times: Floats, spread_field: str | None = None
    ) -> Lookup:
        """Discount each payment on the curve that its `owner` names in `field`, plus any spread in `spread_field`."""
        curves = self.columns(positions, field)[owner]
        spreads = self.columns(positions, spread_field)[owner] if spread_field else np.full(len(owner), -1)

        def discounter(payment: int, distinct: Floats) -> Valuer:
            spread = self.factors.curve_at(spreads[payment]) if spreads[payment] >= 0 else None
            return self.discounting(self.factors.curve_at(curves[payment]), spread, distinct)

        return _shared(curves * (self.factors.count + 1) + spreads + 1, self.remaining(times), discounter)

    def spreads(self, positions: "Positions", field: str, times: Floats) -> Lookup:
        """Read the spread curve that each position names in `field` at that position's time."""
        columns = self.columns(positions, field)

        def reader(position: int, distinct: Floats) -> Valuer:
            curve = self.factors.curve_at(columns[position])
            return lambda move: curve.moved(move).zero_rates(distinct)

        return _shared(columns, self.remaining(times), reader)

    def present_value(
        self, positions: "Positions", field: str, flows: Flows, spread_field: str | None = None
    ) -> Valuer:
        """Add up each position's discounted flows. One that names no curve is worth 0."""
        discounts = self.discounts(positions, field, flows.owner, flows.time, spread_field)
        if not discounts.count:
            return lambda move: np.zeros(len(positions))
        paid = discounts.slots >= 0
        cells = (flows.owner[paid], discounts.slots[paid])
        amounts = csr_array((flows.amount[paid], cells), (len(positions), discounts.count))
        return lambda move: weighted_sums(amounts, discounts.distinct(move))

    def unit_discount(self, positions: "Positions", field: str, rate: Floats, maturity: Floats) -> Valuer:
        """Value 1 paid at each maturity: at the flat `rate`, or where that is left out on the curve in `field`."""
        flat = or_else(np.exp(-rate * self.remaining(maturity)), 0)
        on_curve = self.present_value(positions, field, single_flows(np.ones(len(positions)), maturity))
        return lambda move: flat + on_curve(move)

    def accrual(self, positions: "Positions", field: str, owner: Integers, start: Floats, end: Floats) -> Valuer:
        """Give what 1 has grown to in the part of each floating period that has passed, at today's forward rate."""
        if not self.years:
            return lambda move: np.ones(len(owner))
        opening, closing = (
            self.today.discounts(positions, field, owner, np.minimum(times, self.years)) for times in (start, end)
        )
        return lambda move: opening.each(Move.still(move.levels)) / closing.each(Move.still(move.levels))


def weighted_sums(weights: csr_array, values: Floats) -> Floats:
    """Apply [sums, terms] of weights to [..., terms]."""
    return np.asarray(weights @ values.reshape(-1, values.shape[-1]).T).T.reshape(*values.shape[:-1], -1)


def _shared(keys: Integers, times: Floats, make: Callable[[int, Floats], Valuer]) -> Lookup:
    """Call `make` once a key, with one entry that has it and the distinct times of all. A negative key is none."""
    order = np.argsort(keys, kind="stable")
    order = order[keys[order] >= 0]
    valuers, slots, count = [], np.full(len(keys), -1), 0
    for entries in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(order) else ():
        distinct, places = np.unique(times[entries].round(13), return_inverse=True)
        valuers.append(make(int(entries[0]), distinct))
        slots[entries] = places + count
        count += len(distinct)
    return Lookup(lambda move: np.concatenate([valuer(move) for valuer in valuers], axis=-1), count, slots)
