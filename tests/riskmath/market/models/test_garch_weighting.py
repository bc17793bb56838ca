"""Filtered historical simulation, on the arch package's copy of the S&P 500."""

import numpy as np
import pytest
from arch import arch_model
from arch.data import sp500

from tests.riskmath.market.plain import garch_variances, var_and_cvar
from tests.support import answer, warning_codes

RETURNS = sp500.load()["Adj Close"].pct_change().dropna().to_numpy()[1500:2500]
BODY = {"method": "historical", "confidence": 0.99, "weighting": "garch", "returns": RETURNS}


def parameters(reply):
    (fit,) = reply["garch"]
    return [fit[name] for name in ("omega", "alpha", "gamma", "beta")]


def filtered(changes, fit):
    variances = garch_variances(changes, *fit)
    return changes * np.sqrt(variances[-1] / variances[:-1])


@pytest.mark.parametrize("variant", ["symmetric", "gjr"])
def test_var_is_archs_residual_quantile_times_its_forecast(variant):
    """To 0.5%, since arch starts its recursion a day earlier."""
    model = arch_model(100 * RETURNS, mean="Zero", o=int(variant == "gjr"), rescale=False)
    peer = model.fit(disp="off", backcast=np.var(100 * RETURNS, ddof=1))
    expected = var_and_cvar(peer.std_resid * np.sqrt(peer.forecast().variance.iloc[-1, 0]) / 100)
    reply = answer("/var", BODY | {"garch": variant})
    assert (reply["var"], reply["cvar"]) == pytest.approx(expected, rel=5e-3)
    assert (reply["var"], reply["cvar"]) == pytest.approx(var_and_cvar(filtered(RETURNS, parameters(reply))))
    assert reply["warnings"] == []


def test_paths_match_a_plain_bootstrap_within_their_errors():
    reply = answer("/var", BODY | {"garch": "gjr", "scaling": "paths", "horizon_days": 10})
    omega, alpha, gamma, beta = parameters(reply)
    variances, draw = garch_variances(RETURNS, omega, alpha, gamma, beta), np.random.default_rng(5)
    growth, variance = 1, variances[-1]
    for _ in range(10):
        change = draw.choice(RETURNS / np.sqrt(variances[:-1]), 400_000) * np.sqrt(variance)
        growth, variance = growth * (1 + change), omega + (alpha + gamma * (change < 0)) * change**2 + beta * variance
    for measure, expected in zip(("var", "cvar"), var_and_cvar(growth - 1), strict=True):
        assert reply[measure] == pytest.approx(expected, abs=3.5 * reply["standard_errors"][measure])


def test_paths_of_one_day_are_the_filtered_days_themselves():
    reply = answer("/var", BODY | {"scaling": "paths"})
    assert (reply["var"], "standard_errors" in reply) == (answer("/var", BODY)["var"], False)


def test_paths_draw_whole_days_so_that_a_perfect_hedge_stays_one():
    positions = [
        {"id": name, "type": "linear", "factor": name, "value": value} for name, value in (("A", 1), ("B", -1))
    ]
    book = {"returns": None, "positions": positions, "market": {"returns": {"A": RETURNS, "B": RETURNS}}}
    assert answer("/var", BODY | book | {"scaling": "paths", "horizon_days": 5, "scenarios": 2000})["cvar"] == 0


def test_a_backtest_keeps_each_fit_for_refit_days_and_never_looks_ahead():
    record = answer("/backtest", BODY | {"returns": RETURNS[:525], "window": 500, "refit_days": 10})
    for day, var in enumerate(record["series"]["var"]):
        if day % 10 == 0:
            fit = parameters(answer("/var", BODY | {"returns": RETURNS[day : day + 500]}))
        assert var == pytest.approx(var_and_cvar(filtered(RETURNS[day : day + 500], fit))[0])
    assert parameters(record) == fit


def test_through_2008_garch_has_fewer_exceptions_and_a_better_score_than_plain_history():
    plain, garch = (
        answer("/backtest", BODY | {"window": 500, "weighting": weighting, "more_tests": True})
        for weighting in ("equal", "garch")
    )
    assert garch["exceptions"] < plain["exceptions"]
    assert garch["quantile_score"] < plain["quantile_score"]


def test_a_fit_at_its_bound_is_named():
    growing = np.random.default_rng(2).normal(0, 1e-4, 500) * np.exp(np.arange(500) / 80)
    reply = answer("/var", BODY | {"returns": growing})
    assert (warning_codes(reply), reply["garch"][0]["persistence"]) == (["fit_at_bound"], pytest.approx(1))
