"""An old request gets the old shape: no field, warning code or enum value that its release did not list."""

import json
from pathlib import Path

from tests.compatibility.breaks import discriminator, resolve

CONTRACTS = Path(__file__).with_name("contracts")
RELEASES = {path.stem: json.loads(path.read_text()) for path in sorted(CONTRACTS.glob("*.json"))}


def new_shapes(route, request, reply):
    """List what the reply holds beyond any release whose names and choices the request keeps to."""
    faults = []
    for release, contract in RELEASES.items():
        operation = contract["paths"].get(route, {}).get("post")
        if operation and not any(unlisted(request, json_schema(operation["requestBody"]), contract)):
            found = unlisted(reply, json_schema(operation["responses"]["200"]), contract)
            faults += [f"{fault} that {release} did not list" for fault in found]
    return faults


def json_schema(part):
    return part["content"]["application/json"]["schema"]


def unlisted(value, schema, contract, where="#"):
    schema = resolve(schema, contract)
    if isinstance(value, dict) and (union := discriminator(schema)):
        name, mapping = union["propertyName"], union["mapping"]
        members = [{"$ref": target} for tag, target in mapping.items() if value.get(name) in (tag, None)]
        findings = [list(unlisted(value, member, contract, where)) for member in members]
        yield from min(findings, key=len, default=[f"{where}/{name} is {value.get(name)!r}, a choice"])
    elif isinstance(value, dict):
        for name, inner in value.items():
            field = schema.get("properties", {}).get(name, schema.get("additionalProperties"))
            if isinstance(field, dict):
                yield from unlisted(inner, field, contract, f"{where}/{name}")
            else:
                yield f"{where}/{name} is a field"
    elif isinstance(value, list) and "items" in schema and ("$ref" in schema["items"] or "enum" in schema["items"]):
        for place, item in enumerate(value):
            yield from unlisted(item, schema["items"], contract, f"{where}/{place}")
    elif isinstance(value, str) and value not in schema.get("enum", [value]):
        yield f"{where} is {value!r}, a choice"
