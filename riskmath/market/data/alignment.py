"""From the data as sent to a history: drop the series that nobody holds, cut to the days needed, and then check."""

from dataclasses import replace

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, first
from riskmath.curves import ZeroCurve, bootstrap_par_yields
from riskmath.errors import InputError, within
from riskmath.market.data.checks import as_of_notices, history_notices, percentage_notices, require_values
from riskmath.market.data.factors import PNL, CurveFactors, Factors, changes_between
from riskmath.market.data.gaps import Cut, cut, data_report, gap_notices
from riskmath.market.data.history import History, Need, Timeline
from riskmath.market.data.market_data import MarketData
from riskmath.market.data.readings import Readings, find_proxies, read
from riskmath.market.data.report import DataReport, SeriesReport
from riskmath.market.data.statistics import covariance_from
from riskmath.notices import Code, notice_if


def align(
    data: MarketData, offered: Factors, held: Factors, vectors: Floats | None, need: Need, repair_correlation: bool
) -> History:
    """Give the history of the `held` among the `offered` series. `vectors` is [changes as sent, P&L vectors held]."""
    quoted = Factors(tuple(series for series in held.series if series.kind is not PNL))
    proxies = find_proxies(data, offered, quoted.series)
    used = {*quoted.series, *proxies.values()}
    factors = Factors(tuple(series for series in offered.series if series in used))
    timeline = _timeline(data, factors, with_vectors=vectors is not None)
    readings = read(data, factors, timeline, proxies)
    days = cut(readings, data, need)
    require_values(readings, days, data)
    history = _history(readings, days, data)
    if vectors is not None:
        # A dropped day's P&L is added to that of the next day kept, as its change is.
        kept = np.flatnonzero(days.kept)
        changes = np.add.reduceat(vectors[: kept[-1]], kept[:-1], axis=0) if len(kept) > 1 else vectors[:0]
        changes[~_joined(days)] = np.nan
        history = history.with_series(held.series[len(quoted.series) :], changes)
    warnings = percentage_notices(readings, days, data) + gap_notices(readings, days, data, proxies)
    warnings += history_notices(history, need) + as_of_notices(timeline, data.as_of)
    history = _without_proxies(history, held)
    if data.statistics:
        with within("statistics"):
            covariance, repairs = covariance_from(data.statistics, offered, history, repair_correlation)
        history, warnings = replace(history, covariance=covariance), warnings + repairs
    if need.with_report:
        unused = tuple(series.name for series in offered.series if series not in used and series.kind is not PNL)
        history = replace(history, report=data_report(readings, days, data, proxies, unused))
    return replace(history, warnings=warnings)


def history_of_changes(factors: Factors, changes: Floats, need: Need) -> History:
    """Make a history of [changes, factors] that come with no market: a portfolio's own series, or P&L vectors.

    Nulls at the start, which is where a table of returns has them, are dropped.
    """
    gaps = np.asarray(np.isnan(changes).any(axis=1))
    if (opening := first(~gaps)) is None:
        raise InputError((0,), "Found null, and so is every other value.")
    start = opening if need.changes is None else max(opening, len(changes) - need.changes)
    if (gap := first(gaps[start:])) is not None:
        raise InputError(
            (start + gap,), "Found null. Only nulls at the start of this series are dropped. Give a value."
        )
    needed = changes[opening:].copy()
    needed[: start - opening] = np.nan
    timeline = Timeline(np.arange(opening - 1, len(changes)))
    history = History(factors, np.ones((len(timeline), factors.count)), needed, timeline)
    dropped = opening if need.changes is None else 0
    message = (
        f"The first {opening} values of `{factors.series[0].name}` are null and were dropped. "
        f"The days used run from index {start} to index {len(changes) - 1}."
    )
    warnings = notice_if(dropped, Code.GAPS_DROPPED, message) + history_notices(history, need)
    if not need.with_report:
        return replace(history, warnings=warnings)
    listed = tuple(
        SeriesReport(series.name, series.kind.name, series.risk_class, 0, dropped, 0, None, np.arange(dropped), None)
        for series in factors.series
    )
    report = DataReport(len(changes) - start, dropped, start, len(changes) - 1, None, None, listed, ())
    return replace(history, warnings=warnings, report=report)


def _timeline(data: MarketData, factors: Factors, with_vectors: bool) -> Timeline:
    """Sort the days, and leave out those after `as_of`."""
    rows = np.arange(data.days) if data.dates is None else np.argsort(data.dates)
    if data.dates is not None and data.as_of is not None:
        rows = rows[data.dates[rows] <= data.as_of]
        if not len(rows):
            raise InputError(("as_of",), f"Found {data.as_of}, but the history starts on {data.dates.min()}.")
    dates = None if data.dates is None else data.dates[rows]
    if not _counts_first_return(data, factors, int(rows[0]), with_vectors):
        return Timeline(rows, dates)
    return Timeline(np.append(-1, rows), None if dates is None else np.append(np.datetime64("NaT", "D"), dates))


def _counts_first_return(data: MarketData, factors: Factors, first_row: int, with_vectors: bool) -> bool:
    """n returns are n changes, but n levels are one fewer. Levels that nobody holds cost only a null return."""
    if not data.returns or not data.has_level_history:
        return bool(data.returns)
    return not with_vectors and all(
        data.gives_returns(series) and not np.isnan(data.returns[series.name][first_row]) for series in factors.series
    )


def _history(readings: Readings, days: Cut, data: MarketData) -> History:
    factors, needed = readings.factors, days.needed

    def closed(table: Floats) -> Floats:
        """Give [kept days, factors], with gaps filled, par yields made zero rates, and NaN where nothing is needed."""
        levels = table[needed] if days.sources is None else np.take_along_axis(table, days.sources, axis=0)
        for curve in factors.curves():
            if data.curves[curve.name].quote == "par":
                levels[:, curve.columns] = _zero_rates(curve, levels, readings.timeline.rows[needed])
        if needed[days.kept].all():
            return levels
        whole = np.full((days.kept.sum(), factors.count), np.nan)
        whole[needed[days.kept]] = levels
        return whole

    levels = closed(readings.levels)
    changes = changes_between(levels if readings.index is readings.levels else closed(readings.index), factors.by_ratio)
    for column in np.flatnonzero(readings.are_returns):
        levels[:, column] *= data.levels.get(factors.names[column], 1.0) / levels[-1, column]
    return History(factors, levels, changes, readings.timeline.take(days.kept), data.period_days)


def _joined(days: Cut) -> Flags:
    needed = days.needed[days.kept]
    return np.asarray(needed[1:] & needed[:-1])


def _without_proxies(history: History, held: Factors) -> History:
    """A series that served only as a proxy has done its work, and is no factor of the portfolio."""
    if len(held.series) == len(history.factors.series):
        return replace(history, factors=held)
    columns = history.factors.columns_of(held.series)
    return replace(history, factors=held, levels=history.levels[:, columns], changes=history.changes[:, columns])


def _zero_rates(curve: CurveFactors, levels: Floats, rows: Integers) -> Floats:
    try:
        return bootstrap_par_yields(ZeroCurve(curve.tenors, levels[:, curve.columns], curve.compounding)).rates
    except InputError as error:
        # The bootstrap saw the days sorted; point at the row as the caller sent it.
        field, *cell = error.path
        place = (int(rows[int(cell[0])]), cell[1]) if cell else ()
        raise InputError(("curves", curve.name, field, *place), error.detail) from error
