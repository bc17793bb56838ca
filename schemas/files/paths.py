"""Dotted paths, such as `market.prices.BRK.B`: the field that each names, and its place in a request."""

from dataclasses import dataclass
from typing import Any

from marshmallow import Schema, fields

from riskmath.errors import InputError, Path, choices, quote
from schemas.kit import ByName, Items, Union
from schemas.kit.unset import is_empty


@dataclass(frozen=True)
class Target:
    path: Path
    field: fields.Field[Any]
    holder: fields.Field[Any]
    """The field that this one is part of."""


def fields_of(schema: Schema, data: object = None) -> dict[str, fields.Field[Any]]:
    """Give the fields of a schema. Of a union, those of the member that `data` picks come before any other's."""
    if not isinstance(schema, Union):
        return dict(schema.fields)
    tag = schema.tag_of(data) if isinstance(data, dict) else None
    member = schema.type_schemas.get(tag) if isinstance(tag, str) else None
    return {name: versions[0] for name, versions in schema.versions.items()} | (member.fields if member else {})


def resolve(root: fields.Field[Any], dotted: str, data: object = None) -> Target:
    """Follow a path from `root`. `data` is what is known of its value so far, which picks the members of unions."""
    steps, path, field, holder = dotted.split("."), list[str | int](), root, root
    while steps:
        holder, key = field, _next_key(field, steps, data, tuple(path))
        if isinstance(field, fields.Nested):
            field = fields_of(field.schema, data)[str(key)]
        elif isinstance(field, ByName):
            field = field.value_field
        elif isinstance(field, fields.List):
            field = field.inner
        steps = steps[str(key).count(".") + 1 :]
        path.append(key)
        data = value_at(data, (key,))
    return Target(tuple(path), field, holder)


def _next_key(field: fields.Field[Any], steps: list[str], data: object, path: Path) -> str | int:
    if isinstance(field, fields.Nested):
        if steps[0] not in (known := fields_of(field.schema, data)):
            raise InputError((*path, steps[0][:200]), f"Unknown field. {choices(steps[0], known)}")
        return steps[0]
    if isinstance(field, ByName):
        # A caller's name may hold dots. It ends where a field of its value begins.
        inner = fields_of(field.value_field.schema) if isinstance(field.value_field, fields.Nested) else {}
        return ".".join(steps[: next((at for at in range(1, len(steps)) if steps[at] in inner), len(steps))])
    if isinstance(field, Items) and isinstance(data, list) and steps[0] in map(str, range(len(data))):
        return int(steps[0])
    raise InputError(path, f"This field has no part {quote(steps[0])}.")


def value_at(data: Any, path: Path) -> Any:
    for step in path:
        is_there = step in data if isinstance(data, dict) else isinstance(data, list) and step in range(len(data))
        data = data[step] if is_there else None
    return data


def put(document: dict[str, Any], path: Path, value: object, field: fields.Field[Any] | None = None) -> None:
    """Set a value, and make the objects on the way to it. What is there already is never overwritten."""
    node: Any = document
    for depth, step in enumerate(path):
        if not _takes(node, step):
            raise InputError(path[:depth], "Expected an object, since another part gives one of its fields.")
        there = value_at(node, (step,)) if isinstance(step, int) else node.get(step)
        if depth == len(path) - 1:
            if not (there is None or (field is not None and is_empty(field, there))):
                raise InputError(path, "This field is given by two parts of the request. Give it once.")
            node[step] = value
        elif there is None:
            node[step] = {}
        node = node[step]


def _takes(node: object, step: str | int) -> bool:
    return isinstance(node, list if isinstance(step, int) else dict)
