"""Historical simulation: the past's changes applied to today's levels."""

from dataclasses import replace
from functools import partial

import numpy as np

from riskmath.arrays import Flags, Floats
from riskmath.market.data.factors import Move, compound
from riskmath.market.models.choices import Historical
from riskmath.market.models.garch_weighting import path_changes
from riskmath.market.models.scenarios import Measurement, Scenarios
from riskmath.market.portfolio import Portfolio
from riskmath.market.positions.options import Options
from riskmath.notices import Notices


def historical_changes(portfolio: Portfolio, model: Historical) -> Floats:
    """Give the latest `window` changes, each over one step or, if overlapping, over the horizon."""
    history = portfolio.history
    span, changes = model.span(history.period_days), history.changes
    portfolio.require_history(span + model.weighting.rescales, "this historical simulation")
    if model.window is not None:
        portfolio.require_window(model.window, model.window + span - 1)
        changes = changes[-(model.window + span - 1) :]
    return changes if span == 1 else compound(changes, history.factors.by_ratio, span)


def historical_scenarios(portfolio: Portfolio, levels: Floats, changes: Floats, model: Historical) -> Scenarios:
    """`changes` are the latest of the history."""
    history = portfolio.history
    rescaled = model.weighting.rescale(changes[None], history, np.array([len(history.changes) - len(changes)]))
    one_step, steps = rescaled.changes[0], model.steps(history.period_days)
    measurement, later = historical_measurement(model, len(changes), steps), portfolio.after(model.decay_years)
    scenarios = Scenarios(
        later, levels, lambda: [one_step], measurement, warnings=rescaled.warnings, garch=rescaled.garch
    )
    if model.scaling == "sqrt_time":
        decay = later.position_pnl(Move.still(levels)) if model.time_decay else None
        warnings = rescaled.warnings + (_option_notices(portfolio) if steps > 1 else ())
        return replace(scenarios, portfolio=portfolio, decay=decay, warnings=warnings)
    if model.scaling == "sqrt_changes":
        stretched = _stretched(one_step, history.factors.by_ratio, np.sqrt(steps))
        return replace(scenarios, changes=lambda: [stretched])
    if model.scaling == "paths" and (days := model.whole_steps(history.period_days, "Paths have whole steps.")) > 1:
        draw = partial(path_changes, rescaled, history, days, model.paths.scenarios, model.paths.seed)
        return replace(scenarios, changes=draw, with_errors=True)
    return scenarios


def historical_measurement(model: Historical, count: int, steps: float) -> Measurement:
    scale = np.sqrt(steps) if model.scaling == "sqrt_time" else 1.0
    return Measurement(model.relative, scale, model.weighting.probabilities(count), model.tail)


def _stretched(changes: Floats, by_ratio: Flags, scale: float) -> Floats:
    """Scale each log return and each difference. A return of -1 or less has no logarithm, and stays."""
    has_logarithm = by_ratio & (changes > -1)
    returns = np.expm1(np.log1p(changes * has_logarithm) * scale)
    return np.where(has_logarithm, returns, changes * np.where(by_ratio, 1, scale))


def _option_notices(portfolio: Portfolio) -> Notices:
    fault = (
        "is an option, and one step's P&L times the square root of time can exceed what an option can lose. "
        'Try `"scaling": "sqrt_changes"`.'
    )
    options = (positions for positions in portfolio.book if isinstance(positions, Options))
    return tuple(notice for batch in options for notice in batch.suspect(batch.quantity != 0, fault))
