"""The app factory."""

from functools import cache

from flask import Flask, Response, redirect
from flask_swagger_ui import get_swaggerui_blueprint

from service.access import allow_origins
from service.admission import Gate
from service.body import discard_body
from service.contract import Contract
from service.examples import examples_for
from service.json_text import FastJSON
from service.problems import answer_with_problems
from service.routes import banking_book, capital, cds, credit, frtb, market, probes
from service.runtime import Runtime, runtime
from service.settings import Settings
from service.telemetry import Metrics, observe

_AREAS = (market.blueprint, credit.blueprint, cds.blueprint, capital.blueprint, frtb.blueprint, banking_book.blueprint)
CALCULATIONS = {route: calculation for area in _AREAS for route, calculation in area.calculations.items()}


def create_app(settings: Settings) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.json = FastJSON(app)
    metrics = Metrics()
    app.extensions["tailgauge"] = Runtime(settings, metrics, Gate(settings, metrics))
    observe(app, metrics)
    allow_origins(app, settings)
    contract = Contract(app)
    for blueprint in (*_AREAS, probes.blueprint):
        contract.register_blueprint(blueprint)
    _serve_documentation(app, contract)
    answer_with_problems(app)

    @app.after_request
    def finish_reading(response: Response) -> Response:
        if response.status_code >= 400:
            discard_body(settings)
        return response

    return app


def warm_up(app: Flask) -> None:
    """Work through every example, which compiles the kernels, and only then report ready."""
    with app.app_context():
        for route, calculation in CALCULATIONS.items():
            for body in examples_for(route).values():
                calculation.calculate(calculation.request.load(body))
        runtime().ready.set()


def _serve_documentation(app: Flask, contract: Contract) -> None:
    text = cache(contract.text)
    app.add_url_rule("/openapi.json", "contract", lambda: Response(text(), mimetype="application/json"))
    app.add_url_rule("/", "home", lambda: redirect("/docs"))
    # The default layout would ask a public validator for a badge, and let the page load any other document.
    page = {"app_name": "Tailgauge", "layout": "BaseLayout", "validatorUrl": None, "oauth2RedirectUrl": ""}
    app.url_map.strict_slashes = False
    app.register_blueprint(get_swaggerui_blueprint("/docs", "/openapi.json", page | {"defaultModelsExpandDepth": 0}))
