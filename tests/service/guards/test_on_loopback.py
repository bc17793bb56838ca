"""What an operator would try, against real gunicorn. These assert order, not speed: `benchmarks.serving` times it."""

import json
import os
import select
import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPResponse, IncompleteRead
from pathlib import Path

import pytest

from benchmarks.timing import peak_bytes
from tests.server import head, running
from tests.service.guards import abuse
from tests.service.guards.abuse import COUNTS, LIGHT_CALLS, STALLS, connected
from tests.service.web.provider import bearer, providing
from tests.support import encode, example

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="memory and children are read from /proc")

STALL_SECONDS = 2
MEMORY_BYTES = 300 << 20
KEY = {"Authorization": "Bearer s3cret"}
KEY_LINE = "Authorization: Bearer s3cret"


@pytest.fixture(scope="module")
def ordinary():
    """The default limits, but patient, so that heavy and stalled requests stay for as long as a test needs."""
    patience = dict.fromkeys(("queue_seconds", "stall_seconds", "max_work_seconds"), 240)
    with running(workers=1, threads=1, queue_length=16, **patience) as server:
        yield server


@pytest.fixture(scope="module")
def provider():
    with providing("rsa") as started:
        yield started


@pytest.fixture(scope="module")
def strict(provider):
    limits = {"stall_seconds": STALL_SECONDS, "max_connections": 20, "max_memory_bytes": MEMORY_BYTES}
    variables = {"SCRIPT_NAME": "/risk", "no_proxy": "127.0.0.1"}
    with running(variables, workers=1, api_keys="desk: s3cret", **limits, **provider.settings) as server:
        yield server


def assert_light_calls_get_through(server):
    assert [server.call(*call).status for call in LIGHT_CALLS] == [200] * len(LIGHT_CALLS)


def heavy_counts(server):
    return server.metric("tailgauge_heavy_running"), server.metric("tailgauge_heavy_waiting")


def with_news(connections):
    """Give those that have been answered or closed."""
    return select.select(connections, [], [], 0)[0]


def read_to_end(connection):
    with suppress(ConnectionResetError):
        return connection.makefile("rb").read()
    return b""


def test_a_loan_book_that_would_take_gigabytes_stays_under_the_cap(strict):
    body, replies = abuse.one_obligor_with_many_weights(), []
    idle = peak_bytes(strict, lambda: None)
    peak = peak_bytes(strict, lambda: replies.append(strict.call("/creditmetrics", body, KEY)))
    assert replies[0].status in (200, 422)
    assert peak - idle < 2 * MEMORY_BYTES


def test_a_small_request_that_needs_too_much_memory_is_refused(strict):
    response = strict.call("/var", encode(example("var/monte-carlo") | {"scenarios": 10**7}), KEY)
    assert (response.status, b"TAILGAUGE_MAX_MEMORY_BYTES" in response.data) == (422, True)
    assert strict.call("/kupiec-test", COUNTS, KEY).status == 200


def test_the_deadline_covers_validation():
    # The last shock is wrong, so only a deadline on validation can speak first.
    body = abuse.thousand_shocks().replace(b'"name": "999"', b'"name": []')
    with running(workers=1, max_work_seconds=0.05) as server:
        response = server.call("/stress-test", body)
        assert (response.status, b"stopped at the limit of 0.05 s" in response.data) == (422, True)
        assert response.getheader("X-Request-Digest")
        assert server.children() == []


def test_forty_pareto_tails_are_answered_beside_the_probes(ordinary):
    with ThreadPoolExecutor(40) as pool:
        calls = [pool.submit(ordinary.call, "/var", body) for body in [abuse.pareto_tail()] * 40]
        assert_light_calls_get_through(ordinary)
        statuses = [call.result().status for call in calls]
    assert 200 in statuses
    assert set(statuses) <= {200, 503}


def test_forty_small_but_slow_requests_queue_and_do_not_hold_up_cheap_ones(ordinary):
    route, body = abuse.SMALL_BUT_SLOW
    with connected(ordinary, [head(route, len(body)) + body] * 40) as slow:
        ordinary.wait_until(lambda: heavy_counts(ordinary)[1] >= 1)
        assert_light_calls_get_through(ordinary)
        # Had the cheap ones waited their turn, 23 of the slow would have been sent away by now.
        assert len(with_news(slow)) < 10
        assert heavy_counts(ordinary)[0] == 1
    ordinary.wait_until(lambda: heavy_counts(ordinary) == (0, 0))


def test_work_stops_when_its_caller_leaves(ordinary):
    body = abuse.long_simulation()
    with ordinary.connect(head("/creditmetrics", len(body), "X-Request-ID: leaves") + body):
        ordinary.wait_until(lambda: heavy_counts(ordinary) == (1, 0))
        children = ordinary.children()
    ordinary.wait_until(lambda: ordinary.lines("leaves"), seconds=10)
    assert [(line["status"], line["stopped"]) for line in ordinary.lines("leaves")] == [(499, "caller left")]
    assert (heavy_counts(ordinary), len(ordinary.children())) == ((0, 0), len(children) - 1)
    assert ordinary.metric('tailgauge_requests_in_flight{route="/creditmetrics"}') == 0


def test_a_calculation_that_is_killed_fails_alone(ordinary):
    with ThreadPoolExecutor(2) as pool:
        doomed = pool.submit(ordinary.call, "/creditmetrics", abuse.long_simulation(), {"X-Request-ID": "dies"})
        ordinary.wait_until(lambda: heavy_counts(ordinary) == (1, 0))
        waiting = pool.submit(ordinary.call, "/kupiec-test", COUNTS.ljust(300_000))
        ordinary.wait_until(lambda: heavy_counts(ordinary) == (1, 1))
        worker = ordinary.workers()[-1]
        os.kill(worker, signal.SIGSTOP)  # So that it hands nothing to a child that is about to be killed.
        for child in ordinary.children():
            os.kill(child, signal.SIGKILL)
            while "zombie" not in Path(f"/proc/{child}/status").read_text():
                time.sleep(0.01)
        os.kill(worker, signal.SIGCONT)
        assert (doomed.result().status, waiting.result().status) == (500, 200)
    assert ordinary.lines("dies")[0]["exit_code"] == -signal.SIGKILL
    assert ordinary.workers() == [worker]


def test_callers_that_are_slow_to_close_hold_nobody_up(ordinary):
    with connected(ordinary, [abuse.PROBE_AND_CLOSE] * 20) as lingering:
        assert all(read_to_end(connection).startswith(b"HTTP/1.1 200") for connection in lingering)
        with ThreadPoolExecutor(1) as pool:
            pool.submit(assert_light_calls_get_through, ordinary).result(10)


def test_cheap_requests_get_through_beside_200_stalled_callers_and_16_heavy_requests(ordinary):
    body = abuse.long_simulation()
    with connected(ordinary, STALLS * 50) as stalled:
        assert ordinary.call("/kupiec-test", COUNTS.ljust(300_000)).status == 200  # They hold no place in the queue.
        with connected(ordinary, [head("/creditmetrics", len(body)) + body] * 16) as heavy:
            ordinary.wait_until(lambda: heavy_counts(ordinary) == (1, 15))
            assert_light_calls_get_through(ordinary)
            assert with_news(stalled + heavy) == []
    ordinary.wait_until(lambda: heavy_counts(ordinary) == (0, 0))


def test_stalled_callers_are_cut_off_and_trickling_headers_too(strict):
    with_key = [opening.replace(b"Host: x\r\n", f"Host: x\r\n{KEY_LINE}\r\n".encode()) for opening in STALLS]
    with connected(strict, with_key) as stalled, strict.connect(b"GET /healthz HTTP/1.1\r\nX-Slow: ") as trickling:
        with suppress(ConnectionError):
            for _ in range(300):
                if select.select([trickling], [], [], 0.1)[0]:
                    break
                trickling.sendall(b"a")
        assert with_news([trickling])
        assert [read_to_end(connection)[:12] for connection in stalled] == [b"", b"", *[b"HTTP/1.1 400"] * 2]


def test_at_the_limit_on_connections_the_longest_wait_makes_room(strict):
    with connected(strict, [b""] * 30) as silent:
        assert strict.call("/healthz").status == 200
        assert set(silent[:10]) <= set(with_news(silent))


def test_a_slow_reader_gets_all_of_its_reply_and_one_that_stops_is_cut_off(strict):
    body = abuse.long_reply(15_000)

    def ask(connection, name):
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 16)
        connection.sendall(head("/var", len(body), KEY_LINE, f"X-Request-ID: {name}") + body)
        (response := HTTPResponse(connection)).begin()
        return response

    with connected(strict, [b""]) as (first,), closing(ask(first, "stops")) as stopped, strict.connect() as second:
        slow, pieces = ask(second, "slow"), []
        assert heavy_counts(strict) == (0, 0)
        piece_bytes = slow.length // 50
        while piece := slow.read(piece_bytes):
            pieces.append(piece)
            time.sleep(2 * STALL_SECONDS / 50)
        assert len(json.loads(b"".join(pieces))["contributions"]) == 15_000
        strict.wait_until(lambda: strict.lines("stops")[-1]["message"] == "caller stopped reading")
        with pytest.raises((IncompleteRead, ConnectionResetError)):
            stopped.read()


def test_a_pooled_connection_is_reused_after_3_seconds(strict):
    with closing(HTTPConnection("127.0.0.1", strict.port)) as connection:
        for pause in (0, 3):
            time.sleep(pause)
            connection.request("POST", "/kupiec-test", COUNTS, {"Content-Type": "application/json"} | KEY)
            response = connection.getresponse()
            assert (response.status, response.will_close, bool(response.read())) == (200, False, True)


def test_a_prefix_by_script_name_or_by_header(strict, ordinary):
    for server, headers in ((strict, KEY), (ordinary, {"X-Forwarded-Prefix": "/risk"})):
        for prefix in ("", "/risk"):
            for path in ("/healthz", "/openapi.json", "/docs/swagger-ui-bundle.js"):
                assert server.call(prefix + path, headers=headers).status == 200
            assert b'src="/risk/docs/swagger-ui-bundle.js"' in server.call(f"{prefix}/docs", headers=headers).data
            assert server.call(f"{prefix}/kupiec-test", COUNTS, headers).status == 200


def test_a_slow_identity_provider_holds_up_only_the_tokens_that_need_it(strict, provider):
    provider.is_answering.clear()
    with ThreadPoolExecutor(1) as pool:
        by_token = pool.submit(strict.call, "/kupiec-test", COUNTS, bearer() | {"X-Request-ID": "token"})
        strict.wait_until(lambda: provider.fetches)
        assert strict.call("/kupiec-test", COUNTS, KEY | {"X-Request-ID": "key"}).status == 200
        assert not by_token.done()
        provider.is_answering.set()
        assert by_token.result().status == 200
    assert [strict.lines(name)[0]["caller"] for name in ("token", "key")] == ["limits-batch", "desk"]
    assert strict.call("/kupiec-test", COUNTS.ljust(5_000_000)).status == 401
