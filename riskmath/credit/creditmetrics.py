"""CreditMetrics: the distribution of a portfolio's value under default and rating migration."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from riskmath.arrays import Floats
from riskmath.credit.book.portfolio import CreditPortfolio, LoanBook, assemble
from riskmath.credit.contributions import Attribution, CreditContributions
from riskmath.credit.exact import enumerate_outcomes, obstacle_to_enumeration
from riskmath.credit.outcomes import Hedges, LossDistribution
from riskmath.credit.simulation.simulator import Simulation, simulate_outcomes
from riskmath.credit.simulation.thin_tails import few_draws_notices, rare_loss_notices
from riskmath.errors import InputError
from riskmath.histogram import Histogram
from riskmath.notices import Notices
from riskmath.sampling_error import StandardErrors
from riskmath.tags import groups_by, unknown_tag_notices

Method = Literal["auto", "exact", "monte_carlo"]


@dataclass(frozen=True)
class MigrationQuestion:
    book: LoanBook
    confidence: float
    method: Method
    simulation: Simulation | None

    def distribution(self, portfolio: CreditPortfolio, hedges: Hedges, threads: int) -> LossDistribution:
        obstacle = obstacle_to_enumeration(portfolio)
        if self.method != "monte_carlo" and obstacle is None:
            return enumerate_outcomes(portfolio, hedges)
        if self.simulation is None:
            raise InputError(("method",), f"The exact method {obstacle}. Use `auto` or `monte_carlo`.")
        return simulate_outcomes(portfolio, hedges, self.simulation, self.confidence, threads)

    def settings(self, distribution: LossDistribution) -> dict[str, object]:
        book, scale = self.book, self.book.scale
        simulation = self.simulation if distribution.simulated else None
        return {
            "confidence": self.confidence,
            "method": "monte_carlo" if simulation else "exact",
            "scenarios": simulation and simulation.scenarios,
            "seed": simulation and simulation.seed,
            "importance_sampling": simulation and simulation.importance_sampling,
            "withdrawn_column": bool(scale and scale.withdrawn_column),
            "rescale_rows": bool(scale and scale.rescale_rows),
            "strip_notches": bool(scale and scale.strip_notches),
            "risk_free_rate": book.risk_free_rate,
            "recovery_basis": book.recovery_basis,
            "repay_at_maturity": book.repay_at_maturity,
            "repair_correlation": book.repair_correlation,
            "copula": book.copula,
            "degrees_of_freedom": book.degrees_of_freedom,
        }


@dataclass(frozen=True)
class CreditQuestion(MigrationQuestion):
    contributions: bool
    var_contributions: bool
    group_by: tuple[str, ...] | None
    histogram_bins: int

    @property
    def wants_contributions(self) -> bool:
        return self.contributions or self.var_contributions

    def settings(self, distribution: LossDistribution) -> dict[str, object]:
        return super().settings(distribution) | {
            "horizon_years": math.ceil(self.book.horizon),
            "horizon_months": self.book.horizon_months,
            "stress": self.book.stress,
            "contributions": self.wants_contributions,
            "var_contributions": self.var_contributions,
            "histogram_bins": self.histogram_bins,
        }


@dataclass(frozen=True)
class CreditRisk:
    var: float
    cvar: float
    standard_errors: StandardErrors | None
    value_unchanged: float
    expected_value: float
    expected_loss: float
    standard_deviation: float
    value_at_confidence: float
    unexpected_loss: float
    obligors: int
    transition_matrix: Floats
    histogram: Histogram
    settings: Mapping[str, object]
    warnings: Notices
    contributions: CreditContributions | None = None
    contributions_by_rating: CreditContributions | None = None
    contributions_by_factor: CreditContributions | None = None
    groups: CreditContributions | None = None


def credit_risk(question: CreditQuestion, threads: int) -> CreditRisk:
    portfolio = assemble(question.book)
    distribution = question.distribution(portfolio, Hedges.none(len(portfolio.ids)), threads)
    losses, tail = distribution.losses, distribution.tail(distribution.losses, question.confidence)
    unchanged, expected_loss = float(portfolio.unchanged.sum()), float(portfolio.expected_losses.sum())
    thin = rare_loss_notices(portfolio, distribution, tail) or few_draws_notices(distribution, losses, tail)
    risk = CreditRisk(
        var=tail.var,
        cvar=tail.cvar,
        standard_errors=tail.standard_errors,
        value_unchanged=unchanged,
        expected_value=unchanged - expected_loss,
        expected_loss=expected_loss,
        standard_deviation=float(np.sqrt(distribution.probabilities @ np.square(losses - expected_loss))),
        value_at_confidence=unchanged - tail.var,
        unexpected_loss=tail.var - expected_loss,
        obligors=len(portfolio.obligors),
        transition_matrix=portfolio.revaluation.transitions.over_horizon,
        histogram=distribution.histogram(question.histogram_bins, tail),
        settings=question.settings(distribution),
        warnings=portfolio.warnings + thin,
    )
    if not question.wants_contributions and not question.group_by:
        return risk
    attribution = Attribution(question.book, portfolio, distribution.tail_parts(tail), question.var_contributions)
    if question.wants_contributions:
        risk = replace(
            risk,
            contributions=attribution.by_exposure(),
            contributions_by_rating=attribution.by_rating(),
            contributions_by_factor=attribution.by_factor(),
        )
    if question.group_by:
        tags = question.book.exposures.tags()
        warnings = risk.warnings + unknown_tag_notices(tags, question.group_by)
        risk = replace(risk, groups=attribution.by_group(groups_by(tags, question.group_by)), warnings=warnings)
    return risk
