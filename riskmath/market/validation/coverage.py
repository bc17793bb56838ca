"""Tests of a count of exceptions: does it fit the confidence level?"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from typing import Literal

from scipy.special import betainc, betaincc, chdtrc, chdtri

from riskmath.tail import tail_probability, tail_size

Zone = Literal["green", "yellow", "red"]

BASEL_DAYS = 250
BASEL_CONFIDENCE = 0.99
_PLUS_FACTORS = (0, 0, 0, 0, 0, 0.40, 0.50, 0.65, 0.75, 0.85, 1)
"""By the number of exceptions: CRR Article 366(2), table 1."""


@dataclass(frozen=True)
class Verdict:
    statistic: float
    p_value: float
    reject: bool


@dataclass(frozen=True)
class BinomialTest:
    p_value: float
    p_value_too_many: float
    reject: bool


@dataclass(frozen=True)
class CountRange:
    min: int
    max: int


@dataclass(frozen=True)
class TrafficLight:
    zone: Zone
    cumulative_probability: float
    plus_factor: float | None


def chi_squared_verdict(statistic: float, freedom: int, significance: float) -> Verdict:
    p_value = float(chdtrc(freedom, statistic))
    return Verdict(statistic, p_value, p_value < significance)


def log_ratio(count: float, expected: float) -> float:
    """Give count ln(count / expected), one cell's part in a likelihood ratio. 0 ln 0 counts as 0."""
    return count * math.log(count / expected) if count else 0.0


def kupiec_statistic(observations: int, exceptions: int, expected: float) -> float:
    """LR = 2 [x ln(x / np) + (n - x) ln((n - x) / (n - np))], chi-squared with one degree of freedom.

    In logarithms throughout, so that a long series does not underflow.
    """
    return max(
        0.0, 2 * (log_ratio(exceptions, expected) + log_ratio(observations - exceptions, observations - expected))
    )


def acceptance_region(observations: int, confidence: float, significance: float) -> CountRange:
    """Give the counts that Kupiec's test accepts. The statistic falls up to the expected count, and then rises."""
    expected, critical = tail_size(observations, confidence), chdtri(1, significance)
    counts, split = range(observations + 1), math.floor(expected) + 1

    def rejects(count: int) -> bool:
        return bool(kupiec_statistic(observations, count, expected) > critical)

    lowest = bisect_left(counts, True, hi=split, key=lambda count: not rejects(count))
    return CountRange(lowest, bisect_left(counts, True, lo=split, key=rejects) - 1)


def binomial_test(observations: int, exceptions: int, confidence: float, significance: float) -> BinomialTest:
    """The two-sided p-value adds up every count that is no more likely than the one seen.

    `scipy.stats.binomtest` gives the same figures, but takes ten times as long or more, as `make benchmark` shows,
    and half a second to import.
    """
    probability = tail_probability(confidence)
    log_odds = math.log(probability / confidence)

    def likelihood(count: int) -> float:
        return count * log_odds - math.lgamma(count + 1) - math.lgamma(observations - count + 1)

    counts, mode, seen = (
        range(observations + 1),
        math.floor((observations + 1) * probability),
        likelihood(exceptions) + 1e-7,
    )
    low = bisect_left(counts, True, hi=mode, key=lambda count: likelihood(count) > seen)
    high = bisect_left(counts, True, lo=mode, key=lambda count: likelihood(count) <= seen)
    p_value = min(1.0, _at_most(low - 1, observations, probability) + _at_least(high, observations, probability))
    return BinomialTest(p_value, _at_least(exceptions, observations, probability), p_value < significance)


def traffic_light(observations: int, exceptions: int, confidence: float) -> TrafficLight:
    """Green while P(X <= x) is below 95%, and red from 99.99%.

    In a short record even no exception is that likely, but nothing then speaks against the model, so it is green.
    """
    cumulative = _at_most(exceptions, observations, tail_probability(confidence))
    zone: Zone = "green" if cumulative < 0.95 or not exceptions else "yellow" if cumulative < 0.9999 else "red"
    is_basel = (observations, confidence) == (BASEL_DAYS, BASEL_CONFIDENCE)
    return TrafficLight(zone, cumulative, plus_factor(exceptions) if is_basel else None)


def plus_factor(exceptions: int) -> float:
    return _PLUS_FACTORS[min(exceptions, len(_PLUS_FACTORS) - 1)]


def _at_most(count: int, trials: int, probability: float) -> float:
    return float(betaincc(count + 1, trials - count, probability) if 0 <= count < trials else count >= 0)


def _at_least(count: int, trials: int, probability: float) -> float:
    return float(betainc(count, trials - count + 1, probability) if 0 < count <= trials else count <= 0)
