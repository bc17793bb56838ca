"""A request id, a log line and Prometheus metrics for every request."""

import logging
import os
import re
import time
import uuid
from importlib.metadata import version

from flask import Flask, Response, g, request
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest, multiprocess

from service.logs import REQUEST_ID

logger = logging.getLogger("tailgauge")

VERSION_HEADER = "X-Tailgauge-Version"
DIGEST_HEADER = "X-Request-Digest"
CALLER_LEFT = 499
"""The status that is logged, and never sent, when the caller hung up first. nginx uses the same number."""

_VERSION = version("tailgauge")
_USABLE_ID = re.compile(r"[!-~]{1,200}")
_LATENCY_BUCKETS = (0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)


class Metrics:
    """Labels come from the route table and the status alone, so a caller cannot make more of them."""

    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        self.requests = Counter("tailgauge_requests", "Requests answered.", ["route", "status"], registry=registry)
        self.refusals = Counter("tailgauge_refusals", "Requests refused.", ["route", "status"], registry=registry)
        self.seconds = Histogram(
            "tailgauge_request_seconds", "Time to answer.", ["route"], buckets=_LATENCY_BUCKETS, registry=registry
        )
        self.in_flight = self._gauge("tailgauge_requests_in_flight", "Requests being answered.", "route")
        self._heavy_running = self._gauge("tailgauge_heavy_running", "Heavy requests that hold a slot.")
        self._heavy_waiting = self._gauge("tailgauge_heavy_waiting", "Heavy requests that wait for a slot.")

    def _gauge(self, name: str, description: str, *labels: str) -> Gauge:
        return Gauge(name, description, labels, registry=self._registry, multiprocess_mode="livesum")

    def count_heavy(self, running: int, waiting: int) -> None:
        self._heavy_running.set(running)
        self._heavy_waiting.set(waiting)

    def text(self) -> bytes:
        """Give the sum over all workers under gunicorn, and this process's own figures elsewhere."""
        if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
            return generate_latest(self._registry)
        registry = CollectorRegistry()
        multiprocess.MultiProcessCollector(registry)
        return generate_latest(registry)


def observe(app: Flask, metrics: Metrics) -> None:
    @app.before_request
    def begin() -> None:
        offered = request.headers.get("X-Request-ID", "")
        g.request_id = offered if _USABLE_ID.fullmatch(offered) else uuid.uuid4().hex
        REQUEST_ID.set(g.request_id)
        g.route = request.url_rule.rule if request.url_rule else "unmatched"
        g.started = time.perf_counter()
        metrics.in_flight.labels(g.route).inc()

    @app.after_request
    def end(response: Response) -> Response:
        route, status, seconds = g.route, response.status_code, time.perf_counter() - g.started
        metrics.in_flight.labels(route).dec()
        metrics.requests.labels(route, status).inc()
        metrics.seconds.labels(route).observe(seconds)
        if 400 <= status < CALLER_LEFT or status == 503:
            metrics.refusals.labels(route, status).inc()
        response.headers["X-Request-ID"] = g.request_id
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers[VERSION_HEADER] = _VERSION
        fields = {"method": request.method[:20], "route": route, "status": status, "seconds": round(seconds, 6)}
        if caller := g.get("caller"):
            fields["caller"] = caller[:255]
        if digest := g.get("digest"):
            response.headers[DIGEST_HEADER] = fields["digest"] = digest
        if status == CALLER_LEFT:
            fields["stopped"] = "caller left"
        logger.info("request", extra={"fields": fields})
        return response

    @app.teardown_request
    def forget(error: BaseException | None) -> None:
        REQUEST_ID.set(None)
