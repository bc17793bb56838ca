"""The examples that the contract shows: requests from examples/requests/ROUTE/NAME.json, and their recorded replies."""

import json
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parent
_CHECKOUT = _PACKAGE.parent / "examples" / "requests"
_INSTALLED = _PACKAGE / "example_requests"
REPLIES = _PACKAGE / "contract" / "replies"


def examples_for(route: str) -> dict[str, Any]:
    """Give a route's examples by name. A leading number orders the files: the first is the one /docs opens with."""
    folder = (_INSTALLED if _INSTALLED.is_dir() else _CHECKOUT) / _file_name(route)
    return {path.stem.partition("-")[2]: json.loads(path.read_bytes()) for path in sorted(folder.glob("*.json"))}


def replies_path(route: str) -> Path:
    return REPLIES / f"{_file_name(route)}.json"


def replies_for(route: str) -> dict[str, Any]:
    """Give the shortened replies to a route's examples, as `make openapi` recorded them. A new route has none yet."""
    path = replies_path(route)
    return dict(json.loads(path.read_bytes())) if path.exists() else {}


def _file_name(route: str) -> str:
    return route.strip("/").replace("/", "-")
