"""A calculation as a route: its place in the contract, and the way of its requests through the guards."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from flask import Response, request
from flask_smorest import Blueprint
from marshmallow import Schema
from webargs.flaskparser import FlaskParser

from service.access import require_key
from service.admission import Ticket
from service.answering import Calculation, Content, answer, require_readable
from service.body import read_body
from service.contract import CALCULATION_DOC
from service.examples import examples_for
from service.limits import Sizes
from service.runtime import runtime

Calculate = Callable[[Any], Any]


class _NoParser(FlaskParser):
    """flask-smorest only documents the body. `answer` reads it."""

    def parse(self, *arguments: Any, **options: Any) -> None:
        return None


class Calculations(Blueprint):  # type: ignore[misc]
    ARGUMENTS_PARSER = _NoParser()

    def __init__(self, name: str, description: str) -> None:
        super().__init__(name, __name__, description=description)
        self.calculations: dict[str, Calculation] = {}

    def calculation(
        self, route: str, question: type[Schema], reply: type[Schema], sizes: Callable[[Any], Sizes]
    ) -> Callable[[Calculate], Calculate]:
        """Serve a function at `route`. Its name is the `operationId`, and its docstring the summary."""
        examples = examples_for(route)

        def register(calculate: Calculate) -> Calculate:
            calculation = self.calculations[route] = Calculation(question(), reply(), calculate, sizes)
            named = {name: {"summary": name.replace("-", " "), "value": body} for name, body in examples.items()}
            view = wraps(calculate)(lambda _: _respond(calculation))
            view = self.response(200, reply, description="The figures.")(view)
            view = self.arguments(question(), examples=named)(view)
            self.post(route)(self.doc(operationId=calculate.__name__, **CALCULATION_DOC)(view))
            return calculate

        return register


def _respond(calculation: Calculation) -> Response:
    shared = runtime()
    require_key(shared.settings)
    content_type = request.content_type or ""
    require_readable(content_type)
    with Ticket(shared.gate) as ticket:
        content = Content(read_body(shared.settings, ticket), content_type)
        reply = answer(calculation, content, request.headers.get("Accept", ""), shared.settings)
    return Response(reply.body, content_type=reply.content_type)
