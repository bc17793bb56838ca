"""Long lists of records, checked column by column against the schema of one record."""

from collections.abc import Iterator
from itertools import compress
from typing import Any, Unpack

import numpy as np
from marshmallow import ValidationError, fields, missing
from numpy.typing import NDArray

from riskmath.arrays import Flags, Integers, blocks, first, given
from riskmath.columns import Book
from riskmath.dates import years_between
from riskmath.tags import Tags, join_tags
from schemas.kit.columnar import Columnar, Records, as_json, field_names, field_values, record_at, select
from schemas.kit.containers import Part
from schemas.kit.messages import load_each, require_list
from schemas.kit.options import Presence, field_options
from schemas.kit.requests import Request, Union
from schemas.kit.scalars import Date, Number, Scalar
from schemas.kit.tags import MOST_TAGS, TagsField
from schemas.kit.unset import default_of, is_empty

Columns = dict[str, Any]

_RUN_RECORDS = 2048


class _Faulty(Exception):  # noqa: N818
    """Some record is wrong. Loading the records one by one says which, and why."""


class Table(fields.List[Any]):
    """Loads into one `Batch`, or for a union of record types into a `Book` of them.

    The rules are the record schema's own, so they have one source with the OpenAPI text. Records have no `When` fields.
    """

    inner: Part

    def __init__(self, schema: type[Request | Union], description: str, **presence: Unpack[Presence]) -> None:
        super().__init__(Part(schema), **field_options(description, presence, minItems=1))

    @property
    def record(self) -> Any:
        return self.inner.schema

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        records: Records = value if isinstance(value, Columnar) else require_list(value, 1, None, "objects")
        try:
            groups = self._load(records)
        except _Faulty as fault:
            load_each(self.record.check, ((row, record_at(records, row)) for row in self._suspect_rows(records)))
            # Each record is right by itself, which leaves the one limit on all of them together.
            raise ValidationError(f"The entries have over {MOST_TAGS} different names in `tags`.") from fault
        batches = tuple(
            schema.build(_dates_to_years(schema, columns, data.get("valuation_date"))) for schema, columns in groups
        )
        return Book(batches) if isinstance(self.record, Union) else batches[0]

    def _groups(self, records: Records) -> list[tuple[Request, Integers, Records]]:
        """Split the records by type, into each type's schema, rows and records."""
        if not isinstance(self.record, Union):
            return [(self.record, np.arange(len(records)), records)]
        default, schemas = self.record.default_tag, self.record.type_schemas
        present, sent = field_values(records, self.record.type_field)
        try:
            used = {default if tag is None else tag for tag in set(sent)} | (set() if present.all() else {default})
        except TypeError as error:
            raise _Faulty from error
        if not used <= schemas.keys():
            raise _Faulty
        if len(used) == 1:
            return [(schemas[used.pop()], np.arange(len(records)), records)]
        column = np.full(len(records), None)
        column[present] = sent
        column[~given(column)] = default
        rows_by_tag = {tag: np.flatnonzero(column == tag) for tag in schemas if tag in used}
        return [(schemas[tag], rows, select(records, rows)) for tag, rows in rows_by_tag.items()]

    def runs(self, records: Records) -> Iterator[tuple[Request, Integers, Records]]:
        """Give the groups of one run of records after another. A pass for each field then finds them in the cache."""
        for run in blocks(len(records), 1, _RUN_RECORDS if isinstance(records, list) else len(records)):
            part = records[run]
            if isinstance(part, list) and set(map(type, part)) != {dict}:
                raise _Faulty
            yield from ((schema, rows + run.start, group) for schema, rows, group in self._groups(part))

    def _load(self, records: Records) -> list[tuple[Request, Columns]]:
        union = self.record if isinstance(self.record, Union) else None
        pieces: dict[Request, list[Columns]] = {
            schema: [] for schema in (union.type_schemas.values() if union else [self.record])
        }
        for schema, rows, group in self.runs(records):
            pieces[schema].append({"rows": rows} | _columns(schema, group, union))
        return [(schema, _joined(parts)) for schema, parts in pieces.items() if parts]

    def _suspect_rows(self, records: Records) -> Iterator[int]:
        for run in blocks(len(records), 1, 500):
            try:
                self._load(records[run])
            except _Faulty:
                yield from range(run.start, run.stop)


def _columns(schema: Request, records: Records, union: Union | None) -> Columns:
    names = field_names(records)
    for name in names - schema.fields.keys():
        if not (union and all(union.is_unset(name, value) for value in as_json(field_values(records, name)[1]))):
            raise _Faulty
    columns, present = {}, {}
    for name, field in schema.fields.items():
        marks, values = field_values(records, name) if name in names else (np.zeros(len(records), bool), [])
        present[name], columns[name] = _column(field, values, marks)
        if isinstance(field, TagsField) and isinstance(records, Columnar):
            columns[name] = records.tags
    if _clash(schema, columns, present):
        raise _Faulty
    return columns


def _joined(parts: list[Columns]) -> Columns:
    if len(parts) == 1:
        return parts[0]
    columns: Columns = {}
    for name, column in parts[0].items():
        if isinstance(column, Tags):
            ends = np.cumsum([len(part[name]) for part in parts])
            rows = np.split(np.arange(ends[-1]), ends[:-1])
            if len({tag for part in parts for tag in part[name].columns}) > MOST_TAGS:
                raise _Faulty
            columns[name] = join_tags(zip(rows, (part[name] for part in parts), strict=True))
        else:
            columns[name] = np.concatenate([part[name] for part in parts])
    return columns


def _clash(schema: Request, columns: Columns, present: dict[str, Flags]) -> bool:
    def chosen(name: str) -> Flags:
        default = default_of(schema.fields[name])
        return present[name] if default is missing else present[name] & (columns[name] != default)

    def count(group: tuple[str, ...]) -> Integers:
        return np.asarray(np.sum([chosen(name) for name in group], axis=0))

    return (
        any((count(group) != 1).any() for group in schema.exactly_one)
        or any((count(group) > 1).any() for group in schema.at_most_one)
        or any(
            (chosen(name) > np.any([present[other] for other in others], axis=0)).any()
            for name, others in schema.needs.items()
        )
    )


def _column(field: fields.Field[Any], values: Any, present: Flags) -> tuple[Flags, Any]:
    """Load the values of the records marked `present`. Give the records that set the field, and the whole column."""
    loaded = field.column(values) if isinstance(field, Scalar) else None
    if loaded is None:
        values = as_json(values)
        kept = [not is_empty(field, value) for value in values]
        present, values = present.copy(), list(compress(values, kept))
        present[present] = kept
        if isinstance(field, TagsField):
            if (tags := field.gather(values, present)) is None:
                raise _Faulty
            return present, tags
        loaded = field.column(values) if isinstance(field, Scalar) else _objects(field, values)
    complete = len(values) == len(present)
    if loaded is None or (field.required and not complete):
        raise _Faulty
    if complete:
        return present, loaded
    column = np.empty(len(present), loaded.dtype)
    column.fill(getattr(field, "blank", None) if field.load_default is missing else field.load_default)
    column[present] = loaded
    return present, column


def _objects(field: fields.Field[Any], values: list[Any]) -> NDArray[Any] | None:
    try:
        return np.fromiter(map(field.deserialize, values), object, len(values))
    except ValidationError:
        return None


def _dates_to_years(schema: Request, columns: Columns, valuation_date: object) -> Columns:
    """Move each date, such as `maturity_date`, into the column of years that it stands for."""
    for name, field in schema.fields.items():
        if isinstance(field, Date) and field.years and (dated := given(columns[name])).any():
            rows, dates = columns["rows"][dated].tolist(), columns[name][dated]
            if (start := field.column([valuation_date])) is None:
                raise ValidationError(
                    {rows[0]: {name: "A date needs a valid top-level `valuation_date` to count from."}}
                )
            years, bounds = years_between(start[0], dates), schema.fields[field.years]
            assert isinstance(bounds, Number)
            if (wrong := first((years < bounds.low) | (years > bounds.high))) is not None:
                detail = (
                    f"Found {dates[wrong]}, {years[wrong]:.4g} years from {start[0]}. Expected {bounds.expected()}."
                )
                raise ValidationError({rows[wrong]: {name: detail}})
            columns[field.years][dated] = years
    return columns
