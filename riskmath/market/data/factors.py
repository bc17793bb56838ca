"""Risk factors and their moves.

A factor is a price, which changes by a simple return; a curve's tenor, which changes by a difference;
or a P&L priced elsewhere, which is its own change. Factors run along the last axis of every array.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskmath.arrays import Days, Flags, Floats, Integers
from riskmath.curves import PERIODS_A_YEAR, Compounding, ZeroCurve
from riskmath.errors import InputError
from riskmath.notices import Notices


@dataclass(frozen=True)
class CurveFactors:
    name: str
    columns: slice
    tenors: Floats
    compounding: Compounding

    @property
    def names(self) -> list[str]:
        return [f"{self.name}:{tenor:g}" for tenor in self.tenors]

    def at(self, levels: Floats) -> ZeroCurve:
        return self.with_rates(levels[..., self.columns])

    def with_rates(self, rates: Floats) -> ZeroCurve:
        if (lowest := rates.min()) <= -PERIODS_A_YEAR.get(self.compounding, np.inf):
            detail = f"A scenario takes a rate to {lowest:g}, where nothing can be discounted. Are the rates decimals?"
            raise InputError(("market", "curves", self.name, "rates"), detail)
        return ZeroCurve(self.tenors, rates, self.compounding)


@dataclass(frozen=True)
class Factors:
    """The columns: prices first, then each curve's tenors, then P&L vectors."""

    prices: Mapping[str, int]
    curves: tuple[CurveFactors, ...]
    vectors: Mapping[str, int]
    unpriced: frozenset[str] = frozenset()
    """Prices that have statistics but no level. Their level is held as 1."""

    @cached_property
    def count(self) -> int:
        return len(self.prices) + sum(len(curve.tenors) for curve in self.curves) + len(self.vectors)

    @cached_property
    def is_price(self) -> Flags:
        return np.arange(self.count) < len(self.prices)

    @cached_property
    def curve_places(self) -> dict[str, int]:
        return {curve.name: place for place, curve in enumerate(self.curves)}

    @cached_property
    def columns(self) -> dict[str, int]:
        """Give the column of every price and every tenor, such as `CZK:5`."""
        tenors = {name: curve.columns.start + at for curve in self.curves for at, name in enumerate(curve.names)}
        return tenors | dict(self.prices)


@dataclass(frozen=True)
class Move:
    """Changes applied to levels. Both are [..., factors], and broadcast against each other."""

    levels: Floats
    changes: Floats
    volatility_scale: float = 1.0
    """Multiplies the implied volatility of options. Only stress tests move it."""

    def price(self, columns: Integers) -> Floats:
        return self.levels[..., columns] * (1 + self.changes[..., columns])

    def curve(self, factors: CurveFactors) -> ZeroCurve:
        return factors.with_rates(self.levels[..., factors.columns] + self.changes[..., factors.columns])


@dataclass(frozen=True)
class Covariance:
    """One day's changes: their means, and `root` [shocks, factors] with root.T @ root their covariance.

    Holding the root spares a factors x factors matrix, and makes a singular covariance no special case.
    """

    means: Floats
    root: Floats


@dataclass(frozen=True)
class Market:
    """`levels` is [days, factors], oldest first, and `changes[i]` leads from day i to day i + 1."""

    factors: Factors
    levels: Floats
    changes: Floats
    dates: Days | None = None
    covariance: Covariance | None = None
    """The caller's statistics, in place of history."""
    warnings: Notices = ()


def compound(changes: Floats, is_price: Flags, days: int) -> Floats:
    """Turn daily changes into every overlapping change over `days` days."""
    windows = np.lib.stride_tricks.sliding_window_view(changes, days, axis=0)
    growth = np.lib.stride_tricks.sliding_window_view(1 + changes * is_price, days, axis=0)
    return np.asarray(np.where(is_price, growth.prod(axis=-1) - 1, windows.sum(axis=-1)))
