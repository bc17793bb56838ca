"""The service around the calculations: its speed targets."""

import time
from http.client import HTTPConnection

from benchmarks.timing import Comparison, Target, seconds, time_over
from tests.server import Server, head
from tests.service.guards import abuse


def burst(server: Server, route: str, body: bytes | None, count: int = 2000) -> None:
    """Send one request after another on one connection."""
    connection = HTTPConnection("127.0.0.1", server.port)
    for _ in range(count):
        connection.request("POST" if body else "GET", route, body, {"Content-Type": "application/json"})
        response = connection.getresponse()
        assert (response.status, bool(response.read())) == (200, True)
    connection.close()


def against_the_probe(server: Server) -> Comparison:
    return time_over(lambda: burst(server, "/healthz", None), lambda: burst(server, "/kupiec-test", abuse.COUNTS))


def slowest_light_call(server: Server, openings: list[bytes]) -> Comparison:
    """Send probes and cheap requests for four seconds, beside callers that have sent these bytes."""

    def answered(call: tuple) -> None:
        assert server.call(*call).status == 200

    waits = []
    with abuse.connected(server, openings):
        until = time.monotonic() + 4
        while time.monotonic() < until:
            waits += [seconds(lambda call=call: answered(call)) for call in abuse.LIGHT_CALLS]
            time.sleep(0.02)
    _wait_for_heavy(server, 0)
    return Comparison([max(waits)], f"{len(waits)} calls")


def beside_stalled_and_heavy(server: Server) -> Comparison:
    body = abuse.long_simulation()
    stalled = [*abuse.STALLS, abuse.PROBE_AND_CLOSE] * 40
    return slowest_light_call(server, stalled + [head("/creditmetrics", len(body)) + body] * 16)


def beside_small_but_slow(server: Server) -> Comparison:
    route, body = abuse.SMALL_BUT_SLOW
    return slowest_light_call(server, [head(route, len(body)) + body] * 40)


def after_hanging_up(server: Server) -> Comparison:
    body, waits = abuse.long_simulation(), []
    for _ in range(5):
        with server.connect(head("/creditmetrics", len(body)) + body):
            _wait_for_heavy(server, 1)
            time.sleep(1)
        waits.append(seconds(lambda: _wait_for_heavy(server, 0)))
    return Comparison(waits)


def _wait_for_heavy(server: Server, count: int) -> None:
    server.wait_until(lambda: server.metric("tailgauge_heavy_running") == count)


def targets(one: Server, two: Server) -> list[Target]:
    slowest = "Serving: seconds for the slowest probe or cheap request"
    return [
        ("`/kupiec-test`: requests a second over those of `/healthz`", ">=", 0.5, lambda: against_the_probe(one)),
        (f"{slowest}, beside 200 stalled callers and 16 heavy ones", "<=", 1, lambda: beside_stalled_and_heavy(two)),
        (f"{slowest}, beside 40 small but slow ones", "<=", 1, lambda: beside_small_but_slow(two)),
        ("Serving: seconds from a caller's leaving to a free slot", "<=", 1, lambda: after_hanging_up(two)),
    ]
