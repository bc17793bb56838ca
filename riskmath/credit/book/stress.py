"""The distribution of asset returns, given the values of some of the factors."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from riskmath.arrays import Floats, Integers, blocks, first
from riskmath.credit.book.dependence import Dependence, FactorCorrelation, StatedCorrelation, mixing_nodes
from riskmath.errors import InputError, choices, quote

_SINGULAR = 1e-5
"""Factors whose correlation is within about the square of this of 1 count as one."""


def stressed(dependence: Dependence, stated: StatedCorrelation, stress: Mapping[str, float]) -> Dependence:
    """Condition the factors, of correlation C, on the values s of those in the set S.

    They stay normal, with mean C[:, S] C[S, S]^-1 s and covariance C - C[:, S] C[S, S]^-1 C[S, :].
    """
    if not isinstance(stated, FactorCorrelation):
        raise InputError(("stress",), "A stress names factors, so `correlation.type` must be `factor`.")
    places = {name: place for place, name in enumerate(stated.factors)}
    for name in stress:
        if name not in places:
            raise InputError(("stress", name), f"{quote(name)} is not a factor. {choices(name, places)}")
    names = sorted(stress)
    rows, values = dependence.root[[places[name] for name in names]], np.array([stress[name] for name in names])
    regression = dependence.root @ np.linalg.pinv(rows, _SINGULAR)
    means = regression @ values
    if (clash := first(np.abs(means[[places[name] for name in names]] - values) > 1e-3)) is not None:
        detail = "The other stressed factors fix this one through their correlation, and at another value."
        raise InputError(("stress", names[clash]), detail)
    root = dependence.root - regression @ rows
    root[np.linalg.norm(root, axis=1) < 1e-9] = 0
    return replace(dependence, root=root, means=means)


def stressed_probabilities(
    thresholds: Floats, obligors: Integers, dependence: Dependence, freedom: float | None
) -> Floats:
    """Give N((threshold - mean) / deviation) of each obligor's asset return.

    Under the t copula the shared scale is not stressed, so that is averaged over it.
    """
    means, deviations = dependence.asset_means[obligors, None], dependence.asset_deviations()[obligors, None]
    scales, weights = mixing_nodes(freedom)
    below = np.empty(len(thresholds))
    for run in blocks(len(thresholds), len(scales)):
        below[run] = ndtr((thresholds[run, None] * scales - means[run]) / deviations[run]) @ weights
    return np.where(thresholds == np.inf, 1, np.minimum(below, 1))
