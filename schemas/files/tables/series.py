"""Histories and single series: a column of dates, which sorts the rows, beside columns of numbers."""

import re
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Days, Floats, Integers, first
from riskmath.errors import Path, choices, quote
from schemas.files.cells import GAPS, Column, plain
from schemas.files.dates import looks_like_date, read_dates
from schemas.files.numbers import has_numbers, read_numbers
from schemas.files.options import FileError, Reading
from schemas.files.tables.headers import refuse_repeats, renamed
from schemas.files.tables.placement import Place, Placement, header_at, row_at
from schemas.files.tenors import read_tenor
from schemas.kit.columnar import as_json

_DATE_HEADER = re.compile(r"(?:^|[\s_-])(?:dates?|datum|datetime|timestamp)(?:$|[\s_-])", re.IGNORECASE)
_CLOSES = ("adj_close", "adjclose", "adjusted_close", "close")


@dataclass(frozen=True)
class History:
    """Series by name, one series, or a curve, oldest first. `values` is [series or tenors, days]."""

    path: Path
    dates: Days | None
    rows: Integers
    """Each day's row in the file, and 0 for a day that it lacks."""
    headers: list[str]
    values: Floats
    names: list[str] | None = None
    tenors: Floats | None = None

    def on(self, dates: Days) -> "History":
        """Spread the history over more dates, with gaps on the days that it lacks."""
        if self.dates is None or len(dates) == len(self.dates):
            return self
        places = np.searchsorted(dates, self.dates)
        rows, values = np.zeros(len(dates), np.int64), np.full((len(self.values), len(dates)), np.nan)
        rows[places], values[:, places] = self.rows, self.values
        return History(self.path, dates, rows, self.headers, values, self.names, self.tenors)

    def placements(self) -> list[Placement]:
        if self.tenors is not None:
            rates = [as_json(day) for day in self.values.T]
            return [
                Placement((*self.path, "tenors"), self.tenors.tolist()),
                Placement((*self.path, "rates"), rates, lambda rest: self._cell(rest, header_at(self.headers, rest))),
            ]
        paths = [self.path] if self.names is None else [(*self.path, name) for name in self.names]
        return [self._series(*entry) for entry in zip(paths, self.values, self.headers, strict=True)]

    def _series(self, path: Path, values: Floats, header: str) -> Placement:
        return Placement(path, values, lambda rest: self._cell(rest, header))

    def _cell(self, rest: Path, header: str | None) -> Place:
        row = row_at(self.rows, rest)
        if row == 0 and self.dates is not None:
            return Place(None, header, f"the day {self.dates[int(rest[0])]}, which the file lacks")
        return Place(row, header)


def read_several(path: Path, columns: list[Column], reading: Reading) -> History:
    days, named = _split(columns, reading)
    named = _numeric(named, reading)
    for name, column in named:
        if not name:
            raise FileError("A column of numbers has no header to name its series.", int(column.rows[0]))
        reading.note_column(column.header, name)
    refuse_repeats(named, reading)
    return _history(path, days, [column for _, column in named], reading, names=[name for name, _ in named])


def read_single(path: Path, columns: list[Column], reading: Reading) -> History:
    days, named = _split(columns, reading)
    column = _pick(str(path[-1]), named, reading)
    for _, other in named:
        reading.note_column(other.header, str(path[-1]) if other is column else "")
    if reading.header_row is None and reading.format != "parquet" and days is None:
        reading.warn("There is no header, so the first row counts as a value.", int(column.rows[0]))
    words = [other for _, other in named if other is not column and not has_numbers(other) and other.distinct()]
    if days is None and words:
        reading.warn("This is not read as dates, so the rows count oldest first as they stand.", None, words[0].header)
    return _history(path, days, [column], reading)


def read_curve(path: Path, columns: list[Column], reading: Reading) -> History:
    days, named = _split(columns, reading)
    by_tenor = []
    for name, column in _numeric(named, reading):
        tenor = read_tenor(name)
        if tenor is None or not has_numbers(column):
            why = "has no rates" if tenor else f"is no tenor, such as 3M, nor mapped in {reading.option('columns')}"
            reading.warn(f"It {why}, and was skipped.", None, column.header)
            reading.note_column(column.header, "")
        else:
            by_tenor.append((tenor, column))
            reading.note_column(column.header, f"{tenor:g}")
    if not by_tenor:
        raise FileError("No column of rates is headed by a tenor, such as 3M, 10 Yr or 0.25.", reading.header_row)
    refuse_repeats([(f"{tenor:g} years", column) for tenor, column in by_tenor], reading)
    by_tenor.sort(key=lambda pair: pair[0])
    tenors = np.array([tenor for tenor, _ in by_tenor])
    return _history(path, days, [column for _, column in by_tenor], reading, tenors=tenors)


def _split(columns: list[Column], reading: Reading) -> tuple[Column | None, list[tuple[str, Column]]]:
    """Find the column of dates. One headed as such must be it: as a series, it would leave the rows unsorted."""
    named = renamed(columns, reading)
    headed = [column for name, column in named if _DATE_HEADER.search(name)]
    dated = [column for _, column in named[:10] if _starts_with_date(column, compact=column is named[0][1])]
    found = list({id(column): column for column in (dated + headed)}.values())
    if len(found) > 1:
        detail = f"The column {quote(found[0].header)} holds dates too. Skip one in {reading.option('columns')}."
        raise FileError(detail, reading.header_row, found[1].header)
    if found:
        reading.note_column(found[0].header, "dates")
    return next(iter(found), None), [(name, column) for name, column in named if not found or column is not found[0]]


def _starts_with_date(column: Column, compact: bool) -> bool:
    cells = [str(cell) for cell in column.cells.slice(0, 5).to_pylist()]
    return any(map(looks_like_date, cells)) or all(looks_like_date(cell, compact) for cell in cells)


def _numeric(named: list[tuple[str, Column]], reading: Reading) -> list[tuple[str, Column]]:
    """Skip the columns of words. One that has only gaps stays, as a series that has ended or not begun."""
    kept = []
    for name, column in named:
        if has_numbers(column) or {text.casefold() for text in column.distinct()} <= GAPS:
            kept.append((name, column))
        else:
            reading.warn("It holds no numbers, and was skipped.", None, column.header)
            reading.note_column(column.header, "")
    if not kept:
        raise FileError("No column holds numbers.")
    return kept


def _pick(field: str, named: list[tuple[str, Column]], reading: Reading) -> Column:
    """Take the column that the caller names, the only one of numbers, the series' namesake, or the close."""
    headers = [column.header for _, column in named]
    if (wanted := reading.options.column) is not None:
        picked = [column for name, column in named if plain(wanted) in (plain(name), plain(column.header))]
        if len(picked) != 1:
            raise FileError(f"{reading.option('column')} must name one column. {choices(wanted, headers)}")
        return picked[0]
    numeric = [(name, column) for name, column in named if has_numbers(column)]
    if not numeric:
        raise FileError("No column holds numbers.")
    for name in (plain(field), *_CLOSES):
        picked = [column for header, column in numeric if len(numeric) == 1 or plain(header.strip("*")) == name]
        if len(picked) == 1:
            return picked[0]
    raise FileError(f"Several columns hold numbers. Set {reading.option('column')}. {choices('', headers)}")


def _history(
    path: Path,
    days: Column | None,
    columns: list[Column],
    reading: Reading,
    names: list[str] | None = None,
    tenors: Floats | None = None,
) -> History:
    values, rows, headers = read_numbers(columns, reading), columns[0].rows, [column.header for column in columns]
    if days is None:
        return History(path, None, rows, headers, values, names, tenors)
    dates = read_dates(days, reading)
    if (blank := first(np.isnat(dates))) is not None:
        raise days.refusal(blank, "The row has no date.")
    order = np.argsort(dates, kind="stable")
    if (repeat := first(np.diff(dates[order]) == np.timedelta64(0))) is not None:
        earlier, later = order[repeat : repeat + 2]
        raise days.refusal(later, f"{dates[later]} is also in row {rows[earlier]}. Each day may appear once.")
    values = values if (np.diff(order) > 0).all() else np.take(values, order, axis=1)
    return History(path, dates[order], rows[order], headers, values, names, tenors)
