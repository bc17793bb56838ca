"""What would break a program that was written against an earlier contract, or an earlier reply."""

import math

LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minItems", "minLength")
UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxItems", "maxProperties", "maxLength")
PROSE = {"message", "detail"}


def contract_breaks(old, new):
    for route, methods in old["paths"].items():
        for method, before in methods.items():
            after, where = new["paths"].get(route, {}).get(method), f"{method.upper()} {route}"
            if after is None:
                yield f"{where} is gone"
                continue
            if after["operationId"] != before["operationId"]:
                yield f"{where} has another operationId"
            parts = [("request", before.get("requestBody", {}), after.get("requestBody", {}))]
            parts += [
                (status, part, after["responses"].get(status, {})) for status, part in before["responses"].items()
            ]
            for name, was, now in parts:
                for media, content in resolve(was, old).get("content", {}).items():
                    current = resolve(now, new).get("content", {}).get(media, {}).get("schema")
                    yield from schema_breaks(
                        (content["schema"], old), (current, new), f"{where} {name}", name == "request"
                    )


def resolve(node, document):
    while "$ref" in node:
        _, _, section, name = node["$ref"].split("/")
        node = document["components"][section][name]
    return node


def schema_breaks(before, after, where, is_input):
    """Each side is a schema with its document."""
    (was, old), (now, new) = before, after
    if now is None:
        yield f"{where} is gone"
        return
    was, now = resolve(was, old), resolve(now, new)
    yield from (f"{where} {change}" for change in (input_breaks if is_input else output_breaks)(was, now))
    inner = children(now)
    for name, child in children(was).items():
        yield from schema_breaks((child, old), (inner.get(name), new), f"{where}/{name}", is_input)


def discriminator(schema):
    """A union with a default member may not have a `discriminator`, and says the same in an extension."""
    return schema.get("discriminator") or schema.get("x-optional-discriminator", {})


def children(schema):
    members = {f"({tag})": {"$ref": target} for tag, target in discriminator(schema).get("mapping", {}).items()}
    contents = {key: schema[key] for key in ("items", "additionalProperties") if isinstance(schema.get(key), dict)}
    return schema.get("properties", {}) | members | contents


def input_breaks(was, now):
    accepted = types(now) | ({"integer"} if "number" in types(now) else set())
    if not types(was) <= accepted or now.get("format") not in (None, number_format(was), was.get("format")):
        yield "takes another type"
    if "default" in was and now.get("default") != was["default"]:
        yield "has another default"
    yield from (f"requires {name}" for name in sorted({*now.get("required", ())} - {*was.get("required", ())}))
    if "enum" in now and ("enum" not in was or not {*was["enum"]} <= {*now["enum"]}):
        yield "takes fewer names"
    raised = any(now.get(bound, -math.inf) > was.get(bound, -math.inf) for bound in LOWER_BOUNDS)
    lowered = any(now.get(bound, math.inf) < was.get(bound, math.inf) for bound in UPPER_BOUNDS)
    if raised or lowered or now.get("uniqueItems", False) > was.get("uniqueItems", False):
        yield "is narrower"


def number_format(schema):
    """The service has always held numbers as doubles, and whole numbers in 64 bits: to say so narrows nothing."""
    return "double" if "number" in types(schema) else "int64" if "integer" in types(schema) else None


def output_breaks(was, now):
    if not types(now) <= types(was):
        yield "gives another type"
    yield from (f"may leave out {name}" for name in sorted({*was.get("required", ())} - {*now.get("required", ())}))


def types(schema):
    stated = schema.get("type", "object")
    return {stated} if isinstance(stated, str) else set(stated)


def reply_breaks(was, now, tolerance, where="#", scale=0.0):
    """A number may move by `tolerance` of itself, or of the largest in its list. A new field breaks a Java client."""
    if isinstance(was, dict) and isinstance(now, dict):
        yield from (f"{where}/{name} is new" for name in sorted(now.keys() - was.keys()))
        for name in was.keys() - PROSE:
            yield from reply_breaks(was[name], now.get(name), tolerance, f"{where}/{name}")
    elif isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
        largest = max((abs(item) for item in was if isinstance(item, float)), default=0.0)
        for place, pair in enumerate(zip(was, now, strict=True)):
            yield from reply_breaks(*pair, tolerance, f"{where}/{place}", largest)
    elif isinstance(was, float) and isinstance(now, float):
        if abs(now - was) > tolerance * max(abs(was), scale) + 1e-8:
            yield f"{where} moved from {was} to {now}"
    elif was != now:
        yield f"{where} changed from {str(was)[:60]} to {str(now)[:60]}"
