"""Push each number of each example to the ends of its published range, in a process of capped memory and CPU time.

The budgets are set low, so that whatever is admitted is quick. A field whose cost the estimates miss then
shows as a MemoryError, which is a 500, or as the end of the process.
"""

import copy
import resource
from pathlib import Path

import service  # noqa: F401
from schemas.kit.scalars import LARGEST
from tests.compatibility.breaks import discriminator, types
from tests.service.test_contract import OPERATIONS, SCHEMAS
from tests.support import post

BUDGETS = {"max_work_seconds": 0.3, "max_memory_bytes": 200 << 20}
SPARE_BYTES = 1 << 30
SECONDS_A_REQUEST = 10


def resolve(schema, value):
    while "$ref" in schema or discriminator(schema):
        union = discriminator(schema)
        reference = union["mapping"][value[union["propertyName"]]] if union else schema["$ref"]
        schema = SCHEMAS[reference.rpartition("/")[2]]
    return schema


def extremes(schema, value):
    """Yield (container, key, extreme), also for the numbers that the example leaves at their defaults."""
    schema = resolve(schema, value)
    if isinstance(value, list):
        fields = {len(value) - 1: schema["items"]}
    else:
        fields = schema.get("properties") or dict.fromkeys(list(value)[:1], schema["additionalProperties"])
    for key, field in fields.items():
        own = value[key] if isinstance(value, list) else value.get(key)
        if isinstance(own, dict | list) and own:
            yield from extremes(field, own)
        elif types(field) & {"number", "integer"}:
            least = field["exclusiveMinimum"] + 1e-12 if "exclusiveMinimum" in field else field.get("minimum", -LARGEST)
            most = field["exclusiveMaximum"] - 1e-12 if "exclusiveMaximum" in field else field.get("maximum", LARGEST)
            yield from ((value, key, extreme) for extreme in (least, most, *[10**7] * (most > 10**7)))
        elif field.get("format") == "date":
            yield from ((value, key, extreme) for extreme in ("0001-01-01", "9999-12-31"))


def main():
    bodies = [
        (route, operation["requestBody"]["content"]["application/json"]) for route, operation in OPERATIONS.items()
    ]
    examples = [
        (route, body["schema"], example["value"]) for route, body in bodies for example in body["examples"].values()
    ]
    for route, _, example in examples:
        post(route, example)
    mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (mapped + SPARE_BYTES, resource.RLIM_INFINITY))
    limited = 0
    for route, schema, example in examples:
        for container, key, extreme in list(extremes(schema, example)):
            kept = copy.copy(container)
            container[key] = extreme
            print(route, key, extreme, flush=True)
            used = int(sum(resource.getrusage(resource.RUSAGE_SELF)[:2]))
            resource.setrlimit(resource.RLIMIT_CPU, (used + SECONDS_A_REQUEST, resource.RLIM_INFINITY))
            response = post(route, example, **BUDGETS)
            assert response.status_code in (200, 422), response.text
            limited += "TAILGAUGE_MAX" in response.text
            container.clear()
            (container.extend if isinstance(container, list) else container.update)(kept)
    assert limited
    print(limited, "refused by a limit")


if __name__ == "__main__":
    main()
