"""Requests and callers that could hold the service up, for the tests on loopback and for the benchmarks."""

from contextlib import ExitStack, contextmanager

from benchmarks import workloads
from tests.server import head
from tests.support import encode, example

COUNTS = encode(example("kupiec-test/counts"))
LIGHT_CALLS = [("/healthz",), ("/readyz",), ("/kupiec-test", COUNTS), ("/var", encode(example("var/pnl-series")))]
SMALL_BUT_SLOW = ("/cds/basket", encode(example("cds-basket/first-to-default") | {"scenarios": 10**7}))
PROBE_AND_CLOSE = b"GET /healthz HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n"

STALLS = [
    b"",
    b"POST /var HTTP/1.1\r\nHost: x\r\nContent-Ty",
    head("/var", 1000) + b"{",
    head("/var", 2_000_000) + b" " * 300_000,
]
"""Before the first byte, in the headers, in a small body and in a large one."""


def long_simulation():
    return encode(workloads.loans(scenarios=10**7))


def pareto_tail():
    levels = [round(0.95 + 0.0004 * step, 4) for step in range(100)]
    model = {"method": "historical", "tail": "gpd", "confidence": 0.99, "confidence_levels": levels}
    return encode(model | {"returns": workloads.daily_returns(250)})


def one_obligor_with_many_weights():
    """140,000 exposures, of which the first gives 1,000 weights on factors."""
    factors = [f"f{factor}" for factor in range(1000)]
    identity = [[int(row == column) for column in factors] for row in factors]
    book = workloads.loans(1, scenarios=1000, correlation={"type": "factor", "factors": factors, "matrix": identity})
    loan = book["exposures"][0] | {"obligor": "A", "factor": "f0"}
    book["exposures"] = [loan | {"id": str(row)} for row in range(140_000)]
    book["exposures"][0] |= {"factor": None, "factor_weights": dict.fromkeys(factors, 1)}
    return encode(book)


def thousand_shocks():
    body = workloads.linear_book(2000, 1)
    moves = dict.fromkeys(body["market"]["prices"], -0.1)
    shocks = [{"name": str(shock), "prices": moves} for shock in range(1000)]
    return encode({"positions": body["positions"], "market": body["market"], "shocks": shocks})


def long_reply(positions):
    """Give a request whose reply has some 300 bytes a position."""
    rows = [{"id": f"{row:0200}", "type": "pnl", "pnl": [row, -row]} for row in range(positions)]
    return encode({"method": "historical", "confidence": 0.5, "contributions": True, "positions": rows})


@contextmanager
def connected(server, openings):
    """Open a connection for each opening, send that, and then say nothing."""
    with ExitStack() as stack:
        yield [stack.enter_context(server.connect(opening)) for opening in openings]
