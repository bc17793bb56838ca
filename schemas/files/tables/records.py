"""Lists of records: a row is a record, and a column is a field."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow.compute as pc
from marshmallow import Schema, fields
from numpy.typing import NDArray

from riskmath.arrays import Integers, Labels, first, given
from riskmath.errors import InputError, Path, choices, quote
from riskmath.tags import Tags
from schemas.files.cells import Column, marks, plain
from schemas.files.layout import FindHeader
from schemas.files.options import FileError, Reading
from schemas.files.paths import Target, fields_of, put, resolve, value_at
from schemas.files.tables.headers import named_header, refuse_near_miss, refuse_repeats, renamed
from schemas.files.tables.placement import Place, Placement, row_at
from schemas.files.values import NAME_GAPS, read_cells, read_choices, read_texts, settle_forms, way_of_reading
from schemas.kit import ByName, Table, Union, Vector
from schemas.kit.columnar import Columnar, as_json, record_at
from schemas.kit.scalars import LONGEST_TEXT
from schemas.kit.tags import MOST_TAGS, TagsField


@dataclass(frozen=True)
class _FieldColumn:
    """A column that gives a field, or a part of one, as `factor_weights.Europe` and `values.0` do."""

    path: Path
    field: fields.Field[Any]
    column: Column


def record_header(target: Target, reading: Reading) -> FindHeader:
    known = fields_of(_record(target))
    names = known.keys() | map(plain, reading.options.columns or ())
    expected = f"Name the fields, or map your headers to them in {reading.option('columns')}. {choices('', known)}"
    return named_header(lambda text: plain(text) in names or plain(text.partition(".")[0]) in names, expected)


def read_records(target: Target, columns: list[Column], reading: Reading) -> list[Placement]:
    table, locate = _read_table(_record(target), columns, reading)
    value = table if isinstance(target.field, Table) else [record_at(table, row) for row in range(len(table))]
    return [Placement(target.path, value, locate)]


def read_named_records(target: Target, columns: list[Column], reading: Reading) -> list[Placement]:
    """Read records by name, such as `market.factors`. The first column holds the names."""
    labels, *others = columns
    if not others or plain(labels.header) in fields_of(_record(target)):
        raise FileError("Expected a column of names, and then a column for each field.", reading.header_row)
    reading.note_column(labels.header, "name")
    rows = {name: row for row, name in enumerate(labels.labels())}
    table, locate = _read_table(_record(target), others, reading)

    def locate_named(rest: Path) -> Place:
        return locate((rows[str(rest[0])], *rest[1:])) if rest and rest[0] in rows else Place()

    return [Placement(target.path, {name: record_at(table, row) for name, row in rows.items()}, locate_named)]


def _read_table(record: Schema, columns: list[Column], reading: Reading) -> tuple[Columnar, Callable[[Path], Place]]:
    rows = columns[0].rows
    sources, labels = _sort_columns(record, columns, reading)
    settle_forms([(source.field, source.column) for source in sources if _has_one_type(record, source)], reading)
    whole = {
        str(source.path[0]): _read(record, source, sources, reading) for source in sources if len(source.path) == 1
    }
    table = Columnar(whole | _gather_parts(sources, whole, reading), _read_tags(labels, len(rows), reading))
    headers = {source.path: source.column.header for source in sources}

    def locate(rest: Path) -> Place:
        found = (headers.get(rest[1:end]) for end in range(len(rest), 1, -1))
        return Place(row_at(rows, rest), next(filter(None, found), str(rest[1]) if len(rest) > 1 else None))

    return table, locate


def _record(target: Target) -> Schema:
    assert isinstance(target.field, fields.List | ByName)
    entry = target.field.value_field if isinstance(target.field, ByName) else target.field.inner
    assert isinstance(entry, fields.Nested)
    return entry.schema


def _sort_columns(
    record: Schema, columns: list[Column], reading: Reading
) -> tuple[list[_FieldColumn], list[tuple[str, Column]]]:
    """Give the columns that are fields, and those that are tags. Any other is skipped, with a warning."""
    known, sources, labels, unknown = fields_of(record), [], [], list[tuple[str, Column]]()
    has_tags = isinstance(known.get("tags"), TagsField)
    names = _dotted_names(record)
    for name, column in renamed(columns, reading):
        head, _, rest = name.partition(".")
        if not name and column is not columns[0]:
            raise column.refusal(
                column.cells.is_valid().index(True).as_py(), "Found a cell that has no header above it."
            )
        if has_tags and plain(head) == "tags":
            labels.append((rest or name, column))
        elif plain(head) in known and (source := _source(record, _spelt(record, name), column)):
            sources.append(source)
        else:
            _require_meant(name, column, names, has_tags, reading)
            (labels if has_tags and name else unknown).append((name, column))
    uses = [(".".join(map(str, source.path)), source.column) for source in sources]
    uses += [(f"tags.{name}", column) for name, column in labels]
    refuse_repeats(uses, reading)
    use_of = {id(column): use for use, column in uses} | {id(column): "" for _, column in unknown}
    for column in (column for column in columns if id(column) in use_of):
        reading.note_column(column.header, use_of[id(column)])
    if unknown:
        listed = ", ".join(quote(column.header) for _, column in unknown[:10])
        reading.warn(f"No field is named {listed}, so that was skipped. {reading.option('columns')} maps or skips it.")
    unfilled = {_letters(name): name for name in names if name not in dict(uses).keys() | {"tags"}}
    for name, column in labels:
        if field := unfilled.get(_letters(name.partition("(")[0].strip(" %"))):
            reading.warn(
                f"It is a tag. To read it as `{field}`, say so in {reading.option('columns')}.", None, column.header
            )
    return sources, labels


def _dotted_names(record: Schema) -> list[str]:
    """Give the fields of a record, and those of its parts, such as `protection.amount`."""
    names = []
    for name, field in fields_of(record).items():
        inner = _dotted_names(field.schema) if isinstance(field, fields.Nested) else []
        names += [name, *(f"{name}.{part}" for part in inner)]
    return names


def _letters(name: str) -> str:
    """Drop what separates words, so that `LoanToValue` is like `loan_to_value`."""
    return plain(name).replace("_", "").replace(".", "")


def _spelt(record: Schema, header: str) -> str:
    """Spell the fields in a dotted header as the contract does. A caller's name, as of a factor, keeps its case."""
    head, dot, rest = header.partition(".")
    field = fields_of(record).get(plain(head))
    return plain(head) + dot + (_spelt(field.schema, rest) if rest and isinstance(field, fields.Nested) else rest)


def _require_meant(name: str, column: Column, known: list[str], has_tags: bool, reading: Reading) -> None:
    if name != column.header:
        as_tag = f" For a tag, write {quote('tags.' + name)}." * has_tags
        raise FileError(f"{reading.option('columns')} maps to {quote(name)}, no field. {choices(name, known)}{as_tag}")
    refuse_near_miss(name, known, reading)


def _source(record: Schema, dotted: str, column: Column) -> _FieldColumn | None:
    root, (owner, _, index) = fields.Nested(record), dotted.rpartition(".")
    try:
        if owner and index.isdecimal() and isinstance((vector := resolve(root, owner)).field, Vector):
            return _FieldColumn((*vector.path, int(index)), vector.field.inner, column)
        target = resolve(root, dotted)
    except InputError:
        return None
    return _FieldColumn(target.path, target.field, column)


def _has_one_type(record: Schema, source: _FieldColumn) -> bool:
    """Tell whether all the types of record that have this field read its cells alike."""
    if not isinstance(record, Union) or len(source.path) > 1:
        return True
    return len(set(map(way_of_reading, record.versions[str(source.path[0])]))) == 1


def _read(record: Schema, source: _FieldColumn, sources: list[_FieldColumn], reading: Reading) -> NDArray[Any]:
    name, column = str(source.path[0]), source.column
    if isinstance(record, Union) and name == record.type_field:
        return read_choices(list(record.type_schemas), column)
    if not isinstance(record, Union) or _has_one_type(record, source):
        return read_cells(source.field, column, reading)
    values = column.convert(str)
    for member, rows in _rows_by_member(record, sources):
        cells = read_cells(member.fields.get(name, source.field), column.take(rows), reading)
        values[rows] = np.fromiter(as_json(cells), object, len(rows))
    return values


def _rows_by_member(record: Union, sources: list[_FieldColumn]) -> list[tuple[Schema, Integers]]:
    column = next((source.column for source in sources if source.path == (record.type_field,)), None)
    tags = (
        np.full(len(sources[0].column.rows), None)
        if column is None
        else read_choices(list(record.type_schemas), column)
    )
    tags[~given(tags)] = record.default_tag
    members = [(member, np.flatnonzero(tags == tag)) for tag, member in record.type_schemas.items()]
    return [(member, rows) for member, rows in members if len(rows)]


def _gather_parts(sources: list[_FieldColumn], whole: dict[str, Any], reading: Reading) -> dict[str, Labels]:
    """Put the columns of a field's parts together. The entries of a list follow their numbers, from 0 or from 1."""
    gathered: dict[str, Labels] = {}
    for source in (source for source in sources if len(source.path) > 1):
        name, steps = str(source.path[0]), tuple(map(str, source.path[1:]))
        if name in whole:
            raise FileError(f"Another column gives all of `{name}`.", reading.header_row, source.column.header)
        objects = gathered.setdefault(name, np.full(len(source.column.rows), None))
        for row, value in enumerate(as_json(read_cells(source.field, source.column, reading))):
            if value is not None:
                objects[row] = objects[row] or {}
                put(objects[row], steps, value)
    indices: dict[Path, list[int]] = {}
    for source in sources:
        if isinstance(source.path[-1], int):
            indices.setdefault(source.path[:-1], []).append(source.path[-1])
    for path, numbers in indices.items():
        objects = gathered[str(path[0])]
        for row in range(len(objects)):
            holder = {path[0]: objects[row]}
            if entries := value_at(holder, path):
                # The list ends at its last entry. A gap before that stays, to be refused.
                last = max(map(int, entries))
                value_at(holder, path[:-1])[path[-1]] = [entries.get(str(at)) for at in sorted(numbers) if at <= last]
                objects[row] = holder[path[0]]
    return gathered


def _read_tags(labels: list[tuple[str, Column]], count: int, reading: Reading) -> Tags:
    if len(labels) > MOST_TAGS:
        raise FileError(f"Found {len(labels)} columns that are no fields. At most {MOST_TAGS} are taken as tags.")
    columns = {}
    for name, column in labels:
        texts = read_texts(column, NAME_GAPS)
        long = first(marks(pc.greater(pc.utf8_length(column.texts()), LONGEST_TEXT)))
        if long is not None or len(name) > LONGEST_TEXT:
            detail = f"A tag and its name have at most {LONGEST_TEXT} characters. {reading.option('columns')} skips it."
            raise column.refusal(long or 0, detail)
        if given(texts).any():
            columns[name] = texts
    return Tags(columns, count)
