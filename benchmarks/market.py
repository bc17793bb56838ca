"""Market risk: the speed targets, and each route at its usual size."""

import numpy as np
import pytest
from skfolio import measures

from benchmarks import workloads
from benchmarks.timing import Comparison, Job, Target, against_parsing, caller, time_over
from tests.server import Server
from tests.support import without

EXPLAINED = {"contributions": True}
GAMMA = {"method": "parametric", "approximation": "delta_gamma"}
SIMULATED = {"method": "monte_carlo", "scenarios": 20_000}


def record(days: int) -> dict:
    return {"confidence": 0.99, "pnl": workloads.daily_returns(days), "var": [0.03] * days}


def against_skfolio(server: Server) -> Comparison:
    returns = workloads.daily_returns(5000)
    body = {"method": "historical", "confidence": 0.99, "window": 250, "quantile": "loss_quantile", "returns": returns}
    call, windows = (
        caller(server, "/backtest", body),
        np.lib.stride_tricks.sliding_window_view(np.array(returns[:-1]), 250),
    )

    # skfolio takes a column a sample, which is its fastest way to do many windows.
    def peer() -> tuple:
        return measures.value_at_risk(windows.T, 0.99), measures.cvar(windows.T, 0.99)

    assert np.array([call()["series"][name] for name in ("var", "cvar")]) == pytest.approx(np.array(peer()), abs=1e-12)
    return time_over(peer, call, rounds=21)


def targets(one: Server, two: Server) -> list[Target]:
    return [
        (
            "`/var`, 500 positions x 1,000 days, contributions: times `json.loads`",
            "<=",
            2,
            lambda: against_parsing(one, "/var", workloads.linear_book(500, 1000, contributions=True)),
        ),
        ("`/backtest`, 250 days over 5,000 returns: times faster than skfolio", ">=", 1, lambda: against_skfolio(one)),
    ]


JOBS: list[Job] = [
    ("/var", "historical, positions", 1000, lambda size: workloads.mixed_book(size, **EXPLAINED)),
    ("/var", "Monte Carlo, bonds", 500, lambda size: workloads.bond_book(size) | SIMULATED),
    ("/var", "Pareto tail, positions", 200, lambda size: workloads.mixed_book(size, tail="gpd", **EXPLAINED)),
    (
        "/var",
        "parametric, factors",
        200,
        lambda size: workloads.linear_book(size, 500, method="parametric", **EXPLAINED),
    ),
    ("/var", "exact delta-gamma, positions", 20, lambda size: workloads.mixed_book(size, **GAMMA, **EXPLAINED)),
    ("/var", "Monte Carlo, positions", 100, lambda size: workloads.mixed_book(size, **SIMULATED, **EXPLAINED)),
    (
        "/cvar",
        "Monte Carlo, scenarios",
        100_000,
        lambda size: workloads.linear_book(20, 250, **SIMULATED) | {"scenarios": size},
    ),
    ("/kupiec-test", "days", 25_000, record),
    ("/backtest", "historical, positions", 10, lambda size: workloads.mixed_book(size, 750, window=250)),
    (
        "/backtest",
        "parametric, days",
        250,
        lambda size: workloads.mixed_book(10, size + 100, method="parametric", window=100),
    ),
    ("/stress-test", "positions", 1000, workloads.stressed_book),
    ("/var/diagnostics", "days", 2500, lambda size: without(workloads.linear_book(10, size), "method")),
]
