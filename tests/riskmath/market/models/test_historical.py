import numpy as np
import pytest
from arch.univariate import EWMAVariance
from scipy.stats import genpareto
from skfolio import measures

from tests.riskmath.market.books import LINEAR, MARKET, returns_of
from tests.support import answer, warning_codes

RETURNS = np.random.default_rng(3).standard_t(4, 1000) / 100


def figures(confidence=0.99, **fields):
    reply = answer("/var", {"method": "historical", "confidence": confidence, **fields})
    return reply["var"], reply["cvar"]


@pytest.mark.parametrize(("days", "confidence"), [(1000, 0.99), (250, 0.99), (333, 0.95), (128, 0.875)])
def test_loss_quantile_matches_skfolio(days, confidence):
    """skfolio.measures.value_at_risk and cvar, to 1e-12."""
    peer = measures.value_at_risk(RETURNS[-days:], confidence), measures.cvar(RETURNS[-days:], confidence)
    assert figures(confidence, returns=RETURNS, window=days, quantile="loss_quantile") == pytest.approx(peer, abs=1e-12)


def test_positions_are_revalued_under_each_days_returns():
    pnl = 4000 * returns_of(MARKET, "EUR") - 1500 * returns_of(MARKET, "STOCK")
    worst = np.sort(-pnl)[::-1][:3] * np.sqrt(10)
    assert figures(positions=LINEAR, market=MARKET, horizon_days=10) == pytest.approx((worst[2], worst.mean()))


def test_age_weights_against_a_plain_loop():
    weights = [0.97**age * 0.03 / (1 - 0.97**1000) for age in range(999, -1, -1)]
    left, total = 0.05, 0.0
    for loss, weight in sorted(zip(-RETURNS, weights, strict=True), reverse=True):
        total += min(weight, left) * loss
        if (left := left - weight) <= 0:
            break
    assert figures(0.95, returns=RETURNS, weighting="age", decay=0.97) == pytest.approx((loss, total / 0.05))


def test_volatility_weights_match_arch():
    """arch's EWMAVariance recursion from the sample variance, to 1e-12."""
    start, variances = RETURNS.var(ddof=1), np.empty(1001)
    bounds = np.tile([0.0, 1.0], (1001, 1))
    EWMAVariance(0.94).compute_variance(np.empty(0), np.append(RETURNS, 0), variances, start, bounds)
    scaled = RETURNS * np.sqrt(variances[-1] / variances[:-1])
    assert figures(returns=RETURNS, weighting="volatility") == pytest.approx(figures(returns=scaled), abs=1e-12)


def test_overlapping_changes_compound_prices_and_add_up_pnl():
    prices, overlapping = np.array(MARKET["prices"]["EUR"]), {"scaling": "overlapping", "horizon_days": 10}
    by_hand = figures(pnl=4000 * (prices[10:] / prices[:-10] - 1)[-200:])
    assert figures(positions=LINEAR[:1], market=MARKET, window=200, **overlapping) == pytest.approx(by_hand)
    assert figures(pnl=RETURNS, **overlapping) == pytest.approx(figures(pnl=np.convolve(RETURNS, np.ones(10), "valid")))


def test_the_pareto_tail_matches_scipy():
    """scipy.stats.genpareto's fit, quantile and tail mean, to its optimiser's 1e-3."""
    losses = np.sort(-RETURNS * 100)
    threshold = losses[-101]
    shape, _, scale = genpareto.fit(losses[-100:] - threshold, floc=0)
    peer = genpareto(shape, threshold, scale)
    reply = answer("/var", {"method": "historical", "confidence": 0.999, "pnl": RETURNS * 100, "tail": "gpd"})
    assert reply["pareto_tail"] == pytest.approx(
        {"threshold": threshold, "exceedances": 100, "shape": shape, "scale": scale}, abs=1e-3
    )
    assert (reply["var"], reply["cvar"]) == pytest.approx(
        (peer.isf(0.01), peer.expect(lb=peer.isf(0.01), conditional=True)), rel=1e-3
    )


def test_a_tail_with_no_mean_is_flagged():
    pnl = -np.random.default_rng(0).pareto(0.6, 1000)
    assert warning_codes(answer("/var", {"method": "historical", "confidence": 0.99, "pnl": pnl, "tail": "gpd"})) == [
        "fit_at_bound"
    ]


def test_only_gains_give_a_negative_var():
    assert figures(0.85, pnl=np.arange(1, 11)) == pytest.approx((-2, -(1 + 0.5 * 2) / 1.5))


def test_cvar_equals_var_only_in_a_tail_of_one_scenario():
    thin = answer("/var", {"method": "historical", "confidence": 0.99, "pnl": -np.arange(50)})
    assert (thin["var"], thin["cvar"], warning_codes(thin)) == (49, 49, ["thin_tail"])
    assert figures(pnl=-np.arange(200)) == (198, 198.5)
