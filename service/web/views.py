"""The calculations as Flask routes, which gives them their place in the contract.

A server's requests do not reach these views: `gateway` takes the same steps without blocking, and has a child do the
work. The views answer in process, with no deadline or memory cap, for Flask's test client.
"""

from functools import wraps
from typing import Any

from flask import Response, g, request
from flask_smorest import Blueprint
from webargs.flaskparser import FlaskParser

from service.calculation import Calculations
from service.contract import CALCULATION_DOC
from service.examples import examples_for
from service.web.body import Unpacker
from service.web.orders import carry_out, read_order
from service.web.state import app_state


class _NoParser(FlaskParser):
    """flask-smorest only documents the body. `answer` reads it."""

    def parse(self, *arguments: Any, **options: Any) -> None:
        return None


def blueprint_for(area: Calculations) -> Blueprint:
    blueprint = Blueprint(area.name, __name__, description=area.description)
    blueprint.ARGUMENTS_PARSER = _NoParser()
    for route, calculation in area.calculations.items():
        named = {name: {"summary": name.replace("-", " "), "value": body} for name, body in examples_for(route).items()}
        view = wraps(calculation.calculate)(lambda _: _answer_in_process())
        view = blueprint.response(200, calculation.reply, description="The figures.")(view)
        view = blueprint.arguments(calculation.request, examples=named)(view)
        blueprint.post(route)(blueprint.doc(operationId=calculation.calculate.__name__, **CALCULATION_DOC)(view))
    return blueprint


def _answer_in_process() -> Response:
    state, authorization = app_state(), request.headers.get("Authorization", "")
    if fetch := state.access.prepare(authorization):
        fetch.result()
    g.caller = state.access.identify(authorization)
    order, unpacker = read_order(), Unpacker(state.settings)
    body = b"".join(unpacker.feed(request.stream.read()))
    unpacker.finish()
    reply = carry_out(state.calculations, state.settings, order, body)
    return Response(reply.body, reply.status, reply.headers)
