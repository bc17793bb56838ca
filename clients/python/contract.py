"""The operations and examples of the contract, which drive the checks: a new route or example needs no edit here."""

import json
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[2]
CONTRACT = json.loads((ROOT / "openapi" / "openapi.json").read_bytes())
CALCULATIONS = {route: methods["post"] for route, methods in CONTRACT["paths"].items() if "post" in methods}
PROBES = {route: methods["get"] for route, methods in CONTRACT["paths"].items() if "get" in methods}
REQUESTS = {route: operation["requestBody"]["content"]["application/json"] for route, operation in CALCULATIONS.items()}
EXAMPLES = {
    (route, name): example["value"] for route, body in REQUESTS.items() for name, example in body["examples"].items()
}


def component(schema: Any, value: Any) -> Any:
    """Follow a reference. In a union, the value's tag picks the member, or else the member whose tag has a default."""
    if "$ref" in schema:
        return component(CONTRACT["components"]["schemas"][schema["$ref"].rpartition("/")[2]], value)
    if union := schema.get("discriminator") or schema.get("x-optional-discriminator"):
        field = union["propertyName"]
        members = {tag: component({"$ref": member}, value) for tag, member in union["mapping"].items()}
        return members[
            value.get(field) or next(tag for tag in members if "default" in members[tag]["properties"][field])
        ]
    return schema


def with_tags(schema: Any, value: Any) -> Any:
    """Spell out each tag that a request leaves to its default, as a caller does by choosing a class."""
    schema = component(schema, value)
    if isinstance(value, list):
        return [with_tags(schema["items"], entry) for entry in value]
    if not isinstance(value, dict):
        return value
    fields = schema.get("properties", {})
    tags = {name: field["default"] for name, field in fields.items() if field.get("enum") == [field.get("default")]}
    return tags | {name: with_tags(fields.get(name, schema["additionalProperties"]), value[name]) for name in value}
