"""Implied volatility, credit spreads, the passing of time, and the analytics of rate positions."""

import numpy as np
import pytest
import QuantLib as ql  # noqa: N813
from arch.data import sp500, vix
from scipy.stats import genpareto

from tests.riskmath.market.books import BOND, CDS, FLOATER, FULL_MARKET, MODELS, ON_ACME, OPTION, label
from tests.riskmath.market.plain import black_scholes, var_and_cvar
from tests.support import answer, refusal

RATE, SPREAD = 0.04, 0.015
TODAY = {
    "levels": {"STOCK": 100, "VOL": 0.3},
    "curves": {"CZK": {"tenors": [1], "compounding": "continuous", "rates": [[RATE]]}},
    "spread_curves": {"ACME": {"tenors": [1], "rates": [[SPREAD]]}},
}
HISTORICAL = {"method": "historical", "confidence": 0.99}


def value_and_pnl(position, **shock):
    reply = answer("/stress-test", {"positions": [position], "market": TODAY, "shocks": [{"name": "it", **shock}]})
    return reply["portfolio_value"], reply["outcomes"][0]["pnl"]


def test_a_short_straddle_on_the_real_index_and_vix_matches_a_plain_revaluation():
    history = sp500.load().join(vix.load(), how="inner").dropna()[-501:]
    index, implied = history["Adj Close"].to_numpy(), history["vix"].to_numpy() / 100
    terms = {"factor": "SPX", "strike": index[-1], "rate": 0, "dividend_yield": 0, "volatility_factor": "VIX"}
    straddle = [OPTION | terms | {"id": side, "option_type": side} for side in ("call", "put")]
    market = {"prices": {"SPX": index}, "volatilities": {"VIX": implied}}

    def value(price, volatility):
        return -40 * sum(black_scholes(sign, price, index[-1], volatility * 0.5) for sign in (1, -1))

    pnl = value(index[-1] * index[1:] / index[:-1], 0.2 * implied[1:] / implied[:-1]) - value(index[-1], 0.2)
    reply = answer("/var", HISTORICAL | {"positions": straddle, "market": market})
    assert (reply["var"], reply["cvar"], reply["warnings"]) == (*map(pytest.approx, var_and_cvar(pnl)), [])


def test_a_shock_moves_a_volatility_by_name_or_all_of_them():
    option = OPTION | {"volatility_factor": "VOL"}
    expected = value_and_pnl(OPTION | {"volatility": 0.3})[0] - value_and_pnl(OPTION)[0]
    assert value_and_pnl(option, volatilities={"VOL": 0.5}, volatility=9)[1] == pytest.approx(expected)
    assert value_and_pnl(option, volatility=0.5)[1] == pytest.approx(expected)


def test_a_spread_adds_to_the_zero_rate_and_no_shock_to_rates_moves_it():
    flow = {"id": "flow", "type": "cash_flow", "amount": 100, "maturity": 3} | ON_ACME
    value = 100 * np.exp(-3 * (RATE + SPREAD))
    for shock in ({"curves": {"CZK": [0.01]}}, {"spread_curves": {"ACME": [0.01]}}):
        assert value_and_pnl(flow, **shock) == pytest.approx((value, value * np.expm1(-0.03)))
    standard = answer("/stress-test", {"positions": [flow], "market": TODAY, "standard": {}})["outcomes"]
    assert next(row["pnl"] for row in standard if row["name"] == "rates_up") == pytest.approx(value * np.expm1(-0.03))


def test_a_floater_matches_a_plain_sum_and_is_at_par_without_margin_or_spread():
    times = 0.1 + np.arange(17) / 4
    coupons = np.append(0.05 / 4, np.full(16, np.expm1(RATE / 4) + 0.01 / 4))
    discounts = np.exp(-(RATE + SPREAD) * times)
    seasoned = FLOATER | {"next_reset": 0.1, "floating_rate": 0.05}
    assert value_and_pnl(seasoned)[0] == pytest.approx(2000 * (coupons @ discounts + discounts[-1]))
    plain = FLOATER | {"margin": 0, "spread_curve": None}
    assert value_and_pnl(plain, curves={"CZK": [0.02]}) == pytest.approx((2000, 0), abs=1e-9)


@pytest.mark.parametrize("shift", [0.02, -0.05])
def test_a_cds_matches_a_plain_sum_in_which_a_negative_spread_counts_as_zero(shift):
    def value(spread):
        ends = np.arange(4.6, 0, -0.25)
        starts = np.maximum(ends - 0.25, 0)
        survivals = (np.exp(-starts * spread / 0.6) + np.exp(-ends * spread / 0.6)) / 2
        return 2500 * (spread - 0.01) * ((ends - starts) * np.exp(-RATE * ends)) @ survivals

    expected = (value(SPREAD), value(max(SPREAD + shift, 0)) - value(SPREAD))
    assert value_and_pnl(CDS, spread_curves={"ACME": [shift]}) == pytest.approx(expected)


def decay_of(position, model=HISTORICAL, days=25):
    """In a market that never moves, the whole P&L is decay."""
    still = {
        "prices": {"STOCK": [100] * 3},
        "curves": {"CZK": TODAY["curves"]["CZK"] | {"rates": [[RATE]] * 3}},
        "spread_curves": {"ACME": {"tenors": [1], "rates": [[SPREAD]] * 3}},
    }
    request = {"confidence": 0.5, "horizon_days": days, "time_decay": True, "positions": [position], "market": still}
    return -answer("/var", model | request)["var"]


@pytest.mark.parametrize(
    "model",
    [
        HISTORICAL,
        HISTORICAL | {"scaling": "sqrt_changes"},
        {"method": "parametric"},
        {"method": "parametric", "approximation": "delta_gamma"},
        MODELS[-1],
    ],
    ids=label,
)
def test_decay_is_counted_once_under_every_method(model):
    expected = value_and_pnl(OPTION | {"maturity": 0.15})[0] - value_and_pnl(OPTION)[0]
    assert decay_of(OPTION, model) == pytest.approx(expected)


def test_what_falls_due_is_kept_as_cash():
    times, flows = np.array([0.05, 0.55]), 3000 * np.array([0.025, 1.025])
    expected = flows @ (np.exp(-RATE * np.maximum(times - 0.1, 0)) - np.exp(-RATE * times))
    assert decay_of(BOND | {"maturity": 0.55}) == pytest.approx(expected)
    at_par = CDS | {"coupon": SPREAD}
    assert decay_of(at_par) == pytest.approx(-2500 * SPREAD * 0.1)


def test_an_option_that_expires_before_the_horizon_is_named():
    request = {"method": "parametric", "horizon_days": 100, "time_decay": True}
    reply = answer("/var", HISTORICAL | request | {"positions": [OPTION], "market": FULL_MARKET})
    assert '"puts", matures before the horizon' in reply["warnings"][0]["message"]


def test_with_scaled_changes_an_option_loses_no_more_than_it_is_worth():
    bought = OPTION | {"quantity": 40, "maturity": 0.02}
    request = HISTORICAL | {"positions": [bought], "market": FULL_MARKET, "horizon_days": 60}
    by_time, by_changes = (answer("/var", request | {"scaling": rule}) for rule in ("sqrt_time", "sqrt_changes"))
    assert by_changes["cvar"] <= by_changes["portfolio_value"] < by_time["var"]


def test_a_bonds_analytics_match_quantlib():
    """Yield, durations and convexity to 1e-8, and PV01 against a shock of a basis point."""
    today, basis = ql.Date(15, 1, 2024), ql.Thirty360(ql.Thirty360.BondBasis)
    schedule = ql.MakeSchedule(ql.Date(15, 10, 2023), ql.Date(15, 4, 2030), ql.Period(ql.Semiannual))
    flows = ql.FixedRateBond(0, 3000, schedule, [0.05], basis).cashflows()
    bond = BOND | ON_ACME | {"maturity": 6.25}
    request = {"positions": [bond], "market": TODAY, "shocks": [{"name": "none"}], "analytics": True}
    found = answer("/stress-test", request)["analytics"]["positions"][0]
    terms = (found["yield_to_maturity"], basis, ql.Compounded, ql.Semiannual)
    assert [found[name] for name in ("value", "macaulay_duration", "modified_duration", "convexity")] == pytest.approx(
        [
            ql.CashFlows.npv(flows, *terms, False, today),
            ql.CashFlows.duration(flows, *terms, ql.Duration.Macaulay, False, today),
            ql.CashFlows.duration(flows, *terms, ql.Duration.Modified, False, today),
            ql.CashFlows.convexity(flows, *terms, False, today),
        ],
        rel=1e-8,
    )
    assert found["pv01"] == pytest.approx(value_and_pnl(bond, curves={"CZK": [-1e-4]})[1], rel=1e-3)


def test_a_pareto_tail_over_a_threshold_in_money_matches_scipy():
    """Parameters and VaR to 1e-3. The threshold need not be one of the losses."""
    pnl = 80 * np.random.default_rng(0).standard_t(4, 500)
    excess = -pnl[-pnl > 160] - 160
    shape, _, scale = genpareto.fit(excess, floc=0)
    reply = answer("/var", HISTORICAL | {"pnl": pnl, "tail": "gpd", "tail_threshold": 160})
    expected = {"threshold": 160, "exceedances": len(excess), "shape": shape, "scale": scale}
    assert reply["pareto_tail"] == pytest.approx(expected, rel=1e-3)
    assert reply["var"] == pytest.approx(genpareto.isf(5 / len(excess), shape, 160, scale), rel=1e-3)


@pytest.mark.parametrize(
    ("position", "field", "words"),
    [
        (CDS | {"spread_curve": "CZK"}, "spread_curve", "not a spread curve"),
        (BOND | {"curve": "ACME"}, "curve", "not a curve"),
        (OPTION | {"volatility_factor": "STOCK"}, "volatility_factor", "not a volatility"),
        (OPTION | {"fx_factor": "OIL"}, "fx_factor", "by its ratio"),
    ],
)
def test_a_series_of_the_wrong_kind_is_named(position, field, words):
    assert words in refusal(
        "/var", HISTORICAL | {"positions": [position], "market": FULL_MARKET}, f"#/positions/0/{field}"
    )
