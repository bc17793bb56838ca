"""Schemas that dump results."""

import copy
from collections.abc import Mapping
from itertools import repeat
from typing import Any, ClassVar, Unpack

import numpy as np
import orjson
from marshmallow import INCLUDE, Schema, fields, missing

from riskmath.arrays import blocks, given
from schemas.kit.arrays import dump_column
from schemas.kit.containers import Part
from schemas.kit.options import Presence, field_options
from schemas.kit.requests import Request
from schemas.kit.scalars import Choice, Scalar
from schemas.kit.unset import default_of

_RUN_RECORDS = 1024

_BOUNDS = {
    "minimum",
    "maximum",
    "exclusiveMinimum",
    "exclusiveMaximum",
    "minItems",
    "maxItems",
    "minLength",
    "maxLength",
    "maxProperties",
}


class Reply(Schema):
    """Dumps a dataclass or a mapping. What is None is left out, so no reply holds a null."""

    unsaid: ClassVar[Mapping[str, object]] = {}
    """Fields that are left out while they have these values."""

    class Meta:
        unknown = INCLUDE  # The contract then says that a later release may add fields, so clients let them pass.

    def on_bind_field(self, field_name: str, field_obj: fields.Field[Any]) -> None:
        """Publish no bounds: they are limits on input, and a sum of valid inputs may pass them."""
        field_obj.metadata = {keyword: value for keyword, value in field_obj.metadata.items() if keyword not in _BOUNDS}
        if isinstance(field_obj, fields.List):
            self.on_bind_field(field_name, field_obj.inner)
        elif isinstance(field_obj, fields.Dict) and field_obj.value_field:
            self.on_bind_field(field_name, field_obj.value_field)

    def get_attribute(self, obj: Any, attr: str, default: Any) -> Any:
        value = obj.get(attr) if isinstance(obj, Mapping) else getattr(obj, attr, None)
        return missing if value is None or (attr in self.unsaid and value == self.unsaid[attr]) else value


class Rows(fields.List[Any]):
    """Dumps a dataclass of columns as a list of records. A blank in an optional column is left out of its record.

    A long list comes as a fragment of JSON text, which only orjson can write.
    """

    inner: Part

    def __init__(self, schema: type[Reply], description: str, **presence: Unpack[Presence]) -> None:
        super().__init__(Part(schema), **field_options(description, presence))

    def _serialize(self, value: Any, attr: Any, obj: Any, **kwargs: Any) -> Any:
        columns = {
            name: (field, getattr(value, field.attribute or name)) for name, field in self.inner.schema.fields.items()
        }
        count = len(next(column for _, column in columns.values() if column is not None))
        if count <= _RUN_RECORDS:
            return _records(columns, slice(None))
        # A run's records are written and freed while they are still in the processor's cache.
        texts = (orjson.dumps(_records(columns, run))[1:-1] for run in blocks(count, 1, _RUN_RECORDS))
        return orjson.Fragment(b"[%b]" % b",".join(texts))


def _records(columns: Mapping[str, tuple[fields.Field[Any], Any]], run: slice) -> list[dict[str, Any]]:
    full = {name: dump_column(field, column[run]) for name, (field, column) in columns.items() if field.required}
    records = list(map(dict, map(zip, repeat(tuple(full)), zip(*full.values(), strict=True))))
    for name, (field, column) in columns.items():
        if not field.required and column is not None:
            rows = np.flatnonzero(given(column[run]))
            for row, cell in zip(rows.tolist(), dump_column(field, column[run][rows]), strict=True):
                records[row][name] = cell
    return records


def settings_part(
    name: str,
    *requests: type[Request],
    omit: str = "",
    sometimes: str = "",
    unless_default: str = "",
    **extra: fields.Field[Any],
) -> Part:
    """Derive a reply's `settings` from the requests that lead to it: their single values, less the data in `omit`.

    A setting is marked as always present if it is in force in every one of the requests, and not named in `sometimes`.
    A setting that is newer than its route goes in `unless_default`, so that an old request keeps its old reply.
    """
    versions: dict[str, list[Scalar]] = {}
    for request in requests:
        for key, field in request().fields.items():
            if isinstance(field, Scalar) and key not in omit.split():
                versions.setdefault(key, []).append(field)
    optional = {*sometimes.split(), *unless_default.split()}
    everywhere = {key for key, alike in versions.items() if len(alike) == len(requests)} - optional
    echoes = {key: _echo(key, alike, key in everywhere) for key, alike in versions.items()}
    schema: Any = Reply.from_dict(echoes | extra, name=name)
    schema.unsaid = {key: default_of(versions[key][0]) for key in unless_default.split()}
    return Part(schema, "Every choice in force, defaults included.")


def _echo(key: str, versions: list[Scalar], everywhere: bool) -> Scalar:
    echo = copy.copy(versions[0])
    echo.metadata = {**echo.metadata, "description": f"The `{key}` in force."}
    if isinstance(echo, Choice):
        echo.metadata["enum"] = list(dict.fromkeys(option for field in versions for option in field.metadata["enum"]))
    echo.required = everywhere and all(field.required or field.load_default is not missing for field in versions)
    echo.load_default = missing
    return echo
