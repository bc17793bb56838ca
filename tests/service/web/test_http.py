"""Bodies, problems, keys, origins and telemetry, on the app alone."""

import codecs
import json
import math

import numpy as np
import pytest

from service.app import create_app, warm_up
from service.routes import market
from service.settings import Settings
from tests.support import client, encode, post, refusal

COUNTS = {"observations": 250, "exceptions": 7, "confidence": 0.99}
NAMED = {
    "method": "historical",
    "confidence": 0.5,
    "contributions": True,
    "positions": [{"id": 'Žluť "[{:\\', "type": "pnl", "pnl": [1, 2]}],
}


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
def test_encodings_read_alike(mark, encoding):
    response = post("/var", mark + json.dumps(NAMED, ensure_ascii=False).encode(encoding))
    assert response.json["contributions"][0]["id"] == NAMED["positions"][0]["id"]
    assert response.data == post("/var", NAMED).data


@pytest.mark.parametrize(
    ("body", "status", "pointer", "words"),
    [
        (b"", 400, "#", "empty"),
        (b'{"a": 1,}', 400, "#", "column"),
        ('{"id": "Žluť"}'.encode("cp1250"), 400, "#", "UTF-8"),
        (codecs.BOM_UTF16_LE + b"{", 400, "#", "UTF-16"),
        (b'{"pnl": [1, NaN]}', 400, "#/pnl/1", "finite"),
        (b'{"pnl": [1e999]}', 400, "#/pnl/0", "finite"),
        (b'{"market": {"prices": {"A": [1], "A": [2]}}}', 400, "#/market/prices/A", "twice"),
        (b'{"positions": [{"id": "a:b"}, {"id": 1, "id": 2}]}', 400, "#/positions/1/id", "twice"),
        pytest.param(b"[" * 100_000 + b"]" * 100_000, 422, "#", "TAILGAUGE_MAX_DEPTH", id="deep"),
        pytest.param(b'{"a": 1, "a": 1}'.ljust(33 << 20), 400, "#", "twice", id="large, with a repeated name"),
        pytest.param(b"[NaN]".ljust(33 << 20), 400, "#", "column", id="large, with a NaN"),
        (b"null", 422, "#", "Expected an object"),
        (b"[]", 422, "#", "Expected an object"),
        (b"{}", 422, "#/method", "historical"),
    ],
)
def test_an_unusable_body_is_a_problem(body, status, pointer, words):
    assert words in refusal("/var", body, pointer, status)


@pytest.mark.parametrize(
    ("method", "route", "headers", "status"),
    [
        ("POST", "/nowhere", {}, 404),
        ("GET", "/var", {}, 405),
        ("POST", "/var", {"Content-Type": "text/csv"}, 415),
        ("POST", "/var", {"Content-Type": "application/json", "Content-Encoding": "br"}, 415),
    ],
)
def test_other_refusals_are_problems_too(method, route, headers, status):
    response = client().open(route, method=method, headers=headers, data=b"{}")
    assert (response.status_code, response.mimetype, response.json["status"]) == (
        status,
        "application/problem+json",
        status,
    )
    assert ("Allow" in response.headers) == (status == 405)


def test_arithmetic_that_would_overflow_is_refused_by_field():
    body = {"method": "monte_carlo", "confidence": 0.99, "horizon_days": 2500, "returns": [1e20, -1e20, 0]}
    assert "decimals" in refusal("/var", body, "#/returns")


@pytest.mark.parametrize("figure", [lambda: np.float64(1e308) * 10, lambda: math.inf, lambda: math.nan])
def test_an_overflow_that_nobody_foresaw_is_a_refusal_too(figure, monkeypatch):
    monkeypatch.setattr(market, "assess", lambda record: {"statistic": figure()})
    assert "overflow" in refusal("/kupiec-test", COUNTS, "#")


def test_a_key_is_checked_before_the_body():
    guarded = client(api_keys=("first", "second"))

    def status(authorization, body):
        return guarded.post(
            "/kupiec-test", data=body, content_type="application/json", headers={"Authorization": authorization}
        ).status_code

    assert [status(value, b"not json") for value in ("", "Bearer firs", "Basic first", "Bearer é", "Bearer")] == [
        401
    ] * 5
    assert [status(value, encode(COUNTS)) for value in ("Bearer first", "bearer second")] == [200, 200]
    assert guarded.post("/var").headers["WWW-Authenticate"] == "Bearer"
    assert [guarded.get(route).status_code for route in ("/healthz", "/metrics", "/openapi.json")] == [200] * 3


def test_only_listed_origins_are_allowed():
    def allowed(app, origin):
        headers = {
            "Origin": origin,
            "Access-Control-Request-Method": "POST",
            "Access-Control-Request-Headers": "authorization",
        }
        return app.options("/var", headers=headers).headers.get("Access-Control-Allow-Origin")

    listed = client(cors_origins=("https://risk.example.com",), api_keys=("key",))
    assert allowed(listed, "https://risk.example.com") == "https://risk.example.com"
    assert allowed(listed, "https://risk.example.com.example.net") is None
    assert allowed(client(), "https://risk.example.com") is None


def test_readiness_waits_for_the_kernels():
    app = create_app(Settings())
    assert [app.test_client().get(route).status_code for route in ("/healthz", "/readyz")] == [200, 503]
    warm_up(app)
    assert app.test_client().get("/readyz").status_code == 200


def test_one_log_line_a_request_with_its_id_and_nothing_of_its_body(log):
    headers = {"X-Request-ID": 'desk-7"}', "Authorization": "Bearer s3cret"}
    response = client(api_keys=("s3cret",)).post("/var?private=1", json={"method": "private"}, headers=headers)
    (line,) = log()
    assert response.headers["X-Request-ID"] == line["request_id"] == 'desk-7"}'
    assert (line["route"], line["status"]) == ("/var", 422)
    assert "private" not in str(line)
    assert "s3cret" not in str(line)


def test_an_unusable_request_id_is_replaced():
    assert len(client().get("/healthz", headers={"X-Request-ID": "x" * 1000}).headers["X-Request-ID"]) == 32


def test_a_failure_is_logged_without_its_message(log, monkeypatch):
    monkeypatch.setattr(market, "assess", lambda record: {}["private"])
    assert "X-Request-ID" in refusal("/kupiec-test", COUNTS, "#", 500)
    assert log()[0]["error"] == "KeyError"
    assert "private" not in str(log())


def test_metrics_count_by_route_with_bounded_labels():
    fresh = create_app(Settings()).test_client()
    for route, body in [("/kupiec-test", COUNTS), ("/kupiec-test", {}), ("/made-up-1", {}), ("/made-up-2", {})]:
        fresh.post(route, json=body)
    text = fresh.get("/metrics").text
    assert 'tailgauge_requests_total{route="/kupiec-test",status="200"} 1.0' in text
    assert 'tailgauge_refusals_total{route="unmatched",status="404"} 2.0' in text
    assert 'tailgauge_request_seconds_count{route="/kupiec-test"} 2.0' in text
    assert 'tailgauge_requests_in_flight{route="/kupiec-test"} 0.0' in text
    assert "made-up" not in text
