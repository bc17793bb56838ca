"""VaR and CVaR of a managed book: at the horizon, at its worst point, and day by day."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers
from riskmath.histogram import Histogram, loss_histogram
from riskmath.market.data.factors import Move
from riskmath.market.data.report import DataReport
from riskmath.market.dynamic.paths import bridge, path_ends
from riskmath.market.dynamic.strategies import Day, StopLoss, Strategy
from riskmath.market.explanation.analytics import Analytics, analyse
from riskmath.market.models.choices import MonteCarlo
from riskmath.market.models.fitting import covariance_of, latest_changes
from riskmath.market.models.monte_carlo import FactorLaw, HorizonDraws, factor_law
from riskmath.market.models.results import Estimate
from riskmath.market.portfolio import Holdings, Portfolio, assemble
from riskmath.parallel import in_order
from riskmath.random import generator
from riskmath.sampling_error import equal_weight_errors
from riskmath.tail import sample_tail, thin_tail_notices

_BRIDGE_STREAM = 2
"""The horizon's draws take streams 0 and 1."""


@dataclass(frozen=True)
class DynamicQuestion:
    holdings: Holdings
    model: MonteCarlo
    strategy: Strategy
    confidence: float
    confidence_levels: Floats | None = None
    histogram_bins: int = 50


@dataclass(frozen=True)
class DailyRisk:
    day: Integers
    var: Floats
    cvar: Floats
    mean_pnl: Floats


@dataclass(frozen=True, kw_only=True)
class DynamicRisk(Estimate):
    worst_point: Estimate
    by_day: DailyRisk
    stop_probability: float | None
    portfolio_value: float | None
    observations: int | None
    levels: tuple[Estimate, ...] | None
    analytics: Analytics | None
    data_report: DataReport | None
    histogram: Histogram
    settings: Mapping[str, object]


def dynamic_risk(question: DynamicQuestion, threads: int = 1) -> DynamicRisk:
    holdings, model, strategy, confidence = question.holdings, question.model, question.strategy, question.confidence
    steps = model.whole_steps(holdings.period_days, "A path is made of whole steps.")
    portfolio = assemble(holdings, model.need(holdings.period_days))
    strategy.require_suits(portfolio)
    changes = latest_changes(portfolio, model)
    law = factor_law(portfolio, model, changes, covariance_of(portfolio, model, changes))
    losses = path_losses(portfolio, law, model, strategy, steps, threads)
    stopped = float((losses[-1] >= strategy.limit).mean()) if isinstance(strategy, StopLoss) else None
    mean_losses = losses.mean(axis=1)
    if model.relative:
        losses -= mean_losses[:, None]
    more = [] if question.confidence_levels is None else question.confidence_levels.tolist()
    horizon, *levels = (_estimate(losses[-1], level, from_mean=model.relative) for level in (confidence, *more))
    var, cvar = np.transpose([(tail.var, tail.cvar) for tail in (sample_tail(day, confidence) for day in losses)])
    warnings = portfolio.warnings + portfolio.decay_notices(model.decay_years) + law.warnings
    warnings += strategy.notices(portfolio)
    warnings += tuple(notice for level in (horizon, *levels) for notice in level.warnings)
    observations = len(changes) or None
    settings: dict[str, object] = {"confidence": confidence, "histogram_bins": question.histogram_bins}
    return DynamicRisk(
        confidence=confidence,
        var=horizon.var,
        cvar=horizon.cvar,
        standard_errors=horizon.standard_errors,
        worst_point=_estimate(losses.max(axis=0), confidence, from_mean=False),
        by_day=DailyRisk(np.arange(1, steps + 1) * holdings.period_days, var, cvar, -mean_losses),
        stop_probability=stopped,
        portfolio_value=portfolio.value(),
        observations=observations,
        levels=tuple(levels) or None,
        analytics=analyse(portfolio) if holdings.analytics else None,
        data_report=portfolio.history.report,
        histogram=loss_histogram(losses[-1], question.histogram_bins, None),
        settings=settings | model.settings_on(observations) | strategy.settings() | holdings.settings(),
        warnings=tuple(dict.fromkeys(warnings)),
    )


def path_losses(
    portfolio: Portfolio, law: FactorLaw, model: MonteCarlo, strategy: Strategy, steps: int, threads: int
) -> Floats:
    """Give [steps, paths] of the loss so far."""
    books = [portfolio.after(model.decay_years * (step / steps)) for step in range(1, steps + 1)]

    def follow(task: tuple[int, HorizonDraws]) -> Floats:
        changes = bridge(law, task[1], steps, generator(model.seed, _BRIDGE_STREAM, task[0]))
        days = (Day(book, Move(portfolio.history.today, moved)) for book, moved in zip(books, changes, strict=True))
        return np.array(list(strategy.pnl(portfolio, days)))

    losses, done = np.empty((steps, model.scenarios)), 0
    tasks = enumerate(path_ends(law, model.scenarios, model.seed, portfolio.width + steps))
    for pnl in in_order(follow, tasks, threads):
        losses[:, done : done + pnl.shape[1]] = -pnl
        done += pnl.shape[1]
    return losses


def _estimate(losses: Floats, confidence: float, *, from_mean: bool) -> Estimate:
    tail, errors = sample_tail(losses, confidence), equal_weight_errors(losses, confidence, from_mean=from_mean)
    return Estimate(confidence, float(tail.var), float(tail.cvar), thin_tail_notices(len(losses), confidence), errors)
