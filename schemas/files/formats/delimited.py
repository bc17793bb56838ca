"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from itertools import chain, zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.csv

from schemas.files.cells import Grid, trimmed
from schemas.files.formats.encodings import as_utf8
from schemas.files.options import FileError, Reading

_SAMPLE_LINES, _SAMPLE_BYTES = 100, 1 << 16
_WIDE = 64
_NO_DELIMITER = "\x1f"
_QUOTED = re.compile(r'"[^"]*"')
_EXCELS_HINT = re.compile(rb'"?sep=([,;|\t])"?[,;|\t]*\n')
_NUMBER_WITH_COMMAS = re.compile(r"\W?\d[\d\s.]*(,\d{3})*(,\d+|\.\d+)?([eE][-+]?\d+)?\s?\W?")


def read_delimited(data: bytes, reading: Reading) -> Grid:
    data = as_utf8(data, reading)
    if b"\r" in data:
        data = re.sub(rb"\r+\n", b"\n", data) if b"\r\r\n" in data else data.replace(b"\r\n", b"\n")
        data = data.replace(b"\r", b"\n")
    if not data.endswith(b"\n") or data.endswith(b"\n\n"):
        data = data.rstrip(b"\n\x1a") + b"\n"
    if hint := _EXCELS_HINT.match(data):
        data = data[hint.end() :]
    lines = _first_lines(data)
    delimiter = hint[1].decode() if hint else _delimiter(lines)
    reading.format, reading.delimiter = "csv", None if delimiter == _NO_DELIMITER else delimiter
    return _regular(data, delimiter, lines) or _irregular(data, delimiter)


def _first_lines(data: bytes) -> list[str]:
    lines: list[bytes] = []
    for line in io.BytesIO(data):
        lines.append(line)
        if len(lines) == _SAMPLE_LINES or (len(lines) > 20 and sum(map(len, lines)) > _SAMPLE_BYTES):
            break
    return [line.decode() for line in lines]


def _widths(lines: list[str], delimiter: str) -> list[int]:
    return [(_QUOTED.sub("", line) if '"' in line else line).count(delimiter) + 1 for line in lines]


def _delimiter(lines: list[str]) -> str:
    """A comma must split more rows alike than any other mark splits at all, since numbers hold commas too."""
    splits = {mark: sum(width > 1 for width in _widths(lines, mark)) for mark in "\t;|"}
    other = max(splits, key=splits.__getitem__)
    widths = _widths(lines, ",")
    alike = max(Counter(width for width in widths if width > 1).values(), default=0)
    if splits[other] >= max(alike, 1) and (splits[other] > 1 or len(lines) == 1):
        return other
    split = [line.strip() for line, width in zip(lines, widths, strict=True) if width > 1]
    is_one_column = widths[:1] == [1] and all(map(_NUMBER_WITH_COMMAS.fullmatch, split))
    return _NO_DELIMITER if is_one_column else ","


def _regular(data: bytes, delimiter: str, lines: list[str]) -> Grid | None:
    """Read many times faster than Python's own reader, if every line is one row and all rows are equally long."""
    widths = set(_widths([line for line in lines if line.strip()], delimiter))
    if len(widths) != 1 or (b'"' in data and (data.count(b'"') % 2 or f'{delimiter} "'.encode() in data)):
        return None
    width = widths.pop()
    texts = _cut_wide(data, delimiter, width) if width >= _WIDE and b'"' not in data and len(data) < 1 << 31 else None
    if texts is None and (texts := _read_by_arrow(data, delimiter, width)) is None:
        return None
    is_bare = b" " not in data and (delimiter == "\t" or b"\t" not in data) and data.isascii()
    return Grid(texts if is_bare else trimmed(texts), width, np.arange(1, len(texts) // width + 1))


def _read_by_arrow(data: bytes, delimiter: str, width: int) -> pa.Array | None:
    """Give the cells, one column after another."""
    names = list(map(str, range(width)))
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(use_threads=False, column_names=names, block_size=max(1 << 20, width << 14)),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                check_utf8=False,
                null_values=[""],
                strings_can_be_null=True,
            ),
        )
    except pa.ArrowInvalid:
        return None
    if b'"' in data and table.num_rows != data.count(b"\n"):
        return None
    return pa.concat_arrays([chunk for column in table.columns for chunk in column.chunks])


def _cut_wide(data: bytes, delimiter: str, width: int) -> pa.Array | None:
    """Give the same cells from a text with no quotes. On hundreds of columns, Arrow is three times slower."""
    codes = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero((codes == ord(delimiter)) | (codes == ord("\n")))
    if not np.array_equal(np.flatnonzero(codes[ends] == ord("\n")), np.arange(width - 1, len(ends), width)):
        return None
    offsets = np.append(0, ends - np.arange(len(ends))).astype(np.int32)
    is_filled = np.packbits(offsets[1:] > offsets[:-1], bitorder="little")
    buffers = map(pa.py_buffer, (offsets, data.translate(None, f"{delimiter}\n".encode()), is_filled))
    by_row = pa.StringArray.from_buffers(len(ends), *buffers)
    return by_row.take(np.arange(len(ends), dtype=np.int32).reshape(-1, width).T.ravel())


def _irregular(data: bytes, delimiter: str) -> Grid:
    """Read titles, notes and cells of several lines. Rows are numbered as a spreadsheet would show them."""
    reader = csv.reader(io.StringIO(data.decode()), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error as error:
        detail = "A quotation mark is not closed, or more text follows the one that closes the cell."
        raise FileError(detail, len(rows) + 1) from error
    lengths = np.array([len(row) for row in rows], np.int64)
    width = int(lengths.max(initial=0))
    if width * len(rows) > 4 * len(data) + 100_000:
        raise FileError(f"The row has {width:,} cells, far more than the others.", int(lengths.argmax()) + 1)
    texts = pa.array(list(chain.from_iterable(zip_longest(*rows))), pa.string())
    return Grid(trimmed(texts), width, np.arange(1, len(rows) + 1), lengths=lengths)
