"""Today's VaR and CVaR of a portfolio, with their explanation."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from riskmath.arrays import Floats
from riskmath.errors import InputError
from riskmath.histogram import Histogram
from riskmath.market.models.choices import Contributions, Estimate, Measure, Model
from riskmath.market.models.fitting import fit, latest_changes
from riskmath.market.portfolio import Holdings, assemble


@dataclass(frozen=True)
class RiskQuestion:
    holdings: Holdings
    model: Model
    confidence: float
    confidence_levels: Floats | None
    contributions: bool
    histogram_bins: int


@dataclass(frozen=True, kw_only=True)
class MarketRisk(Estimate):
    portfolio_value: float | None
    observations: int | None
    levels: tuple[Estimate, ...] | None
    contributions: Contributions | None
    histogram: Histogram
    settings: Mapping[str, object]


def market_risk(question: RiskQuestion, measure: Measure) -> MarketRisk:
    """Give both measures. `measure` is the one that the contributions split."""
    holdings, model = question.holdings, question.model
    if question.contributions and holdings.positions is None:
        raise InputError(("contributions",), "Contributions split a figure among `positions`, and a series has none.")
    portfolio = assemble(holdings)
    changes = latest_changes(portfolio, model)
    distribution = fit(portfolio, model, portfolio.market.levels[-1], changes)
    estimate = distribution.estimate(question.confidence)
    levels = (
        None
        if question.confidence_levels is None
        else tuple(map(distribution.estimate, question.confidence_levels.tolist()))
    )
    warnings = portfolio.market.warnings + tuple(
        notice for own in (estimate, *(levels or ())) for notice in own.warnings
    )
    observations = len(changes) or None
    in_force = {"window": observations} | ({} if observations else {"covariance": None})
    return MarketRisk(
        **vars(replace(estimate, warnings=tuple(dict.fromkeys(warnings)))),
        portfolio_value=portfolio.value(),
        observations=observations,
        levels=levels,
        contributions=distribution.contributions(question.confidence, measure) if question.contributions else None,
        histogram=distribution.histogram(question.histogram_bins),
        settings=vars(question) | vars(model) | holdings.settings() | in_force,
    )
