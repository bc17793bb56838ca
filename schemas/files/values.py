"""A column of cells, or the text of one part, read by the type of its field."""

import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import orjson
from marshmallow import fields
from numpy.typing import NDArray

from riskmath.errors import quote
from schemas.files.cells import GAPS, Column, plain, without_gaps
from schemas.files.dates import read_dates, settle_date_order
from schemas.files.numbers import read_numbers, settle_decimal
from schemas.files.options import Reading
from schemas.kit import Choice, Date, Flag, Number, Tag, Text, Vector

NAME_GAPS = GAPS - {"na"}
"""NA is also a ticker and a region, so where a text is needed or is only a label, it stays."""

_FLAGS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_JSON_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(%|[eE][-+]?\d+)?", re.ASCII)


def settle_forms(columns: Sequence[tuple[fields.Field[Any], Column]], reading: Reading) -> None:
    """Settle the decimal mark and the order of dates from all the columns, before any of them is read."""
    settle_decimal([column for field, column in columns if isinstance(field, Number)], reading)
    settle_date_order([column for field, column in columns if isinstance(field, Date)], reading)


def read_cells(field: fields.Field[Any], column: Column, reading: Reading) -> NDArray[Any]:
    """Give doubles, days or JSON's values. The field's own check comes later, and is the one that JSON gets."""
    if isinstance(field, Number):
        return np.asarray(read_numbers([column], reading, [_is_fraction(field)])[0])
    if isinstance(field, Date):
        return read_dates(column, reading)
    if isinstance(field, Text):
        return read_texts(column, NAME_GAPS if field.required else GAPS)
    if column.is_nested:
        return np.fromiter(column.cells.to_pylist(), object, len(column.cells))
    if isinstance(field, Choice):
        return read_choices(field.options, column)
    return column.convert(lambda text: None if text.casefold() in GAPS else read_text(field, text, in_cell=True))


def way_of_reading(field: fields.Field[Any]) -> object:
    """Give a key that two fields share if `read_cells` reads them alike."""
    if isinstance(field, Number):
        return Number, _is_fraction(field)
    return tuple(field.options) if isinstance(field, Choice) else (type(field), field.required and type(field) is Text)


def _is_fraction(field: Number) -> bool:
    return field.decimal or field.warn_above is not None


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
