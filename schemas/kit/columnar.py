"""A list of records that arrives as columns, as it does from a file, and the few ways in which a table reads either."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskmath.arrays import Flags, Integers, given
from riskmath.tags import Tags


@dataclass(frozen=True)
class Columnar:
    """Numbers are doubles, dates are days, and the rest are JSON's values. NaN, NaT or None leaves a field out."""

    columns: Mapping[str, NDArray[Any]]
    tags: Tags

    def __len__(self) -> int:
        return len(self.tags)

    def __getitem__(self, selection: slice | Integers) -> "Columnar":
        return Columnar({name: column[selection] for name, column in self.columns.items()}, self.tags[selection])


Records = list[Any] | Columnar


def record_at(records: Records, row: int) -> Any:
    """Give one record as it would be in JSON."""
    if isinstance(records, list):
        return records[row]
    cells = {name: column[row : row + 1] for name, column in records.columns.items()}
    record = {name: as_json(cell)[0] for name, cell in cells.items() if given(cell)[0]}
    tags = {name: column[row] for name, column in records.tags.columns.items() if column[row] is not None}
    return record | ({"tags": tags} if tags else {})


def select(records: Records, rows: Integers) -> Records:
    return [records[row] for row in rows.tolist()] if isinstance(records, list) else records[rows]


def field_names(records: Records) -> set[str]:
    return set().union(*records) if isinstance(records, list) else set(records.columns)


def field_values(records: Records, name: str) -> tuple[Flags, Any]:
    """Mark the records that have a field, and give their values: a list, or an array of doubles or days."""
    if isinstance(records, Columnar):
        column = records.columns.get(name, np.full(len(records), None))
        present = given(column)
        values = column if present.all() else column[present]
        return present, values.tolist() if values.dtype == object else values
    try:
        return np.ones(len(records), bool), list(map(itemgetter(name), records))
    except KeyError:
        marks = [name in record for record in records]
        return np.frombuffer(bytearray(marks), bool), list(map(itemgetter(name), compress(records, marks)))


def as_json(values: NDArray[Any] | list[Any]) -> list[Any]:
    """Give values as JSON has them, with null for a gap and no fraction on a whole number."""
    if isinstance(values, list):
        return values
    if values.dtype.kind == "M":
        return [None if text == "NaT" else text for text in values.astype(str).tolist()]
    if values.dtype.kind == "f":
        return [None if value != value else int(value) if _is_whole(value) else value for value in values.tolist()]
    return list(values.tolist())


def _is_whole(value: float) -> bool:
    return value.is_integer() and abs(value) < 2**53
