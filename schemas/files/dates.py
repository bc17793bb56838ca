"""Dates as people write them. The order of day and month is settled once, for the whole file."""

import datetime
import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from riskmath.arrays import Days
from riskmath.errors import quote
from schemas.files.cells import GAPS, Column
from schemas.files.options import Reading

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: month for month, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, 4, None)}
_TIME = r"(?:(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[AP]M)? ?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_FORMS = [
    re.compile(form + _TIME, re.ASCII | re.IGNORECASE)
    for form in (
        r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)",
        r"(?P<first>\d\d?)([-/.]) ?(?P<second>\d\d?)\2 ?" + _YEAR,
        r"(?P<day>\d\d?)[-/. ]*(?P<name>[a-z]{3,9})[-/., ]*" + _YEAR,
        r"(?P<name>[a-z]{3,9})[-. ]+(?P<day>\d\d?)[-, ]+" + _YEAR,
        r"(?P<year>(?:19|20|21)\d\d)(?P<month>0[1-9]|1[0-2])(?P<day>[0-3]\d)",
    )
]


def looks_like_date(text: str, compact: bool = False) -> bool:
    """`compact` also takes 20241231, which could as well be an amount."""
    return _fields(text) is not None and (compact or not text.isdigit())


def settle_date_order(columns: Sequence[Column], reading: Reading) -> None:
    """The first date that fits only one order decides. If none does, any that differs by the order is refused."""
    reading.date_order = reading.date_order or reading.options.date_order
    if reading.date_order:
        return
    doubtful = None
    for column in (column for column in columns if _iso_days(column) is None):
        for text in column.distinct():
            if "first" in (fields := _fields(text) or {}):
                one, other = int(fields["first"]), int(fields["second"])
                if (one > 12) != (other > 12):
                    reading.date_order = "dmy" if one > 12 else "mdy"
                    return
                doubtful = doubtful or ((column, text) if one != other and one <= 12 else None)
    if doubtful:
        column, text = doubtful
        both = f"Found {quote(text)}, and every date in the file fits both day first and month first."
        detail = f'{both} Set {reading.option("date_order")} to "dmy" or "mdy".'
        raise column.refusal(column.texts().index(text).as_py(), detail)


def read_dates(column: Column, reading: Reading) -> Days:
    """Give NaT for a gap. A time is dropped, and its zone is not converted."""
    if (days := _iso_days(column)) is not None:
        return days
    settle_date_order([column], reading)
    is_ordered: set[bool] = set()

    def read(text: str) -> np.datetime64 | None:
        if text.casefold() in GAPS:
            return None
        if (fields := _fields(text)) is None:
            raise ValueError(f"Found {quote(text)}. Expected a date such as 2024-12-31, 31.12.2024 or 31-Dec-2024.")
        # A spreadsheet that opens dates of the other order converts those that it can, wrongly, and leaves the rest.
        is_ordered.add("first" in fields)
        if len(is_ordered) > 1:
            raise ValueError(f"Found {quote(text)} below dates of another form. Write the whole column in one form.")
        return np.datetime64(_day(text, fields, reading), "D")

    return column.convert(read, "datetime64[D]")


def _iso_days(column: Column) -> Days | None:
    """Read a column of plain ISO dates at once, which is the usual case."""
    try:
        days = np.asarray(column.texts().cast(pa.date32()).to_numpy(zero_copy_only=False))
    except pa.ArrowInvalid:
        return None
    return None if (days < np.datetime64(datetime.date.min)).any() else days


def _fields(text: str) -> dict[str, str] | None:
    for form in _FORMS:
        if match := form.fullmatch(text):
            fields = match.groupdict()
            return fields if fields.get("name", "may").lower() in _MONTHS else None
    return None


def _day(text: str, fields: dict[str, str], reading: Reading) -> datetime.date:
    year, order = int(fields["year"]), ""
    if len(fields["year"]) == 2:
        if (start := reading.options.first_year) is None:
            raise ValueError(f"Found {quote(text)}, with no century. Set {reading.option('first_year')}, as to 1970.")
        year = start + (year - start) % 100
    if "first" in fields:
        day, month = (int(fields[name]) for name in ("first", "second")[:: -1 if reading.date_order == "mdy" else 1])
        order = f" in the file's order, {reading.date_order}" if reading.date_order else ""
    else:
        day, month = int(fields["day"]), _MONTHS[fields["name"].lower()] if "name" in fields else int(fields["month"])
    try:
        return datetime.date(year, month, day)
    except ValueError:
        raise ValueError(f"Found {quote(text)}, which is no day of the calendar{order}.") from None
