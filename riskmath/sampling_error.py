"""Standard errors of a simulated VaR and CVaR."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from riskmath.arrays import Floats
from riskmath.tail import Ranking, tail_probability, worst_first

_SCORES = ndtri((np.arange(200) + 0.5) / 200)


@dataclass(frozen=True)
class StandardErrors:
    var: float
    cvar: float


def error_of_mean(values: Floats, paired: bool = False, antithetic: bool = False) -> float:
    """Give the standard error of a mean. If `paired`, each two neighbouring draws are those of one stratum.

    If `antithetic`, each two neighbouring values share their random numbers, and so count as one draw.
    """
    if antithetic:
        values = (values[:-1:2] + values[1::2]) / 2
    if not paired:
        return float(values.std(ddof=1) / np.sqrt(len(values)))
    pairs = len(values) // 2
    variance = np.square(values[0 : 2 * pairs : 2] - values[1 : 2 * pairs : 2]).sum()
    return float(np.sqrt(variance) / len(values))


def standard_errors(
    losses: Floats,
    weights: Floats,
    ranking: Ranking,
    confidence: float,
    *,
    paired: bool = False,
    antithetic: bool = False,
    from_mean: bool = False,
) -> StandardErrors:
    """Estimate how far VaR and CVaR would scatter over seeds. `weights` are likelihood ratios, with a mean of 1.

    VaR is as uncertain as the probability of exceeding it. That error is carried through the sample's own
    quantile function, which needs no density and so holds for lumpy losses too. CVaR is VaR plus a
    mean excess, on which an error in VaR has no first-order effect. `from_mean` measures both from the sample's mean.
    """
    probability, var = tail_probability(confidence), ranking.tail(confidence).var
    # Where many scenarios tie at the VaR, it is the nearer edge of the tie that could be crossed.
    edges = (weights * (losses > var), weights * (losses >= var))
    beyond = min(edges, key=lambda edge: abs(edge.mean() - probability) if edge.any() else np.inf)
    probability_error = error_of_mean(beyond, paired, antithetic)
    places = np.searchsorted(ranking.cumulative, probability + probability_error * _SCORES)
    var_error = float((ranking.losses[np.minimum(places, len(losses) - 1)] - var).std())

    excess = weights * np.maximum(losses - var, 0) / probability
    if not from_mean:
        return StandardErrors(var_error, error_of_mean(excess, paired, antithetic))
    slope = var_error / probability_error if probability_error else 0.0
    parts = (slope * beyond, excess)
    return StandardErrors(*(error_of_mean(part - weights * losses, paired, antithetic) for part in parts))


def equal_weight_errors(losses: Floats, confidence: float, *, from_mean: bool) -> StandardErrors:
    """Give the errors of a plain simulation, whose scenarios are independent and equally likely."""
    weights = np.ones(len(losses))
    ranking = worst_first(losses, weights / len(weights))
    return standard_errors(losses, weights, ranking, confidence, from_mean=from_mean)
