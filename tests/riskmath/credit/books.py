"""Small books, and references that share no code with the service."""

from dataclasses import replace

import numpy as np
from scipy import stats

from examples.make_loan_book import CURVES, MATRIX, RATINGS
from riskmath.credit.creditmetrics import credit_risk
from schemas.credit.creditmetrics import CreditMetricsRequest

SCALE = {"ratings": RATINGS, "transition_matrix": MATRIX, "forward_curves": CURVES}
BBB = {
    "id": "bbb",
    "type": "bullet",
    "rating": "BBB",
    "notional": 100,
    "coupon": 0.06,
    "maturity": 5,
    "recovery": 0.5113,
}
SINGLE_A = BBB | {"id": "a", "rating": "A", "coupon": 0.05, "maturity": 3}


def uniform(value):
    return {"type": "uniform", "value": value}


def bonds(*exposures, **fields):
    return SCALE | {"confidence": 0.99, "correlation": uniform(0.3), "exposures": list(exposures)} | fields


def pool(sizes, probability, correlation, **fields):
    """Loans that lose their size in default."""
    loans = [{"id": f"n{row}", "type": "values", "rating": "OK", "values": [size, 0]} for row, size in enumerate(sizes)]
    scale = {"ratings": ["OK", "D"], "transition_matrix": [[1 - probability, probability]]}
    return scale | {"confidence": 0.999, "correlation": uniform(correlation), "exposures": loans} | fields


def tape(sizes, pds, correlation, **fields):
    """Loans with PDs of their own, which lose their size in default."""
    loans = [
        {"id": f"n{row}", "ead": float(size), "pd": float(pd), "lgd": 1}
        for row, (size, pd) in enumerate(np.broadcast(sizes, pds))
    ]
    return {"confidence": 0.999, "correlation": uniform(correlation), "exposures": loans} | fields


def risk(body, threads=1, **fields):
    """Call the mathematics, with no Flask between."""
    return credit_risk(CreditMetricsRequest().load(body | fields), threads)


def with_seed(question, seed):
    return replace(question, simulation=replace(question.simulation, seed=seed))


def one_factor_masses(sizes, pds, correlation, mean=0.0, deviation=1.0):
    """The probability of each whole loss: the loans convolved one by one, and integrated over a normal factor."""
    scores = np.linspace(-8, 8, 321)
    systematic = np.sqrt(correlation) * (mean + deviation * scores)
    given = stats.norm.cdf((stats.norm.ppf(pds)[:, None] - systematic) / np.sqrt(1 - correlation))
    masses, reached = np.zeros((sum(sizes) + 1, len(scores))), 1
    masses[0] = 1
    for size, pd in zip(sizes, given, strict=True):
        defaulted = masses[:reached] * pd
        masses[:reached] -= defaulted
        masses[size : size + reached] += defaulted
        reached += size
    return masses @ stats.norm.pdf(scores) / stats.norm.pdf(scores).sum()


def pool_masses(count, probability, correlation, freedom=None):
    """The probability of each number of defaults among equal loans: the binomial, integrated over the factor."""
    factor = np.linspace(-8, 8, 401)
    thresholds, mixing = np.array([stats.norm.ppf(probability)]), np.ones(1)
    if freedom:
        scores = np.linspace(-7, 7, 57)
        thresholds = stats.t.ppf(probability, freedom) * np.sqrt(
            stats.chi2.ppf(stats.norm.cdf(scores), freedom) / freedom
        )
        mixing = stats.norm.pdf(scores)
    given = stats.norm.cdf((thresholds[:, None] - np.sqrt(correlation) * factor) / np.sqrt(1 - correlation)).ravel()
    weights = np.outer(mixing, stats.norm.pdf(factor)).ravel()
    return stats.binom.pmf(np.arange(count + 1)[:, None], count, given.clip(1e-200)) @ weights / weights.sum()


def lattice_tail(masses, confidence):
    """VaR and CVaR of a loss that is 0, 1, 2, ... with these probabilities."""
    losses = np.arange(len(masses))
    var = np.searchsorted(np.cumsum(masses), confidence)
    return var, var + np.maximum(losses - var, 0) @ masses / (1 - confidence)
