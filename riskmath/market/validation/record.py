"""Every test of a VaR model's record, from its counts or from its series of forecasts."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaincc

from riskmath.arrays import Flags, Floats, first
from riskmath.errors import InputError
from riskmath.market.models.distributions import normal_multiple
from riskmath.market.validation import clustering, coverage
from riskmath.market.validation.clustering import DurationVerdict
from riskmath.market.validation.coverage import BinomialTest, CountRange, TrafficLight, Verdict, chi_squared_verdict
from riskmath.notices import Code, Notice, Notices, notice_if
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
    more_tests: bool = False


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
    duration: DurationVerdict | None = None
    dynamic_quantile: Verdict | None = None
    quantile_score: float | None = None


def assess(record: Record) -> Assessment:
    if record.pnl is None or record.var is None:
        return _assess_counts(record, record.observations or 0, record.exceptions or 0)
    for field, forecasts in (("var", record.var), ("cvar", record.cvar)):
        if forecasts is not None and len(forecasts) != len(record.pnl):
            raise InputError((field,), f"Found {len(forecasts)} forecasts for {len(record.pnl)} days of `pnl`.")
    if record.cvar is not None and (day := first(record.cvar < record.var)) is not None:
        raise InputError(("cvar", day), f"Found {record.cvar[day]:g}, below that day's VaR of {record.var[day]:g}.")
    assessment = assess_series(record, record.pnl, record.var)
    return replace(assessment, warnings=assessment.warnings + _suspect_forecasts(record.pnl, record.var))


def exceptions_in(pnl: Floats, var: Floats) -> Flags:
    """An exception is a loss strictly greater than its forecast."""
    return -pnl > var


def quantile_score(pnl: Floats, var: Floats, confidence: float) -> float:
    """Give the mean of (p - hit) (pnl + VaR). In expectation, no forecast scores lower than the true quantile."""
    return float(np.mean((tail_probability(confidence) - exceptions_in(pnl, var)) * (pnl + var)))


def assess_series(record: Record, pnl: Floats, var: Floats) -> Assessment:
    exceeded = exceptions_in(pnl, var)
    counts = _assess_counts(record, len(exceeded), int(exceeded.sum()))
    independence = clustering.independence_statistic(exceeded)
    christoffersen = Christoffersen(
        chi_squared_verdict(independence, 1, record.significance),
        chi_squared_verdict(independence + counts.statistic, 2, record.significance),
    )
    assessment = replace(counts, christoffersen=christoffersen)
    if record.cvar is not None:
        assessment = _with_cvar_test(assessment, record, pnl[exceeded], record.cvar[exceeded])
    return _with_more_tests(assessment, record, pnl, var) if record.more_tests else assessment


def _assess_counts(record: Record, observations: int, exceptions: int) -> Assessment:
    if exceptions > observations:
        raise InputError(("exceptions",), f"Found {exceptions}, but there are only {observations} observations.")
    confidence, significance = record.confidence, record.significance
    expected = tail_size(observations, confidence)
    kupiec = chi_squared_verdict(coverage.kupiec_statistic(observations, exceptions, expected), 1, significance)
    return Assessment(
        statistic=kupiec.statistic,
        p_value=kupiec.p_value,
        reject=kupiec.reject,
        observations=observations,
        exceptions=exceptions,
        expected_exceptions=expected,
        acceptance_region=coverage.acceptance_region(observations, confidence, significance),
        binomial=coverage.binomial_test(observations, exceptions, confidence, significance),
        traffic_light=coverage.traffic_light(observations, exceptions, confidence),
        settings={"confidence": confidence, "significance": significance, "more_tests": record.more_tests},
    )


def _with_cvar_test(assessment: Assessment, record: Record, pnl: Floats, cvar: Floats) -> Assessment:
    """`pnl` and `cvar` are those of the days with an exception."""
    if (cvar <= 0).any():
        message = "The CVaR test divides by CVaR, which is not positive on a day of an exception. It is left out."
        return replace(assessment, warnings=(*assessment.warnings, Notice(Code.NOT_APPLICABLE, message)))
    return replace(assessment, acerbi_szekely=_acerbi_szekely(pnl / cvar, assessment.observations, record))


def _with_more_tests(assessment: Assessment, record: Record, pnl: Floats, var: Floats) -> Assessment:
    exceeded = exceptions_in(pnl, var)
    duration = clustering.duration_test(exceeded, record.significance)
    dynamic_quantile = clustering.dynamic_quantile_test(exceeded, var, record.confidence, record.significance)
    no_duration = (
        "The duration test is left out. It needs two exceptions that are closer together than the record's longest "
        f"wait for one, and the {assessment.exceptions} on record give no such pair."
    )
    no_regression = (
        f"The dynamic quantile test is left out. It needs {clustering.FEWEST_REGRESSION_DAYS} days, "
        f"and the record has {len(pnl)}."
    )
    return replace(
        assessment,
        duration=duration,
        dynamic_quantile=dynamic_quantile,
        quantile_score=quantile_score(pnl, var, record.confidence),
        warnings=assessment.warnings
        + notice_if(duration is None, Code.NOT_APPLICABLE, no_duration)
        + notice_if(dynamic_quantile is None, Code.NOT_APPLICABLE, no_regression),
    )


def _suspect_forecasts(pnl: Floats, var: Floats) -> Notices:
    """Find the slips of an export: VaR with the sign of P&L, and zeros written for the days without a forecast."""
    if (var < 0).all():
        message = "Every `var` is negative, which forecasts a sure gain. VaR is positive for a loss."
        return (Notice(Code.SUSPECT_VALUE, message),)
    unforecast = (var <= 0) & exceptions_in(pnl, var)
    message = (
        f"`var` is zero or negative on {unforecast.sum()} of the days with an exception, first at index "
        f"{first(unforecast)}. VaR is positive for a loss, and a day without a forecast should be left out."
    )
    return notice_if(unforecast.any(), Code.SUSPECT_VALUE, message)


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
