"""Correlations within a bucket, and their sums over its risk factors without a matrix of factors by factors."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers, totals
from riskmath.capital.frtb.rules.basel import EXPIRY_DECAY, FIVE_TENORS
from riskmath.capital.frtb.rules.terms import RateRules
from riskmath.capital.frtb.standardized.keys import partition


@dataclass(frozen=True)
class Correlations:
    """Two factors' correlation is an entry of one of two small matrices, vertex by vertex, times one for the basis."""

    same_name: Floats
    other_name: Floats
    other_basis: float = 1.0


def in_scenarios(correlation: Floats) -> Floats:
    """Give finished correlations under the low, medium and high scenarios, along a new first axis (MAR21.6)."""
    low = np.maximum(2 * correlation - 1, 0.75 * correlation)
    return np.array([low, correlation, np.minimum(1.25 * correlation, 1)])


def correlated_sums(
    weighted: Floats, bucket: Integers, name: Integers, basis: Integers, vertex: Integers, correlations: Correlations
) -> Floats:
    """Give, for each scenario and risk factor k, the sum over its bucket of rho_kl WS_l, with k itself at rho = 1.

    Every pair gets the correlation of factors that differ in both name and basis. Pairs that share the name, the
    basis or both then get the difference that this makes. Each of the four terms needs only the totals by vertex of
    the factors that share something, so the work grows in line with the factors.
    """
    share_both = in_scenarios(correlations.same_name)
    share_basis = in_scenarios(correlations.other_name)
    share_name = in_scenarios(correlations.same_name * correlations.other_basis)
    share_none = in_scenarios(correlations.other_name * correlations.other_basis)
    terms = (
        ((bucket,), share_none),
        ((bucket, name), share_name - share_none),
        ((bucket, basis), share_basis - share_none),
        ((bucket, name, basis), (share_both - share_name) - (share_basis - share_none)),
    )
    vertices = len(correlations.same_name)
    sums = np.zeros((len(share_none), len(weighted)))
    for keys, matrices in terms:
        if matrices.any():
            sharing = partition(*keys)
            cells = sharing.index * vertices + vertex
            by_vertex = totals(cells, weighted, len(sharing) * vertices).reshape(-1, vertices)
            for scenario, matrix in enumerate(matrices):
                sums[scenario] += (by_vertex @ matrix).ravel()[cells]
    return sums


def product_correlations(vertices: int, names: float, tenors: float, basis: float) -> Correlations:
    """Delta outside interest rates: one constant for each way in which two factors differ (MAR21.54, for one)."""
    same_name = np.where(np.eye(vertices, dtype=bool), 1.0, tenors)
    return Correlations(same_name, names * same_name, basis)


def vega_correlations(names: float) -> Correlations:
    """MAR21.94."""
    expiries = _decaying(FIVE_TENORS, EXPIRY_DECAY)
    return Correlations(expiries, names * expiries)


def rate_delta_correlations(rules: RateRules) -> Correlations:
    """MAR21.45 to 21.49. The vertices are the tenors, then inflation, then basis, and a curve counts as a name."""
    inflation, basis = len(rules.tenors), len(rules.tenors) + 1
    same_curve = np.eye(basis + 1)
    tenors = _decaying(rules.tenors, rules.tenor_decay)
    same_curve[:inflation, :inflation] = np.maximum(tenors, rules.least_tenor_correlation)
    other_curve = rules.curve_correlation * same_curve
    other_curve[basis, basis] = 0
    for matrix in (same_curve, other_curve):
        matrix[inflation, :inflation] = matrix[:inflation, inflation] = rules.inflation_correlation
    return Correlations(same_curve, other_curve)


def rate_vega_correlations(rules: RateRules) -> Correlations:
    """MAR21.93. Each expiry has a vertex for each underlying tenor, then one for inflation and one for basis."""
    inflation = len(FIVE_TENORS)
    expiries = _decaying(FIVE_TENORS, EXPIRY_DECAY)
    underlyings = np.eye(inflation + 2)
    underlyings[:inflation, :inflation] = expiries
    underlyings[inflation, :inflation] = underlyings[:inflation, inflation] = rules.inflation_correlation
    matrix = np.asarray(np.kron(expiries, underlyings), np.float64)
    return Correlations(matrix, matrix)


def _decaying(tenors: tuple[float, ...], decay: float) -> Floats:
    """exp(-decay |T - U| / min(T, U))."""
    times = np.array(tenors)
    return np.asarray(np.exp(-decay * np.abs(times[:, None] - times) / np.minimum(times[:, None], times)))
