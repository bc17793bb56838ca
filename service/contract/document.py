"""The parts of the OpenAPI document that no single route owns."""

import copy
import json
from importlib.metadata import version
from typing import Any

from apispec_oneofschema import MarshmallowPlugin
from flask import Flask
from flask_smorest import Api

from schemas.problem import Problem
from service.contract.components import Node, prepare
from service.examples import replies_for
from service.problems import MEDIA_TYPE

_DESCRIPTION = """\
Value at risk, backtests, credit portfolio risk, CDS spreads and regulatory capital. The service stores nothing, and
the same request gives the same bytes.

- Rates, probabilities and volatilities are decimals: 0.05 is 5%. Times are years unless the name says otherwise.
- Money is in any one unit. P&L is positive for a gain; VaR, CVaR and losses are positive for a loss.
- No number in a request may be beyond 1e24 in size.
- An optional field that is null, an empty list or an empty map, or is at its default, counts as left out.
- Every reply holds `settings`, the choices in force, and `warnings`.
- A refusal is `application/problem+json`, with a JSON pointer to each value at fault.
- Every reply carries an `X-Request-ID` header: the request's own, if it sent one.
"""

_JSON = "application/json"
_SHORTENED = "The reply to the request of this name, with its numbers rounded and its lists cut short."

_REFUSALS = {
    "400": ("Unreadable", "The body is not JSON, or repeats a name within an object."),
    "401": ("Unauthorized", "The service has keys, and the request carries none of them."),
    "413": ("TooLarge", "The body is over the size limit."),
    "415": ("NotJson", "The body is not sent as uncompressed `application/json`."),
    "422": ("Refused", "A value is wrong, or the request is over a limit."),
    "503": ("Unavailable", "The service cannot take the request now. Try again after `Retry-After` seconds."),
}

CALCULATION_DOC: dict[str, Any] = {
    "responses": {status: name for status, (name, _) in _REFUSALS.items()},
    "security": [{"bearer": []}, {}],
}


class Contract(Api):  # type: ignore[misc]
    DEFAULT_ERROR_RESPONSE_NAME = None

    def __init__(self, app: Flask) -> None:
        app.config.update(API_TITLE="Tailgauge", API_VERSION=version("tailgauge"), OPENAPI_VERSION="3.1.0")
        options = {"marshmallow_plugin": MarshmallowPlugin(_component_name), "info": {"description": _DESCRIPTION}}
        super().__init__(app, spec_kwargs=options)
        bearer = {"type": "http", "scheme": "bearer", "description": "Needed only if the operator has set keys."}
        self.spec.components.security_scheme("bearer", bearer)
        for status, (name, description) in _REFUSALS.items():
            response: dict[str, Any] = {"description": description, "content": {MEDIA_TYPE: {"schema": Problem}}}
            if status == "503":
                wait = {"description": "Seconds to wait.", "schema": {"type": "integer"}}
                response["headers"] = {"Retry-After": wait}
            self.spec.components.response(name, response)

    def text(self) -> str:
        document = copy.deepcopy(self.spec.to_dict())
        document["servers"] = [{"url": "/"}]
        prepare(document["components"]["schemas"])
        for route, methods in document["paths"].items():
            if "post" in methods:
                _show_replies(route, methods["post"])
            else:
                methods["get"]["security"] = []
        return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def _show_replies(route: str, operation: Node) -> None:
    """A reply has the name of its request."""
    requests = operation["requestBody"]["content"][_JSON]["examples"]
    replies = {name: reply for name, reply in replies_for(route).items() if name in requests}
    if replies:
        operation["responses"]["200"]["content"][_JSON]["examples"] = {
            name: {"summary": requests[name]["summary"], "description": _SHORTENED, "value": reply}
            for name, reply in replies.items()
        }


def _component_name(schema: Any) -> str:
    return schema.__name__ if isinstance(schema, type) else type(schema).__name__
