"""The factors that a portfolio uses, day by day, and which of those days a request needs."""

from dataclasses import dataclass, replace

import numpy as np

from riskmath.arrays import Days, Flags, Floats, Integers
from riskmath.market.data.factors import Factors, Series
from riskmath.market.data.report import DataReport
from riskmath.notices import Notices


@dataclass(frozen=True)
class Period:
    start: np.datetime64
    end: np.datetime64


@dataclass(frozen=True)
class Need:
    """The days that a request reads. Nothing on any other day is checked, or can change a figure."""

    changes: int | None = None
    """How many of the latest changes, or None for the whole history. Today's levels are always read."""
    replays: tuple[Period, ...] = ()
    """Periods whose change from their first day to their last is read."""
    windows: tuple[Period, ...] = ()
    """Periods in which the change into each day is read, so the day before them too."""
    with_report: bool = False

    def days(self, complete: Flags, dates: Days | None) -> Flags:
        """Mark the days to read, among them the incomplete ones that would have been read."""
        kept = np.flatnonzero(complete)
        if self.changes is None or self.changes >= len(kept):
            return np.ones(len(complete), bool)
        wanted = np.arange(len(complete)) >= kept[-self.changes - 1]
        if dates is None:
            return np.asarray(wanted)
        for period in self.replays + self.windows:
            wanted |= (dates >= period.start) & (dates <= period.end)
        for period in self.windows:
            opening = int(np.argmax(dates >= period.start))
            wanted[kept[kept < opening].max(initial=0) : opening] = True
        return np.asarray(wanted)


@dataclass(frozen=True)
class Timeline:
    """Days, oldest first."""

    rows: Integers
    """Where each stands in the series as sent. A history of returns opens on a day before its first, which is -1."""
    dates: Days | None = None

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, days: Integers | Flags) -> "Timeline":
        return Timeline(self.rows[days], None if self.dates is None else self.dates[days])

    def name(self, day: int) -> str:
        """Name a day for the caller: by its date, or else by its index."""
        if self.rows[day] < 0:
            return "the day before the first return"
        return f"index {self.rows[day]}" if self.dates is None else str(self.dates[day])


@dataclass(frozen=True)
class Covariance:
    """One step's changes: their means, and `root` [shocks, factors] with root.T @ root their covariance.

    Holding the root spares a factors x factors matrix, and makes a singular covariance no special case.
    """

    means: Floats
    root: Floats

    def only(self, moving: Flags) -> "Covariance":
        return Covariance(self.means * moving, self.root * moving)


@dataclass(frozen=True)
class History:
    """`levels` is [days, factors], and `changes[i]` leads from day i to day i + 1. What was not needed is NaN."""

    factors: Factors
    levels: Floats
    changes: Floats
    timeline: Timeline
    period_days: int = 1
    """The trading days in one step."""
    covariance: Covariance | None = None
    """The caller's statistics, in place of changes."""
    warnings: Notices = ()
    report: DataReport | None = None

    @property
    def dates(self) -> Days | None:
        return self.timeline.dates

    @property
    def today(self) -> Floats:
        return np.asarray(self.levels[-1])

    def with_series(self, series: tuple[Series, ...], changes: Floats) -> "History":
        """Add factors that have [changes, factors] but no level."""
        return replace(
            self,
            factors=Factors(self.factors.series + series),
            levels=np.column_stack([self.levels, np.zeros((len(self.levels), len(series)))]),
            changes=np.column_stack([self.changes, changes]),
        )
