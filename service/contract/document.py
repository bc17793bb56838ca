"""The parts of the OpenAPI document that no single route owns."""

import copy
import json
from collections.abc import Mapping
from importlib.metadata import version
from typing import Any

from apispec_oneofschema import MarshmallowPlugin
from flask import Flask
from flask_smorest import Api

from schemas.files.options import FILE_OPTIONS, FILE_READINGS
from schemas.problem import Problem
from service.answering import JSON, Calculation
from service.contract.components import Node, prepare
from service.contract.files import describe_form, describe_report, request_part
from service.examples import replies_for
from service.problems import MEDIA_TYPE

_DESCRIPTION = """\
Value at risk, backtests, credit portfolio risk, CDS spreads and regulatory capital. The service stores nothing, and
the same request gives the same bytes.

- Rates, probabilities and volatilities are decimals: 0.05 is 5%. Times are years unless the name says otherwise.
- Money is in any one unit. P&L is positive for a gain; VaR, CVaR and losses are positive for a loss.
- No number in a request may be beyond 1e24 in size.
- An optional field that is null, an empty list or an empty map, or is at its default, counts as left out.
- Every calculation also takes its tables as CSV, workbooks or Parquet, in a `multipart/form-data` body, and gives its
  reply as a workbook if `Accept` asks for one.
- Every reply holds `settings`, the choices in force, and `warnings`.
- A refusal is `application/problem+json`, with a JSON pointer to each value at fault.
- Every reply carries an `X-Request-ID` header: the request's own, if it sent one.
"""

_SHORTENED = "The reply to the request of this name, with its numbers rounded and its lists cut short."

_REFUSALS = {
    "400": (
        "Unreadable",
        "The body is not well-formed JSON or a well-formed form, or repeats a name within an object.",
    ),
    "401": ("Unauthorized", "The service has keys, and the request carries none of them."),
    "413": ("TooLarge", "The body, or what it unpacks to, is over the size limit."),
    "415": ("NotJson", "The body is sent as neither `application/json` nor `multipart/form-data`."),
    "422": ("Refused", "A value is wrong, or the request is over a limit."),
    "503": ("Unavailable", "The service cannot take the request now. Try again after `Retry-After` seconds."),
}

CALCULATION_DOC: dict[str, Any] = {
    "responses": {status: name for status, (name, _) in _REFUSALS.items()},
    "security": [{"bearer": []}, {}],
}


class Contract(Api):  # type: ignore[misc]
    DEFAULT_ERROR_RESPONSE_NAME = None

    def __init__(self, app: Flask, calculations: Mapping[str, Calculation]) -> None:
        app.config.update(API_TITLE="Tailgauge", API_VERSION=version("tailgauge"), OPENAPI_VERSION="3.1.0")
        plugin = MarshmallowPlugin(_component_name)
        super().__init__(app, spec_kwargs={"marshmallow_plugin": plugin, "info": {"description": _DESCRIPTION}})
        self._calculations = calculations
        bearer = {"type": "http", "scheme": "bearer", "description": "Needed only if the operator has set keys."}
        self.spec.components.security_scheme("bearer", bearer)
        for status, (name, description) in _REFUSALS.items():
            response: dict[str, Any] = {"description": description, "content": {MEDIA_TYPE: {"schema": Problem}}}
            if status == "503":
                wait = {"description": "Seconds to wait.", "schema": {"type": "integer"}}
                response["headers"] = {"Retry-After": wait}
            self.spec.components.response(name, response)
        describe = plugin.converter.field2property
        self.spec.components.schema("FormRequest", request_part(describe(FILE_OPTIONS)))
        self._readings: Node = describe(FILE_READINGS)

    def text(self) -> str:
        document = copy.deepcopy(self.spec.to_dict())
        document["servers"] = [{"url": "/"}]
        schemas = document["components"]["schemas"]
        for route, methods in document["paths"].items():
            if "post" in methods:
                _show_replies(route, methods["post"])
                describe_form(methods["post"], self._calculations[route].request, schemas)
                describe_report(methods["post"], self._readings, schemas)
            else:
                methods["get"]["security"] = []
        prepare(schemas)
        return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def _show_replies(route: str, operation: Node) -> None:
    """A reply has the name of its request."""
    requests = operation["requestBody"]["content"][JSON]["examples"]
    replies = {name: reply for name, reply in replies_for(route).items() if name in requests}
    if replies:
        operation["responses"]["200"]["content"][JSON]["examples"] = {
            name: {"summary": requests[name]["summary"], "description": _SHORTENED, "value": reply}
            for name, reply in replies.items()
        }


def _component_name(schema: Any) -> str:
    name = schema.__name__ if isinstance(schema, type) else type(schema).__name__
    return "ReadingOptions" if name == "FileOptions" else name  # .NET has a FileOptions, and C# would not compile.
