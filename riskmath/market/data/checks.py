"""Every check of a history's values and dates. Each sees only the series that are used, on the days that are needed."""

from collections.abc import Callable

import numpy as np

from riskmath.arrays import Flags, Floats, first
from riskmath.errors import InputError, pointer, quote
from riskmath.market.data.factors import PRICE, RATE, SPREAD, Series
from riskmath.market.data.gaps import Cut, cell_path
from riskmath.market.data.history import History, Need
from riskmath.market.data.market_data import MarketData
from riskmath.market.data.readings import LARGEST_LOG_RETURN, Readings
from riskmath.notices import Code, Notice, Notices, notice_if

STALE_RUN = 10
_JUMP_BELOW, _JUMP_ABOVE, _JUMP_MEDIANS = 0.6, 1.67, 15
_HOLE_DAYS, _HOLE_STEPS = 14, 5
_COARSE_STEP_DAYS = 5
_CALENDAR_DAYS_A_TRADING_DAY = 1.45
_MOST_NAMED = 5


def require_values(readings: Readings, days: Cut, data: MarketData) -> None:
    """Refuse a number that its kind of series cannot hold."""
    factors = readings.factors
    bounds = np.array([_bounds(series, data) for series in factors.series]).reshape(-1, 2)[factors.owners]
    wrong = days.cells & ((readings.sent < bounds[:, 0]) | (readings.sent > bounds[:, 1]))
    if (cell := first(wrong)) is not None:
        expected = _expected(factors.series_at(cell % factors.count), data)
        raise InputError(cell_path(readings, data, cell), f"Found {readings.sent.flat[cell]:g}. Expected {expected}")
    for series in factors.series if data.returns else ():
        if data.gives_returns(series) and (level := data.levels.get(series.name, 1.0)) < PRICE.lowest:
            raise InputError(("levels", series.name), f"Found {level:g}. Expected a price above 0.")


def percentage_notices(readings: Readings, days: Cut, data: MarketData) -> Notices:
    """Warn of a rate over 50% or a return over 100% in size, once for each group of series."""
    factors, notices = readings.factors, []
    for columns, largest in ((factors.of_kind(RATE), 0.5), (factors.of_kind(SPREAD), 0.5), (readings.are_returns, 1)):
        if columns.any() and (cell := first(days.cells & columns & (np.abs(readings.sent) > largest))) is not None:
            value, place = readings.sent.flat[cell], pointer(("market", *cell_path(readings, data, cell)))
            message = f"{place} is {value}, which means {value * 100:.12g}%. For {value}%, send {value / 100:.12g}."
            notices.append(Notice(Code.LOOKS_LIKE_PERCENTAGE, message))
    return tuple(notices)


def history_notices(history: History, need: Need) -> Notices:
    """Warn of what is legal, but is more often a fault in the data than a fact of the market."""
    return _stale_notices(history) + _jump_notices(history) + _date_notices(history, need)


def stale_runs(changes: Floats) -> Flags | None:
    """Mark, in [..., days, factors], where each run of `STALE_RUN` zero changes starts. Give None if there is none."""
    runs, length = changes == 0, 1
    while length < STALE_RUN and runs.any():
        reach = min(length, STALE_RUN - length)
        runs, length = runs[..., reach:, :] & runs[..., :-reach, :], length + reach
    return runs if runs.any() else None


def series_notices(history: History, marks: Flags, fault: Callable[[int, int], str], advice: str) -> Notices:
    """Warn once of the factors that are marked in [changes, factors]. `fault` words a factor's first marked change."""
    columns = np.flatnonzero(marks.any(axis=0)).tolist()
    if not columns:
        return ()
    names = history.factors.names
    named = (f"{quote(names[at])} {fault(int(marks[:, at].argmax()), at)}." for at in columns[:_MOST_NAMED])
    rest = f" So do {len(columns) - _MOST_NAMED} more series." * (len(columns) > _MOST_NAMED)
    return (Notice(Code.SUSPECT_VALUE, f"{' '.join(named)}{rest} {advice}"),)


def _bounds(series: Series, data: MarketData) -> tuple[float, float]:
    if not data.gives_returns(series):
        return series.kind.lowest, series.kind.highest
    return (-LARGEST_LOG_RETURN, LARGEST_LOG_RETURN) if data.return_type == "log" else (np.nextafter(-1, 0), np.inf)


def _expected(series: Series, data: MarketData) -> str:
    if data.gives_returns(series):
        size = f"within {LARGEST_LOG_RETURN:g} of 0" if data.return_type == "log" else "above -1"
        return f"a {data.return_type} return {size}, as a decimal: 0.05 is 5%."
    if series.tenors is not None:
        return "a rate above -1 and at most 100, as a decimal: 0.05 is 5%."
    hint = ' If it can be 0 or less, give it `"change": "absolute"` in `market.factors`.' * (series.kind is PRICE)
    return f"a {series.kind.name} of at least {series.kind.lowest:g}, or null for a gap.{hint}"


def _stale_notices(history: History) -> Notices:
    if (runs := stale_runs(history.changes)) is None:
        return ()

    def fault(change: int, column: int) -> str:
        length = int(np.append(history.changes[change:, column] != 0, True).argmax())
        return f"has {length} zero changes running, from {history.timeline.name(change + 1)}"

    advice = "Such a series is stale or dead, and its risk is understated."
    return series_notices(history, runs & history.factors.goes_stale, fault, advice)


def _jump_notices(history: History) -> Notices:
    changes = history.changes
    jumps = ((changes < _JUMP_BELOW - 1) | (changes > _JUMP_ABOVE - 1)) & history.factors.of_kind(PRICE)
    if not (suspect := jumps.any(axis=0)).any():
        return ()
    sizes = np.abs(changes[:, suspect])
    jumps[:, suspect] &= sizes > _JUMP_MEDIANS * np.nanmedian(sizes, axis=0)

    def fault(change: int, column: int) -> str:
        return f"goes to {1 + changes[change, column]:.3g} times the day before at {history.timeline.name(change + 1)}"

    return series_notices(history, jumps, fault, "That may be a split or a wrong unit. It was used as sent.")


def _date_notices(history: History, need: Need) -> Notices:
    if history.dates is None or not history.factors.count:
        return ()
    steps = np.diff(history.dates) / np.timedelta64(1, "D")
    steps[np.isnan(history.changes[:, 0])] = np.nan
    if np.isnan(steps).all():
        return ()
    usual, notices = float(np.nanmedian(steps)), list[Notice]()
    holes = steps > max(_HOLE_DAYS, _HOLE_STEPS * usual)
    if (hole := first(holes)) is not None:
        others = f" There are {holes.sum() - 1} more such holes." * int(holes.sum() > 1)
        message = (
            f"The dates go from {history.dates[hole]} to {history.dates[hole + 1]}, {steps[hole]:.0f} days where the "
            f"usual step is {usual:g}. That change counts as one step's.{others}"
        )
        notices.append(Notice(Code.SUSPECT_VALUE, message))
    period = history.period_days
    fits = usual < _COARSE_STEP_DAYS if period == 1 else 0.65 < usual / (period * _CALENDAR_DAYS_A_TRADING_DAY) < 1.35
    message = (
        f"Up to {history.dates[-1]}, the dates are usually {usual:g} days apart, but `market.period_days` is {period} "
        "and `horizon_days` counts trading days. Send 1 for daily data, 5 for weekly and 21 for monthly."
    )
    # A replay takes the change over its whole range, however many steps that has.
    return (*notices, *notice_if(not fits and not need.replays, Code.SUSPECT_VALUE, message))
