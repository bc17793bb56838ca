"""Today's VaR and CVaR of a portfolio, with their explanation."""

from collections.abc import Mapping
from dataclasses import dataclass

from riskmath.arrays import Floats
from riskmath.errors import InputError
from riskmath.histogram import Histogram
from riskmath.market.data.report import DataReport
from riskmath.market.explanation.analytics import Analytics, analyse
from riskmath.market.explanation.breakdown import ClassRisk, GroupRisk, class_risks, hierarchy, split_risk
from riskmath.market.models.choices import Model
from riskmath.market.models.fitting import fit, latest_changes
from riskmath.market.models.results import Contributions, Estimate, Measure
from riskmath.market.portfolio import Holdings, assemble


@dataclass(frozen=True)
class RiskQuestion:
    holdings: Holdings
    model: Model
    confidence: float
    confidence_levels: Floats | None = None
    contributions: bool = False
    histogram_bins: int = 50
    group_by: tuple[str, ...] | None = None
    by_risk_class: bool = False

    def settings(self, observations: int | None) -> dict[str, object]:
        return {
            "confidence": self.confidence,
            "contributions": self.contributions,
            "histogram_bins": self.histogram_bins,
            "by_risk_class": self.by_risk_class,
            **self.model.settings_on(observations),
            **self.holdings.settings(),
        }


@dataclass(frozen=True, kw_only=True)
class MarketRisk(Estimate):
    portfolio_value: float | None
    observations: int | None
    levels: tuple[Estimate, ...] | None
    contributions: Contributions | None
    groups: tuple[GroupRisk, ...] | None
    risk_classes: tuple[ClassRisk, ...] | None
    analytics: Analytics | None
    data_report: DataReport | None
    histogram: Histogram
    settings: Mapping[str, object]


def market_risk(question: RiskQuestion, measure: Measure, threads: int = 1) -> MarketRisk:
    """Give both measures. `measure` is the one that the contributions and the groups split."""
    holdings, model, confidence = question.holdings, question.model, question.confidence
    if question.contributions and holdings.positions is None:
        raise InputError(("contributions",), "Contributions split a figure among `positions`, and a series has none.")
    portfolio = assemble(holdings, model.need(holdings.period_days))
    history, changes = portfolio.history, latest_changes(portfolio, model)
    distribution = fit(portfolio, model, history.today, changes, threads)
    more = [] if question.confidence_levels is None else question.confidence_levels.tolist()
    estimate, *levels = map(distribution.estimate, [confidence, *more])
    nodes, unknown_tags = hierarchy(portfolio, question.group_by)
    contributions, groups = split_risk(
        distribution, confidence, measure, question.contributions, nodes, len(portfolio.book)
    )
    warnings = portfolio.warnings + portfolio.decay_notices(model.decay_years)
    warnings += tuple(notice for level in (estimate, *levels) for notice in level.warnings)
    observations = len(changes) or None
    return MarketRisk(
        confidence=confidence,
        var=estimate.var,
        cvar=estimate.cvar,
        standard_errors=estimate.standard_errors,
        undiversified_var=estimate.undiversified_var,
        chebyshev_bound=estimate.chebyshev_bound,
        pareto_tail=estimate.pareto_tail,
        garch=estimate.garch,
        portfolio_value=portfolio.value(),
        observations=observations,
        levels=tuple(levels) or None,
        contributions=contributions,
        groups=groups,
        risk_classes=class_risks(distribution, history.factors, confidence) if question.by_risk_class else None,
        analytics=analyse(portfolio) if holdings.analytics else None,
        data_report=history.report,
        histogram=distribution.histogram(question.histogram_bins),
        settings=question.settings(observations),
        warnings=tuple(dict.fromkeys(warnings + unknown_tags)),
    )
