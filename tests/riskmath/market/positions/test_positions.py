"""The value and the P&L of each position type."""

import numpy as np
import pytest
import QuantLib as ql  # noqa: N813

from tests.riskmath.market.books import BOND, LINEAR, MARKET, OPTION, one_factor
from tests.support import answer, refusal, without

FLAT = {"tenors": [1], "compounding": "annual", "rates": [[0.04]]}
TODAY = {"levels": {"EUR": 25, "STOCK": 100}, "curves": {"CZK": FLAT}}


def value_and_pnl(position, market=TODAY, valuation_date=None, **shock):
    body = {"positions": [{"id": "it"} | position], "market": market, "shocks": [{"name": "shock", **shock}]}
    reply = answer("/stress-test", body | ({"valuation_date": valuation_date} if valuation_date else {}))
    return reply["portfolio_value"], reply["outcomes"][0]["pnl"]


@pytest.mark.parametrize("kind", ["call", "put"])
@pytest.mark.parametrize("strike", [60, 100, 130])
def test_options_match_quantlib(kind, strike):
    """QuantLib's blackFormula before and after a shock to the price and the volatility, to 1e-9."""

    def peer(spot, volatility):
        side = ql.Option.Call if kind == "call" else ql.Option.Put
        return -40 * ql.blackFormula(side, strike, spot * np.exp(0.02 * 0.25), volatility * 0.5, np.exp(-0.03 * 0.25))

    value, pnl = value_and_pnl(OPTION | {"option_type": kind, "strike": strike}, prices={"STOCK": -0.1}, volatility=0.5)
    assert (value, pnl) == pytest.approx((peer(100, 0.2), peer(90, 0.3) - peer(100, 0.2)), abs=1e-9)


@pytest.mark.parametrize(("strike", "value", "pnl"), [(100, 0, -4000), (110, -400, -4000), (90, 0, -3600)])
def test_an_option_at_expiry_is_worth_its_payoff_even_at_a_price_of_zero(strike, value, pnl):
    assert value_and_pnl(OPTION | {"maturity": 0, "strike": strike}, prices={"STOCK": -1}) == pytest.approx(
        (value, pnl), abs=1e-9
    )


def test_an_option_at_expiry_and_at_the_money_has_no_gamma():
    body = {"method": "parametric", "confidence": 0.99, "relative": True, "market": one_factor()}
    body["positions"] = [OPTION | {"factor": "S", "maturity": 0, "strike": 100}]
    assert answer("/var", body)["var"] == pytest.approx(2.3263479 * 0.02 * 4000 / 2)
    for strike in (99.99, 100, 100.004, 100.016):
        near = {"approximation": "delta_gamma", "positions": [body["positions"][0] | {"strike": strike}]}
        assert "kink" in refusal("/var", body | near, "#/positions/0/maturity")
    inside = body | {"positions": [body["positions"][0] | {"strike": 101}]}
    assert answer("/var", inside | {"approximation": "delta_gamma"})["var"] == pytest.approx(2.3263479 * 80)


def test_a_bond_matches_quantlibs_dirty_price():
    """FixedRateBond on 30/360, in mid-period and with its maturity as a date, to 1e-9."""
    today, basis = ql.Date(15, 1, 2024), ql.Thirty360(ql.Thirty360.BondBasis)
    schedule = ql.MakeSchedule(ql.Date(15, 10, 2023), ql.Date(15, 4, 2030), ql.Period(ql.Semiannual))
    peer = ql.FixedRateBond(0, 100, schedule, [0.05], basis)
    before, after = (30 * peer.dirtyPrice(rate, basis, ql.Compounded, ql.Annual, today) for rate in (0.04, 0.05))
    dated = without(BOND, "maturity") | {"maturity_date": "2030-04-15"}
    assert value_and_pnl(dated, valuation_date="2024-01-15", curves={"CZK": [0.01]}) == pytest.approx(
        (before, after - before), abs=1e-9
    )


def test_a_swap_at_the_par_rate_is_worth_nothing_and_moves_like_its_bond():
    swap = {"type": "swap", "curve": "CZK", "notional": 100, "coupon": 0.04, "maturity": 2}
    assert value_and_pnl(swap, curves={"CZK": [0.01]}) == pytest.approx((0, 4 / 1.05 + 104 / 1.05**2 - 100), abs=1e-12)
    seasoned = swap | {"next_reset": 0.1, "floating_rate": 0.06}
    assert value_and_pnl(seasoned)[0] == pytest.approx(100 - 101.5 / 1.04**0.1)


def test_an_fx_forward_discounts_each_side():
    forward = {"type": "fx_forward", "factor": "EUR", "quantity": 10, "strike": 26, "maturity": 2, "foreign_rate": 0.01}
    asset = 250 * np.exp(-0.02)
    assert value_and_pnl(forward | {"rate": 0.03}, prices={"EUR": 0.1}) == pytest.approx(
        (asset - 260 * np.exp(-0.06), asset / 10)
    )
    assert value_and_pnl(forward | {"curve": "CZK"}, curves={"CZK": [0.01]})[1] == pytest.approx(
        260 / 1.04**2 - 260 / 1.05**2
    )


def test_an_fx_factor_converts_the_value_and_compounds_with_it():
    foreign = {"type": "linear", "factor": "STOCK", "value": 10, "fx_factor": "EUR"}
    assert value_and_pnl(foreign, prices={"STOCK": 0.2, "EUR": -0.1}) == pytest.approx((250, 250 * (1.2 * 0.9 - 1)))


def test_sensitivities_are_to_the_factor_itself():
    greeks = {"type": "sensitivity", "delta": 120, "gamma": -26}
    assert value_and_pnl(greeks | {"factor": "STOCK"}, prices={"STOCK": 0.02}) == pytest.approx((0, 240 - 52))
    assert value_and_pnl(greeks | {"factor": "CZK:1"}, curves={"CZK": [0.01]})[1] == pytest.approx(1.2 - 0.0013)


def test_a_par_bond_is_worth_par_on_its_own_par_curve():
    curve = {"tenors": [0.5, 2, 10], "compounding": "semiannual", "quote": "par", "rates": [[0.01, 0.02, 0.045]]}
    assert value_and_pnl(BOND | {"coupon": 0.045, "maturity": 10}, {"curves": {"CZK": curve}})[0] == pytest.approx(
        3000, abs=1e-8
    )


@pytest.mark.parametrize(
    ("position", "pointer", "words"),
    [
        (LINEAR[0] | {"factor": "eur"}, "factor", 'Did you mean "EUR"?'),
        (LINEAR[0] | {"fx_factor": "CZK:1"}, "fx_factor", "not a price"),
        (BOND | {"curve": "USD"}, "curve", 'Allowed: "CZK"'),
        (LINEAR[1], "id", "also the id of entry 0"),
        ({"id": "desk", "type": "pnl", "pnl": [1, 2]}, "pnl", "300 changes"),
        (without(BOND, "maturity") | {"maturity_date": "2030-01-01"}, "maturity_date", "valuation_date"),
        (BOND | {"type": "swap", "next_reset": 7, "floating_rate": 0.01}, "next_reset", "after"),
    ],
)
def test_a_wrong_position_is_named(position, pointer, words):
    body = {"method": "historical", "confidence": 0.99, "positions": [LINEAR[1], position], "market": MARKET}
    assert words in refusal("/var", body, f"#/positions/1/{pointer}")
