"""The covariance of the factors' daily changes: estimated from history, or given by the caller."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from riskmath.arrays import Floats, Integers, first
from riskmath.correlation import checked_correlation
from riskmath.errors import InputError, quote, require_one_each, within
from riskmath.market.data.factors import Factors
from riskmath.market.data.history import Covariance, History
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


def covariance_from(
    statistics: Statistics, offered: Factors, history: History, repair: bool
) -> tuple[Covariance, Notices]:
    """Check and repair the statistics of all the `offered` factors, and give those of the factors in `history`."""
    size = len(statistics.factors)
    for field, values in (("volatilities", statistics.volatilities), ("means", statistics.means)):
        if values is not None:
            require_one_each(values, field, statistics.factors, "factors")
    places = _places(statistics, offered)[offered.columns_of(history.factors.series)]
    with within("correlation"):
        correlation = checked_correlation(statistics.correlation, size, repair)
    scale = np.ones(len(places))
    if statistics.curve_factors == "zero_prices":
        for curve in history.factors.curves():
            scale[curve.columns] = -1 / curve.at(history.today).durations(curve.tenors)
    means = np.zeros(size) if statistics.means is None else statistics.means
    root = correlation.root.T * statistics.volatilities
    return Covariance(means[places] * scale, root[:, places] * scale), correlation.warnings


def _places(statistics: Statistics, factors: Factors) -> Integers:
    """Give each factor's place in the statistics."""
    places = np.full(factors.count, -1)
    for place, name in enumerate(statistics.factors):
        columns = factors.columns_named(name)
        if len(columns) > 1:
            raise InputError(("factors", place), f"Two series have a factor named {quote(name)}. Rename one of them.")
        if not columns:
            tenors = [other for other in factors.names if other.rpartition(":")[0] == name.rpartition(":")[0]]
            raise InputError(("factors", place), f"{quote(name)} is not a tenor of its curve: {', '.join(tenors)}.")
        if (earlier := places[columns[0]]) >= 0:
            raise InputError(("factors", place), f"{quote(name)} names the same tenor as entry {earlier}.")
        places[columns[0]] = place
    if (column := first(places < 0)) is not None:
        detail = f"{quote(factors.names[column])} is missing. Every level and tenor needs its statistics."
        raise InputError(("factors",), detail)
    return places
