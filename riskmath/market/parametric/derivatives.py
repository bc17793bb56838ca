"""Deltas and gammas by the factors' changes, as central differences of each position's one valuation."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, blocks
from riskmath.errors import within
from riskmath.market.data.factors import Move
from riskmath.market.data.history import Covariance
from riskmath.market.models.choices import Parametric
from riskmath.market.portfolio import Portfolio
from riskmath.market.positions.revaluation import PricedBatch

# Each balances truncation against rounding: deltas come out to about 1e-9, and gammas to about 1e-7.
_DELTA_STEP = 2.0**-20
_GAMMA_STEP = 2.0**-13


@dataclass(frozen=True)
class Expansion:
    """A portfolio about one day's levels."""

    portfolio: Portfolio
    levels: Floats
    covariance: Covariance
    model: Parametric
    decay: Floats
    """Each position's sure gain from the passing of time."""

    @property
    def steps(self) -> float:
        return self.model.steps(self.portfolio.history.period_days)

    def only(self, moving: Flags) -> Self:
        return replace(self, covariance=self.covariance.only(moving))


@dataclass(frozen=True)
class Greeks:
    """Of positions that depend on the same few factors, `columns`."""

    rows: Integers
    columns: Integers
    delta: Floats
    """[columns, positions]"""
    gamma: Floats
    """[columns, columns, positions]"""

    def summed(self, places: Integers) -> "Greeks":
        """Give some of the positions as one."""
        delta, gamma = (figures[..., places].sum(axis=-1, keepdims=True) for figures in (self.delta, self.gamma))
        return Greeks(self.rows[places[:1]], self.columns, delta, gamma)


def deltas(batch: PricedBatch, levels: Floats, columns: Integers) -> Floats:
    """Give [columns, positions]."""
    up, down = (_bumped(batch, levels, columns, columns, step, 0) for step in (_DELTA_STEP, -_DELTA_STEP))
    return np.asarray((up - down) / (2 * _DELTA_STEP * _units(batch, levels)[columns, None]))


def greeks(batches: Iterable[PricedBatch], levels: Floats) -> Iterator[Greeks]:
    """Group positions by the market data that they name, so that gammas are taken only where they can be."""
    for whole in batches:
        positions, groups = whole.positions, defaultdict(list)
        for place, names in enumerate(zip(*map(positions.names, positions.uses), strict=True)):
            groups[names].append(place)
        for places in map(np.array, groups.values()):
            columns = positions.take(places[:1]).columns_used(whole.pricing.factors)
            for run in blocks(len(places), len(columns) ** 2):
                batch = whole.take(places[run])
                yield Greeks(
                    batch.positions.rows, columns, deltas(batch, levels, columns), _gammas(batch, levels, columns)
                )


def _gammas(batch: PricedBatch, levels: Floats, columns: Integers) -> Floats:
    with within("positions"):
        batch.positions.require_smooth(batch.pricing, levels, 8 * _GAMMA_STEP)
    first, second = np.triu_indices(len(columns))

    def differences(step: float) -> Floats:
        corners = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
        terms = (
            a * b * _bumped(batch, levels, columns[first], columns[second], a * step, b * step) for a, b in corners
        )
        return np.asarray(sum(terms) / (2 * step) ** 2)

    near, far = differences(_GAMMA_STEP / 2), differences(_GAMMA_STEP)
    gamma = np.empty((len(columns), len(columns), len(batch.positions)))
    gamma[first, second] = gamma[second, first] = (4 * near - far) / 3
    units = _units(batch, levels)[columns]
    return np.asarray(gamma / np.outer(units, units)[..., None])


def _units(batch: PricedBatch, levels: Floats) -> Floats:
    """Give what a step is measured in. For a price that moves by differences that is its size, as for a return."""
    return np.where(batch.pricing.factors.are_absolute_prices, np.maximum(np.abs(levels), 1), 1)


def _bumped(
    batch: PricedBatch, levels: Floats, first: Integers, second: Integers, by: float, second_by: float
) -> Floats:
    """Give the P&L, [pairs, positions], of moving each pair of factors."""
    pnl, units = np.empty((len(first), len(batch.positions))), _units(batch, levels)
    for run in blocks(len(first), batch.width):
        pairs = np.arange(run.stop - run.start)
        changes = np.zeros((len(pairs), len(levels)))
        changes[pairs, first[run]] += by * units[first[run]]
        changes[pairs, second[run]] += second_by * units[second[run]]
        pnl[run] = batch.pnl(Move(levels, changes))
    return pnl
