"""Record the contract's example replies: `python -m service.contract.record`, which `make openapi` runs.

Working them out whenever the contract is asked for would need the compiled kernels, and would make its text depend on
the last digits that a processor gives. For the same reason a recording that still fits is left as it is.
"""

import json
from typing import Any

from service.app import CALCULATIONS, create_app
from service.examples import REPLIES, examples_for, replies_for, replies_path
from service.settings import Settings

ENTRIES = 3
DIGITS = 7
TOLERANCE = 1e-3
"""As for recorded simulations in the tests: another processor can move a scenario across a threshold."""


def shortened(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: shortened(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return [shortened(entry) for entry in value[:ENTRIES]]
    return float(f"{value:.{DIGITS}g}") if isinstance(value, float) else value


def fits(recorded: Any, current: Any) -> bool:
    if isinstance(recorded, dict) and isinstance(current, dict):
        return recorded.keys() == current.keys() and all(fits(recorded[name], current[name]) for name in current)
    if isinstance(recorded, list) and isinstance(current, list):
        return len(recorded) == len(current) and all(map(fits, recorded, current))
    if isinstance(recorded, float) and isinstance(current, float):
        return abs(current - recorded) <= TOLERANCE * abs(recorded) + 1e-7
    return bool(recorded == current)


def record() -> None:
    for stale in set(REPLIES.glob("*.json")) - set(map(replies_path, CALCULATIONS)):
        stale.unlink()
    client = create_app(Settings()).test_client()
    for route in CALCULATIONS:
        recorded, replies = replies_for(route), {}
        for name, body in examples_for(route).items():
            response = client.post(route, data=json.dumps(body), content_type="application/json")
            if response.status_code != 200:
                raise SystemExit(f"The example {name} of {route} is refused: {response.text}")
            current = shortened(json.loads(response.data))
            replies[name] = recorded[name] if fits(recorded.get(name), current) else current
        replies_path(route).write_text(json.dumps(replies, indent=1, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    record()
