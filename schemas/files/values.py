"""A column of cells, or the text of one part, read by the type of its field."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import orjson
import pyarrow.compute as pc
from marshmallow import fields
from numpy.typing import NDArray

from riskmath.arrays import first
from riskmath.errors import quote
from schemas.files.cells import GAPS, Column, marks, plain, trimmed, without_gaps
from schemas.files.dates import read_dates, settle_date_order
from schemas.files.numbers import as_hundredths, read_numbers, settle_decimal
from schemas.files.options import Reading
from schemas.files.tenors import with_years
from schemas.kit import Choice, Date, Flag, Number, Tag, Text, Vector
from schemas.kit.columnar import as_json

NAME_GAPS = GAPS - {"na"}
"""NA is also a ticker and a region, so where a text is needed or is only a label, it stays."""

_FLAGS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_TENORS = ("tenor", "tenors", "underlying_tenor")
_JSON_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(%|[eE][-+]?\d+)?", re.ASCII)


def settle_forms(columns: Sequence[tuple[fields.Field[Any], Column]], reading: Reading) -> None:
    """Settle the decimal mark and the order of dates from all the columns, before any of them is read."""
    settle_decimal([column for field, column in columns if isinstance(field, Number)], reading)
    settle_date_order([column for field, column in columns if isinstance(field, Date)], reading)


def read_cells(field: fields.Field[Any], column: Column, reading: Reading) -> NDArray[Any]:
    """Give doubles, days or JSON's values. The field's own check comes later, and is the one that JSON gets."""
    if isinstance(field, Number):
        column = with_years(column) if field.name in _TENORS else column
        return np.asarray(read_numbers([column], reading, [_is_fraction(field)])[0])
    if isinstance(field, Vector) and isinstance(field.inner, Number):
        return _read_lists(field, field.inner, column, reading)
    if isinstance(field, Date):
        return read_dates(column, reading)
    if isinstance(field, Text):
        return read_texts(column, NAME_GAPS if field.required else GAPS)
    if column.is_nested:
        return np.fromiter(column.cells.to_pylist(), object, len(column.cells))
    if isinstance(field, Choice) and not isinstance(field, Tag):
        return read_choices(field.options, column)
    return column.convert(lambda text: None if text.casefold() in GAPS else read_text(field, text, in_cell=True))


def _read_lists(field: Vector, number: Number, column: Column, reading: Reading) -> NDArray[Any]:
    """Read a list from each cell. Its entries follow the file's decimal mark and `percent`, like any cell."""
    if column.is_nested:
        lists, is_written = np.fromiter(column.cells.to_pylist(), object, len(column.cells)), None
    else:
        lists = column.convert(lambda text: read_text(field, text) if text.startswith(("[", "{")) else None)
        is_written = marks(pc.invert(pc.match_substring_regex(without_gaps(column.texts()), r"^[\[{]")))
    if reading.options.percent and _is_fraction(number):
        for row, entries in enumerate(lists):
            if isinstance(entries, list) and all(type(entry) in (int, float) for entry in entries):
                lists[row] = as_hundredths(np.array(entries, np.float64)).tolist()
    if is_written is not None and is_written.any():
        rows = np.flatnonzero(is_written)
        for row, entries in zip(rows.tolist(), _read_entries(number, column.take(rows), reading), strict=True):
            lists[row] = entries
    return lists


def _read_entries(number: Number, column: Column, reading: Reading) -> list[list[Any]]:
    split = pc.split_pattern_regex(column.texts(), "[;|]")
    counts = pc.list_value_length(split).to_numpy()
    entries = column
    if column.is_text:
        numbers = None if column.numbers is None else np.repeat(column.numbers, counts)
        entries = replace(column, rows=np.repeat(column.rows, counts), cells=trimmed(split.flatten()), numbers=numbers)
    values = read_cells(number, entries, reading)
    has_commas = (counts == 1) & marks(pc.match_substring(column.texts(), ","))
    if reading.decimal != "," and (row := first(has_commas)) is not None:
        raise column.refusal(row, "Found commas, which may group digits. Separate the entries of a list by ; or |.")
    return [as_json(part) for part in np.split(values, np.cumsum(counts)[:-1])]


def way_of_reading(field: fields.Field[Any]) -> object:
    """Give a key that two fields share if `read_cells` reads them alike."""
    if isinstance(field, Number):
        return Number, _is_fraction(field)
    return tuple(field.options) if isinstance(field, Choice) else (type(field), field.required and type(field) is Text)


def _is_fraction(field: Number) -> bool:
    return (field.decimal or field.warn_above is not None) and field.takes_percent


def read_texts(column: Column, gaps: frozenset[str]) -> NDArray[Any]:
    return np.asarray(without_gaps(column.texts(), gaps).to_numpy(zero_copy_only=False))


def read_choices(options: Sequence[str], column: Column) -> NDArray[Any]:
    def read(text: str) -> str | None:
        choice = _as_choice(options, text)
        return None if choice not in options and text.casefold() in GAPS else choice

    return column.convert(read)


def read_text(field: fields.Field[Any], text: str, in_cell: bool = False) -> Any:
    """Read one value. A text that is not of the field's type is passed on as it is, for the field to refuse."""
    if isinstance(field, Number):
        if not (number := _JSON_NUMBER.fullmatch(text)):
            return text
        value = float(number[1] + "e-2" if number[2] == "%" else text)
        return text if np.isinf(value) else int(value) if value.is_integer() and abs(value) < 2**53 else value
    if isinstance(field, Flag):
        return _FLAGS.get(text.casefold(), text)
    if isinstance(field, Choice):
        return plain(text) if isinstance(field, Tag) else _as_choice(field.options, text)
    if isinstance(field, Text | Date):
        return text
    if text.startswith(("[", "{")):
        return _from_json(text)
    if isinstance(field, Vector):
        # In a cell a comma may be a decimal mark, so it separates nothing there.
        return [read_text(field.inner, item.strip()) for item in re.split("[;|]" if in_cell else "[,;|]", text)]
    return text


def _from_json(text: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            raise ValueError
        return found

    try:
        orjson.loads(text)  # It is the stricter of the two, but cannot see a repeated name.
        return json.loads(text, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError):
        raise ValueError(f"Found {quote(text)}, which is not JSON, or repeats a name.") from None


def _as_choice(options: Sequence[str], text: str) -> str:
    if text in options:
        return text
    alike = [option for option in options if plain(option) == plain(text)]
    return alike[0] if len(alike) == 1 else text
