"""Warnings for values that are legal but look like percentages, found from the fields' own declarations."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from marshmallow import Schema, fields

from riskmath.errors import Path, pointer
from riskmath.notices import Code, Notice, Notices
from schemas.kit.arrays import Vector
from schemas.kit.columnar import Records, as_json, field_names, field_values
from schemas.kit.containers import ByName
from schemas.kit.requests import Union
from schemas.kit.scalars import Number
from schemas.kit.tables import Table
from schemas.kit.unset import is_empty

_MOST_WARNINGS = 5

Findings = Iterator[tuple[Path, float]]


def percentage_notices(schema: Schema, data: dict[str, Any]) -> Notices:
    """Go through a request that `schema` has accepted."""
    return tuple(
        Notice(
            Code.LOOKS_LIKE_PERCENTAGE,
            f"{pointer(path)} is {value}, which means {value * 100:.12g}%. For {value}%, send {value / 100:.12g}.",
        )
        for path, value in islice(_in_object(schema, data, ()), _MOST_WARNINGS)
    )


def _in_object(schema: Schema, data: dict[str, Any], path: Path) -> Findings:
    member = schema.member(data) if isinstance(schema, Union) else schema
    for name, value in data.items():
        if name in member.fields:
            yield from _in_field(member.fields[name], value, (*path, name))


def _in_field(field: fields.Field[Any], value: Any, path: Path) -> Findings:
    """Yield the first such value of each list: the rest of it would only say the same."""
    if _takes_any_size(field) or is_empty(field, value):
        return
    if isinstance(field, Number):
        if field.warn_above is not None and abs(value) > field.warn_above:
            yield path, value
    elif isinstance(field, fields.Nested):
        yield from _in_object(field.schema, value, path)
    elif isinstance(field, Table):
        yield from _in_table(field, value, path)
    elif isinstance(field, ByName):
        if not (isinstance(field.value_field, Number) and _all_plain(field.value_field, value.values())):
            yield from _first(field.value_field, value.items(), path)
    elif isinstance(field, fields.List) and not (isinstance(field, Vector) and _all_plain(field.inner, value)):
        yield from _first(field.inner, enumerate(as_json(value)), path)


def _takes_any_size(field: fields.Field[Any]) -> bool:
    """Spare a market of thousands of prices, or a table with no rates in it, the walk through each of them."""
    if isinstance(field, ByName):
        return _takes_any_size(field.value_field)
    if isinstance(field, Vector):
        return _takes_any_size(field.inner)
    if isinstance(field, Table) and not isinstance(field.record, Union):
        return all(_takes_any_size(column) for column in field.record.fields.values() if isinstance(column, Number))
    return isinstance(field, Number) and field.warn_above is None


def _in_table(table: Table, records: Records, path: Path) -> Findings:
    found: set[tuple[Schema, str]] = set()
    for schema, rows, group in table.runs(records):
        names = field_names(group)
        for name, field in schema.fields.items():
            if (
                name in names
                and isinstance(field, Number)
                and field.warn_above is not None
                and (schema, name) not in found
            ):
                present, values = field_values(group, name)
                if not _all_plain(field, values):
                    found.add((schema, name))
                    cells = zip(rows[present].tolist(), as_json(values), strict=True)
                    yield from (((*at, name), value) for at, value in _first(field, cells, path))


def _all_plain(field: fields.Field[Any], values: Any) -> bool:
    if not isinstance(field, Number) or field.warn_above is None:
        return True
    if isinstance(values, np.ndarray):
        return not (np.abs(values) > field.warn_above).any()
    return bool(max(map(abs, filter(None, values)), default=0) <= field.warn_above)


def _first(field: fields.Field[Any], items: Any, path: Path) -> Findings:
    return islice((found for key, item in items for found in _in_field(field, item, (*path, key))), 1)
