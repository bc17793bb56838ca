"""Full revaluation of a batch of positions, in the reporting currency."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields

import numpy as np

from riskmath.arrays import Floats, Integers, blocks
from riskmath.errors import within
from riskmath.market.data.factors import Factors, Move
from riskmath.market.positions.pricing import Pricing, Valuer
from riskmath.market.positions.types import PnlVectors, Positions

PIECE_CELLS = 1 << 22
"""Cells in a table of positions x scenarios, where whole rows of it are needed at once."""


@dataclass(frozen=True)
class Part:
    """Positions of one type, ready to be valued."""

    positions: Positions
    valuer: Valuer
    fx_columns: Integers
    """-1 for a position in the reporting currency."""
    width: int
    """Cells that one scenario takes."""

    def value(self, levels: Floats) -> Floats:
        own = self.valuer(Move(levels, np.zeros_like(levels))) + self.positions.fixed_value()
        return own * self._fx(levels, otherwise=1)

    def pnl(self, move: Move) -> Floats:
        """Give [..., positions]. No time passes."""
        before = self.valuer(Move(move.levels, np.zeros_like(move.levels)))
        gain = self.valuer(move) - before
        if self.fx_columns.max() < 0:
            return gain
        after = self.positions.fixed_value() + before + gain
        return (gain + after * self._fx(move.changes, otherwise=0)) * self._fx(move.levels, otherwise=1)

    def scenario_pnl(self, levels: Floats, changes: Floats) -> Iterator[Floats]:
        """Yield the P&L of [scenarios, factors] of changes, a bounded block of scenarios at a time."""
        return (self.pnl(Move(levels, changes[run])) for run in blocks(len(changes), self.width))

    def _fx(self, values: Floats, otherwise: float) -> Floats:
        return np.where(self.fx_columns >= 0, values[..., self.fx_columns], otherwise)


def prepare(positions: Positions, pricing: Pricing) -> Part:
    with within("positions"):
        valuer, fx_columns = positions.valuer(pricing), pricing.prices(positions, "fx_factor")
    return Part(positions, valuer, fx_columns, positions.terms() + pricing.factors.count)


def pieces(parts: Iterable[Part], pricing: Pricing, cells_each: int, most: int = PIECE_CELLS) -> Iterator[Part]:
    """Cut parts to at most `most` positions, and so that a table of `cells_each` numbers a position stays small."""
    size = max(1, min(most, PIECE_CELLS // cells_each))
    for part in parts:
        if len(part.positions) <= size:
            yield part
        else:
            yield from (prepare(part.positions.take(run), pricing) for run in blocks(len(part.positions), 1, size))


def market_fields(positions: Positions) -> list[str]:
    """Name the fields that say which market data each position depends on."""
    own = ["id"] if isinstance(positions, PnlVectors) else []
    return own + [field.name for field in fields(positions) if field.name.endswith(("factor", "curve"))]


def used_columns(positions: Positions, factors: Factors) -> Integers:
    """Give the factors that any of the positions depends on."""
    columns: set[int] = set()
    for field in market_fields(positions):
        names = set(getattr(positions, field).tolist()) - {None}
        if field.endswith("curve"):
            spans = (factors.curves[factors.curve_places[name]].columns for name in names)
            columns.update(column for span in spans for column in range(span.start, span.stop))
        else:
            columns.update(map((factors.vectors if field == "id" else factors.columns).__getitem__, names))
    return np.array(sorted(columns))
