"""Recovery in default: fixed, or Beta distributed."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainccinv, betaincinv, expit, logit, ndtr

from riskmath.arrays import Floats, Integers
from riskmath.columns import Batch

SENIORITIES = {
    "senior_secured": (0.5380, 0.2686),
    "senior_unsecured": (0.5113, 0.2545),
    "senior_subordinated": (0.3852, 0.2381),
    "subordinated": (0.3274, 0.2018),
    "junior_subordinated": (0.1709, 0.1090),
}
"""Mean and standard deviation: Carty and Lieberman (1996), as used by CreditMetrics."""

SMALLEST_DEVIATION = 0.001
"""The quantiles of a narrower Beta distribution take long to find, and no recovery is known that well."""

SCORE_REACH = 6.4
KNOTS = 257

_MOST_EXACT_SHAPES = 500
_SHAPE_GRID = 0.125


@dataclass(frozen=True)
class RecoveryTables:
    """A recovery lies `scales` x its row of `scores` from its mean."""

    scores: Floats
    """[shapes, KNOTS]: deviations from the mean, at even normal scores within `SCORE_REACH`."""
    rows: Integers
    scales: Floats


def check_deviation(batch: Batch, field: str, mean: Floats, deviation: Floats) -> None:
    """Refuse a standard deviation that no Beta distribution of this mean has."""
    batch.refuse(
        (deviation > 0) & (deviation < SMALLEST_DEVIATION),
        field,
        lambda at: f"Found {deviation[at]:g}. Expected 0, for a fixed recovery, or at least {SMALLEST_DEVIATION}.",
    )
    most = np.sqrt(mean * (1 - mean))
    batch.refuse(
        (deviation > 0) & (deviation >= most * (1 - 1e-9)),
        field,
        lambda at: f"Found {deviation[at]:g}. A Beta distribution of mean {mean[at]:g} has less than {most[at]:.6g}.",
    )


def recovery_tables(mean: Floats, deviation: Floats, claim: Floats) -> RecoveryTables:
    """Tabulate each distinct Beta distribution.

    A table takes a millisecond, and a loan tape may have an LGD for each loan. So the exposures with most at stake get
    their own, and the rest take the shape of the nearest on a grid, with their own mean and deviation.
    """
    shapes, rows = np.unique(mean + 1j * deviation, return_inverse=True)
    if len(shapes) > _MOST_EXACT_SHAPES:
        at_stake = np.zeros(len(shapes))
        np.maximum.at(at_stake, rows, np.abs(claim) * deviation)
        lesser = np.argsort(-at_stake, kind="stable")[_MOST_EXACT_SHAPES:]
        shapes[lesser] = _nearest_on_grid(shapes[lesser].real, shapes[lesser].imag)
        shapes, merged = np.unique(shapes, return_inverse=True)
        rows = merged[rows]
    return RecoveryTables(_beta_scores(shapes.real, shapes.imag), rows, claim * deviation)


def _nearest_on_grid(mean: Floats, deviation: Floats) -> NDArray[np.complex128]:
    """Round the log-odds of the mean, and of the deviation as a share of the most that it could be."""
    grid_mean, share = (
        expit(_SHAPE_GRID * np.round(logit(part) / _SHAPE_GRID))
        for part in (mean, deviation / np.sqrt(mean * (1 - mean)))
    )
    return np.asarray(grid_mean + 1j * share * np.sqrt(grid_mean * (1 - grid_mean)))


def _beta_scores(mean: Floats, deviation: Floats) -> Floats:
    """Give (recovery - mean) / deviation at each knot.

    Against the normal score a Beta quantile is smooth right into its tails, so one normal draw and a
    linear interpolation replace a slow sampler.
    """
    concentration = (mean * (1 - mean) / np.square(deviation) - 1)[:, None]
    alpha, beta = mean[:, None] * concentration, (1 - mean[:, None]) * concentration
    scores = np.linspace(-SCORE_REACH, SCORE_REACH, KNOTS)
    tails = ndtr(-np.abs(scores))
    table = np.hstack([betaincinv(alpha, beta, tails[scores < 0]), betainccinv(alpha, beta, tails[scores >= 0])])
    # Centred on the table's own mean, the simulation keeps the analytic expected value.
    weights = np.exp(-np.square(scores) / 2)
    return np.asarray((table - (table @ weights / weights.sum())[:, None]) / deviation[:, None])
