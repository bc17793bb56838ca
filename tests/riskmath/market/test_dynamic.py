"""VaR along paths, against `/var`, closed forms, and plain simulations that draw one day after another."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

from riskmath.market.dynamic.risk import dynamic_risk
from schemas.market.dynamic import DynamicRequest
from tests.riskmath.market.books import BOND, EVERY_TYPE, FULL_MARKET, OPTION
from tests.riskmath.market.plain import black_scholes, var_and_cvar
from tests.support import answer, as_json, column, refusal

ROUTE, DAYS, DAILY = "/var/dynamic", 10, np.array([0.02, 0.05])
MARKET = {
    "levels": {"A": 100, "B": 50},
    "statistics": {"factors": ["A", "B"], "volatilities": DAILY, "correlation": np.eye(2)},
}
SHARES = {"id": "a", "type": "linear", "factor": "A", "value": 1000}
BODY = {"confidence": 0.99, "horizon_days": DAYS, "scenarios": 50_000, "positions": [SHARES], "market": MARKET}
GROWTH = np.exp(np.random.default_rng(7).normal(0, DAILY, (DAYS, 200_000, 2)))
"""[days, paths, factors]"""


def risk(threads=1, **fields):
    return dynamic_risk(DynamicRequest().load(as_json(BODY | fields)), threads)


def assert_matches(estimate, pnl):
    """Within 4 stated errors, of which the plain simulation's own noise takes a part."""
    var, cvar = var_and_cvar(pnl)
    assert estimate.var == pytest.approx(var, abs=4 * estimate.standard_errors.var)
    assert estimate.cvar == pytest.approx(cvar, abs=4 * estimate.standard_errors.cvar)


@pytest.mark.parametrize(
    "model", [{}, {"distribution": "student_t", "degrees_of_freedom": 4}, {"time_decay": True, "relative": True}]
)
def test_a_held_book_has_the_figures_of_monte_carlo_var(model):
    body = BODY | model | {"positions": EVERY_TYPE, "market": FULL_MARKET, "scenarios": 2000, "horizon_days": 3}
    held, plain = answer(ROUTE, body), answer("/var", body | {"method": "monte_carlo"})
    for name in ("var", "cvar", "standard_errors"):
        assert held[name] == pytest.approx(plain[name], rel=1e-9)
    assert (column(held["by_day"], "day").tolist(), held["by_day"][-1]["var"]) == ([1, 2, 3], held["var"])
    assert held["worst_point"]["var"] > held["var"]


def test_each_day_has_the_distribution_of_its_own_horizon():
    """To 3%, which is about four standard errors under the normal and three under Student t."""
    deviations = DAILY[0] * np.sqrt(np.arange(1, DAYS + 1))
    assert risk().by_day.var == pytest.approx(-1000 * np.expm1(deviations * stats.norm.ppf(0.01)), rel=0.03)
    heavy = risk(distribution="student_t", degrees_of_freedom=6).by_day.var
    assert heavy == pytest.approx(1000 * deviations * np.sqrt(4 / 6) * stats.t.ppf(0.99, 6), rel=0.03)


def test_the_worst_point_and_a_stop_loss_match_a_plain_simulation():
    so_far = 1000 * (GROWTH[..., 0].cumprod(axis=0) - 1)
    assert_matches(risk().worst_point, so_far.min(axis=0))
    hit = so_far <= -80
    closed = np.where(hit.any(axis=0), so_far[hit.argmax(axis=0), np.arange(so_far.shape[1])], so_far[-1])
    stopped = risk(strategy={"type": "stop_loss", "limit": 80})
    assert_matches(stopped, closed)
    assert stopped.stop_probability == pytest.approx(hit.any(axis=0).mean(), abs=0.007)


@pytest.mark.parametrize("cost", [0, 0.05])
def test_rebalancing_matches_a_plain_simulation(cost):
    weights, total = np.array([2.0, -1.0]), np.full(GROWTH.shape[1], 1000.0)
    for growth in GROWTH:
        values = total[:, None] * weights * growth
        total = values.sum(axis=1)
        total -= cost * np.abs(total[:, None] * weights - values).sum(axis=1)
    positions = [SHARES | {"value": 2000}, {"id": "b", "type": "linear", "factor": "B", "quantity": -20}]
    assert_matches(risk(positions=positions, strategy={"type": "rebalance", "cost": cost}), total - 1000)


def test_a_delta_hedge_matches_a_plain_simulation_and_breaks_even_at_the_implied_volatility():
    volatility, prices = DAILY[0] * np.sqrt(250), 100 * np.cumprod([np.ones(GROWTH.shape[1]), *GROWTH[..., 0]], axis=0)
    deviations = volatility * np.sqrt(0.25 - np.arange(DAYS + 1)[:, None] / 250)
    deltas = ndtr(np.log(prices / 100) / deviations + deviations / 2) - 1
    first, last = (black_scholes(-1, prices[day], 100, deviations[day]) for day in (0, -1))
    pnl = -40 * (last - first - (deltas[:-1] * np.diff(prices, axis=0)).sum(axis=0))
    puts = OPTION | {"factor": "A", "strike": 100, "volatility": volatility, "rate": 0, "dividend_yield": 0}
    hedged = risk(positions=[puts], strategy={"type": "delta_hedge"}, time_decay=True)
    assert_matches(hedged, pnl)
    assert hedged.by_day.mean_pnl[-1] == pytest.approx(0, abs=4 * pnl.std() / np.sqrt(BODY["scenarios"]))


@pytest.mark.parametrize("strategy", [{"type": "rebalance"}, {"type": "stop_loss", "limit": 1e12}])
def test_a_strategy_with_nothing_to_do_holds(strategy):
    fields = {"positions": [SHARES, OPTION | {"factor": "B", "strike": 50}], "scenarios": 2000, "time_decay": True}
    assert risk(**fields, strategy=strategy).by_day.cvar == pytest.approx(risk(**fields).by_day.cvar)


def test_the_threads_change_nothing():
    one, two = (risk(threads, horizon_days=30, strategy={"type": "stop_loss", "limit": 80}) for threads in (1, 2))
    assert one.by_day.cvar.tolist() == two.by_day.cvar.tolist()


REBALANCED = {"strategy": {"type": "rebalance"}}


@pytest.mark.parametrize(
    ("fields", "pointer", "words"),
    [
        ({"strategy": {"type": "delta_hedge"}}, "strategy/type", "no `option`"),
        (REBALANCED | {"positions": [BOND], "market": FULL_MARKET}, "strategy/type", "no `linear`"),
        (REBALANCED | {"positions": [SHARES, SHARES | {"id": "b", "value": -1000}]}, "strategy/type", "add up to 0"),
        (
            REBALANCED
            | {"positions": [SHARES | {"factor": "OIL", "value": None, "quantity": 1}], "market": FULL_MARKET},
            "positions/0/factor",
            "pass zero",
        ),
        ({"strategy": {"type": "stop_loss", "limit": -5}}, "strategy/limit", "above 0"),
        ({"market": MARKET | {"period_days": 3}}, "horizon_days", "whole steps"),
        ({"contributions": True}, "contributions", "no parts"),
        ({"method": "monte_carlo"}, "method", "always simulates"),
        ({"scenarios": 10**7, "horizon_days": 2500}, "scenarios", "MAX_WORK_SECONDS"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(fields, pointer, words):
    assert words in refusal(ROUTE, BODY | fields, f"#/{pointer}")


@pytest.mark.parametrize(("short", "warns"), [(-800, False), (-990, True)])
def test_rebalancing_a_book_whose_sides_nearly_cancel_draws_a_warning(short, warns):
    positions = [SHARES, SHARES | {"id": "b", "factor": "B", "value": short}]
    reply = answer(ROUTE, BODY | {"positions": positions, "strategy": {"type": "rebalance"}, "scenarios": 2000})
    assert any("199 times their net value" in warning["message"] for warning in reply["warnings"]) == warns
    assert len(reply["warnings"]) == warns
