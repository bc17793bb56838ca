"""Every test of a VaR model's record, from its counts or from its series of forecasts."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaincc

from riskmath.arrays import Flags, Floats, first
from riskmath.errors import InputError
from riskmath.market.models.shapes import normal_multiple
from riskmath.market.validation import coverage
from riskmath.market.validation.coverage import BinomialTest, CountRange, TrafficLight, Verdict, chi_squared_verdict
from riskmath.notices import Code, Notices, notice_if
from riskmath.tail import tail_probability, tail_size


@dataclass(frozen=True)
class Record:
    """Either `observations` and `exceptions`, or the series, where `var[i]` is the forecast for `pnl[i]`."""

    confidence: float
    significance: float
    observations: int | None = None
    exceptions: int | None = None
    pnl: Floats | None = None
    var: Floats | None = None
    cvar: Floats | None = None


@dataclass(frozen=True)
class Christoffersen:
    independence: Verdict
    conditional_coverage: Verdict


@dataclass(frozen=True)
class Assessment(Verdict):
    """The verdict is Kupiec's."""

    observations: int
    exceptions: int
    expected_exceptions: float
    acceptance_region: CountRange
    binomial: BinomialTest
    traffic_light: TrafficLight
    settings: Mapping[str, object]
    warnings: Notices = ()
    christoffersen: Christoffersen | None = None
    acerbi_szekely: Verdict | None = None


def assess(record: Record) -> Assessment:
    if record.pnl is None or record.var is None:
        return _assess_counts(record, record.observations or 0, record.exceptions or 0)
    for field, forecasts in (("var", record.var), ("cvar", record.cvar)):
        if forecasts is not None and len(forecasts) != len(record.pnl):
            raise InputError((field,), f"Found {len(forecasts)} forecasts for {len(record.pnl)} days of `pnl`.")
    if record.cvar is not None and (day := first(record.cvar < record.var)) is not None:
        raise InputError(("cvar", day), f"Found {record.cvar[day]:g}, below that day's VaR of {record.var[day]:g}.")
    assessment = assess_series(record, record.pnl, record.var)
    message = "Every `var` is negative, which forecasts a sure gain. VaR is positive for a loss."
    return replace(
        assessment, warnings=assessment.warnings + notice_if((record.var < 0).all(), Code.SUSPECT_VALUE, message)
    )


def exceptions_in(pnl: Floats, var: Floats) -> Flags:
    """An exception is a loss strictly greater than its forecast."""
    return -pnl > var


def assess_series(record: Record, pnl: Floats, var: Floats) -> Assessment:
    exceeded = exceptions_in(pnl, var)
    counts = _assess_counts(record, len(exceeded), int(exceeded.sum()))
    clustering = _independence_statistic(exceeded)
    christoffersen = Christoffersen(
        chi_squared_verdict(clustering, 1, record.significance),
        chi_squared_verdict(clustering + counts.statistic, 2, record.significance),
    )
    assessment = replace(counts, christoffersen=christoffersen)
    if record.cvar is None:
        return assessment
    if (record.cvar[exceeded] <= 0).any():
        message = "The CVaR test divides by CVaR, which is not positive on a day of an exception. It is left out."
        return replace(assessment, warnings=notice_if(True, Code.NOT_APPLICABLE, message))
    return replace(assessment, acerbi_szekely=_acerbi_szekely(pnl[exceeded] / record.cvar[exceeded], len(pnl), record))


def _assess_counts(record: Record, observations: int, exceptions: int) -> Assessment:
    if exceptions > observations:
        raise InputError(("exceptions",), f"Found {exceptions}, but there are only {observations} observations.")
    confidence, significance = record.confidence, record.significance
    expected = tail_size(observations, confidence)
    return Assessment(
        **vars(chi_squared_verdict(coverage.kupiec_statistic(observations, exceptions, expected), 1, significance)),
        observations=observations,
        exceptions=exceptions,
        expected_exceptions=expected,
        acceptance_region=coverage.acceptance_region(observations, confidence, significance),
        binomial=coverage.binomial_test(observations, exceptions, confidence, significance),
        traffic_light=coverage.traffic_light(observations, exceptions, confidence),
        settings=vars(record),
    )


def _independence_statistic(exceeded: Flags) -> float:
    """Christoffersen's (1998) likelihood ratio on the 2 x 2 table of the n - 1 transitions from day to day."""
    table = np.bincount(2 * exceeded[:-1] + exceeded[1:], minlength=4).reshape(2, 2)
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / max(1, table.sum())
    return max(0.0, 2 * sum(map(coverage.log_ratio, table.ravel().tolist(), expected.ravel().tolist())))


def _acerbi_szekely(ratios: Floats, days: int, record: Record) -> Verdict:
    """Z2 = 1 + sum(pnl / cvar over the exceptions) / np. It is 0 on average, and negative if CVaR is too low.

    The p-value is that of a shifted gamma distribution with the three moments that Z2 has if P&L is normal.
    """
    probability = tail_probability(record.confidence)
    statistic = 1 + ratios.sum() / (days * probability)
    score, shortfall = normal_multiple(record.confidence, "var"), normal_multiple(record.confidence, "cvar")
    second = (1 + score * shortfall) / (shortfall**2 * probability)
    third = (score**2 + 2) / (shortfall * probability) ** 2
    variance, skewness = (second - 1) / days, (third - 3 * second + 2) / (second - 1) ** 1.5 / np.sqrt(days)
    shape = 4 / skewness**2
    p_value = float(gammaincc(shape, max(0.0, shape - statistic * np.sqrt(shape / variance))))
    return Verdict(statistic, p_value, p_value < record.significance)
