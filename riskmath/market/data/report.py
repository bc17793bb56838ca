"""Which days and series a figure rests on, and what was done about their gaps."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Days, Integers


@dataclass(frozen=True)
class SeriesReport:
    name: str
    kind: str
    risk_class: str
    filled: int
    dropped: int
    proxied: int
    proxy: str | None
    gap_indexes: Integers
    gap_dates: Days | None


@dataclass(frozen=True)
class DataReport:
    days: int
    days_dropped: int
    first_index: int
    last_index: int
    first_date: np.datetime64 | None
    last_date: np.datetime64 | None
    series: tuple[SeriesReport, ...]
    unused: tuple[str, ...]
