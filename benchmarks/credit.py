"""Credit portfolios: the speed targets, and each route at its usual size."""

import io
from functools import partial

import numpy as np
import pyarrow as pa

from benchmarks import workloads
from benchmarks.files import as_csv
from benchmarks.timing import Comparison, Job, Target, caller, peak_bytes, seconds, time_over
from schemas.files.parts import FormPart
from service.multipart import join_parts
from tests.riskmath.credit.awkward import AWKWARD_BOOKS
from tests.server import Server
from tests.support import encode, without

BOOK = workloads.loans()
BETA = {"exposures": [loan | {"recovery_sd": 0.25} for loan in BOOK["exposures"]]}
STUDENT = {"copula": "student_t", "degrees_of_freedom": 5}
TWENTY_POINTS = {"hedge_counts": np.linspace(0, 2471, 20).round().tolist(), "selections": ["expected_loss"]}


def draw_normals(count: int) -> None:
    generator, block = np.random.default_rng(0), np.empty(1 << 16)
    for _ in range(count // len(block)):
        generator.standard_normal(out=block)


def against_numpy(server: Server, book: dict) -> Comparison:
    call = caller(server, "/creditmetrics", book)
    return time_over(lambda: draw_normals(len(book["exposures"]) * book["scenarios"]), call, rounds=5)


def second_core(one: Server, two: Server) -> Comparison:
    calls = [caller(server, "/creditmetrics", BOOK) for server in (one, two)]
    assert calls[0]() == calls[1]()
    return time_over(*calls, rounds=11)


def variance_reduction(server: Server) -> Comparison:
    """The scatter of the figures themselves, in five groups of twenty seeds."""
    plain, sampled = (
        np.array(
            [
                caller(
                    server, "/creditmetrics", BOOK | {"scenarios": 50_000, "seed": seed, "importance_sampling": on}
                )()["cvar"]
                for seed in range(100)
            ]
        )
        for on in (False, True)
    )
    assert abs(plain.mean() - sampled.mean()) < 4 * plain.std() / 10
    ratios = plain.reshape(5, -1).var(axis=1) / sampled.reshape(5, -1).var(axis=1)
    return Comparison(ratios.tolist(), "100 seeds of 50,000 scenarios")


def against_plain(server: Server, fields: dict, route: str = "/creditmetrics", rounds: int = 7) -> Comparison:
    return time_over(caller(server, route, BOOK | fields), caller(server, "/creditmetrics", BOOK), rounds)


def largest_book(server: Server) -> Comparison:
    call = caller(server, "/creditmetrics", workloads.loans(100_000, scenarios=100_000))
    peaks: list[float] = []
    took = seconds(lambda: peaks.append(peak_bytes(server, call) / 2**30))
    return Comparison(peaks, f"{took:.3g} s on two cores")


def largest_tape(server: Server) -> Comparison:
    body = workloads.loan_tape(250_000, var_contributions=True)
    as_csv(pa.Table.from_pylist(body["exposures"]), tape := io.BytesIO())
    rest = encode(without(body, "exposures", "scenarios"))
    form, content_type = join_parts([FormPart("request", rest), FormPart("exposures", tape.getvalue(), "tape.csv")])

    def call() -> None:
        response = server.call("/creditmetrics", form, {"Content-Type": content_type})
        assert response.status == 200, response.data

    return Comparison([seconds(call)], "the default scenarios and limits")


def missed_runs(name: str) -> Comparison:
    var, cvar = AWKWARD_BOOKS[name]().misses(range(100), threads=2)
    return Comparison([max(var, cvar)], f"{var} for VaR and {cvar} for CVaR, against the exact figures")


def targets(one: Server, two: Server) -> list[Target]:
    return [
        (
            "Loan book on one core: times faster than NumPy drawing its normals",
            ">=",
            5,
            lambda: against_numpy(one, BOOK),
        ),
        (
            "Loan tape, defaults alone, on one core: times faster than NumPy drawing its normals",
            ">=",
            12,
            lambda: against_numpy(one, workloads.loan_tape()),
        ),
        ("Loan tape of 250,000 as CSV, with contributions, on one core: seconds", "<=", 60, lambda: largest_tape(one)),
        *(
            (f"Standard errors, {name}: runs in 100 that miss by 3", "<=", 2, partial(missed_runs, name))
            for name in AWKWARD_BOOKS
        ),
        ("Two cores: times faster than one", ">=", 1.7, lambda: second_core(one, two)),
        ("Importance sampling: times less variance of 99.9% CVaR", ">=", 15, lambda: variance_reduction(two)),
        (
            "Ten times the obligors: times the time",
            "<=",
            12,
            lambda: against_plain(one, workloads.loans(24_710), rounds=3),
        ),
        (
            "Ten times the scenarios: times the time",
            "<=",
            12,
            lambda: against_plain(one, {"scenarios": 2_000_000}, rounds=3),
        ),
        ("100,000 obligors x 100,000 scenarios: peak GiB", "<=", 1, lambda: largest_book(two)),
        ("With contributions: times the time", "<=", 2, lambda: against_plain(one, {"contributions": True})),
        ("With Beta recovery: times the time", "<=", 2, lambda: against_plain(one, BETA)),
        ("With the t copula: times the time", "<=", 2, lambda: against_plain(one, STUDENT)),
        (
            "Hedge frontier of 20 points: times the time",
            "<=",
            3,
            lambda: against_plain(one, TWENTY_POINTS, "/creditmetrics/hedge"),
        ),
    ]


JOBS: list[Job] = [
    ("/creditmetrics", "loans", 2471, lambda size: workloads.loans(size, scenarios=20_000, contributions=True)),
    (
        "/creditmetrics",
        "loans of a tape",
        10_000,
        lambda size: workloads.loan_tape(size, scenarios=20_000, var_contributions=True),
    ),
    ("/creditmetrics", "scenarios", 200_000, lambda size: workloads.loans(50, scenarios=size)),
    ("/creditmetrics/hedge", "loans", 500, lambda size: workloads.loans(size, scenarios=100_000)),
    ("/creditrisk-plus", "loans", 10_000, workloads.default_book),
    ("/kmv", "firms", 10_000, lambda size: workloads.repeated("kmv/two-firms", "firms", size)),
]
