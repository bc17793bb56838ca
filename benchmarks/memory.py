"""The peak memory of a worker and its child under large requests, at the default limits."""

from benchmarks import workloads
from benchmarks.timing import peak_bytes
from service.settings import Settings
from tests.server import running
from tests.service.guards.abuse import one_obligor_with_many_weights
from tests.support import encode


def densest_body() -> bytes:
    """Fill the body limit with the numbers that take the most memory for their text."""
    count = (Settings.max_body_bytes - 100) // 3
    return b'{"method":"historical","confidence":0.99,"pnl":[' + b"-9," * count + b"1]}"


JOBS = [
    ("Idle", "/healthz", lambda: None),
    ("The example loan book", "/creditmetrics", lambda: encode(workloads.loans())),
    ("500 positions x 1,000 days", "/var", lambda: encode(workloads.linear_book(500, 1000, contributions=True))),
    ("6,000 positions x 1,000 days", "/var", lambda: encode(workloads.linear_book(6000, 1000, contributions=True))),
    ("250,000 loans", "/creditmetrics", lambda: encode(workloads.loans(250_000, scenarios=10_000, contributions=True))),
    ("10 million scenarios", "/creditmetrics", lambda: encode(workloads.loans(100, scenarios=10_000_000))),
    ("140,000 loans to one obligor with 1,000 weights", "/creditmetrics", one_obligor_with_many_weights),
    ("A full body of two-character numbers", "/var", densest_body),
]


def main() -> None:
    with running(workers=1, threads=2) as server:
        print("| Request | Body, MiB | Status | Peak, MiB |\n|---|---|---|---|")
        for name, route, make in JOBS:
            body, replies = make(), []
            peak = peak_bytes(server, lambda call=(route, body), replies=replies: replies.append(server.call(*call)))
            print(f"| {name} | {len(body or b'') / 2**20:.1f} | {replies[0].status} | {peak / 2**20:.0f} |", flush=True)


if __name__ == "__main__":
    main()
