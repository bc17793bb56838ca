"""Does a normal distribution fit a portfolio's daily P&L, and how much does VaR hang on it?"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, ndtr

from riskmath.arrays import Flags, Floats, Labels
from riskmath.errors import InputError
from riskmath.market.data.history import Need
from riskmath.market.data.report import DataReport
from riskmath.market.data.statistics import sample_covariance
from riskmath.market.explanation.analytics import Analytics, analyse
from riskmath.market.models.distributions import normal_multiple
from riskmath.market.portfolio import Holdings, Portfolio, assemble
from riskmath.market.validation.coverage import Verdict, chi_squared_verdict
from riskmath.market.validation.distortion import Correction, FittedNormal, corrections, uniformity_test
from riskmath.normal import normal_density
from riskmath.notices import Code, Notice, Notices, notice_if

FEWEST_DAYS = 8

_LENIENT = Notice(
    Code.FITTED_PARAMETERS,
    "The Kolmogorov-Smirnov tests use parameters fitted to the same data, which makes their p-values too high.",
)


@dataclass(frozen=True)
class DiagnosticsQuestion:
    holdings: Holdings
    confidence: float
    significance: float
    window: int | None
    loss: float | None


@dataclass(frozen=True)
class Moments:
    mean: float
    standard_deviation: float
    skewness: float
    excess_kurtosis: float


@dataclass(frozen=True)
class LossProbability:
    probability: float
    empirical_probability: float
    sensitivity: float


@dataclass(frozen=True)
class FactorCorrelations:
    first: Labels
    second: Labels
    correlation: Floats
    p_value: Floats
    reject: Flags


@dataclass(frozen=True)
class Diagnostics:
    observations: int
    moments: Moments
    var: float
    cvar: float
    var_sensitivity: float
    kolmogorov_smirnov: Verdict
    jarque_bera: Verdict
    loss_probability: LossProbability | None
    factor_correlations: FactorCorrelations | None
    distortion_distance: float
    distortion: Correction
    power_distortion: Correction
    wang_distortion: Correction
    gini_distortion: Correction
    analytics: Analytics | None
    data_report: DataReport | None
    settings: Mapping[str, object]
    warnings: Notices


def diagnose(question: DiagnosticsQuestion) -> Diagnostics:
    portfolio, significance = assemble(question.holdings, Need(question.window)), question.significance
    portfolio.require_history(FEWEST_DAYS, "a test of normality")
    days = question.window or len(portfolio.history.changes)
    portfolio.require_window(days, days)
    changes = portfolio.history.changes[-days:]
    pnl = portfolio.scenario_pnl(portfolio.history.today, changes)
    if np.ptp(pnl) <= 1e-12 * np.abs(pnl).max() + 1e-100:
        raise InputError(portfolio.source, "The P&L is the same every day, so there is no distribution to test.")
    moments = _moments(pnl)
    mean, deviation = moments.mean, moments.standard_deviation
    normal = FittedNormal(mean, deviation, ndtr((pnl - mean) / deviation))
    fit, score = uniformity_test(normal.probabilities, significance), normal_multiple(question.confidence, "var")
    correlations, skipped = _correlations(portfolio, changes, significance) if question.holdings.market else (None, ())
    return Diagnostics(
        observations=days,
        moments=moments,
        var=score * deviation - mean,
        cvar=normal_multiple(question.confidence, "cvar") * deviation - mean,
        var_sensitivity=deviation / normal_density(score),
        kolmogorov_smirnov=fit,
        jarque_bera=chi_squared_verdict(
            days / 6 * (moments.skewness**2 + moments.excess_kurtosis**2 / 4), 2, significance
        ),
        loss_probability=None if question.loss is None else _loss_probability(question.loss, pnl, normal),
        factor_correlations=correlations,
        distortion_distance=fit.statistic,
        **corrections(normal, question.confidence, significance),
        analytics=analyse(portfolio) if question.holdings.analytics else None,
        data_report=portfolio.history.report,
        settings=question.holdings.settings()
        | {"confidence": question.confidence, "significance": significance, "window": days, "loss": question.loss},
        warnings=(*portfolio.warnings, _LENIENT, *skipped),
    )


def _moments(pnl: Floats) -> Moments:
    scores = (pnl - pnl.mean()) / pnl.std()
    return Moments(float(pnl.mean()), float(pnl.std(ddof=1)), float((scores**3).mean()), float((scores**4).mean()) - 3)


def _loss_probability(loss: float, pnl: Floats, normal: FittedNormal) -> LossProbability:
    score = (-loss - normal.mean) / normal.deviation
    return LossProbability(float(ndtr(score)), float((-pnl > loss).mean()), normal_density(score) / normal.deviation)


def _correlations(portfolio: Portfolio, changes: Floats, significance: float) -> tuple[FactorCorrelations, Notices]:
    """Pearson's test of no correlation, between each two factors that the positions use."""
    root = sample_covariance(changes).root
    deviations = np.linalg.norm(root, axis=0)
    moving = deviations > 0
    root, names = root[:, moving] / deviations[moving], portfolio.history.factors.names[moving]
    first, second = np.triu_indices(len(names), 1)
    correlation = np.clip((root.T @ root)[first, second], -1, 1)
    p_value = betainc((len(changes) - 2) / 2, 0.5, 1 - np.square(correlation))
    message = f"{(~moving).sum()} of the factors never move, so they have no correlation and are left out."
    table = FactorCorrelations(names[first], names[second], correlation, p_value, p_value < significance)
    return table, notice_if(not moving.all(), Code.NOT_APPLICABLE, message)
