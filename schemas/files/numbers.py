"""Numbers as people write them. The decimal mark is settled once, for the whole file."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from riskmath.arrays import Flags, Floats, first
from riskmath.errors import quote
from schemas.files.cells import Column, marks, without_gaps
from schemas.files.options import FileError, Reading

_SPACE = " \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}"
_GROUPING = _SPACE + "'\N{RIGHT SINGLE QUOTATION MARK}"
_MINUS = "\\-\N{MINUS SIGN}\N{EN DASH}"
_CURRENCIES = "$€£¥"
_OTHER = {".": ",", ",": "."}
_SAMPLE = 2000


def _pattern(decimal: str) -> str:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{_OTHER[decimal]}{_GROUPING}][0-9]{{3}})+)"
    digits = rf"(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?"
    unit = rf"(?:[{_CURRENCIES}][{_SPACE}]?)?"
    size = rf"{unit}{digits}(?:[{_SPACE}]?[%{_CURRENCIES}])?"
    return rf"^(?:[+{_MINUS}]?{size}|{unit}[{_MINUS}]{digits}|{unit}\({size}\)|{size}-)$"


_PATTERNS = {decimal: _pattern(decimal) for decimal in _OTHER}
_ANY_NUMBER = re.compile("|".join(_PATTERNS.values()))


def looks_like_number(text: str) -> bool:
    return bool(_ANY_NUMBER.match(text))


def has_numbers(column: Column) -> bool:
    if not column.is_text:
        return not column.is_nested and column.cells.null_count < len(column.cells)
    return looks_like_number(column.cells[0].as_py() or "") or bool(
        pc.match_substring_regex(column.cells, _ANY_NUMBER.pattern).true_count
    )


def read_numbers(columns: Sequence[Column], reading: Reading, percent: Sequence[bool] | None = None) -> Floats:
    """Give [columns, rows], with NaN for a gap. `percent` marks the columns that the option of that name applies to."""
    values = np.empty((len(columns), len(columns[0].rows)))
    signed = np.zeros(values.shape, bool)
    written = [place for place, column in enumerate(columns) if column.is_text]
    for place, column in enumerate(columns):
        if not column.is_text:
            if column.is_nested:
                raise column.refusal(0, "Found a list or a structure. Expected a number.")
            values[place] = column.cells.to_numpy(zero_copy_only=False)
    if len(written) == len(columns):
        values, signed = _read_texts(columns, reading)
        values = values if values.flags.writeable else values.copy()
    elif written:
        values[written], signed[written] = _read_texts([columns[place] for place in written], reading)
    if (cell := first(np.isinf(values))) is not None:
        raise _refusal(columns, cell, "Found an infinity, or a number beyond 1e308. Expected a finite number.")
    scaled = np.array([reading.options.percent and not column.shown_as_percent for column in columns])
    scaled &= True if percent is None else np.array(percent)
    if signed.any():
        bare = ~signed & (np.abs(values) > 0) & (signed.any(axis=1) & ~scaled)[:, None]
        if (cell := first(bare)) is not None:
            detail = f"Found no % sign, where other cells have one. Add it, or set {reading.option('percent')}."
            raise _refusal(columns, cell, detail)
    if signed.any() or scaled.any():
        hundredths = signed | scaled[:, None]
        values[hundredths] = as_hundredths(values[hundredths])
    return values


def settle_decimal(columns: Sequence[Column], reading: Reading) -> None:
    """Settle the mark from all of a file's numeric columns, before they are read in parts."""
    if written := [column for column in columns if column.is_text]:
        _settle(_written(written), written, reading)


def _written(columns: Sequence[Column]) -> pa.Array:
    """Join the cells, less those in which a workbook has a number of its own."""
    texts = pa.concat_arrays([column.cells for column in columns])
    if columns[0].numbers is None:
        return texts
    return pc.if_else(np.isnan(np.concatenate([np.asarray(column.numbers) for column in columns])), texts, None)


def _read_texts(columns: Sequence[Column], reading: Reading) -> tuple[Floats, Flags]:
    texts = _written(columns)
    _settle(texts, columns, reading)
    values = None if reading.decimal == "," else _cast(texts)
    signed = np.zeros(len(texts), bool)
    if values is None:
        texts = without_gaps(texts)
        values = None if reading.decimal == "," else _cast(texts)
    if values is None:
        values, signed = _read_formatted(texts, columns, reading), marks(pc.match_substring(texts, "%"))
    if columns[0].numbers is not None:
        values = np.where(np.isnan(values), np.concatenate([np.asarray(column.numbers) for column in columns]), values)
    return values.reshape(len(columns), -1), signed.reshape(len(columns), -1)


def _cast(texts: pa.Array) -> Floats | None:
    try:
        return np.asarray(texts.cast(pa.float64()).to_numpy(zero_copy_only=False))
    except pa.ArrowInvalid:
        return None


def _read_formatted(texts: pa.Array, columns: Sequence[Column], reading: Reading) -> Floats:
    decimal = reading.decimal or "."
    if (cell := first(marks(pc.invert(pc.match_substring_regex(texts, _PATTERNS[decimal]))))) is not None:
        text = texts[cell].as_py()
        why = f" with the decimal mark {quote(decimal)}, as elsewhere in the file" * looks_like_number(text)
        raise _refusal(columns, cell, f"Found {quote(text)}. Expected a number{why}, or an empty cell for a gap.")
    symbols = [cell for sign in _CURRENCIES if (cell := first(marks(pc.match_substring(texts, sign)))) is not None]
    if len(symbols) > 1:
        raise _refusal(
            columns, max(symbols), "Found amounts in two currencies. Give money in one unit, without a sign."
        )
    negative = marks(pc.match_substring_regex(texts, rf"^[^0-9]*[({_MINUS}]|-$"))
    digits = pc.replace_substring_regex(texts, rf"^[^0-9{decimal}]+|[^0-9]+$|[{_OTHER[decimal]}{_GROUPING}]", "")
    values = np.asarray(_cast(pc.replace_substring(digits, ",", ".")))
    return np.where(negative, -values, values)


def _settle(texts: pa.Array, columns: Sequence[Column], reading: Reading) -> None:
    """The first cell that fits only one mark decides. If none does, any cell with a mark can be read both ways."""
    reading.decimal = reading.decimal or reading.options.decimal
    if reading.decimal:
        return
    height = len(columns[0].rows)
    heads = (np.arange(min(len(columns), _SAMPLE))[:, None] * height + np.arange(min(height, 20))).ravel()[:_SAMPLE]
    for cells in (texts.take(heads), texts):
        point, comma = (marks(pc.match_substring_regex(cells, _PATTERNS[decimal])) for decimal in ".,")
        if (cell := first(point != comma)) is not None:
            reading.decimal = "." if point[cell] else ","
            return
    # Where commas separate the cells, a bare 1.234 has that to go by.
    marked = "," if reading.delimiter == "," else "[.,]"
    if (cell := first(point & marks(pc.match_substring_regex(texts, marked)))) is not None:
        both = (
            f"Found {quote(texts[cell].as_py())}, and nothing in the file says if its mark is decimal or groups digits."
        )
        raise _refusal(columns, cell, f'{both} Set {reading.option("decimal")} to "." or ",".')


def as_hundredths(values: Floats) -> Floats:
    """Move the decimal point, so that 5.77% is the very number that 0.0577 is in JSON. Dividing may miss it."""
    texts = pa.array(values).cast(pa.string())
    is_plain = marks(pc.match_substring_regex(texts, r"^-?[0-9.]+$"))
    result = values / 100
    result[is_plain] = _cast(pc.binary_join_element_wise(texts.filter(is_plain), "e-2", ""))
    return result


def _refusal(columns: Sequence[Column], cell: int, detail: str) -> FileError:
    place, index = divmod(cell, len(columns[0].rows))
    return columns[place].refusal(index, detail)
