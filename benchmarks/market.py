"""Market risk: the speed targets, and each route at its usual size."""

import numpy as np
import pytest
from arch import arch_model
from arch.data import sp500
from scipy.stats import binomtest
from skfolio import measures

from benchmarks import workloads
from benchmarks.timing import Comparison, Job, Target, against_parsing, caller, time_over
from riskmath.market.garch.estimation import fit_garch
from riskmath.market.validation.coverage import binomial_test
from tests.riskmath.market.plain import black_scholes
from tests.server import Server
from tests.support import without

EXPLAINED = {"contributions": True}
GAMMA = {"method": "parametric", "approximation": "delta_gamma"}
SIMULATED = {"method": "monte_carlo", "scenarios": 20_000}
GARCH_PATHS = {"weighting": "garch", "scaling": "paths", "horizon_days": 10}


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


def against_arch(has_leverage: bool) -> Comparison:
    returns = 100 * sp500.load()["Adj Close"].pct_change().to_numpy()[-2500:]

    def peer() -> object:
        return arch_model(returns, mean="Zero", o=int(has_leverage), rescale=False).fit(disp="off")

    def ours() -> object:
        return fit_garch(returns[:, None], has_leverage)

    assert ours().recursion.beta[0] == pytest.approx(peer().params["beta[1]"], abs=0.005)
    return time_over(peer, ours, rounds=21)


def against_binomtest() -> Comparison:
    def peer() -> list[float]:
        return [binomtest(7, 250, 0.01, side).pvalue for side in ("two-sided", "greater")]

    ours = binomial_test(250, 7, 0.99, 0.05)
    assert [ours.p_value, ours.p_value_too_many] == pytest.approx(peer())
    return time_over(peer, lambda: binomial_test(250, 7, 0.99, 0.05), rounds=201)


def groups_over_contributions(server: Server) -> Comparison:
    """Ten desks of nineteen books each make 200 groups."""
    body = workloads.mixed_book(10_000)
    tags = ({"desk": f"d{row % 10}", "book": f"b{row // 10 % 19}"} for row in range(10_000))
    body["positions"] = [position | {"tags": each} for position, each in zip(body["positions"], tags, strict=True)]
    grouped = caller(server, "/var", body | EXPLAINED | {"group_by": ["desk", "book"]})
    assert len(grouped()["groups"]) == 200
    return time_over(grouped, caller(server, "/var", body | EXPLAINED))


def plain_option_var(body: dict) -> float:
    """The same simulation in NumPy and SciPy on one thread, in blocks that stay in the processor's cache."""
    options, names = body["positions"], list(body["market"]["prices"])
    prices = np.transpose(list(body["market"]["prices"].values()))
    returns, columns = prices[1:] / prices[:-1] - 1, [names.index(option["factor"]) for option in options]
    quantity, strike, years, volatility, rate = np.transpose(
        [[option[name] for name in ("quantity", "strike", "maturity", "volatility", "rate")] for option in options]
    )
    draws = np.random.default_rng(1).multivariate_normal(
        np.log1p(returns).mean(axis=0), np.cov(returns.T), body["scenarios"], method="cholesky"
    )
    paid, deviation = strike * np.exp(-rate * years), volatility * np.sqrt(years)

    def value(moved: np.ndarray) -> np.ndarray:
        return black_scholes(-1, moved[..., columns], paid, deviation) @ quantity

    later = np.concatenate([value(prices[-1] * np.exp(block)) for block in np.array_split(draws, len(draws) // 200)])
    return value(prices[-1]) - np.quantile(later, 1 - body["confidence"])


def options_against_numpy(server: Server) -> Comparison:
    body = workloads.option_book(500, 50, 100_000)
    call = caller(server, "/var", body)
    assert plain_option_var(body) == pytest.approx(call()["var"], abs=5 * call()["standard_errors"]["var"])
    return time_over(lambda: plain_option_var(body), call)


def options_on_two_threads(one: Server, two: Server) -> Comparison:
    alone, together = (caller(server, "/var", workloads.option_book(500, 50, 100_000)) for server in (one, two))
    assert alone() == together()
    return time_over(alone, together)


def targets(one: Server, two: Server) -> list[Target]:
    return [
        (
            "`/var`, 500 positions x 1,000 days, contributions: times `json.loads`",
            "<=",
            2,
            lambda: against_parsing(one, "/var", workloads.linear_book(500, 1000, contributions=True)),
        ),
        ("`/backtest`, 250 days over 5,000 returns: times faster than skfolio", ">=", 1, lambda: against_skfolio(one)),
        ("The exact binomial test, in process: times faster than SciPy's", ">=", 2, against_binomtest),
        ("A GARCH fit to 2,500 days: times faster than arch", ">=", 5, lambda: against_arch(False)),
        ("A GJR-GARCH fit to 2,500 days: times faster than arch", ">=", 5, lambda: against_arch(True)),
        (
            "`/var`, 10,000 positions x 500 days in 200 groups: times the time of contributions alone",
            "<=",
            1.5,
            lambda: groups_over_contributions(one),
        ),
        (
            "`/var`, 500 options on 50 prices x 100,000 scenarios: times faster than NumPy",
            ">=",
            3,
            lambda: options_against_numpy(one),
        ),
        ("The same options: times faster on two threads", ">=", 1.7, lambda: options_on_two_threads(one, two)),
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
    ("/var", "GARCH paths, factors", 10, lambda size: workloads.linear_book(size, 1000, **GARCH_PATHS)),
    ("/var/dynamic", "hedged options", 20, workloads.hedged_book),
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
