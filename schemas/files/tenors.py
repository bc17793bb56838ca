"""Tenors as a desk writes them, such as `3M`, which stand for numbers of years."""

import re
from dataclasses import replace

import numpy as np

from schemas.files.cells import Column

_TENOR = re.compile(r"(\d+(?:[.,]\d+)?)[ _-]?(d|days?|w|wks?|weeks?|m|mos?|months?|y|yrs?|years?)?", re.IGNORECASE)
_A_YEAR = {"d": 365, "w": 365 / 7, "m": 12, "y": 1}


def read_tenor(text: str) -> float | None:
    """Give the years of `3M`, `1.5 Month`, `10 Yr` or `0.25`."""
    match = _TENOR.fullmatch(text)
    return float(match[1].replace(",", ".")) / _A_YEAR[(match[2] or "y")[0].lower()] if match else None


def with_years(column: Column) -> Column:
    """Give the cells that have a unit a number of their own, as a workbook's have. The rest are read as any number."""
    if not column.is_text:
        return column
    years = column.convert(lambda text: read_tenor(text) if text[-1].isalpha() else None, np.float64)
    return replace(
        column, numbers=years if column.numbers is None else np.where(np.isnan(years), column.numbers, years)
    )
