"""One model's one-step forecasts on many days, for backtests and for capital."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from riskmath.arrays import Flags, Floats, Integers, blocks
from riskmath.market.data.factors import Move
from riskmath.market.garch.recursion import GarchParameters
from riskmath.market.models.choices import Historical, Model
from riskmath.market.models.fitting import fit
from riskmath.market.models.historical import historical_measurement
from riskmath.market.models.tails import EmpiricalTail, ParetoByThreshold
from riskmath.market.models.weighting import Rescaled
from riskmath.market.portfolio import Portfolio
from riskmath.notices import Notice, Notices
from riskmath.tail import tail_size

_CACHED_CELLS = 1 << 16


@dataclass(frozen=True)
class Forecasts:
    var: Floats
    cvar: Floats
    warnings: Notices
    var_errors: Floats | None = None
    cvar_errors: Floats | None = None
    garch: GarchParameters | None = None
    """Of the last forecast."""


def forecasts(
    portfolio: Portfolio, model: Model, confidence: float, days: Integers, starts: Integers, window: int
) -> Forecasts:
    """For each i, apply the `window` changes from `starts[i]` on to the levels of row `days[i]`."""
    history = portfolio.history
    windows = np.moveaxis(sliding_window_view(history.changes, window, axis=0), -1, 1)
    if isinstance(model, Historical):
        return _historical(portfolio, model, confidence, days, starts, windows)
    estimates = [
        fit(portfolio, model, history.levels[day], windows[start]).estimate(confidence)
        for day, start in zip(days, starts, strict=True)
    ]
    var, cvar = np.array([(estimate.var, estimate.cvar) for estimate in estimates]).T
    result = Forecasts(var, cvar, _first_of_each(tuple(notice for day in estimates for notice in day.warnings)))
    errors = np.array([(day.standard_errors.var, day.standard_errors.cvar) for day in estimates if day.standard_errors])
    return replace(result, var_errors=errors[:, 0], cvar_errors=errors[:, 1]) if len(errors) else result


def fits_threshold(model: Model) -> bool:
    return isinstance(model, Historical) and isinstance(model.tail, ParetoByThreshold)


def realised_pnl(portfolio: Portfolio, days: Integers) -> Floats:
    """Give the P&L of the same positions from each of the rows `days` to the next."""
    return portfolio.scenario_pnl(portfolio.history.levels[days], portfolio.history.changes[days])


def _historical(
    portfolio: Portfolio, model: Historical, confidence: float, days: Integers, starts: Integers, windows: Floats
) -> Forecasts:
    """Read many days at a time, as many as stay in the processor's cache."""
    history, window = portfolio.history, windows.shape[1]
    measurement, is_new = historical_measurement(model, window, steps=1), np.ones(len(days), bool)
    reads_levels = any(batch.reads_levels for batch in portfolio.batches)
    if model.weighting.rescales or (reads_levels and (days != days[0]).any()):
        batches = _revalued_windows(portfolio, model, days, starts, windows)
    else:
        # A day's scenario is then the same in every window, so one series of P&L serves all.
        opening = int(starts.min())
        changes = history.changes[None, opening : starts.max() + window]
        daily = _revaluer(portfolio, model)(history.levels[days[:1]], changes)[0]
        if isinstance(model.tail, EmpiricalTail) and measurement.probabilities is None and not model.relative:
            is_new = _tail_may_change(daily, starts - opening, window, math.ceil(tail_size(window, confidence)) + 1)
        new_starts, samples = starts[is_new] - opening, sliding_window_view(daily, window)
        batches = ((samples[new_starts[run]], None) for run in blocks(len(new_starts), window, _CACHED_CELLS))
    figures, warnings, garch = [], list[Notice](), None
    for pnl, rescaled in batches:
        if rescaled:
            warnings += rescaled.warnings
            garch = rescaled.garch
        losses = measurement.losses(pnl)
        for fitted in map(measurement.fit, losses[:, None] if fits_threshold(model) else [losses]):
            tail = fitted.tail(confidence)
            figures.append((tail.var, tail.cvar))
            warnings += fitted.notices(confidence)
    var, cvar = np.concatenate(figures, axis=1)[:, np.cumsum(is_new) - 1]
    return Forecasts(var, cvar, _first_of_each(tuple(warnings)), garch=garch)


def _revalued_windows(
    portfolio: Portfolio, model: Historical, days: Integers, starts: Integers, windows: Floats
) -> Iterator[tuple[Floats, Rescaled | None]]:
    """Yield [days, window] of scenario P&L, with the scenarios."""
    history, revalue = portfolio.history, _revaluer(portfolio, model)
    runs = list(blocks(len(days), windows.shape[1] * portfolio.width, _CACHED_CELLS))
    for run, rescaled in zip(runs, model.weighting.rolled(windows, history, starts, runs), strict=True):
        yield revalue(history.levels[days[run]], rescaled.changes), rescaled


def _revaluer(portfolio: Portfolio, model: Historical) -> Callable[[Floats, Floats], Floats]:
    """Give the function from [days, factors] of levels and [days, scenarios, factors] of changes to their P&L."""
    later = portfolio.after(model.decay_years)
    adds_decay = model.time_decay and model.scaling == "sqrt_time"
    revalued = portfolio if adds_decay else later

    def revalue(levels: Floats, changes: Floats) -> Floats:
        if len(levels) == 1:
            pnl = revalued.scenario_pnl(levels[0], changes[0])[None]
        else:
            pnl = revalued.pnl(Move(levels[:, None], changes))
        return pnl + later.pnl(Move.still(levels))[:, None] if adds_decay else pnl

    return revalue


def _tail_may_change(pnl: Floats, starts: Integers, window: int, depth: int) -> Flags:
    """Mark the windows whose `depth` worst days may differ from those of the window before. Most do not.

    Cut the series into runs of half a window. Every window holds a whole run, so a day that is better than the
    `depth`-th worst of every run is in no window's tail, and its coming and going change nothing.
    """
    half = window // 2
    if depth > half:
        return np.ones(len(starts), bool)
    runs = pnl[: len(pnl) // half * half].reshape(-1, half)
    matters = pnl <= np.partition(runs, depth - 1)[:, depth - 1].max()
    return np.append(True, (np.diff(starts) != 1) | matters[starts[:-1]] | matters[starts[1:] + window - 1])


def _first_of_each(notices: Notices) -> Notices:
    return tuple({notice.code: notice for notice in reversed(notices)}.values())
