"""From a model, a day's levels and a window of changes to a loss distribution."""

from dataclasses import replace

import numpy as np

from riskmath.arrays import Floats
from riskmath.dates import TRADING_DAYS_A_YEAR
from riskmath.errors import InputError
from riskmath.market.data.factors import Move, Use
from riskmath.market.data.history import Covariance
from riskmath.market.models.choices import CovarianceModel, EwmaCovariance, Historical, Model, MonteCarlo, Parametric
from riskmath.market.models.distributions import CornishFisher
from riskmath.market.models.historical import historical_changes, historical_scenarios
from riskmath.market.models.monte_carlo import factor_law, simulated_scenarios
from riskmath.market.models.results import FittedModel
from riskmath.market.parametric.delta import DeltaDistribution
from riskmath.market.parametric.delta_gamma import DeltaGammaDistribution
from riskmath.market.parametric.mapping import onto_vertices, pulled_to_par
from riskmath.market.portfolio import Portfolio
from riskmath.market.positions.pricing import Pricing, on_the_curve


def latest_changes(portfolio: Portfolio, model: Model) -> Floats:
    """Give the changes that today's figure rests on: none, if the caller gave statistics."""
    if isinstance(model, Historical):
        return historical_changes(portfolio, model)
    changes = portfolio.history.changes
    if portfolio.history.covariance is None:
        portfolio.require_history(2, "a variance")
    elif model.window is not None:
        raise InputError(("window",), "A window picks days of history, and `market.statistics` has none.")
    if model.window is None:
        return changes
    portfolio.require_window(model.window, model.window)
    return changes[-model.window :]


def fit(portfolio: Portfolio, model: Model, levels: Floats, changes: Floats, threads: int = 1) -> FittedModel:
    if isinstance(model, Historical):
        scenarios = historical_scenarios(portfolio, levels, changes, model)
        return replace(scenarios, threads=threads) if scenarios.with_errors else scenarios
    if isinstance(model, MonteCarlo):
        law = factor_law(portfolio, model, changes, covariance_of(portfolio, model, changes))
        return replace(simulated_scenarios(portfolio, levels, law, model), threads=threads)
    assert isinstance(model, Parametric)
    return _parametric(portfolio, model, levels, covariance_of(portfolio, model, changes))


def covariance_of(portfolio: Portfolio, model: CovarianceModel, changes: Floats) -> Covariance:
    if (given := portfolio.history.covariance) is None:
        if len(changes) < 2:
            raise InputError(("window",), "Found 1. A variance needs at least 2 changes.")
        return model.covariance.estimate(changes)
    if isinstance(model.distribution, CornishFisher):
        detail = "Cornish-Fisher takes its moments from days of history, and `market.statistics` has none."
        raise InputError(("distribution",), detail)
    if isinstance(model.covariance, EwmaCovariance):
        raise InputError(("covariance",), "EWMA weighs days of history, and `market.statistics` has none.")
    return given


def _parametric(portfolio: Portfolio, model: Parametric, levels: Floats, covariance: Covariance) -> FittedModel:
    decay = np.zeros(len(portfolio.book))
    if model.time_decay and not model.relative:
        decay = portfolio.after(model.decay_years).position_pnl(Move.still(levels))
    if model.cash_flow_mapping or model.pull_to_par:
        if not portfolio.offered.starts(Use.CURVE):
            field = "cash_flow_mapping" if model.cash_flow_mapping else "pull_to_par"
            raise InputError((field,), "This applies to cash flows on curves, and `market` has no curve.")
        discounting = onto_vertices(levels, covariance) if model.cash_flow_mapping else on_the_curve
        if model.pull_to_par:
            discounting = pulled_to_par(discounting, model.horizon_days / TRADING_DAYS_A_YEAR)
        portfolio = portfolio.priced_by(Pricing(portfolio.history.factors, discounting))
    expansion = DeltaDistribution if model.approximation == "delta" else DeltaGammaDistribution
    return expansion(portfolio, levels, covariance, model, decay)
