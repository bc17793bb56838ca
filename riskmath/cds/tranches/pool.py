"""The distribution of a pool's loss, by the recursion of Andersen, Sidenius and Basu."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from riskmath.arrays import Floats, Integers, blocks
from riskmath.cds.tranches.units import LossGrid
from riskmath.compiled import kernel
from riskmath.normal import normal_density
from riskmath.parallel import in_order

HIGHEST_CORRELATION = 0.999
FACTOR_POINTS = 341

_FACTOR_RANGE = 8.5
_REFINED_ABOVE = 0.99
_BLOCK_CELLS = 1 << 16
"""Small enough to stay in the processor's second cache."""
_FEWEST_LANES = 16
_NEGLIGIBLE = 1e-100
"""No probability falls below this. Products of smaller ones would be subnormal, which is many times slower."""


@dataclass(frozen=True)
class Pool:
    probabilities: Floats
    """[dates, names], of default by each date."""
    losses: Floats
    """What each name loses in default, as a share of the pool."""
    counts: Integers
    grid: LossGrid

    def capped_losses(self, caps: Floats, correlation: float, threads: int = 1) -> Floats:
        """Give the mean of min(L, cap), as [dates, caps]. A cap lies on the grid, or else above any loss.

        Given the factor m, a name defaults with probability N((N^-1(p) - sqrt(rho) m) / sqrt(1 - rho)), independently
        of the others. Since min(L, cap) = cap - max(cap - L, 0), only the losses below the cap are needed.
        """
        factors, weights = factor_points(correlation)
        shortfalls = np.maximum(caps - self.grid.unit * np.arange(self.grid.cells)[:, None], 0)
        uncapped = caps >= self.losses @ self.counts

        def at_date(thresholds: Floats) -> Floats:
            given = ndtr((thresholds[:, None] - math.sqrt(correlation) * factors) / math.sqrt(1 - correlation))
            expected_loss = (self.losses * self.counts) @ given @ weights
            return np.where(uncapped, expected_loss, caps - self.distribution(given, weights) @ shortfalls)

        return np.array(list(in_order(at_date, ndtri(self.probabilities), threads)))

    def distribution(self, given: Floats, weights: Floats) -> Floats:
        """Give the probability of each cell, from [names, points] of default probabilities given the factor."""
        grid, total = self.grid, np.zeros(self.grid.cells)
        for points in blocks(len(weights), grid.cells, max(_BLOCK_CELLS, _FEWEST_LANES * grid.cells)):
            probabilities = np.maximum(given[:, points], _NEGLIGIBLE)
            cells = np.zeros((grid.cells, probabilities.shape[1]))
            _add_names(cells, probabilities, grid.units, grid.excess, self.counts)
            total += cells @ weights[points]
        return total


def factor_points(correlation: float) -> tuple[Floats, Floats]:
    """Give the trapezoid rule for a standard normal. Near a correlation of 1 the integrand needs closer points."""
    refinement = math.sqrt((1 - _REFINED_ABOVE) / (1 - max(correlation, _REFINED_ABOVE)))
    factors = np.linspace(-_FACTOR_RANGE, _FACTOR_RANGE, round(FACTOR_POINTS * refinement))
    density = normal_density(factors)
    return factors, density / density.sum()


@kernel
def _add_names(cells: Floats, probabilities: Floats, units: Integers, excess: Floats, counts: Integers) -> None:
    """From f(0) = 1, add each name in place: f(k) becomes f(k) (1 - p) + f(k - u) p. A column is a factor point.

    A rounded loss is u + 1 in the share `excess` of defaults. Cells go from the top down, so that each reads only
    cells that are still to be changed.
    """
    for lane in range(cells.shape[1]):
        cells[0, lane] = 1.0
    reach = 0
    for name in range(len(units)):
        size, chances = units[name], probabilities[name]
        for _ in range(counts[name]):
            reach = min(reach + size + (excess[name] > 0), len(cells) - 1)
            for cell in range(reach, -1, -1):
                row, exact, rounded = cells[cell], cells[max(cell - size, 0)], cells[max(cell - size - 1, 0)]
                down, up = (1 - excess[name]) * (cell >= size), excess[name] * (cell > size)
                for lane in range(len(row)):
                    moved = down * exact[lane] + up * rounded[lane] + _NEGLIGIBLE
                    row[lane] = row[lane] * (1 - chances[lane]) + moved * chances[lane]
