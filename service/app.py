"""The app factory."""

from pathlib import Path

from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound

from riskmath.errors import quote
from service.contract import Contract
from service.launch.warming import answer_examples
from service.problems import Refusal, problem_for
from service.routes import banking_book, capital, cds, credit, frtb, market, probes
from service.runtime import using_threads
from service.settings import Settings
from service.web.access import Access, allow_origins
from service.web.documentation import serve_documentation
from service.web.prefix import PrefixedFlask
from service.web.state import AppState
from service.web.telemetry import Metrics, observe
from service.web.views import blueprint_for

_AREAS = (market.blueprint, credit.blueprint, cds.blueprint, capital.blueprint, frtb.blueprint, banking_book.blueprint)
CALCULATIONS = {route: calculation for area in _AREAS for route, calculation in area.calculations.items()}


def create_app(settings: Settings) -> Flask:
    app = PrefixedFlask(__name__, settings)
    metrics = Metrics()
    app.extensions["tailgauge"] = AppState(settings, CALCULATIONS, Access(settings), metrics)
    observe(app, metrics)
    allow_origins(app, settings)
    contract = Contract(app, CALCULATIONS)
    for blueprint in (*map(blueprint_for, _AREAS), probes.blueprint):
        contract.register_blueprint(blueprint)
    serve_documentation(app, contract.text)
    app.register_error_handler(Exception, _answer_with_problem)
    app.register_error_handler(HTTPException, _answer_with_problem)  # In place of flask-smorest's own.
    return app


def warm_up(app: Flask, cache: Path | None = None) -> None:
    """Compile the kernels and load what is imported late. Only then report ready."""
    state: AppState = app.extensions["tailgauge"]
    with using_threads(state.settings.threads):
        answer_examples(CALCULATIONS, cache)
    state.ready.set()


def _answer_with_problem(error: Exception) -> Response:
    if isinstance(error, NotFound):
        error = Refusal(404, f"There is no route {quote(request.path)}. {request.script_root}/docs lists them.")
    elif isinstance(error, MethodNotAllowed):
        allowed = ", ".join(sorted(error.valid_methods or ()))
        error = Refusal(405, f"Found {quote(request.method)}. Allowed: {allowed}.", headers={"Allow": allowed})
    problem = problem_for(error)
    return Response(problem.body, problem.status, problem.headers)
