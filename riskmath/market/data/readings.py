"""The series that are read, side by side and oldest first. Returns become levels here, and proxies close gaps."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats
from riskmath.curves import ZeroCurve
from riskmath.errors import InputError, choices, quote
from riskmath.market.data.factors import Factors, Series, changes_between
from riskmath.market.data.history import Timeline
from riskmath.market.data.market_data import MarketData

LARGEST_LOG_RETURN = 50.0
LARGEST_LOG_GROWTH = 300.0
"""How far chained returns may lead from today's level. Within it, no ratio of two levels overflows."""


@dataclass(frozen=True)
class Readings:
    """Each table is [days, factors]."""

    factors: Factors
    timeline: Timeline
    sent: Floats
    """The caller's numbers, be they levels or returns."""
    levels: Floats
    index: Floats
    """Levels from which the changes are taken. They differ from `levels` once a proxy's changes have stood in."""
    gaps: Flags
    """The nulls that no proxy made good."""
    proxied: Flags
    """Whether the change into that day is a proxy's."""
    are_returns: Flags
    """[factors]"""


def find_proxies(data: MarketData, offered: Factors, held: Iterable[Series]) -> dict[Series, Series]:
    """Give the proxy of each series that has one. A proxy's own proxy comes before it."""
    named: dict[str, list[Series]] = {}
    for series in offered.series if data.factors else ():
        named.setdefault(series.name, []).append(series)
    proxies: dict[Series, Series] = {}
    for series in held:
        chain: dict[Series, Series] = {}
        while series not in proxies and (proxy := data.terms(series.name).proxy) and named[series.name][0] is series:
            path = ("factors", series.name, "proxy", "factor")
            if series in chain:
                raise InputError(path, f"Following the proxies from {quote(series.name)} leads back to it.")
            if proxy.factor not in named:
                raise InputError(path, f"{quote(proxy.factor)} is not in `market`. {choices(proxy.factor, named)}")
            alike = [other for other in named[proxy.factor] if _changes_alike(series, other)]
            if not alike:
                detail = "A proxy changes as its series does: both by returns, both by differences, or both as curves."
                raise InputError(path, detail)
            chain[series] = next((other for other in alike if other.kind is series.kind), alike[0])
            series = chain[series]
        proxies |= dict(reversed(chain.items()))
    return proxies


def read(data: MarketData, factors: Factors, timeline: Timeline, proxies: dict[Series, Series]) -> Readings:
    columns = [data.source(series)[1] for series in factors.series]
    sent = np.column_stack(columns)[timeline.rows] if columns else np.zeros((len(timeline), 0))
    are_returns = np.array([data.gives_returns(series) for series in factors.series], bool)[factors.owners]
    gaps, proxied = np.isnan(sent), np.zeros(sent.shape, bool)
    if not (proxies or are_returns.any()):
        return Readings(factors, timeline, sent, sent, sent, gaps, proxied, are_returns)
    readings = Readings(factors, timeline, sent, sent.copy(), sent.copy(), gaps, proxied, are_returns)
    for series in factors.series:
        if data.gives_returns(series) and series not in proxies:
            _from_returns(readings, series, data, np.full((len(sent) - 1, 1), np.nan))
    for series, proxy in proxies.items():
        stand_in = _stand_in(readings, series, proxy, data)
        if data.gives_returns(series):
            _from_returns(readings, series, data, stand_in)
        else:
            _bridge_gaps(readings, series, stand_in)
    return readings


def _changes_alike(series: Series, proxy: Series) -> bool:
    return series.kind.by_ratio == proxy.kind.by_ratio and (series.tenors is None) == (proxy.tenors is None)


def _from_returns(readings: Readings, series: Series, data: MarketData, stand_in: Floats) -> None:
    """Chain the returns into levels. A null or impossible one counts as 0 here; the checks see it if it is used."""
    span = readings.factors.spans[series]
    sent = readings.sent[1:, span]
    if data.return_type == "log":
        growth = np.where(np.abs(sent) <= LARGEST_LOG_RETURN, sent, 0)
    else:
        growth = np.log1p(np.where(sent > -1, sent, 0))
    readings.proxied[1:, span] = proxied = np.isnan(sent) & ~np.isnan(stand_in)
    readings.gaps[0, span], readings.gaps[1:, span] = False, np.isnan(sent) & ~proxied
    total = np.append(0, np.cumsum(np.where(proxied, np.log1p(stand_in), growth)))
    total = np.clip(total - total[-1], -LARGEST_LOG_GROWTH, LARGEST_LOG_GROWTH)
    readings.levels[:, span] = readings.index[:, span] = np.exp(total)[:, None]


def _stand_in(readings: Readings, series: Series, proxy: Series, data: MarketData) -> Floats:
    """Give beta times each of the proxy's changes, or NaN where it has none or the price would not stay above zero."""
    span, terms = readings.factors.spans[proxy], data.terms(series.name).proxy
    assert terms is not None
    levels = readings.index[:, span]
    if not readings.are_returns[span.start]:
        levels = _possible(levels, proxy)
    changes = terms.beta * changes_between(levels, readings.factors.by_ratio[span])
    changes[readings.gaps[1:, span] | (series.kind.by_ratio & (changes <= -1))] = np.nan
    if series.tenors is None or proxy.tenors is None:
        return changes
    return ZeroCurve(proxy.tenors, changes, "continuous").zero_rates(series.tenors)


def _bridge_gaps(readings: Readings, series: Series, stand_in: Floats) -> None:
    """Carry the levels across each gap by the proxy's changes: forwards, or back from the first level that is known.

    The change out of a gap is missing too, so it is the proxy's, although the level that it leads to stays as sent.
    """
    span, by_ratio = readings.factors.spans[series], series.kind.by_ratio
    levels = _possible(readings.sent[:, span], series)
    unknown = np.isnan(levels)
    if not series.has_level:
        levels[-1] = 1
    # Logarithms let ratios add up as differences do.
    track, steps = (np.log(levels), np.log1p(stand_in)) if by_ratio else (levels, stand_in)
    days = np.flatnonzero(unknown.any(axis=1))
    for day in days[days > 0].tolist():
        np.copyto(track[day], track[day - 1] + steps[day - 1], where=np.isnan(track[day]))
    for day in days[days < len(steps)][::-1].tolist():
        np.copyto(track[day], track[day + 1] - steps[day], where=np.isnan(track[day]))
    surplus = np.diff(track, axis=0) - steps
    readings.proxied[1:, span] = proxied = (unknown[1:] | unknown[:-1]) & ~np.isnan(surplus)
    index = track - np.pad(np.cumsum(np.where(proxied, surplus, 0), axis=0), ((1, 0), (0, 0)))
    readings.levels[:, span], readings.index[:, span] = np.exp([track, index]) if by_ratio else (track, index)
    readings.gaps[:, span] = np.isnan(track)


def _possible(levels: Floats, series: Series) -> Floats:
    return np.where((levels >= series.kind.lowest) & (levels <= series.kind.highest), levels, np.nan)
