"""Renew the baseline: take in what is new, or with NAME arguments answer those recordings afresh."""

import json
import sys
from importlib.metadata import version
from pathlib import Path

import service  # noqa: F401
from tests.compatibility.breaks import contract_breaks, reply_breaks
from tests.support import answer, client

BASELINE = Path(__file__).with_name("contracts") / f"{version('tailgauge')}.json"
RECORDED = Path(__file__).with_name("recorded")


def recording_breaks(path):
    recording = json.loads(path.read_text())
    is_simulated = "standard_errors" in json.dumps(recording["reply"])
    reply = answer(recording["route"], recording["request"])
    return list(reply_breaks(recording["reply"], reply, 1e-3 if is_simulated else 1e-7))


def write(path, route, request):
    parts = {"route": route, "request": request, "reply": answer(route, request)}
    path.write_text("{\n" + ",\n".join(f'"{name}": {json.dumps(part)}' for name, part in parts.items()) + "\n}\n")


def take_in_what_is_new():
    contract = client().get("/openapi.json").json
    breaks = list(contract_breaks(json.loads(BASELINE.read_text()), contract)) if BASELINE.exists() else []
    breaks += [f"{path.stem}: {fault}" for path in RECORDED.glob("*.json") for fault in recording_breaks(path)]
    if breaks:
        sys.exit("\n".join(breaks))
    for route, methods in contract["paths"].items():
        body = methods["post"]["requestBody"]["content"]["application/json"] if "post" in methods else {}
        for name, example in body.pop("examples", {}).items():
            if not (path := RECORDED / f"{route[1:].replace('/', '-')}.{name}.json").exists():
                write(path, route, example["value"])
    BASELINE.write_text(json.dumps(contract, indent=1) + "\n")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        recording = json.loads((RECORDED / f"{name}.json").read_text())
        write(RECORDED / f"{name}.json", recording["route"], recording["request"])
    if not sys.argv[1:]:
        take_in_what_is_new()
