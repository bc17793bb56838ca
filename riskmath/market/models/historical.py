"""Historical simulation: the past's changes applied to today's levels."""

import numpy as np
from scipy.signal import lfilter

from riskmath.arrays import Floats
from riskmath.errors import InputError
from riskmath.market.data.factors import compound
from riskmath.market.data.statistics import age_weights
from riskmath.market.models.choices import Historical
from riskmath.market.models.scenarios import Reading, Scenarios
from riskmath.market.portfolio import Portfolio


def historical_changes(portfolio: Portfolio, model: Historical) -> Floats:
    """Give the latest `window` changes, each over one day or, if overlapping, over the horizon."""
    span = model.horizon_days if model.scaling == "overlapping" else 1
    portfolio.require_history(span + (model.weighting == "volatility"), "this historical simulation")
    changes = portfolio.market.changes
    if model.window is not None:
        portfolio.require_window(model.window, model.window + span - 1)
        changes = changes[-(model.window + span - 1) :]
    return changes if span == 1 else compound(changes, portfolio.market.factors.is_price, span)


def historical_scenarios(portfolio: Portfolio, levels: Floats, changes: Floats, model: Historical) -> Scenarios:
    weighted = weighted_changes(changes, model)
    return Scenarios(portfolio, levels, lambda: [weighted], historical_reading(model, len(changes)))


def historical_reading(model: Historical, count: int) -> Reading:
    if model.tail == "gpd" and model.weighting == "age":
        raise InputError(("tail",), "A Pareto tail is fitted to equally likely losses, which age weights are not.")
    return Reading(
        relative=model.relative,
        scale=np.sqrt(model.horizon_days) if model.scaling == "sqrt_time" else 1.0,
        quantile=model.quantile or "kth_worst",
        probabilities=age_weights(count, model.decay) if model.weighting == "age" and model.decay else None,
        pareto_share=model.tail_share,
    )


def weighted_changes(changes: Floats, model: Historical) -> Floats:
    """Under volatility weighting, bring each of [..., days, factors] from its own day's volatility to tomorrow's.

    The variance starts at the sample's and follows s2[i+1] = decay s2[i] + (1 - decay) r[i]^2 (Hull and White, 1998).
    """
    if model.weighting != "volatility" or model.decay is None:
        return changes
    if model.scaling == "overlapping" and model.horizon_days > 1:
        raise InputError(("weighting",), "Volatility weights follow daily changes, which overlapping ones are not.")
    if changes.shape[-2] < 2:
        raise InputError(("window",), "Volatility weights start from a variance, which needs at least 2 changes.")
    start = changes.var(axis=-2, ddof=1, keepdims=True)
    later, _ = lfilter([1 - model.decay], [1, -model.decay], np.square(changes), axis=-2, zi=model.decay * start)
    own = np.concatenate([start, later[..., :-1, :]], axis=-2)
    # A factor that never varies, but for rounding, has no volatility to scale by.
    varies = own > 1e-24 * later[..., -1:, :]
    return np.asarray(changes * np.sqrt(np.divide(later[..., -1:, :], own, out=np.ones_like(own), where=varies)))
