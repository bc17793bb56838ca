# flask-smorest ships no types.
# mypy: allow-untyped-decorators

from flask import Response
from flask_smorest import Blueprint
from prometheus_client import CONTENT_TYPE_LATEST

from schemas.kit import Choice, Reply
from service.problems import Refusal
from service.web.state import app_state

blueprint = Blueprint("operations", __name__, description="Probes and metrics. They need no key.")


class Health(Reply):
    status = Choice("Always `ok`; otherwise the reply is a problem.", ["ok"])


@blueprint.get("/healthz")
@blueprint.doc(operationId="health")
@blueprint.response(200, Health, description="The process answers.")
def health() -> dict[str, str]:
    """Liveness."""
    return {"status": "ok"}


@blueprint.get("/readyz")
@blueprint.doc(operationId="readiness", responses={"503": "Unavailable"})
@blueprint.response(200, Health, description="The kernels are compiled.")
def readiness() -> dict[str, str]:
    """Readiness: no request will wait for a compiler."""
    if not app_state().ready.is_set():
        raise Refusal(503, "The kernels are not compiled yet.", headers={"Retry-After": "1"})
    return {"status": "ok"}


@blueprint.get("/metrics")
@blueprint.doc(operationId="metrics")
@blueprint.response(200, {"type": "string"}, content_type="text/plain", description="Prometheus's text format.")
def metrics() -> Response:
    """Counts, latencies, work in flight and refusals by route, summed over workers."""
    return Response(app_state().metrics.text(), content_type=CONTENT_TYPE_LATEST)
