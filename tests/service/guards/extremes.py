"""Push each number of each example to the ends of its published range, under the guards that a server uses.

Each must be answered or refused: none may fail, or kill its child. The limits are set low, to keep this quick.
It is a program of its own because it forks often, which is slow from a process as large as a test run.
"""

import asyncio
import copy
import gc
from collections import Counter
from functools import partial

import service  # noqa: F401
from schemas.kit.scalars import LARGEST
from service.answering import JSON
from service.app import CALCULATIONS
from service.guards.allocator import tune_allocator
from service.guards.buffers import Buffers, Spool
from service.guards.pool import Pool
from service.problems import Refusal
from service.settings import Settings
from service.web.orders import Order, carry_out
from tests.compatibility.breaks import discriminator, types
from tests.service.test_contract import OPERATIONS, SCHEMAS
from tests.support import encode, post

LIMITS = Settings(max_work_seconds=0.15, max_memory_bytes=100 << 20)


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
        present = value[key] if isinstance(value, list) else value.get(key)
        if isinstance(present, dict | list) and present:
            yield from extremes(field, present)
        elif types(field) & {"number", "integer"}:
            least = field["exclusiveMinimum"] + 1e-12 if "exclusiveMinimum" in field else field.get("minimum", -LARGEST)
            most = field["exclusiveMaximum"] - 1e-12 if "exclusiveMaximum" in field else field.get("maximum", LARGEST)
            yield from ((value, key, extreme) for extreme in (least, most, *[10**7] * (most > 10**7)))
        elif field.get("format") == "date":
            yield from ((value, key, extreme) for extreme in ("0001-01-01", "9999-12-31"))


def requests():
    """Yield (route, what was changed, body)."""
    for route, operation in OPERATIONS.items():
        content = operation["requestBody"]["content"][JSON]
        for name, example in content["examples"].items():
            assert post(route, example["value"]).status_code == 200  # This compiles its kernels, before any fork.
            for container, key, extreme in list(extremes(content["schema"], example["value"])):
                kept = copy.copy(container)
                container[key] = extreme
                yield route, f"{name}: {key} = {extreme}", encode(example["value"])
                container.clear()
                (container.extend if isinstance(container, list) else container.update)(kept)


async def push(cases):
    pool = Pool(partial(carry_out, CALCULATIONS, LIMITS), LIMITS, lambda running, waiting: None)
    buffers, outcomes, failures = Buffers(LIMITS), Counter(), []

    async def work_through():
        for route, change, text in cases:
            with Spool(buffers) as body, Spool(buffers) as reply:
                body.append(text)
                try:
                    status = (await pool.run_at_once(Order(route, JSON, JSON, False, change), body, reply)).status
                    outcomes["answered" if status == 200 else "refused"] += 1
                except Refusal as refusal:
                    status = refusal.status
                    outcomes["stopped by a guard"] += 1
            if status not in (200, 422):
                failures.append(f"{route} {change}")

    await asyncio.gather(work_through(), work_through())
    await pool.close()
    assert not failures, failures
    return outcomes


def main():
    tune_allocator()
    cases = list(requests())
    gc.freeze()
    print(dict(asyncio.run(push(iter(cases)))))


if __name__ == "__main__":
    main()
