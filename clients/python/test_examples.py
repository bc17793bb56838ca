"""Every operation and every named example of the contract, through the generated client."""

import os
from collections.abc import Iterator
from importlib import import_module
from typing import Any

import attrs
import pytest
from contract import CALCULATIONS, EXAMPLES, PROBES, REQUESTS, component
from tailgauge_client import AuthenticatedClient, models

client = AuthenticatedClient(os.environ["SERVICE_URL"], token=os.environ["SERVICE_KEY"])


def call(operation: Any, **arguments: Any) -> Any:
    module = import_module(f"tailgauge_client.api.{operation['tags'][0]}.{operation['operationId']}")
    response = module.sync_detailed(client=client, **arguments)
    assert response.status_code == 200, response.content
    return response.parsed


def model_for(content: Any, value: Any) -> Any:
    """Find the generated class of a body. A union has none, so this is a member's."""
    return getattr(models, component(content["schema"], value)["title"])


def untyped_fields(value: Any) -> Iterator[str]:
    """Name what a reply holds but the contract does not declare: the client keeps it aside without a word."""
    if isinstance(value, list):
        for item in value:
            yield from untyped_fields(item)
    elif attrs.has(type(value)):
        fields = attrs.asdict(value, recurse=False)
        others = fields.pop("additional_properties", {})
        if fields:  # A class with no fields is a map, whose keys are the caller's own.
            yield from (f"{type(value).__name__}.{name}" for name in others)
        yield from untyped_fields([*fields.values(), *others.values()])


def test_every_calculation_has_an_example() -> None:
    assert {route for route, _ in EXAMPLES} == set(CALCULATIONS) != set()


@pytest.mark.parametrize(("route", "name"), EXAMPLES)
def test_example(route: str, name: str) -> None:
    operation, example = CALCULATIONS[route], EXAMPLES[route, name]
    reply = call(operation, body=model_for(REQUESTS[route], example).from_dict(example))

    # The client drops fields that it does not know and sends defaults, and neither may change a figure.
    direct = client.get_httpx_client().post(route, json=example).json()
    assert type(reply) is model_for(operation["responses"]["200"]["content"]["application/json"], direct)
    assert reply.to_dict() == direct
    assert not list(untyped_fields(reply))


@pytest.mark.parametrize("route", PROBES)
def test_probe(route: str) -> None:
    assert call(PROBES[route])
