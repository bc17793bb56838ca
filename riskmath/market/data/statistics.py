"""The covariance of the factors' daily changes: estimated from history, or given by the caller."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import numpy as np

from riskmath.arrays import Floats
from riskmath.correlation import checked_correlation
from riskmath.errors import InputError, quote, require_one_each, within
from riskmath.market.data.factors import Covariance, Factors
from riskmath.notices import Notices

CurveMeasure = Literal["rates", "zero_prices"]


@dataclass(frozen=True)
class Statistics:
    factors: tuple[str, ...]
    volatilities: Floats
    correlation: Floats
    means: Floats | None
    curve_factors: CurveMeasure


def age_weights(count: int, decay: float) -> Floats:
    """Weigh the i-th latest of `count` days by decay^(i - 1), oldest first and adding up to 1."""
    weights = decay ** np.arange(count - 1.0, -1, -1)
    return np.asarray(weights / weights.sum())


def sample_covariance(changes: Floats) -> Covariance:
    # Measuring from the first day leaves a constant series with exactly no variance.
    shifted = changes - changes[0]
    return Covariance(changes.mean(axis=0), (shifted - shifted.mean(axis=0)) / np.sqrt(len(changes) - 1))


def ewma_covariance(changes: Floats, decay: float) -> Covariance:
    """RiskMetrics's estimate: exponential weights about a mean of zero."""
    return Covariance(np.zeros(changes.shape[1]), changes * np.sqrt(age_weights(len(changes), decay))[:, None])


def compact_root(covariance: Covariance) -> Floats:
    """Give a root of the same covariance with no more shocks than factors."""
    root = covariance.root
    return root if len(root) <= root.shape[1] else np.asarray(np.linalg.qr(root, mode="r"))


def price_names(statistics: Statistics | None, curves: Collection[str]) -> list[str]:
    """Give the factors that are not named like a curve's tenor."""
    return [name for name in statistics.factors if name.rpartition(":")[0] not in curves] if statistics else []


def covariance_from(
    statistics: Statistics, factors: Factors, levels: Floats, repair: bool
) -> tuple[Covariance, Notices]:
    size = len(statistics.factors)
    for field, values in (("volatilities", statistics.volatilities), ("means", statistics.means)):
        if values is not None:
            require_one_each(values, field, statistics.factors, "factors")
    places = _places(statistics, factors)
    with within("correlation"):
        correlation = checked_correlation(statistics.correlation, size, repair)
    scale = np.ones(factors.count)
    if statistics.curve_factors == "zero_prices":
        for curve in factors.curves:
            scale[curve.columns] = -1 / curve.at(levels).durations(curve.tenors)
    means = np.zeros(size) if statistics.means is None else statistics.means
    root = correlation.root.T * statistics.volatilities
    return Covariance(means[places] * scale, root[:, places] * scale), correlation.warnings


def _places(statistics: Statistics, factors: Factors) -> list[int]:
    """Give each factor's place in the statistics."""
    places: dict[int, int] = {}
    for place, name in enumerate(statistics.factors):
        column = factors.prices[name] if name in factors.prices else _tenor_column(name, factors, place)
        if places.setdefault(column, place) != place:
            raise InputError(("factors", place), f"{quote(name)} names the same tenor as entry {places[column]}.")
    for name, column in factors.columns.items():
        if column not in places:
            raise InputError(("factors",), f"{quote(name)} is missing. Every level and tenor needs its statistics.")
    return [places[column] for column in range(factors.count)]


def _tenor_column(name: str, factors: Factors, place: int) -> int:
    """Match `CZK:5`, `CZK:5.0` or, for a month, `CZK:0.0833` to its tenor."""
    curve_name, _, years = name.rpartition(":")
    curve = factors.curves[factors.curve_places[curve_name]]
    try:
        nearest = int(np.abs(curve.tenors - float(years)).argmin())
        if math.isclose(curve.tenors[nearest], float(years), rel_tol=1e-3):
            return int(curve.columns.start) + nearest
    except ValueError:
        pass
    raise InputError(("factors", place), f"{quote(name)} is not a tenor of its curve: {', '.join(curve.names)}.")
