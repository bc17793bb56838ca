"""Full revaluation of a batch of positions, in the reporting currency."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, blocks
from riskmath.errors import within
from riskmath.market.data.factors import Move
from riskmath.market.positions.base import Positions
from riskmath.market.positions.pricing import Pricing, Valuer

PIECE_CELLS = 1 << 22
"""Cells in a table of positions x scenarios, where whole rows of it are needed at once."""


@dataclass(frozen=True)
class PricedBatch:
    """Positions of one type, ready to be valued."""

    positions: Positions
    pricing: Pricing
    today: Valuer
    later: Valuer
    """Once `pricing.years` have passed."""
    fx_columns: Integers
    """-1 for a position in the reporting currency."""

    @property
    def width(self) -> int:
        """Count the cells that one scenario takes."""
        return self.positions.terms() + self.pricing.factors.count

    @property
    def reads_levels(self) -> bool:
        return self.positions.reads_levels() or bool(self.fx_columns.max() >= 0)

    def take(self, selection: slice | Integers | Flags) -> "PricedBatch":
        return prepare(self.positions.take(selection), self.pricing)

    def local_value(self, levels: Floats) -> Floats:
        """Give today's value in each position's currency."""
        return self.today(Move.still(levels)) + self.positions.fixed_value()

    def value(self, levels: Floats) -> Floats:
        return self.local_value(levels) * self._fx(levels, otherwise=1)

    def pnl(self, move: Move) -> Floats:
        """Give [..., positions]."""
        return self.pnl_from(self.today(Move.still(move.levels)), move)

    def pnl_from(self, before: Floats, move: Move) -> Floats:
        """`before` is what `today` gives for the unmoved levels, which many blocks of scenarios can share."""
        gain = self.later(move) - before
        if self.fx_columns.max() < 0:
            return gain
        after = self.positions.fixed_value() + before + gain
        return (gain + after * self._fx(move.changes, otherwise=0)) * self._fx(move.levels, otherwise=1)

    def exchange_rates(self, move: Move) -> Floats:
        """Give [..., positions] of what a unit of each position's currency is worth after a move."""
        return self._fx(move.levels, otherwise=1) * (1 + self._fx(move.changes, otherwise=0))

    def scenario_pnl(self, levels: Floats, changes: Floats) -> Iterator[Floats]:
        """Yield the P&L of [scenarios, factors] of changes, a bounded block of scenarios at a time."""
        return (self.pnl(Move(levels, changes[run])) for run in blocks(len(changes), self.width))

    def _fx(self, values: Floats, otherwise: float) -> Floats:
        return np.where(self.fx_columns >= 0, values[..., self.fx_columns], otherwise)


def prepare(positions: Positions, pricing: Pricing) -> PricedBatch:
    with within("positions"):
        today, fx_columns = positions.valuer(pricing.today), pricing.columns(positions, "fx_factor")
        pricing.require_levels(positions, "fx_factor", fx_columns)
        detail = "This price moves by its difference, but an exchange rate moves by its ratio."
        positions.refuse((fx_columns >= 0) & ~pricing.factors.by_ratio[fx_columns], "fx_factor", detail)
        return PricedBatch(positions, pricing, today, positions.valuer(pricing) if pricing.years else today, fx_columns)


def pieces(batches: Iterable[PricedBatch], cells_each: int, most: int = PIECE_CELLS) -> Iterator[PricedBatch]:
    """Cut batches to at most `most` positions, and so that a table of `cells_each` numbers a position stays small."""
    size = max(1, min(most, PIECE_CELLS // cells_each))
    for batch in batches:
        if len(batch.positions) <= size:
            yield batch
        else:
            yield from map(batch.take, blocks(len(batch.positions), 1, size))
