"""Market data as a caller sends it, and its alignment into one table of factors."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from riskmath.arrays import Days, Floats, Integers, first
from riskmath.curves import Compounding, ZeroCurve, bootstrap_par_yields
from riskmath.errors import InputError, Path, within
from riskmath.market.data.factors import CurveFactors, Factors, Market
from riskmath.market.data.statistics import Statistics, covariance_from, price_names
from riskmath.notices import Code, Notices, notice_if

Missing = Literal["reject", "drop", "fill"]
Quote = Literal["zero", "par"]


@dataclass(frozen=True)
class CurveData:
    tenors: Floats
    rates: Floats
    compounding: Compounding
    quote: Quote


@dataclass(frozen=True)
class MarketData:
    dates: Days | None
    missing: Missing
    prices: Mapping[str, Floats]
    curves: Mapping[str, CurveData]
    levels: Mapping[str, float]
    statistics: Statistics | None

    def series(self) -> Iterator[tuple[Path, Floats]]:
        """Yield each series with its path. Names are sorted, so that no result depends on their order."""
        yield from ((("prices", name), self.prices[name]) for name in sorted(self.prices))
        yield from ((("curves", name, "rates"), self.curves[name].rates) for name in sorted(self.curves))

    @property
    def price_names(self) -> list[str]:
        return sorted(self.prices or {*self.levels, *price_names(self.statistics, self.curves)})

    @property
    def days(self) -> int:
        return max((len(values) for _, values in self.series()), default=1)


def align(data: MarketData, repair_correlation: bool) -> Market:
    """Sort the days, apply the rule for gaps, bootstrap par yields, and take the daily changes."""
    _require_shapes(data)
    names = data.price_names
    factors = _layout(names, data)
    today = [] if data.prices else [np.array([[data.levels.get(name, 1.0) for name in names]])]
    table = np.column_stack(today * bool(names) + [values for _, values in data.series()] or [np.zeros((1, 0))])
    rows = np.arange(len(table)) if data.dates is None else np.argsort(data.dates)
    levels, rows, warnings = _close_gaps(table[rows], rows, data)
    for curve in factors.curves:
        if data.curves[curve.name].quote == "par":
            levels[:, curve.columns] = _zero_rates(curve, levels, rows)
    changes = np.diff(levels, axis=0)
    changes[:, : len(names)] /= levels[:-1, : len(names)]
    covariance = None
    if data.statistics:
        with within("statistics"):
            covariance, repairs = covariance_from(data.statistics, factors, levels[-1], repair_correlation)
        warnings += repairs
    return Market(factors, levels, changes, None if data.dates is None else data.dates[rows], covariance, warnings)


def _require_shapes(data: MarketData) -> None:
    for name, curve in data.curves.items():
        if curve.rates.shape[1] != len(curve.tenors):
            detail = f"Found {curve.rates.shape[1]} rates for {len(curve.tenors)} tenors. A row is one day's curve."
            raise InputError(("curves", name, "rates", 0), detail)
    is_snapshot = bool(data.statistics or data.levels)
    days = 1 if is_snapshot else data.days if data.dates is None else len(data.dates)
    reason = "With `statistics` or `levels`, a curve has one row" if is_snapshot else f"The history has {days}"
    for path, values in data.series():
        if len(values) != days:
            raise InputError(path, f"Found {len(values)} days. {reason}; in a history, a null marks a gap.")
    if data.dates is not None and not (data.prices or data.curves):
        raise InputError(("dates",), "Found dates, but no `prices` or `curves` for them.")


def _layout(prices: list[str], data: MarketData) -> Factors:
    curves, start = [], len(prices)
    for name, curve in sorted(data.curves.items()):
        curves.append(
            CurveFactors(name, slice(start, start := start + len(curve.tenors)), curve.tenors, curve.compounding)
        )
    unpriced = frozenset(prices).difference(data.prices, data.levels)
    return Factors({name: column for column, name in enumerate(prices)}, tuple(curves), {}, unpriced)


def _close_gaps(table: Floats, rows: Integers, data: MarketData) -> tuple[Floats, Integers, Notices]:
    """`rows` says where each row of the sorted table stands in the request; give those that are kept."""
    gaps = np.isnan(table)
    gapped = np.asarray(gaps.any(axis=1))
    if (day := first(gapped)) is None:
        return table, rows, ()
    count = f"{gapped.sum()} of the {len(table)} days had a gap"
    if data.missing == "reject":
        raise _gap_error(data, rows[day], 'Found null. Give a value, or set `missing` to "drop" or "fill".')
    if data.missing == "drop":
        if gapped.all():
            raise _gap_error(data, rows[0], "Found null. Every day has a gap, so dropping them leaves none.")
        return table[~gapped], rows[~gapped], notice_if(True, Code.GAPS_DROPPED, f"{count} and were dropped.")
    if day == 0:
        raise _gap_error(data, rows[0], "Found null on the first day, which has no day before it to fill from.")
    latest = np.maximum.accumulate(np.where(gaps, 0, np.arange(len(table))[:, None]), axis=0)
    filled = np.take_along_axis(table, latest, axis=0)
    return filled, rows, notice_if(True, Code.GAPS_FILLED, f"{count}, filled from the day before.")


def _gap_error(data: MarketData, row: int, detail: str) -> InputError:
    path, cells = next((path, np.isnan(values[row])) for path, values in data.series() if np.isnan(values[row]).any())
    return InputError((*path, int(row), *([int(cells.argmax())] if cells.ndim else [])), detail)


def _zero_rates(curve: CurveFactors, levels: Floats, rows: Integers) -> Floats:
    try:
        return bootstrap_par_yields(ZeroCurve(curve.tenors, levels[:, curve.columns], curve.compounding)).rates
    except InputError as error:
        # The bootstrap saw the days sorted; point at the row as the caller sent it.
        field, *cell = error.path
        place = (int(rows[int(cell[0])]), cell[1]) if cell else ()
        raise InputError(("curves", curve.name, field, *place), error.detail) from error
