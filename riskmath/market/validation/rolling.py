"""One model's one-day forecasts on many days, for backtests and for capital."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from riskmath.arrays import Flags, Floats, Integers, blocks
from riskmath.market.data.factors import Move
from riskmath.market.models.choices import Historical, Model
from riskmath.market.models.fitting import fit
from riskmath.market.models.historical import historical_reading, weighted_changes
from riskmath.market.portfolio import Portfolio
from riskmath.notices import Notices
from riskmath.tail import tail_size

_CACHED_CELLS = 1 << 16


@dataclass(frozen=True)
class Forecasts:
    var: Floats
    cvar: Floats
    warnings: Notices
    var_errors: Floats | None = None
    cvar_errors: Floats | None = None


def forecasts(
    portfolio: Portfolio, model: Model, confidence: float, days: Integers, starts: Integers, window: int
) -> Forecasts:
    """For each i, apply the `window` changes from `starts[i]` on to the levels of row `days[i]`."""
    market = portfolio.market
    windows = np.moveaxis(sliding_window_view(market.changes, window, axis=0), -1, 1)
    if isinstance(model, Historical):
        return _historical(portfolio, model, confidence, days, starts, windows)
    estimates = [
        fit(portfolio, model, market.levels[day], windows[start]).estimate(confidence)
        for day, start in zip(days, starts, strict=True)
    ]
    var, cvar = np.array([(estimate.var, estimate.cvar) for estimate in estimates]).T
    result = Forecasts(var, cvar, _first_of_each(tuple(notice for own in estimates for notice in own.warnings)))
    errors = np.array([(own.standard_errors.var, own.standard_errors.cvar) for own in estimates if own.standard_errors])
    return replace(result, var_errors=errors[:, 0], cvar_errors=errors[:, 1]) if len(errors) else result


def revalues_once(model: Model) -> bool:
    """Tell whether a day's scenario is the same in every window, so that at fixed levels one P&L series serves all."""
    return isinstance(model, Historical) and model.weighting != "volatility"


def realised_pnl(portfolio: Portfolio, days: Integers) -> Floats:
    """Give the P&L of the same positions from each of the rows `days` to the next."""
    return portfolio.scenario_pnl(portfolio.market.levels[days], portfolio.market.changes[days])


def _historical(
    portfolio: Portfolio, model: Historical, confidence: float, days: Integers, starts: Integers, windows: Floats
) -> Forecasts:
    """Read many days at a time, as many as stay in the processor's cache."""
    window = windows.shape[1]
    reading, is_new = historical_reading(model, window), np.ones(len(days), bool)
    reads_levels = any(part.positions.reads_levels or part.fx_columns.max() >= 0 for part in portfolio.parts)
    if not revalues_once(model) or (reads_levels and (days != days[0]).any()):
        batches = _revalued_windows(portfolio, model, days, starts, windows)
    else:
        daily = portfolio.scenario_pnl(portfolio.market.levels[days[0]], portfolio.market.changes)
        if model.quantile and not model.relative:
            is_new = _tail_may_change(daily, starts, window, math.ceil(tail_size(window, confidence)) + 1)
        new_starts, samples = starts[is_new], sliding_window_view(daily, window)
        batches = (samples[new_starts[run]] for run in blocks(len(new_starts), window, _CACHED_CELLS))
    tails, warnings = zip(*(reading.tail(reading.losses(pnl), confidence) for pnl in batches), strict=True)
    var, cvar = np.concatenate([(tail.var, tail.cvar) for tail in tails], axis=1)[:, np.cumsum(is_new) - 1]
    return Forecasts(var, cvar, _first_of_each(sum(warnings, ())))


def _revalued_windows(
    portfolio: Portfolio, model: Historical, days: Integers, starts: Integers, windows: Floats
) -> Iterator[Floats]:
    """Yield [days, window] of scenario P&L."""
    levels, cells = portfolio.market.levels, windows.shape[1] * portfolio.width
    for run in blocks(len(days), cells, _CACHED_CELLS):
        changes = weighted_changes(windows[starts[run]], model)
        if cells <= _CACHED_CELLS:
            yield portfolio.pnl(Move(levels[days[run], None], changes))
        else:
            yield portfolio.scenario_pnl(levels[days[run.start]], changes[0])[None]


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
