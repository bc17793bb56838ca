"""Tests go through the contract, as callers do, unless they are about one numeric building block."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from service.app import create_app
from service.settings import Settings
from tests.compatibility.shapes import new_shapes

ROOT = Path(__file__).parent.parent


@cache
def client(**settings):
    return create_app(Settings(**settings)).test_client()


def encode(body):
    return json.dumps(body, default=lambda value: np.asarray(value).tolist()).encode()


def as_json(body):
    """Give a body as a schema gets it, with arrays turned into lists."""
    return json.loads(encode(body))


def post(route, body, **settings):
    data = body if isinstance(body, bytes) else encode(body)
    return client(**settings).post(route, data=data, content_type="application/json")


def answer(route, body, **settings):
    response = post(route, body, **settings)
    assert response.status_code == 200, response.text
    reply = response.json
    # Every request of every test is held to the promise, whatever that test is about.
    assert new_shapes(route, json.loads(body) if isinstance(body, bytes) else body, reply) == []
    return reply


def refusal(route, body, pointer, status=422, **settings):
    """Give the detail of the error at exactly this pointer."""
    response = post(route, body, **settings)
    assert (response.status_code, response.mimetype) == (status, "application/problem+json"), response.text[:500]
    details = {error["pointer"]: error["detail"] for error in response.json["errors"]}
    assert pointer in details, details
    return details[pointer]


def warning_codes(reply):
    return [warning["code"] for warning in reply["warnings"]]


def column(rows, name):
    return np.array([row[name] for row in rows])


def example(name):
    """Load, say, `var/koruna-book`."""
    folder, _, stem = name.partition("/")
    (path,) = (ROOT / "examples" / "requests" / folder).glob(f"*-{stem}.json")
    return json.loads(path.read_text())


def without(body, *names):
    return {name: value for name, value in body.items() if name not in names}
