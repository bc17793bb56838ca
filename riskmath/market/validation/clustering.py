"""Tests of when the exceptions fall. Under a sound VaR, nothing known the day before makes one likelier."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.optimize import brentq

from riskmath.arrays import Flags, Floats
from riskmath.market.validation.coverage import Verdict, chi_squared_verdict, log_ratio
from riskmath.tail import tail_probability

_LAGS = 4
_REGRESSORS = _LAGS + 2
FEWEST_REGRESSION_DAYS = _LAGS + _REGRESSORS + 1
"""With fewer, the regression of the dynamic quantile test fits any record exactly."""


@dataclass(frozen=True)
class DurationVerdict(Verdict):
    shape: float


def independence_statistic(exceeded: Flags) -> float:
    """Christoffersen's (1998) likelihood ratio on the 2 x 2 table of the n - 1 transitions from day to day."""
    table = np.bincount(2 * exceeded[:-1] + exceeded[1:], minlength=4).reshape(2, 2)
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / max(1, table.sum())
    return max(0.0, 2 * sum(map(log_ratio, table.ravel().tolist(), expected.ravel().tolist())))


def duration_test(exceeded: Flags, significance: float) -> DurationVerdict | None:
    """Test whether the wait for an exception has a memory (Christoffersen and Pelletier, 2004).

    The n gaps between exceptions are Weibull, with density a^b b d^(b-1) exp(-(a d)^b). The days up to the first
    exception and after the last are censored spells. At the best a, the log-likelihood is, but for a constant,
    L(b) = n ln b + (b - 1) sum_gaps(ln d) - n ln sum_spells(d^b), and 2 [max L - L(1)] is chi-squared(1).

    L is concave, so its slope has at most one root. It has none, and there is no test, unless some gap is shorter
    than the longest spell.
    """
    days = np.flatnonzero(exceeded) + 1
    if len(days) < 2:
        return None
    gaps, ends = np.diff(days), (days[0] * (not exceeded[0]), len(exceeded) - days[-1])
    spells = np.append(gaps, [length for length in ends if length])
    if gaps.min() == spells.max():
        return None
    # As shares of the longest spell, no power overflows, and L changes only by a constant.
    logs = np.log(spells / spells.max())
    mean_log_gap = logs[: len(gaps)].mean()

    def likelihood(shape: float) -> float:
        return float(len(gaps) * (np.log(shape) + shape * mean_log_gap - np.log(np.exp(shape * logs).sum())))

    def slope(shape: float) -> float:
        return float(1 / shape + mean_log_gap - np.average(logs, weights=np.exp(shape * logs)))

    # The weighted mean is at most 0, and at least -len(spells) / (e b), which brackets the root.
    shape = brentq(slope, -0.5 / mean_log_gap, -(2 + len(spells)) / mean_log_gap)
    verdict = chi_squared_verdict(max(0.0, 2 * (likelihood(shape) - likelihood(1))), 1, significance)
    return DurationVerdict(verdict.statistic, verdict.p_value, verdict.reject, shape)


def dynamic_quantile_test(exceeded: Flags, var: Floats, confidence: float, significance: float) -> Verdict | None:
    """Test whether recent exceptions, or the VaR itself, foretell an exception (Engle and Manganelli, 2004).

    Regress hit - p on a constant, its last four values and the day's VaR. The fitted values' sum of squares over
    p (1 - p) is chi-squared with the regressors' rank, which is below six if the VaR, say, is constant.
    """
    if len(exceeded) < FEWEST_REGRESSION_DAYS:
        return None
    probability = tail_probability(confidence)
    hits = exceeded - probability
    # Scaled to the size of the other columns, so that the rank does not depend on the unit of money.
    scaled_var = var[_LAGS:] / (np.abs(var[_LAGS:]).max() or 1)
    regressors = np.column_stack([np.ones_like(scaled_var), sliding_window_view(hits[:-1], _LAGS), scaled_var])
    coefficients, _, rank, _ = np.linalg.lstsq(regressors, hits[_LAGS:], rcond=1e-10)
    statistic = np.square(regressors @ coefficients).sum() / (probability * confidence)
    return chi_squared_verdict(float(statistic), int(rank), significance)
