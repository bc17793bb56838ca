"""Take a release into the baseline, or with NAME arguments answer those recordings afresh."""

import json
import sys
from pathlib import Path

import service  # noqa: F401
from tests.compatibility.breaks import contract_breaks, reply_breaks
from tests.compatibility.shapes import CONTRACTS, RELEASES
from tests.support import answer, client

RECORDED = Path(__file__).with_name("recorded")


def recording_breaks(path):
    recording = json.loads(path.read_text())
    is_simulated = "standard_errors" in json.dumps(recording["reply"])
    reply = answer(recording["route"], recording["request"])
    return list(reply_breaks(recording["reply"], reply, 1e-3 if is_simulated else 1e-7))


def write(path, release, route, request):
    """`release` is the first that took the request."""
    parts = {"release": release, "route": route, "request": request, "reply": answer(route, request)}
    path.write_text("{\n" + ",\n".join(f'"{name}": {json.dumps(part)}' for name, part in parts.items()) + "\n}\n")


def take_in_what_is_new():
    contract = client().get("/openapi.json").json
    baseline = CONTRACTS / f"{contract['info']['version']}.json"
    if baseline.exists():
        sys.exit(f"{baseline.stem} is in the baseline already, and a released contract is never rewritten.")
    breaks = [f"{release}: {fault}" for release, old in RELEASES.items() for fault in contract_breaks(old, contract)]
    breaks += [f"{path.stem}: {fault}" for path in RECORDED.glob("*.json") for fault in recording_breaks(path)]
    if breaks:
        sys.exit("\n".join(breaks))
    for route, methods in contract["paths"].items():
        body = methods["post"]["requestBody"]["content"]["application/json"] if "post" in methods else {}
        for name, example in body.pop("examples", {}).items():
            if not (path := RECORDED / f"{route[1:].replace('/', '-')}.{name}.json").exists():
                write(path, baseline.stem, route, example["value"])
        if "post" in methods:
            methods["post"]["responses"]["200"]["content"]["application/json"].pop("examples", None)
    baseline.write_text(json.dumps(contract, indent=1) + "\n")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        recording = json.loads((RECORDED / f"{name}.json").read_text())
        write(RECORDED / f"{name}.json", recording["release"], recording["route"], recording["request"])
    if not sys.argv[1:]:
        take_in_what_is_new()
