"""The unit in which the recursion counts losses."""

import math
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers

MOST_CELLS = 10_000
_FEWEST_ROUNDED_CELLS = 1_000
_UNITS_IN_A_MEAN_LOSS = 16
_WHOLE = 1e-9


@dataclass(frozen=True)
class LossGrid:
    """Losses of 0, 1, ... `cells` - 1 units, and what each name loses on it."""

    unit: float
    """As a share of the pool."""
    cells: int
    units: Integers
    excess: Floats
    """The probability that a default loses one unit more than `units`, which keeps each name's expected loss."""

    @property
    def is_rounded(self) -> bool:
        return bool(self.excess.any())


def loss_grid(losses: Floats, counts: Integers, top: float) -> LossGrid:
    """Cover the pool's losses below `top`, in a unit that divides every name's loss if one is coarse enough."""
    relevant = losses[losses < top]  # Any greater loss leaves the grid, whatever its size.
    unit = _common_unit(relevant, top / MOST_CELLS) if len(relevant) else top
    if unit is None:
        wanted = _UNITS_IN_A_MEAN_LOSS * top / float(np.average(losses, weights=counts))
        unit = top / math.ceil(min(max(wanted, _FEWEST_ROUNDED_CELLS), MOST_CELLS))
    cells = max(math.ceil(top / unit - _WHOLE), 1)
    sizes = np.where(losses < top, losses / unit, cells)
    units = np.floor(sizes * (1 + _WHOLE))
    return LossGrid(unit, cells, units.astype(np.int64), np.where(sizes - units > _WHOLE * sizes, sizes - units, 0.0))


def _common_unit(losses: Floats, finest: float) -> float | None:
    """Give the largest unit that divides every loss. It divides the smallest, so only those are tried."""
    smallest = losses.min()
    units = smallest / np.arange(1, math.floor(smallest / finest) + 1)
    for loss in np.unique(losses):
        sizes = loss / units
        units = units[np.abs(sizes - np.rint(sizes)) <= _WHOLE / 2 * sizes]
    return float(units[0]) if len(units) else None
