"""The cut to the days that a request needs, and the caller's rule for the gaps in them."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Integers, first
from riskmath.errors import InputError, Path, quote
from riskmath.market.data.factors import Series
from riskmath.market.data.history import Need
from riskmath.market.data.market_data import MarketData
from riskmath.market.data.readings import Readings
from riskmath.market.data.report import DataReport, SeriesReport
from riskmath.notices import Code, Notice, Notices

_MOST_NAMED = 5


@dataclass(frozen=True)
class Cut:
    """Days are those of the readings."""

    kept: Flags
    """The days that remain in the history: all, or under `drop` the complete ones."""
    wanted: Flags
    """The days that the request reaches, the dropped among them."""
    cells: Flags
    """[days, factors]: the numbers that count."""
    gaps: Flags
    """[days, factors]: the gaps that were closed."""
    sources: Integers | None
    """[needed days, factors]: under `fill`, the day that each level is taken from."""

    @property
    def needed(self) -> Flags:
        return self.kept & self.wanted

    @property
    def steps(self) -> Flags:
        """Mark the days that a needed change leads into or, over dropped days, through."""
        return _steps(self.needed, self.wanted)


def cut(readings: Readings, data: MarketData, need: Need) -> Cut:
    gaps = _gaps_to_drop(readings) if data.missing == "drop" else readings.gaps
    kept = ~np.asarray(gaps.any(axis=1)) if data.missing == "drop" else np.ones(len(gaps), bool)
    if not kept.any():
        detail = "Found null. Every day has a gap, so dropping them leaves none."
        raise InputError(cell_path(readings, data, int(readings.gaps.argmax())), detail)
    wanted = need.days(kept, readings.timeline.dates)
    # A return belongs to the change into its day, so the first day's does not count.
    cells = np.where(readings.are_returns, _steps(kept & wanted, wanted)[:, None], (kept & wanted)[:, None])
    gaps = gaps & (wanted[:, None] if data.missing == "drop" else cells)
    if data.missing == "drop" or (cell := first(gaps)) is None:
        return Cut(kept, wanted, cells, gaps, None)
    if data.missing == "reject":
        detail = 'Found null. Give a value, or set `missing` to "drop" or "fill".'
        raise InputError(cell_path(readings, data, cell), detail)
    days = np.arange(len(gaps))[:, None]
    sources = np.maximum.accumulate(np.where(np.isnan(readings.levels), -1, days), axis=0)
    if (cell := first(gaps & (sources < 0))) is not None:
        detail = "Found null, with no day before it to fill from. Shorten the `window`, or give the series a proxy."
        raise InputError(cell_path(readings, data, cell), detail)
    np.put_along_axis(cells, sources[wanted], cells[wanted] | ~readings.are_returns, axis=0)
    return Cut(kept, wanted, cells | gaps, gaps, sources[wanted])


def cell_path(readings: Readings, data: MarketData, cell: int) -> Path:
    """Point at the value that was sent for a cell, which is counted through [days, factors]."""
    day, column = divmod(cell, readings.factors.count)
    series = readings.factors.series_at(column)
    path = data.source(series)[0]
    if path[0] == "levels":
        return path
    tenor = () if series.tenors is None else (column - readings.factors.spans[series].start,)
    return (*path, int(readings.timeline.rows[day]), *tenor)


def gap_notices(readings: Readings, days: Cut, data: MarketData, proxies: dict[Series, Series]) -> Notices:
    timeline, needed = readings.timeline, np.flatnonzero(days.needed)
    # The day on which a history of returns opens is not one of the caller's, so no message counts or names it.
    opening = int(timeline.rows[0] < 0 and len(timeline) > 1)
    used = f"The days used run from {timeline.name(max(needed[0], opening))} to {timeline.name(needed[-1])}."
    notices = []
    if days.gaps.any():
        gaps = _by_series(readings, days.gaps)
        worst = int(gaps.sum(axis=0).argmax())
        dropped = data.missing == "drop"
        message = (
            f"{gaps.any(axis=1).sum()} of the {days.wanted[opening:].sum()} days had a gap"
            f"{' and were dropped' if dropped else ', filled as a day without change'}. "
            f"{quote(readings.factors.series[worst].name)} has the most, {gaps[:, worst].sum()}, "
            f"starting at {timeline.name(max(int(gaps[:, worst].argmax()), opening))}. {used}"
        )
        notices.append(Notice(Code.GAPS_DROPPED if dropped else Code.GAPS_FILLED, message))
    steps = days.steps
    counts = {series: readings.proxied[steps, readings.factors.spans[series]].any(axis=1).sum() for series in proxies}
    if most := sorted(filter(counts.__getitem__, counts), key=counts.__getitem__, reverse=True):
        named = ", ".join(
            f"{counts[series]} of {quote(series.name)} from {quote(proxies[series].name)}"
            for series in most[:_MOST_NAMED]
        )
        rest = f", and some of {len(most) - _MOST_NAMED} more series" * (len(most) > _MOST_NAMED)
        notices.append(Notice(Code.GAPS_FILLED, f"Missing changes were taken from proxies: {named}{rest}. {used}"))
    return tuple(notices)


def data_report(
    readings: Readings, days: Cut, data: MarketData, proxies: dict[Series, Series], unused: tuple[str, ...]
) -> DataReport:
    timeline, is_sent = readings.timeline, readings.timeline.rows >= 0
    used = timeline.take(days.needed & is_sent)
    closed = _by_series(readings, days.gaps).sum(axis=0)
    proxied = _by_series(readings, readings.proxied & days.steps[:, None]).sum(axis=0)
    counted = np.where(readings.are_returns & (data.missing != "drop"), days.cells, days.wanted[:, None])
    nulls = _by_series(readings, np.isnan(readings.sent) & counted & is_sent[:, None])

    def describe(place: int, series: Series) -> SeriesReport:
        gaps = timeline.take(nulls[:, place])
        return SeriesReport(
            name=series.name,
            kind=series.kind.name,
            risk_class=series.risk_class,
            filled=int(closed[place]) * (data.missing == "fill"),
            dropped=int(closed[place]) * (data.missing == "drop"),
            proxied=int(proxied[place]),
            proxy=proxies[series].name if series in proxies else None,
            gap_indexes=gaps.rows,
            gap_dates=gaps.dates,
        )

    return DataReport(
        days=len(used),
        days_dropped=int((days.wanted & ~days.kept).sum()),
        first_index=int(used.rows[0]),
        last_index=int(used.rows[-1]),
        first_date=None if used.dates is None else used.dates[0],
        last_date=None if used.dates is None else used.dates[-1],
        series=tuple(describe(place, series) for place, series in enumerate(readings.factors.series)),
        unused=unused,
    )


def _gaps_to_drop(readings: Readings) -> Flags:
    """A series of returns that starts late opens on the day before its first. The days before that are its gaps."""
    gaps = readings.gaps.copy()
    for column in np.flatnonzero(readings.are_returns & gaps[1:2].any(axis=0)):
        if (opening := first(~gaps[1:, column])) is not None:
            gaps[opening, column] = False
        gaps[0, column] = True
    return gaps


def _steps(needed: Flags, wanted: Flags) -> Flags:
    days = np.flatnonzero(needed)
    steps = np.append(False, wanted[1:] & wanted[:-1])
    steps[: days[0] + 1] = steps[days[-1] + 1 :] = False
    return steps


def _by_series(readings: Readings, marks: Flags) -> Flags:
    """Turn [days, factors] into [days, series], where a curve is marked if any of its tenors is."""
    starts = [span.start for span in readings.factors.spans.values()]
    return np.logical_or.reduceat(marks, starts, axis=1) if starts else marks
