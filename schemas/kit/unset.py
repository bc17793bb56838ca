"""Unset is unset: clients spell a field that they did not set as null, as an empty collection, or as its default."""

from typing import Any

from marshmallow import fields, missing


def is_empty(field: fields.Field[Any], value: object) -> bool:
    """Tell whether a value is null, or a list or a map of names with nothing in it. An empty object is a value."""
    if value is None:
        return True
    if isinstance(value, list):
        return not value and isinstance(field, fields.List)
    return isinstance(value, dict) and not value and isinstance(field, fields.Dict)


def is_default(field: fields.Field[Any], value: object) -> bool:
    default = default_of(field)
    # Python has False == 0, but a flag is no number here.
    return (
        isinstance(value, str | int | float)
        and isinstance(value, bool) == isinstance(default, bool)
        and value == default
    )


def default_of(field: fields.Field[Any]) -> Any:
    """Give a field's default, also if it applies only sometimes, or else `missing`."""
    return field.metadata["presence"].get("default", missing)
