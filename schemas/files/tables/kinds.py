"""Which kind of table a field takes. It follows from the field's declaration, so a new route needs nothing here."""

from typing import Any

from marshmallow import fields

from schemas.files.formats.archives import Allowance
from schemas.files.opening import read_columns
from schemas.files.options import FileError, Reading
from schemas.files.paths import Target, fields_of, value_at
from schemas.files.tables import lists, series
from schemas.files.tables.headers import dated_header, labelled_header, series_header, widest_header
from schemas.files.tables.matrices import read_matrix
from schemas.files.tables.placement import Placement
from schemas.files.tables.records import read_named_records, read_records, record_header
from schemas.kit import ByName, Items, Matrix, Number, Table, Vector
from schemas.kit.scalars import Scalar


def read_table(
    target: Target, data: bytes, document: dict[str, Any], allowance: Allowance, reading: Reading
) -> list[Placement] | series.History:
    field, path = target.field, target.path
    if isinstance(field, Table | Items):
        return read_records(target, read_columns(data, record_header(target, reading), allowance, reading), reading)
    if isinstance(field, Matrix):
        return read_matrix(target, read_columns(data, widest_header, allowance, reading), document, reading)
    if isinstance(field, Vector) and isinstance(field.inner, Number):
        header = dated_header if is_market_history(target) else series_header
        return series.read_single(path, read_columns(data, header, allowance, reading), reading)
    if isinstance(field, Vector):
        return lists.read_list(target, read_columns(data, lists.list_header(target), allowance, reading), reading)
    if is_market_history(target):
        read = series.read_several if isinstance(field, ByName) else series.read_curve
        return read(path, read_columns(data, dated_header, allowance, reading), reading)
    if isinstance(field, ByName) and isinstance(field.value_field, Scalar | Vector):
        return lists.read_by_name(target, read_columns(data, labelled_header, allowance, reading), reading)
    if isinstance(field, ByName) and _is_record(field.value_field):
        columns = read_columns(data, record_header(target, reading), allowance, reading)
        return read_named_records(target, columns, reading)
    if isinstance(field, fields.Nested) and lists.lists_of(target):
        columns = read_columns(data, lists.side_by_side_header(target, reading), allowance, reading)
        return lists.read_side_by_side(target, columns, value_at(document, path), reading)
    raise FileError(f"This field takes no table. Send it as JSON, or send its parts, as in `{reading.part}.NAME`.")


def _is_record(field: object) -> bool:
    """A curve is no record: its lists need a table of their own."""
    return isinstance(field, fields.Nested) and not any(
        isinstance(part, Vector) for part in fields_of(field.schema).values()
    )


def is_market_history(target: Target) -> bool:
    """Tell series by name, one of them, and curves by day: the tables that share the market's `dates`."""
    if isinstance(target.field, fields.Nested):
        return isinstance(fields_of(target.field.schema).get("rates"), Matrix)
    named = target.field if isinstance(target.field, ByName) else target.holder
    return isinstance(named, ByName) and isinstance(named.value_field, Vector) and named.value_field.gaps
