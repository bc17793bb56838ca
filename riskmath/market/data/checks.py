"""Every check of a history's values and dates. Each sees only the series that are used, on the days that are needed."""

from collections.abc import Callable

import numpy as np

from riskmath.arrays import Flags, Floats, first
from riskmath.errors import InputError, pointer, quote
from riskmath.market.data.factors import ABSOLUTE_PRICE, PRICE, RATE, SPREAD, VOLATILITY, Series
from riskmath.market.data.gaps import Cut, cell_path
from riskmath.market.data.history import History, Need, Timeline
from riskmath.market.data.market_data import MarketData
from riskmath.market.data.readings import LARGEST_LOG_GROWTH, LARGEST_LOG_RETURN, Readings
from riskmath.notices import Code, Notice, Notices, notice_if

STALE_RUN = 10
_JUMP_BELOW, _JUMP_ABOVE, _JUMP_MEDIANS = 0.6, 1.67, 15
_VOLATILITY_JUMP = 10
"""An implied volatility can double in a day, as the VIX did in February 2018."""
_RATE_TO_ZERO = 0.003
"""A rate can well be cut to 0 by a quarter of a point."""
_HOLE_DAYS, _HOLE_STEPS = 14, 5
_LATE_STEPS = 2
_COARSE_STEP_DAYS = 5
_DAY = np.timedelta64(1, "D")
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
    sizes = np.abs(np.log(readings.levels[:, readings.are_returns][days.needed]))
    if (column := first(sizes.max(axis=0, initial=0) > LARGEST_LOG_GROWTH - 1)) is not None:
        path, _ = data.source(factors.series_at(int(np.flatnonzero(readings.are_returns)[column])))
        detail = "These returns compound beyond any price. Send decimals, where 0.05 is 5%, and prices in `prices`."
        raise InputError(path, detail)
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
    return _stale_notices(history) + _jump_notices(history) + _zero_notices(history) + _date_notices(history, need)


def as_of_notices(timeline: Timeline, as_of: np.datetime64 | None) -> Notices:
    """Warn if the days that were sent stop well short of `as_of`, as those of a feed that has died do."""
    if as_of is None or timeline.dates is None:
        return ()
    dates = timeline.dates[timeline.rows >= 0]
    usual = np.median(np.diff(dates) / _DAY) if len(dates) > 1 else 1
    is_late = (as_of - dates[-1]) / _DAY > max(_HOLE_DAYS, _LATE_STEPS * usual)
    message = f"`market.as_of` is {as_of}, but the last day up to then is {dates[-1]}. The figures are that day's."
    return notice_if(is_late, Code.SUSPECT_VALUE, message)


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
    changes, factors = history.changes, history.factors
    jumps = ((changes < _JUMP_BELOW - 1) | (changes > _JUMP_ABOVE - 1)) & factors.of_kind(PRICE)
    jumps |= ((changes < 1 / _VOLATILITY_JUMP - 1) | (changes > _VOLATILITY_JUMP - 1)) & factors.of_kind(VOLATILITY)

    def fault(change: int, column: int) -> str:
        return f"goes to {1 + changes[change, column]:.3g} times the day before at {history.timeline.name(change + 1)}"

    advice = "That may be a split or a wrong unit. It was used as sent."
    return series_notices(history, _far_beyond_usual(changes, jumps), fault, advice)


def _zero_notices(history: History) -> Notices:
    """Exports often write 0 for a day without a quote. Where a series may truly be 0, only the leap gives it away."""
    changes, factors, is_zero = history.changes, history.factors, history.levels == 0
    if not is_zero.any():
        return ()
    rates = (factors.of_kind(RATE) | factors.of_kind(SPREAD)) & (np.abs(changes) > _RATE_TO_ZERO)
    leaps = (is_zero[1:] | is_zero[:-1]) & (rates | factors.of_kind(ABSOLUTE_PRICE))

    def fault(change: int, column: int) -> str:
        day = change + int(is_zero[change + 1, column])
        return f"is exactly 0 at {history.timeline.name(day)}, {abs(changes[change, column]):.3g} from its neighbour"

    advice = "If that marks a missing quote, send null. It was used as sent."
    return series_notices(history, _far_beyond_usual(changes, leaps), fault, advice)


def _far_beyond_usual(changes: Floats, marks: Flags) -> Flags:
    """Keep the marks of the changes that are many times their series' median size."""
    suspect, kept = np.flatnonzero(marks.any(axis=0) & ~np.isnan(changes).all(axis=0)), np.zeros_like(marks)
    if len(suspect):
        sizes = np.abs(changes[:, suspect])
        kept[:, suspect] = marks[:, suspect] & (sizes > _JUMP_MEDIANS * np.nanmedian(sizes, axis=0))
    return kept


def _date_notices(history: History, need: Need) -> Notices:
    if history.dates is None or not history.factors.count:
        return ()
    steps = np.diff(history.dates) / _DAY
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
