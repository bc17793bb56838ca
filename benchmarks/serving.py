"""The service around the calculations: its speed targets."""

from http.client import HTTPConnection

from benchmarks.timing import Comparison, Target, time_over
from tests.server import Server
from tests.support import encode, example


def against_the_probe(server: Server) -> Comparison:
    def burst(method: str, route: str, body: bytes | None) -> None:
        connection = HTTPConnection("127.0.0.1", server.port)
        for _ in range(1000):
            connection.request(method, route, body, {"Content-Type": "application/json"})
            response = connection.getresponse()
            assert (response.status, bool(response.read())) == (200, True)
        connection.close()

    counts = encode(example("kupiec-test/counts"))
    return time_over(lambda: burst("GET", "/healthz", None), lambda: burst("POST", "/kupiec-test", counts))


def targets(one: Server, two: Server) -> list[Target]:
    return [
        ("`/kupiec-test`: requests a second over those of `/healthz`", ">=", 0.5, lambda: against_the_probe(one)),
    ]
