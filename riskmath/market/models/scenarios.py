"""A loss distribution made of fully revalued scenarios, historical or simulated."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from riskmath.arrays import Floats
from riskmath.histogram import Histogram, loss_histogram
from riskmath.market.models.choices import Contributions, Estimate, Measure, ParetoTail
from riskmath.market.models.pareto import SHAPE_BOUNDS, ParetoFit, fit_pareto
from riskmath.market.portfolio import Portfolio
from riskmath.market.positions.revaluation import pieces
from riskmath.notices import Code, Notices, notice_if
from riskmath.sampling_error import standard_errors
from riskmath.tail import (
    QuantileRule,
    Tail,
    cvar_shares,
    sample_tail,
    thin_tail_notices,
    tie_shares,
    var_rank,
    worst_first,
)


@dataclass(frozen=True)
class Reading:
    """How figures are read off scenarios. Losses are [..., scenarios]."""

    relative: bool
    scale: float = 1.0
    quantile: QuantileRule = "kth_worst"
    probabilities: Floats | None = None
    pareto_share: float | None = None

    def losses(self, pnl: Floats) -> Floats:
        losses = pnl * -self.scale
        return losses - np.average(losses, -1, self.probabilities, keepdims=True) if self.relative else losses

    def tail(self, losses: Floats, confidence: float) -> tuple[Tail, Notices]:
        if self.pareto_share:
            fit = fit_pareto(losses, self.pareto_share)
            return fit.tail(confidence), _bound_notices(fit)
        warnings = thin_tail_notices(losses.shape[-1], confidence)
        if self.probabilities is None:
            return sample_tail(losses, confidence, self.quantile), warnings
        return worst_first(losses, self.probabilities).tail(confidence), warnings

    def figure(self, losses: Floats, confidence: float, measure: Measure) -> Floats:
        return np.asarray(getattr(self.tail(losses, confidence)[0], measure))

    def shares(self, losses: Floats, confidence: float, measure: Measure) -> Floats:
        """Give each scenario's weight in a figure of one sample, which is then their weighted sum."""
        count = len(losses)
        if self.pareto_share:
            return fit_pareto(losses, self.pareto_share).shares(losses, float(self.figure(losses, confidence, measure)))
        probabilities = np.full(count, 1 / count) if self.probabilities is None else self.probabilities
        boundary = float(replace(self, quantile="kth_worst").figure(losses, confidence, "var"))
        if measure == "cvar":
            return cvar_shares(losses, probabilities, boundary, confidence)
        if self.probabilities is not None:
            return tie_shares(losses, probabilities, boundary)
        rank = var_rank(count, confidence, self.quantile)
        above, below = np.sort(losses)[[-math.floor(rank), -math.ceil(rank)]]
        return (1 - rank % 1) * tie_shares(losses, probabilities, above) + rank % 1 * tie_shares(
            losses, probabilities, below
        )


@dataclass(frozen=True)
class Scenarios:
    portfolio: Portfolio
    levels: Floats
    changes: Callable[[], Iterable[Floats]]
    """Yields the scenarios in blocks of [scenarios, factors], the same each time, so that they need not be kept."""
    reading: Reading
    with_errors: bool = False

    @cached_property
    def losses(self) -> Floats:
        pnl = [self.portfolio.scenario_pnl(self.levels, block) for block in self.changes()]
        return self.reading.losses(np.concatenate(pnl))

    def estimate(self, confidence: float) -> Estimate:
        tail, warnings = self.reading.tail(self.losses, confidence)
        estimate = Estimate(confidence, float(tail.var), float(tail.cvar), warnings)
        if self.with_errors:
            weights, relative = np.ones(len(self.losses)), self.reading.relative
            ranking = worst_first(self.losses, weights / len(weights))
            errors = standard_errors(self.losses, weights, ranking, confidence, from_mean=relative)
            return replace(estimate, standard_errors=errors)
        if self.reading.pareto_share:
            fit = fit_pareto(self.losses, self.reading.pareto_share)
            described = ParetoTail(float(fit.threshold), fit.exceedances, float(fit.shape), float(fit.scale))
            return replace(estimate, pareto_tail=described)
        return estimate

    def histogram(self, bins: int) -> Histogram:
        return loss_histogram(self.losses, bins, self.reading.probabilities)

    def contributions(self, confidence: float, measure: Measure) -> Contributions:
        reading, result = self.reading, Contributions.blank(self.portfolio.ids)
        total, shares = (
            reading.figure(self.losses, confidence, measure),
            reading.shares(self.losses, confidence, measure),
        )
        for part in pieces(self.portfolio.parts, self.portfolio.pricing, len(self.losses)):
            pnl = [block.T for changes in self.changes() for block in part.scenario_pnl(self.levels, changes)]
            own, rows = reading.losses(np.ascontiguousarray(np.concatenate(pnl, axis=1))), part.positions.rows
            result.standalone[rows] = reading.figure(own, confidence, measure)
            result.component[rows] = own @ shares
            result.incremental[rows] = total - reading.figure(self.losses - own, confidence, measure)
        return result


def _bound_notices(fit: ParetoFit) -> Notices:
    message = f"The Pareto shape is held at an end of {SHAPE_BOUNDS}: this tail fits poorly, or has no finite CVaR."
    return notice_if(fit.at_bound.any(), Code.FIT_AT_BOUND, message)
