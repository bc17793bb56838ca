"""The Java, C# and Go clients that the `compile` scripts built, against the plain reply of the service."""

import json
import os
import subprocess
from functools import cache
from typing import Any

import httpx
import pytest
from contract import CALCULATIONS, EXAMPLES, REQUESTS, ROOT, with_tags

JAVA = ["java", "-cp", "java/build/jackson.jar:java/build/current/classes"]
RELEASED_JAVA = ["java", "-cp", "java/build/jackson.jar:java/build/released/classes"]
RECORDINGS_OF_1_0_0 = {
    (recording["route"], path.stem): recording["request"]
    for path in sorted((ROOT / "tests" / "compatibility" / "recorded").glob("*.json"))
    if (recording := json.loads(path.read_bytes()))["release"] == "1.0.0"
}
CLIENTS = {
    "java": ([*JAVA, "SendExamples"], EXAMPLES),
    "csharp": (["mono", "csharp/build/SendExamples.exe"], EXAMPLES),
    "java-1.0.0": ([*RELEASED_JAVA, "SendExamples"], RECORDINGS_OF_1_0_0),
}


def run(command: list[str], lines: str = "") -> list[str]:
    done = subprocess.run(
        command, cwd=ROOT / "clients", input=lines, capture_output=True, encoding="utf-8", timeout=600
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


@cache
def replies(client: str) -> dict[tuple[str, str], Any]:
    command, requests = CLIENTS[client]
    lines = ""
    for (route, _), body in requests.items():
        names = (CALCULATIONS[route]["tags"][0], CALCULATIONS[route]["operationId"])
        area, method = (name.title().replace("_", "") for name in names)
        lines += f"{area} {method} {json.dumps(with_tags(REQUESTS[route]['schema'], body))}\n"
    printed = [line.replace('T00:00:00"', '"') for line in run(command, lines)]  # C# holds a date as its midnight.
    return dict(zip(requests, map(json.loads, printed), strict=True))


def without_blanks(value: Any, blanks: tuple[object, ...]) -> Any:
    if isinstance(value, list):
        return [without_blanks(entry, blanks) for entry in value]
    if isinstance(value, dict):
        return {name: without_blanks(inner, blanks) for name, inner in value.items() if inner not in blanks}
    return value


@pytest.mark.parametrize(
    ("client", "route", "name"), [(client, *key) for client in CLIENTS for key in CLIENTS[client][1]]
)
def test_every_figure_is_that_of_the_plain_reply(client: str, route: str, name: str) -> None:
    key = {"Authorization": f"Bearer {os.environ['SERVICE_KEY']}"}
    plain = httpx.post(os.environ["SERVICE_URL"] + route, json=CLIENTS[client][1][route, name], headers=key, timeout=60)
    assert plain.status_code == 200, plain.text
    reply = replies(client)[route, name]
    assert "failure" not in reply, reply["failure"]
    # A class holds something for a field that the reply left out: an empty collection in Java, 0 or false in C#.
    blanks: tuple[object, ...] = (None, 0) if client == "csharp" else (None, [], {})
    assert without_blanks(reply, blanks) == without_blanks(plain.json(), blanks)


@pytest.mark.parametrize(
    ("command", "printed"),
    [
        ([*JAVA, "Usage"], ["40", "#/positions/0/factor"]),
        (["mono", "csharp/build/Usage.exe"], ["40", "#/positions/0/factor", "0"]),
        (["go/build/usage"], ["123456789.01"]),
    ],
    ids=["java", "csharp", "go"],
)
def test_usage(command: list[str], printed: list[str]) -> None:
    assert run(command) == printed
