"""The compiled option formula, against the plain one."""

import numpy as np
import pytest

from riskmath.market.positions.black_scholes import Moved, Terms, option_values
from riskmath.market.value_at_risk import market_risk
from schemas.market.value_at_risk import VarRequest
from tests.riskmath.market.books import EVERY_TYPE, FULL_MARKET
from tests.riskmath.market.plain import black_scholes
from tests.support import as_json


def test_the_kernel_matches_scipys_normal_distribution_from_expiry_to_huge_volatility():
    """To 1e-14 of the larger of the price and the strike."""
    draw, count = np.random.default_rng(0), 400
    deviations = np.append([0, 1e-9, 50], 10 ** draw.uniform(-3, 1, count - 3))
    sign, carry, strike = draw.choice([-1.0, 1.0], count), draw.uniform(0.5, 1, count), 10 ** draw.uniform(0, 4, count)
    prices, discounts, ratios = (
        Moved(draw.lognormal(centre, spread, (5, 37)), draw.integers(5, size=count))
        for centre, spread in ((4.6, 1), (0, 0.1), (0, 0.5))
    )
    prices.values[:, :2], ratios.values[:, :2] = [0, -30], 0.1
    asset, paid = carry[:, None] * prices.values[prices.rows], strike[:, None] * discounts.values[discounts.rows]
    expected = black_scholes(sign[:, None], asset, paid, deviations[:, None] * ratios.values[ratios.rows])
    found = option_values(Terms(np.ones(count), sign, carry, strike, deviations), prices, discounts, ratios)
    assert np.abs((found - expected) / np.maximum(asset, paid)).max() < 1e-14


@pytest.mark.parametrize(
    "model", [{"method": "monte_carlo"}, {"method": "historical", "weighting": "garch", "scaling": "paths"}]
)
def test_a_simulation_does_not_depend_on_the_threads(model):
    body = model | {"confidence": 0.99, "horizon_days": 3, "scenarios": 30_000}
    question = VarRequest().load(as_json(body | {"positions": EVERY_TYPE, "market": FULL_MARKET}))
    one, three = (market_risk(question, "var", threads) for threads in (1, 3))
    assert (one.var, one.cvar, one.standard_errors) == (three.var, three.cvar, three.standard_errors)
