"""Where in a file its table is: below any titles, above any notes, and without empty rows and columns."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import islice

import numpy as np

from riskmath.arrays import Flags, Integers, first
from riskmath.errors import quote
from schemas.files.cells import GAPS, Column, Grid
from schemas.files.dates import looks_like_date
from schemas.files.numbers import looks_like_number
from schemas.files.options import FileError, Reading

MOST_TITLE_ROWS = 60

_TOTAL = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt|celkem|součet|spolu|suma|razem)\b.{0,20}", re.IGNORECASE)
_REMARK = re.compile(r"[#*]|//|.*: ")
_ERROR = re.compile(r"#[A-Z0-9/]+[!?]")


@dataclass(frozen=True)
class Start:
    """Places among the rows that are not empty. A table may have no header."""

    header: int | None
    data: int


Rows = Callable[[int], list[str]]
"""Gives the cells of the n-th row that is not empty."""

FindHeader = Callable[[Rows, int], Start]
"""Looks through that many rows, and raises a `FileError` if no table of its kind starts there."""


def is_value(text: str) -> bool:
    return looks_like_number(text) or looks_like_date(text)


def has_table(grid: Grid, find_header: FindHeader) -> bool:
    try:
        _start(grid, np.flatnonzero(grid.filled().any(axis=0)), find_header)
    except FileError:
        return False
    return True


def find_table(grid: Grid, find_header: FindHeader, reading: Reading) -> list[Column]:
    filled = grid.filled()
    used = np.flatnonzero(filled.any(axis=0))
    start = _start(grid, used, find_header)
    body = _without_total(grid, _without_notes(grid, used[start.data :]), filled, reading)
    if not len(body):
        raise FileError("The table has no rows below its header.")
    header = None if start.header is None else int(used[start.header])
    around = np.concatenate([used[: start.data], used[start.data + len(body) :]])
    reading.skipped_rows = grid.rows[around[around != header]].tolist() or None
    reading.header_row = None if header is None else int(grid.rows[header])
    _check_rows(grid, header, body, reading)
    for row in () if start.header is None else used[start.header + 1 : start.data]:
        if not filled[filled[:, body[0]].argmax(), row]:
            message = "The row below the header was skipped. If it gives units, they were not applied."
            reading.warn(message, int(grid.rows[row]))

    headers, rows = [""] * grid.width if header is None else grid.row(header), grid.rows[body]
    is_one_run = body[-1] - body[0] + 1 == len(body)
    has_data = np.asarray(filled[:, body[0] : body[-1] + 1].any(axis=1))
    columns = []
    for place, name in enumerate(headers):
        if name or has_data[place]:
            offset = place * len(grid.rows)
            cells = grid.texts.slice(offset + int(body[0]), len(body)) if is_one_run else grid.texts.take(offset + body)
            numbers = None if grid.numbers is None else grid.numbers[place, body]
            columns.append(Column(" ".join(name.split()), rows, cells, numbers, place in grid.percent_columns))
    return columns


def _start(grid: Grid, used: Integers, find_header: FindHeader) -> Start:
    if not len(used):
        raise FileError("The file is empty.")
    return find_header(cache(lambda index: grid.row(int(used[index]))), min(len(used), MOST_TITLE_ROWS))


def _without_notes(grid: Grid, body: Integers) -> Integers:
    """A last row that is merely broken must stay, to be refused. So a note is prose, or a few words set apart."""
    end = len(body)
    for place in islice(range(len(body) - 1, 0, -1), MOST_TITLE_ROWS):
        cells = [text for text in grid.row(int(body[place])) if text]
        is_words = not any(is_value(text) or text.casefold() in GAPS or _ERROR.fullmatch(text) for text in cells)
        is_labelled = len(cells) == 2 and cells[0].endswith(":")
        is_prose = is_words and bool(_REMARK.match(cells[0]) or (len(cells) == 1 and " " in cells[0]))
        if not (is_labelled or is_prose or (is_words and len(cells) <= max(2, grid.width // 2))):
            break
        if ((is_labelled or is_prose) and end == place + 1) or body[place] - body[place - 1] > 1:
            end = place
    return body[:end]


def _without_total(grid: Grid, body: Integers, filled: Flags, reading: Reading) -> Integers:
    if len(body) < 2:
        return body
    last, before = (next(text for text in grid.row(int(row)) if text) for row in body[[-1, -2]])
    if not _TOTAL.fullmatch(last):
        return body
    row = int(grid.rows[body[-1]])
    if looks_like_date(before) or (filled[:, body[:-1]].all(axis=1) & ~filled[:, body[-1]]).any():
        reading.warn(f"The row begins with {quote(last)}, and was left out as a total.", row)
        return body[:-1]
    reading.warn(f"The row begins with {quote(last)}, but is as full as the others and counts. Is it a total?", row)
    return body


def _check_rows(grid: Grid, header: int | None, body: Integers, reading: Reading) -> None:
    rows = grid.rows[body]
    if merged := next((top for top, bottom in grid.merged if bottom >= rows[0] and top <= rows[-1]), None):
        raise FileError("A cell is merged over several rows. Unmerge it, and give each row its value.", merged)
    if grid.has_hidden_rows:
        reading.warn("The sheet has hidden rows. They were read like the others.")
    if grid.lengths is None:
        return
    lengths = grid.lengths[body]
    usual = int(np.bincount(lengths).argmax())
    expected = usual if header is None else int(grid.lengths[header])
    if (long := first(lengths > max(usual, expected))) is not None:
        detail = f"Found {lengths[long]} cells where {expected} are expected. Quote a cell that holds the delimiter."
        raise FileError(detail, int(rows[long]))
    named = expected if header is None else max(place for place, name in enumerate(grid.row(header)) if name) + 1
    if (short := first(lengths < named)) is not None:
        reading.warn(f"Found {lengths[short]} cells of {named}. The last ones were taken as empty.", int(rows[short]))
