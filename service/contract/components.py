"""Spell the schemas so that generated clients, and /docs, read them as they are meant."""

import math
from typing import Any

Node = dict[str, Any]


def prepare(schemas: dict[str, Node]) -> None:
    for stock in ("ErrorSchema", "PaginationMetadataSchema"):  # flask-smorest adds these, and no route uses them.
        schemas.pop(stock, None)
    for name, schema in schemas.items():
        schema["title"] = name  # /docs shows it for each member of a union. Some generators name the class by it.
        if "discriminator" in schema:
            _mark_optional_discriminator(schema, schemas)
        elif schema.get("additionalProperties") is False:
            _tell_zero_from_unset(schema)


def referred(reference: str, schemas: dict[str, Node]) -> Node:
    return schemas[reference.rpartition("/")[2]]


def _mark_optional_discriminator(union: Node, schemas: dict[str, Node]) -> None:
    """OpenAPI requires a discriminator in every member. Where one member is the default, the tags alone decide."""
    tag, mapping = union["discriminator"]["propertyName"], union["discriminator"]["mapping"]
    if any(tag not in referred(member, schemas).get("required", ()) for member in mapping.values()):
        union["x-optional-discriminator"] = union.pop("discriminator")


def _tell_zero_from_unset(request: Node) -> None:
    """Publish that null is taken, for each optional field whose 0 or false is a choice of its own.

    A generated C# client holds any other as a plain value: it leaves out a number that is 0, and sends false for a flag
    that was never set. A recovery of 0 would then be priced at the default recovery, without a word. Its constructors
    do hold the defaults, but a request that is loaded from JSON bypasses them.
    """
    for name, field in request["properties"].items():
        if name in request.get("required", ()):
            continue
        is_flag = field.get("type") == "boolean" and field.get("default") is not False
        is_number = field.get("type") in ("number", "integer") and field.get("default") != 0 and _takes_zero(field)
        if is_flag or is_number:
            field["type"] = [field["type"], "null"]


def _takes_zero(number: Node) -> bool:
    is_within: bool = number.get("minimum", 0) <= 0 <= number.get("maximum", 0)
    return is_within and number.get("exclusiveMinimum", -math.inf) < 0 < number.get("exclusiveMaximum", math.inf)
