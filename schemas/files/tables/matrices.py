"""Matrices with their labels, such as a transition matrix as a rating agency prints it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from marshmallow import fields

from riskmath.arrays import Floats, Integers
from riskmath.errors import Path, choices, quote
from schemas.files.cells import Column, plain
from schemas.files.numbers import read_numbers
from schemas.files.options import FileError, Reading
from schemas.files.paths import Target, fields_of, value_at
from schemas.files.tables.headers import refuse_repeats, renamed
from schemas.files.tables.placement import Place, Placement, header_at, row_at
from schemas.kit import Names, Union
from schemas.kit.columnar import as_json

_WITHDRAWN = {"nr", "wr", "n.r.", "withdrawn", "not_rated"}


@dataclass(frozen=True)
class _Labelled:
    row_labels: list[str]
    column_labels: list[str]
    values: Floats
    """[rows, columns]"""
    rows: Integers


def read_matrix(target: Target, columns: list[Column], document: dict[str, Any], reading: Reading) -> list[Placement]:
    """Order the rows and columns by their labels, which also fill the list of names beside the matrix."""
    if not any(column.header for column in columns):
        return [_placement(target.path, read_numbers(columns, reading).T, columns[0].rows, [""] * len(columns))]
    table, owner = _labelled(columns, reading), target.path[:-1]
    holder = value_at(document, owner) or {}
    placements, names_field = _implied(target, holder)
    labels = [label for label in table.column_labels if plain(label) not in _WITHDRAWN or names_field != "ratings"]
    withdrawn = [place for place, label in enumerate(table.column_labels) if label not in labels]
    if (stated := _stated_names(holder, names_field)) is None:
        names = labels
        placements += [Placement((*owner, names_field), names)] if names_field else []
    else:
        names = stated
    across = _places(names, labels, table.column_labels, "column", reading.header_row)
    down = _rows_in_order(names, table, may_lack_last=names_field == "ratings", reading=reading)
    values, headers = table.values[np.ix_(down, across)], [table.column_labels[place] for place in across]
    if withdrawn:
        values = np.column_stack([values, table.values[np.ix_(down, withdrawn)].sum(axis=1)])
        headers.append(table.column_labels[withdrawn[0]])
        placements += [] if holder.get("withdrawn_column") is True else [Placement((*owner, "withdrawn_column"), True)]
    for label in table.column_labels:
        reading.note_column(label, label if label in labels else "withdrawn")
    return [*placements, _placement(target.path, values, table.rows[down], headers)]


def _labelled(columns: list[Column], reading: Reading) -> _Labelled:
    named = renamed(columns, reading)
    if len(named) < 2:
        raise FileError("Expected a column of labels, and then a column of numbers for each label.")
    if reading.format == "parquet":
        named.sort(key=lambda pair: not pair[1].is_text)  # pandas stores its index last.
    refuse_repeats([(plain(name), column) for name, column in named[1:]], reading)
    labels = named.pop(0)[1]
    values = read_numbers([column for _, column in named], reading).T
    return _Labelled(labels.labels(), [name for name, _ in named], values, labels.rows)


def _implied(target: Target, holder: Any) -> tuple[list[Placement], str | None]:
    """Give the field that holds the matrix's names, and the type of correlation if only that was left to say."""
    assert isinstance(target.holder, fields.Nested)
    schema, placements = target.holder.schema, []
    known = fields_of(schema, holder)
    if isinstance(schema, Union) and "factor" in schema.type_schemas and isinstance(holder, dict):
        if (tag := holder.get(schema.type_field)) is None:
            placements.append(Placement((*target.path[:-1], schema.type_field), tag := "factor"))
        known = dict(schema.type_schemas[tag].fields) if tag in list(schema.type_schemas) else known
    names = [name for name in ("ratings", "factors", "obligors") if isinstance(known.get(name), Names)]
    return placements, next(iter(names), None)


def _stated_names(holder: Any, names_field: str | None) -> list[str] | None:
    """Give the names in the order that the request has them: in their list, or as the ids of a basket's names."""
    stated = value_at(holder, (names_field or "names",))
    if not isinstance(stated, list) or not stated:
        return None
    return [str(value_at(entry, ("id",)) if isinstance(entry, dict) else entry) for entry in stated]


def _rows_in_order(names: list[str], table: _Labelled, may_lack_last: bool, reading: Reading) -> list[int]:
    labels = table.row_labels
    if may_lack_last:
        for place in (place for place, label in enumerate(labels) if plain(label) in _WITHDRAWN):
            reading.warn("The row of withdrawn ratings was left out.", int(table.rows[place]))
        labels = [label for label in labels if plain(label) not in _WITHDRAWN]
        names = names if plain(names[-1]) in map(plain, labels) else names[:-1]
    return _places(names, labels, table.row_labels, "row", None)


def _places(names: list[str], labels: list[str], among: list[str], kind: str, row: int | None) -> list[int]:
    """Give each name's place `among` all the labels. The names and `labels` must be the same but for order and case."""
    places = {plain(label): among.index(label) for label in labels}
    for name in names:
        if plain(name) not in places:
            raise FileError(f"No {kind} is labelled {quote(name)}. {choices(name, labels)}", row)
    wanted = set(map(plain, names))
    for label in labels:
        if plain(label) not in wanted or among[places[plain(label)]] != label:
            raise FileError(f"The {kind} {quote(label)} is none of the matrix's names. {choices(label, names)}", row)
    return [places[plain(name)] for name in names]


def _placement(path: Path, values: Floats, rows: Integers, headers: list[str]) -> Placement:
    cells = [as_json(row) for row in values]
    return Placement(path, cells, lambda rest: Place(row_at(rows, rest), header_at(headers, rest)))
