"""Warnings for values that are legal but look like percentages, found from the fields' own declarations."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from marshmallow import Schema, fields

from riskmath.errors import Path, pointer
from riskmath.notices import Code, Notice, Notices
from schemas.kit.arrays import Vector
from schemas.kit.containers import ByName
from schemas.kit.requests import Union
from schemas.kit.scalars import Number
from schemas.kit.tables import Table

_MOST_DOUBTS = 5

Doubts = Iterator[tuple[Path, float]]


def percentage_notices(schema: Schema, data: dict[str, Any]) -> Notices:
    """Go through a request that `schema` has accepted."""
    return tuple(
        Notice(
            Code.LOOKS_LIKE_PERCENTAGE,
            f"{pointer(path)} is {value}, which means {value * 100:.12g}%. For {value}%, send {value / 100:.12g}.",
        )
        for path, value in islice(_in_object(schema, data, ()), _MOST_DOUBTS)
    )


def _in_object(schema: Schema, data: dict[str, Any], path: Path) -> Doubts:
    member = schema.member(data) if isinstance(schema, Union) else schema
    for name, value in data.items():
        if value and name in member.fields:
            yield from _in_field(member.fields[name], value, (*path, name))


def _in_field(field: fields.Field[Any], value: Any, path: Path) -> Doubts:
    """Yield the first doubtful value of each list: the rest of it would only say the same."""
    if isinstance(field, Number):
        if field.doubt is not None and value is not None and abs(value) > field.doubt:
            yield path, value
    elif isinstance(field, fields.Nested):
        yield from _in_object(field.schema, value, path)
    elif isinstance(field, Table):
        yield from _in_table(field, value, path)
    elif isinstance(field, ByName):
        yield from _first(field.value_field, value.items(), path)
    elif isinstance(field, fields.List) and not (isinstance(field, Vector) and _all_plain(field.inner, value)):
        yield from _first(field.inner, enumerate(value), path)


def _in_table(table: Table, records: list[Any], path: Path) -> Doubts:
    for schema, rows, own in table.groups(records):
        for name, field in schema.fields.items():
            if not _all_plain(field, (record.get(name) for record in own)):
                row = next(
                    row for row, record in zip(rows, own, strict=True) if not _all_plain(field, [record.get(name)])
                )
                yield (*path, int(row), name), records[row][name]


def _all_plain(field: fields.Field[Any], values: Any) -> bool:
    if not isinstance(field, Number) or field.doubt is None:
        return True
    return bool(max(map(abs, filter(None, values)), default=0) <= field.doubt)


def _first(field: fields.Field[Any], items: Any, path: Path) -> Doubts:
    return islice((doubt for key, item in items for doubt in _in_field(field, item, (*path, key))), 1)
