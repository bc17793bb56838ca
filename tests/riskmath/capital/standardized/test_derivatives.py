"""Options by delta-plus, and credit derivatives with their offsets. Every figure is worked by hand."""

import pytest

from tests.riskmath.capital.calls import NUDGE, codes, market_charge, named
from tests.support import refusal

GREEKS = {"quantity": -1, "spot": 500, "delta": 0.721, "gamma": 0.0034, "vega": 1.68, "volatility": 0.2}
ON_A_SHARE = GREEKS | {"type": "equity", "name": "a", "market": "US"}
ON_A_BOND = GREEKS | {"type": "interest_rate", "currency": "EUR", "coupon": 0.05, "maturity": 5, "settlement": 0.05}


def test_a_written_call_on_a_commodity():
    """Delta costs 54.075, gamma 9.5625 and vega 8.4. The inputs are recalled from example C.4 of the 1996 amendment."""
    call = GREEKS | {"type": "commodity", "commodity": "oil", "maturity": 1}
    result = market_charge(options=named(call), commodity_method="ladder", regime="basel", reporting_date="2023-01-01")
    (options,) = result.option_underlyings
    assert (*result.commodities.charge, options.gamma_charge, options.vega_charge) == pytest.approx(
        (54.075, 9.5625, 8.4)
    )
    assert (result.commodity_risk, result.capital) == pytest.approx((72.0375, 1.9 * 72.0375))


@pytest.mark.parametrize(("quantity", "gamma_charge"), [(-1, 2.72), (1, 0)])
def test_a_delta_hedge_leaves_vega_and_only_a_negative_gamma(quantity, gamma_charge):
    hedge = named({"name": "a", "market": "US", "market_value": -quantity * 360.5})
    result = market_charge(options=named(ON_A_SHARE | {"quantity": quantity}), equities=hedge)
    assert result.equity_risk == pytest.approx(gamma_charge + 8.4)


@pytest.mark.parametrize(("market", "charge"), [("US", 0), ("JP", 2.72 + 2 * 8.4)])
def test_gamma_and_vega_net_only_within_one_underlying(market, charge):
    result = market_charge(options=named(ON_A_SHARE, ON_A_SHARE | {"name": "b", "market": market, "quantity": 1}))
    assert sum(options.charge for options in result.option_underlyings) == pytest.approx(charge)


def test_an_option_between_two_foreign_currencies_is_long_one_and_short_the_other():
    result = market_charge(options=named(GREEKS | {"type": "fx", "currency": "USD", "against": "JPY"}))
    assert result.fx.currencies.net == pytest.approx([360.5, -360.5])
    assert result.fx_risk == pytest.approx(0.08 * 360.5 + 2.72 + 8.4)


@pytest.mark.parametrize(
    ("regime", "maturity", "gamma_charge"),
    [
        ("basel", 5, 0.0034 * (500 * 0.0275) ** 2 / 2),
        ("basel", 5 + NUDGE, 0.0034 * (500 * 0.0325) ** 2 / 2),
        ("crr", 5, 20_000 * 0.0075**2 / 2),
        ("crr", 5 + NUDGE, 20_000 * 0.007**2 / 2),
    ],
)
def test_basel_moves_a_bonds_price_and_the_eu_its_yield(regime, maturity, gamma_charge):
    option = ON_A_BOND | {"maturity": maturity, "yield_gamma": 20_000}
    result = market_charge(method="maturity", regime=regime, options=named(option))
    assert result.general_risk == pytest.approx(360.5 * (0.0275 if maturity == 5 else 0.0325))
    assert result.capital == pytest.approx(result.general_risk + gamma_charge + 8.4)


@pytest.mark.parametrize(
    ("fields", "at_stake"),
    [
        ({"quantity": 1, "market_value": 90}, 90),
        ({"quantity": 1, "market_value": 9}, 57.68),
        ({}, 500),
        ({"largest_payment": 200}, 200),
    ],
)
def test_the_eu_charges_a_discontinuous_option_what_it_can_lose(fields, at_stake):
    """Its delta is charged 16% of 360.5, and the option the rest."""
    result = market_charge(options=named(ON_A_SHARE | {"discontinuous": True} | fields))
    assert result.equity_risk == pytest.approx(at_stake)


def test_a_written_option_that_is_signed_twice_is_flagged():
    assert codes(market_charge(options=named(ON_A_SHARE | {"gamma": -0.0034, "vega": -1.68}))) == ["suspect_value"]


TERMS = {"currency": "EUR", "notional": 1000, "maturity": 5, "risk_weight": 0.5}
BOND = TERMS | {"type": "bond", "market_value": 1000, "coupon": 0.05, "issue": "acme"}
CDS = TERMS | {"type": "cds", "coupon": 0}
HEDGE = CDS | {"hedges": "acme"}
PAYS_RETURN = BOND | {"type": "total_return_swap", "notional": -1000, "market_value": -1000, "next_reset": 0.25}


def basket(notional, **fields):
    """Its names cost 1.6%, 8% and 12%."""
    return [CDS | {"basket": "b", "notional": notional, "risk_weight": weight} | fields for weight in (0.5, 1, 1.5)]


@pytest.mark.parametrize(
    ("positions", "charge"),
    [
        pytest.param([BOND, HEDGE], 3.2, id="exact match"),
        pytest.param([BOND, HEDGE | {"maturity": 1}], 16, id="shorter"),
        pytest.param([BOND, HEDGE | {"currency": "USD"}], 16, id="other currency"),
        pytest.param([BOND, HEDGE | {"deliverable": True}], 16, id="only deliverable"),
        pytest.param([BOND, CDS], 32, id="another name"),
        pytest.param([BOND, HEDGE | {"notional": 400}], 0.6 * 16 + 0.4 * 3.2, id="partly hedged"),
        pytest.param([BOND, HEDGE, HEDGE], 3.2 + 16, id="hedged twice"),
        pytest.param([BOND | {"maturity": 1}, HEDGE], 16, id="the CDS is the larger side"),
        pytest.param([CDS | {"issue": "x"}, CDS | {"issue": "x", "notional": -1000}], 0, id="identical"),
        pytest.param([CDS | {"issue": "acme", "notional": -1000}, HEDGE | {"maturity": 1}], 16, id="but for maturity"),
        pytest.param([BOND, PAYS_RETURN], 0, id="total return swap"),
        pytest.param([BOND, PAYS_RETURN | {"issue": None, "hedges": "acme", "maturity": 1}], 16, id="on other debt"),
        pytest.param([CDS | {"notional": -1000, "value_change": -250}], 12, id="change in value"),
        pytest.param([CDS | {"largest_loss": 5}], 5, id="capped"),
        pytest.param(basket(-1000), 216, id="first to default, sold"),
        pytest.param(basket(-1000, largest_loss=150), 150, id="capped at its payment"),
        pytest.param(basket(-1000, nth=2), 200, id="second to default, sold"),
    ],
)
def test_the_specific_risk_of_credit_derivatives(positions, charge):
    assert market_charge(method="maturity", positions=named(*positions)).specific_risk == pytest.approx(charge)


@pytest.mark.parametrize(("name", "relief", "warnings"), [(0, 2 * 16 - 3.2, []), (1, 0, ["not_applicable"])])
def test_a_bought_basket_offsets_only_its_cheapest_name(name, relief, warnings):
    names = basket(1000)
    bond = BOND | {"risk_weight": names[name]["risk_weight"]}
    apart = market_charge(method="maturity", positions=named(bond, *names))
    names[name] |= {"hedges": "acme"}
    hedged = market_charge(method="maturity", positions=named(bond, *names))
    assert (apart.specific_risk - hedged.specific_risk, codes(hedged)) == (pytest.approx(relief), warnings)


@pytest.mark.parametrize(("years", "charge"), [(0.5, 2.5), (0.5 + NUDGE, 10), (2, 10), (2 + NUDGE, 16)])
def test_a_cds_is_charged_at_its_own_maturity_and_has_no_general_risk(years, charge):
    result = market_charge(method="maturity", positions=named(CDS | {"maturity": years}))
    assert (result.specific_risk, result.general_risk) == pytest.approx((charge, 0))


def test_premiums_that_are_due_are_riskless_positions():
    swap = market_charge(method="maturity", positions=named(CDS | {"maturity": 2, "coupon": 0.01, "frequency": 1}))
    premiums = named(*({"currency": "EUR", "market_value": -10, "coupon": 0, "maturity": years} for years in (1, 2)))
    assert swap.general_risk == pytest.approx(market_charge(method="maturity", positions=premiums).capital)


@pytest.mark.parametrize(
    ("fields", "pointer", "words"),
    [
        ({"options": named(ON_A_SHARE | {"gamma": None})}, "options/0/gamma", "is required"),
        ({"options": named(ON_A_BOND)}, "options/0/yield_gamma", "moves the yield"),
        ({"options": named(ON_A_SHARE | {"quantity": 1, "discontinuous": True})}, "options/0/market_value", "bought"),
        ({"positions": named(CDS | {"risk_weight": None})}, "positions/0/risk_weight", "reference entity"),
        ({"positions": named(BOND, HEDGE | {"hedges": "acm"})}, "positions/1/hedges", '"acme"'),
        ({"positions": named(BOND, HEDGE | {"risk_weight": 1})}, "positions/1/hedges", "not the same obligation"),
        ({"positions": named(*basket(-1000, nth=4))}, "positions/0/nth", "only 3 names"),
    ],
)
def test_refusals(fields, pointer, words):
    assert words in refusal("/capital/standardized", {"method": "maturity"} | fields, f"#/{pointer}")
