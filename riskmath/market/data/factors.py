"""Risk factors: what kind each is, where it stands among the columns, and how it moves.

A price or a volatility is one factor, and a curve is one for each tenor. Factors run along each array's last axis.
"""

import math
from collections import ChainMap
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import accumulate
from typing import Literal

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels
from riskmath.columns import Batch
from riskmath.curves import PERIODS_A_YEAR, Compounding, ZeroCurve
from riskmath.errors import InputError, quote

RiskClass = Literal["commodity", "credit_spread", "equity", "fx", "interest_rate", "other"]


class Use(Enum):
    """What a position's field may name."""

    PRICE = "a price in `market`"
    VOLATILITY = "a volatility in `market`"
    CURVE = "a curve in `market`"
    SPREAD_CURVE = "a spread curve in `market`"
    FACTOR = "a price, a volatility or a curve's tenor in `market`"
    PNL = "a P&L vector"


@dataclass(frozen=True)
class Kind:
    name: str
    use: Use
    by_ratio: bool
    """Whether its change is a simple return. Otherwise it is a difference."""
    risk_class: RiskClass = "other"
    """Its class, unless the caller gives one."""
    goes_stale: bool = False
    """Whether a run of equal values is suspect. A central bank can hold a rate still for years."""
    lowest: float = -math.inf
    highest: float = math.inf


_ABOVE_MINUS_ONE = math.nextafter(-1, 0)

PRICE = Kind("price", Use.PRICE, by_ratio=True, goes_stale=True, lowest=1e-12)
ABSOLUTE_PRICE = Kind("absolute_price", Use.PRICE, by_ratio=False, goes_stale=True)
VOLATILITY = Kind("volatility", Use.VOLATILITY, by_ratio=True, goes_stale=True, lowest=1e-12)
RATE = Kind("curve", Use.CURVE, by_ratio=False, risk_class="interest_rate", lowest=_ABOVE_MINUS_ONE, highest=100)
SPREAD = Kind(
    "spread_curve", Use.SPREAD_CURVE, by_ratio=False, risk_class="credit_spread", lowest=_ABOVE_MINUS_ONE, highest=100
)
PNL = Kind("pnl", Use.PNL, by_ratio=False)
KINDS = (PRICE, ABSOLUTE_PRICE, VOLATILITY, RATE, SPREAD, PNL)


@dataclass(frozen=True, eq=False)
class Series:
    """One named entry of a market."""

    name: str
    kind: Kind
    risk_class: RiskClass = "other"
    tenors: Floats | None = None
    compounding: Compounding = "continuous"
    has_level: bool = True
    """False if only its changes are known. Its level today is then held as 1."""

    @property
    def width(self) -> int:
        return 1 if self.tenors is None else len(self.tenors)

    @property
    def factor_names(self) -> list[str]:
        return [self.name] if self.tenors is None else [f"{self.name}:{tenor:g}" for tenor in self.tenors]


@dataclass(frozen=True)
class Move:
    """Changes applied to levels. Both are [..., factors], and broadcast against each other."""

    levels: Floats
    changes: Floats

    @staticmethod
    def still(levels: Floats) -> "Move":
        return Move(levels, np.zeros_like(levels))


@dataclass(frozen=True)
class CurveFactors:
    name: str
    columns: slice
    tenors: Floats
    compounding: Compounding

    def at(self, levels: Floats) -> ZeroCurve:
        return self._checked(ZeroCurve(self.tenors, levels[..., self.columns], self.compounding))

    def moved(self, move: Move, spread: "CurveFactors | None" = None) -> ZeroCurve:
        """Give the curve after a move, with the moved `spread` curve on top of it."""
        rates = move.levels[..., self.columns] + move.changes[..., self.columns]
        curve = ZeroCurve(self.tenors, rates, self.compounding)
        return self._checked(curve.plus(spread.moved(move)) if spread else curve)

    def _checked(self, curve: ZeroCurve) -> ZeroCurve:
        if (lowest := curve.rates.min()) <= -PERIODS_A_YEAR.get(self.compounding, np.inf):
            detail = f"A scenario takes a rate to {lowest:g}, where nothing can be discounted. Are the rates decimals?"
            raise InputError(("market", "curves", self.name, "rates"), detail)
        return curve


@dataclass(frozen=True)
class Factors:
    """The columns of some series, one series after another."""

    series: tuple[Series, ...]

    @cached_property
    def spans(self) -> dict[Series, slice]:
        ends = accumulate(series.width for series in self.series)
        return {series: slice(end - series.width, end) for series, end in zip(self.series, ends, strict=True)}

    @cached_property
    def owners(self) -> Integers:
        """Give each column's place in `series`."""
        return np.repeat(np.arange(len(self.series)), [series.width for series in self.series])

    @property
    def count(self) -> int:
        return len(self.owners)

    @cached_property
    def names(self) -> Labels:
        """Name each column, a tenor like `CZK:5`."""
        return np.array([name for series in self.series for name in series.factor_names], object)

    @cached_property
    def by_ratio(self) -> Flags:
        return self.of_kind(*(kind for kind in KINDS if kind.by_ratio))

    @cached_property
    def are_absolute_prices(self) -> Flags:
        return self.of_kind(ABSOLUTE_PRICE)

    @cached_property
    def goes_stale(self) -> Flags:
        return self.of_kind(*(kind for kind in KINDS if kind.goes_stale))

    @cached_property
    def has_level(self) -> Flags:
        return np.array([series.has_level for series in self.series], bool)[self.owners]

    @cached_property
    def risk_classes(self) -> Labels:
        return np.array([series.risk_class for series in self.series], object)[self.owners]

    def by_class(self) -> dict[str, Flags]:
        """Mark the factors of each risk class that has any, sorted by name."""
        return {name: self.risk_classes == name for name in sorted(set(self.risk_classes))}

    def of_kind(self, *kinds: Kind) -> Flags:
        names = {kind.name for kind in kinds}
        return np.array([series.kind.name in names for series in self.series], bool)[self.owners]

    def starts(self, use: Use) -> dict[str, int]:
        """Give the first column of each series that a field of this use may name."""
        return self._starts[use]

    def columns_of(self, chosen: Iterable[Series]) -> Integers:
        spans = map(self.spans.__getitem__, chosen)
        return np.array([column for span in spans for column in range(span.start, span.stop)], np.int64)

    def series_at(self, column: int) -> Series:
        return self.series[int(self.owners[column])]

    def curve_at(self, column: int) -> CurveFactors:
        series = self.series_at(column)
        assert series.tenors is not None
        return CurveFactors(series.name, self.spans[series], series.tenors, series.compounding)

    def curves(self) -> list[CurveFactors]:
        """Give the interest-rate curves."""
        return list(map(self.curve_at, self.starts(Use.CURVE).values()))

    def columns_named(self, name: str) -> list[int]:
        """Give the factors that go by a name. `CZK:5`, `CZK:5.0` and, for a month, `CZK:0.0833` each name a tenor."""
        whole = [self.starts(use)[name] for use in (Use.PRICE, Use.VOLATILITY) if name in self.starts(use)]
        curve_name, _, years = name.rpartition(":")
        starts = (self.starts(use).get(curve_name) for use in (Use.CURVE, Use.SPREAD_CURVE))
        tenors = (self._tenor_column(start, years) for start in starts if start is not None)
        return whole or [column for column in tenors if column is not None]

    def locate(self, records: Batch, field: str, use: Use) -> Integers:
        """Give the column that each record names in `field`: for a curve its first, and -1 for none."""
        if use is not Use.FACTOR:
            return records.look_up(field, self.starts(use), use.value)
        names = records.names(field)
        matches = {name: self.columns_named(name) for name in set(names)}
        records.refuse(
            np.array([len(matches[name]) > 1 for name in names]),
            field,
            lambda at: f"Two series in `market` have a factor named {quote(names[at])}. Rename one of them.",
        )
        found = {name: columns[0] for name, columns in matches.items() if columns}
        return records.look_up(field, ChainMap(found, self.starts(use)), use.value)

    @cached_property
    def _starts(self) -> dict[Use, dict[str, int]]:
        starts: dict[Use, dict[str, int]] = {use: {} for use in Use}
        for series, span in self.spans.items():
            starts[series.kind.use][series.name] = span.start
            if series.kind is not PNL:
                starts[Use.FACTOR].update(zip(series.factor_names, range(span.start, span.stop), strict=True))
        return starts

    def _tenor_column(self, start: int, years: str) -> int | None:
        tenors = self.curve_at(start).tenors
        try:
            nearest = int(np.abs(tenors - float(years)).argmin())
        except ValueError:
            return None
        return start + nearest if math.isclose(tenors[nearest], float(years), rel_tol=1e-3) else None


def changes_between(levels: Floats, by_ratio: Flags) -> Floats:
    """Turn [days, factors] of levels into the change from each day to the next."""
    changes = np.diff(levels, axis=0)
    return np.asarray(np.divide(changes, levels[:-1], out=changes, where=by_ratio))


def compound(changes: Floats, by_ratio: Flags, days: int) -> Floats:
    """Turn daily changes into every overlapping change over `days` days."""
    windows = np.lib.stride_tricks.sliding_window_view(changes, days, axis=0)
    growth = np.lib.stride_tricks.sliding_window_view(1 + changes * by_ratio, days, axis=0)
    return np.asarray(np.where(by_ratio, growth.prod(axis=-1) - 1, windows.sum(axis=-1)))
