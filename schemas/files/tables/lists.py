"""The small tables: a list of dates or names, lists side by side such as a curve's, and values by name."""

from typing import Any

from marshmallow import fields

from riskmath.errors import Path, choices
from schemas.files.cells import Column, plain
from schemas.files.dates import looks_like_date
from schemas.files.layout import FindHeader, Rows, Start
from schemas.files.numbers import read_numbers
from schemas.files.options import FileError, Reading
from schemas.files.paths import Target, fields_of
from schemas.files.tables.headers import named_header, refuse_near_miss, refuse_repeats, renamed
from schemas.files.tables.placement import Place, Placement, header_at, row_at
from schemas.files.values import read_cells, settle_forms
from schemas.kit import ByName, Date, Vector
from schemas.kit.columnar import as_json


def list_header(target: Target) -> FindHeader:
    """A list of dates starts at its first date. A list of names has a header, since no name could be told from one."""
    is_dated = isinstance(target.field, Vector) and isinstance(target.field.inner, Date)

    def find(row: Rows, count: int) -> Start:
        dated = (index for index in range(count) if any(looks_like_date(text, compact=True) for text in row(index)))
        data = next(dated, 1) if is_dated else 1
        return Start(data - 1 if data else None, data)

    return find


def read_list(target: Target, columns: list[Column], reading: Reading) -> list[Placement]:
    assert isinstance(target.field, Vector)
    kept, wanted = [column for _, column in renamed(columns, reading)], reading.options.column
    if wanted is not None:
        kept = [column for column in kept if plain(column.header) == plain(wanted)]
    elif isinstance(target.field.inner, Date):
        kept = [column for column in kept if any(looks_like_date(text, compact=True) for text in column.distinct())]
    if len(kept) != 1:
        headers = choices(wanted or "", [column.header for column in columns])
        raise FileError(f"Expected one column for this list. Set {reading.option('column')}. {headers}")
    return [_list(target.path, as_json(read_cells(target.field.inner, kept[0], reading)), kept[0], reading)]


def lists_of(target: Target, data: object = None) -> dict[str, Vector]:
    assert isinstance(target.field, fields.Nested)
    return {name: field for name, field in fields_of(target.field.schema, data).items() if isinstance(field, Vector)}


def side_by_side_header(target: Target, reading: Reading) -> FindHeader:
    lists = lists_of(target)
    names = {*lists, *(name.removesuffix("s") for name in lists), *map(plain, reading.options.columns or ())}
    return named_header(lambda text: plain(text) in names, f"Give a column for each list. {choices('', lists)}")


def read_side_by_side(target: Target, columns: list[Column], data: object, reading: Reading) -> list[Placement]:
    """Fill an object's lists, such as `tenors` and `rates`, from a column each."""
    lists, named = lists_of(target, data), []
    for header, column in renamed(columns, reading):
        if name := next((name for name in (plain(header), plain(header) + "s") if name in lists), None):
            named.append((name, column))
        else:
            refuse_near_miss(header, lists, reading)
            reading.warn("No list has this name, so it was skipped.", None, column.header)
            reading.note_column(column.header, "")
    refuse_repeats(named, reading)
    settle_forms([(lists[name].inner, column) for name, column in named], reading)
    return [
        _list((*target.path, name), as_json(read_cells(lists[name].inner, column, reading)), column, reading)
        for name, column in named
    ]


def read_by_name(target: Target, columns: list[Column], reading: Reading) -> list[Placement]:
    """Read a row for each name: its one value, or its list of numbers."""
    assert isinstance(target.field, ByName)
    inner, kept = target.field.value_field, [column for _, column in renamed(columns, reading)]
    if len(kept) < 2 or (len(kept) > 2 and not isinstance(inner, Vector)):
        raise FileError(f"Found {len(kept)} columns. Expected a column of names, and then each name's value.")
    if any(looks_like_date(text) for text in kept[0].distinct()):
        raise FileError("Found dates. Expected a row for each name, and not a history.", None, kept[0].header)
    labels, *others = kept
    names = labels.labels()
    if isinstance(inner, Vector):
        values = [_without_last_gaps(as_json(row)) for row in read_numbers(others, reading).T]
    else:
        values = as_json(read_cells(inner, others[0], reading))

    def locate(rest: Path) -> Place:
        row = int(labels.rows[names.index(str(rest[0]))]) if rest and rest[0] in names else None
        return Place(row, header_at([column.header for column in others], rest))

    return [Placement(target.path, dict(zip(names, values, strict=True)), locate)]


def _without_last_gaps(values: list[Any]) -> list[Any]:
    return values[: max((place + 1 for place, value in enumerate(values) if value is not None), default=0)]


def _list(path: Path, values: list[Any], column: Column, reading: Reading) -> Placement:
    reading.note_column(column.header, str(path[-1]))
    return Placement(path, values, lambda rest: Place(row_at(column.rows, rest), column.header))
