"""From a model, a day's levels and a window of changes to a loss distribution."""

from riskmath.arrays import Floats
from riskmath.dates import TRADING_DAYS_A_YEAR
from riskmath.errors import InputError
from riskmath.market.data.factors import Covariance
from riskmath.market.data.statistics import ewma_covariance, sample_covariance
from riskmath.market.models.choices import CovarianceModel, Historical, LossDistribution, Model, MonteCarlo, Parametric
from riskmath.market.models.historical import historical_changes, historical_scenarios
from riskmath.market.models.monte_carlo import simulated_scenarios
from riskmath.market.parametric.delta import DeltaDistribution
from riskmath.market.parametric.delta_gamma import DeltaGammaDistribution
from riskmath.market.parametric.mapping import onto_vertices, pulled_to_par
from riskmath.market.portfolio import Portfolio
from riskmath.market.positions.pricing import Pricing, on_the_curve
from riskmath.market.positions.revaluation import prepare


def latest_changes(portfolio: Portfolio, model: Model) -> Floats:
    """Give the changes that today's figure rests on: none, if the caller gave statistics."""
    if isinstance(model, Historical):
        return historical_changes(portfolio, model)
    changes = portfolio.market.changes
    if portfolio.market.covariance is None:
        portfolio.require_history(2, "a variance")
    elif model.window is not None:
        raise InputError(("window",), "A window picks days of history, and `market.statistics` has none.")
    if model.window is None:
        return changes
    portfolio.require_window(model.window, model.window)
    return changes[-model.window :]


def fit(portfolio: Portfolio, model: Model, levels: Floats, changes: Floats) -> LossDistribution:
    if isinstance(model, Historical):
        return historical_scenarios(portfolio, levels, changes, model)
    if isinstance(model, MonteCarlo):
        return simulated_scenarios(portfolio, levels, _covariance(portfolio, model, changes), model)
    assert isinstance(model, Parametric)
    return _parametric(portfolio, model, levels, _covariance(portfolio, model, changes))


def _covariance(portfolio: Portfolio, model: CovarianceModel, changes: Floats) -> Covariance:
    given = portfolio.market.covariance
    if model.distribution == "cornish_fisher" and (given or model.covariance == "ewma"):
        detail = "Cornish-Fisher takes its moments from equally weighted history, so it needs the sample covariance."
        raise InputError(("distribution",), detail)
    if given and model.covariance == "ewma":
        raise InputError(("covariance",), "EWMA weighs days of history, and `market.statistics` has none.")
    if given:
        return given
    if len(changes) < 2:
        raise InputError(("window",), "Found 1. A variance needs at least 2 changes.")
    return sample_covariance(changes) if model.decay is None else ewma_covariance(changes, model.decay)


def _parametric(portfolio: Portfolio, model: Parametric, levels: Floats, covariance: Covariance) -> LossDistribution:
    parts, pricing = portfolio.parts, portfolio.pricing
    if model.cash_flow_mapping or model.pull_to_par:
        if not pricing.factors.curves:
            field = "cash_flow_mapping" if model.cash_flow_mapping else "pull_to_par"
            raise InputError((field,), "This applies to cash flows on curves, and `market` has no curve.")
        discounting = onto_vertices(levels, covariance) if model.cash_flow_mapping else on_the_curve
        if model.pull_to_par:
            discounting = pulled_to_par(discounting, model.horizon_days / TRADING_DAYS_A_YEAR)
        pricing = Pricing(pricing.factors, discounting)
        parts = tuple(prepare(part.positions, pricing) for part in parts)
    if model.approximation == "delta":
        return DeltaDistribution(portfolio, parts, pricing, levels, covariance, model)
    if model.distribution != "normal":
        detail = "The delta-gamma approximations assume normal factors. For heavy tails with gamma, use Monte Carlo."
        raise InputError(("distribution",), detail)
    return DeltaGammaDistribution(portfolio, parts, pricing, levels, covariance, model)
