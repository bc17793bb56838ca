"""Equities, currencies, commodities and their factors. Figures are worked by hand unless a source is named."""

import numpy as np
import pytest

from tests.riskmath.capital.calls import NUDGE, codes, market_charge, named
from tests.support import refusal


def share(name, market, value, **fields):
    return {"name": name, "market": market, "market_value": value} | fields


def currencies(**values):
    return named(*({"currency": name, "market_value": value} for name, value in values.items()))


def oil(*positions, **fields):
    return named(
        *({"commodity": "oil", "market_value": value, "maturity": years} | fields for value, years in positions)
    )


def shares(germany, france):
    index = share("index", "US", -200, index=True)
    return named(share("a", germany, 100), share("b", france, -40), share("c", "US", 50), index)


FX = currencies(JPY=50, EUR=100, GBP=150, CAD=-20, USD=-180, XAU=-35)
OIL = oil((800, 0.4), (-1000, 0.4), (600, 1.5), (-600, 4))
BOND = named({"currency": "EUR", "market_value": 100, "maturity": 5, "coupon": 0.05})


@pytest.mark.parametrize(
    ("fields", "capital"),
    [
        ({"equities": shares("euro", "euro")}, 32),
        ({"equities": shares("euro", "euro"), "reporting_date": "2027-01-01"}, 112),
        ({"equities": shares("euro", "euro"), "reporting_date": "2027-01-01", "eu_relief": True}, 100.8),
        ({"equities": shares("DE", "FR"), "regime": "basel"}, 42.4),
        ({"equities": shares("DE", "FR"), "regime": "basel", "reporting_date": "2023-01-01"}, 148.4),
        ({"equities": named(share("a", "US", 100), share("a", "US", -70))}, 4.8),
        ({"equities": named(share("f", "US", 100, fund="without_fx"), share("a", "US", -100))}, 32 + 16),
        ({"equities": named(share("f", "US", -100, fund="with_fx"))}, 40),
    ],
)
def test_equities(fields, capital):
    result = market_charge(**fields)
    assert (result.capital, result.risk_weighted_assets, codes(result)) == (
        pytest.approx(capital),
        pytest.approx(12.5 * capital),
        [],
    )


def test_an_arbitrage_between_an_index_and_its_basket_pays_2_percent_a_side():
    legs = named(share("index", "US", -100, index=True, arbitrage=True), share("a", "US", 100, arbitrage=True))
    assert market_charge(regime="basel", equities=legs).equity_risk == pytest.approx(4)


def test_currencies_and_gold():
    """The example of MAR40.61, as the Abu Dhabi Global Market's prudential guidance gives it."""
    result = market_charge(regime="basel", fx_positions=FX, reporting_date="2026-06-30")
    assert (result.fx_risk, result.capital) == pytest.approx((26.8, 32.16))


@pytest.mark.parametrize(("own_funds", "charge"), [(335 / 0.02, 0), (335 / 0.02 - 0.001, 26.8)])
def test_beyond_2_percent_of_own_funds_the_whole_position_is_charged(own_funds, charge):
    assert market_charge(fx_positions=FX, own_funds=own_funds).fx_risk == pytest.approx(charge)


@pytest.mark.parametrize(("kind", "rate"), [("correlated", 0.04), ("erm2", 0.016)])
def test_a_matched_pair_leaves_the_open_position(kind, rate):
    pairs = [{"currency": "GBP", "against": "USD", "kind": kind}]
    assert market_charge(fx_positions=FX, currency_pairs=pairs).fx_risk == pytest.approx(0.08 * 185 + rate * 150)


def test_the_commodity_ladder_of_the_1996_amendment():
    """Its example C.3, and the same positions by the simplified method."""
    ladder = market_charge(commodities=OIL, commodity_method="ladder").commodities
    assert [*ladder.spread_charge, *ladder.carry_charge, *ladder.outright_charge] == pytest.approx([42, 7.2, 30])
    assert market_charge(commodities=OIL, commodity_method="simplified").commodity_risk == pytest.approx(120)


@pytest.mark.parametrize(
    ("group", "spread", "carry", "outright"),
    [
        ("precious_metal", 1, 0.3, 8),
        ("base_metal", 1.2, 0.5, 10),
        ("agricultural", 1.5, 0.6, 12),
        ("other", 1.5, 0.6, 15),
    ],
)
def test_the_extended_ladder(group, spread, carry, outright):
    result = market_charge(commodities=[row | {"group": group} for row in OIL], commodity_method="extended_ladder")
    assert result.commodity_risk == pytest.approx(28 * spread + 12 * carry + 2 * outright)


@pytest.mark.parametrize(("band", "edge"), list(enumerate([1 / 12, 0.25, 0.5, 1, 2, 3])))
def test_each_commodity_band_from_both_sides(band, edge):
    """Stock is in the first band, so the carry counts the bands out to its hedge."""
    for years, bands in ((edge, band), (edge + NUDGE, band + 1)):
        result = market_charge(commodities=oil((1000, None), (-1000, years)), commodity_method="ladder")
        assert result.commodities.carry_charge == pytest.approx([6 * bands])


def test_random_commodity_ladders_match_a_plain_loop():
    """Whole units are matched one by one, each with the nearest later unit of the other sign."""
    draw, years = np.random.default_rng(0), [0.05, 0.2, 0.4, 0.8, 1.5, 2.5, 4]
    for net in draw.integers(-5, 6, (30, 7)).tolist():
        result = market_charge(commodities=oil(*zip(net, years, strict=True)), commodity_method="ladder")
        charge = 0.15 * abs(sum(net))
        for near in range(7):
            while far := next((far for far in range(near, 7) if net[far] * net[near] < 0), None):
                net[far], net[near] = net[far] - np.sign(net[far]), net[near] - np.sign(net[near])
                charge += 2 * 0.015 + 0.006 * (far - near)
        assert result.commodity_risk == pytest.approx(charge)


@pytest.mark.parametrize(("days", "daily", "charge"), [(0, False, 0), (1, False, 30), (10, True, 0), (10.01, True, 30)])
def test_contracts_that_mature_together_may_net(days, daily, charge):
    positions = oil((1000, 0.3), (-1000, 0.3 + days / 365), daily_delivery=daily)
    result = market_charge(commodities=positions, commodity_method="ladder", net_same_day=True)
    assert result.commodity_risk == pytest.approx(charge)


def test_one_commodity_never_offsets_another():
    positions = named({"commodity": "oil", "market_value": 100}, {"commodity": "gas", "market_value": -100})
    assert market_charge(commodities=positions, commodity_method="simplified").commodity_risk == pytest.approx(36)


SCALED, RELIEVED = [1.3, 3.5, 1.2, 1.9], [1.17, 3.15, 1.08, 1.71]


@pytest.mark.parametrize(
    ("fields", "factors", "warnings"),
    [
        ({"reporting_date": "2026-12-31"}, [1] * 4, []),
        ({"reporting_date": "2027-01-01"}, SCALED, []),
        ({"reporting_date": "2026-12-31", "eu_relief": True}, [1] * 4, ["not_applicable"]),
        ({"reporting_date": "2027-01-01", "eu_relief": True}, RELIEVED, []),
        ({"reporting_date": "2029-12-31", "eu_relief": True}, RELIEVED, []),
        ({"reporting_date": "2030-01-01", "eu_relief": True}, SCALED, ["not_applicable"]),
        ({"reporting_date": "2022-12-31", "regime": "basel"}, [1] * 4, []),
        ({"reporting_date": "2023-01-01", "regime": "basel"}, SCALED, []),
        ({"scaling_factor": 1.3}, [1.3] * 4, ["not_regulatory"]),
    ],
)
def test_the_factors_in_force_from_both_sides_of_each_date(fields, factors, warnings):
    lists = {"positions": BOND, "equities": named(share("a", "US", 100)), "fx_positions": FX, "commodities": OIL}
    result = market_charge(method="maturity", commodity_method="ladder", **lists, **fields)
    assert (result.capital, codes(result)) == (pytest.approx(np.dot(factors, [2.75, 16, 26.8, 79.2])), warnings)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"equities": shares("DE", "FR")}, "euro area is one market"),
        ({"equities": named(share("Acme", "US", 1), share("ACME", "US", -1))}, "count as two"),
        ({"equities": named(share("a", "US", 1), share("a", "JP", -1))}, "do not net"),
        ({"fx_positions": currencies(**{"USD": 1, "usd.": -1})}, "count as two"),
        ({"fx_positions": currencies(EUR=1, Euro=-1)}, "three Latin letters"),
        ({"fx_positions": currencies(XAG=1)}, "commodities"),
        ({"commodities": oil((1, 1), commodity="Gold"), "commodity_method": "ladder"}, "XAU"),
        ({"commodities": oil((-1, None)), "commodity_method": "ladder"}, "counts as stock"),
        ({"positions": [*BOND, BOND[0] | {"id": "b", "currency": "EUR."}], "method": "maturity"}, "count as two"),
    ],
)
def test_slips_of_an_export_are_flagged(fields, words):
    (warning,) = market_charge(**fields).warnings
    assert words in warning.message


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [
        ({}, "positions", "is required"),
        ({"positions": BOND}, "method", "is required"),
        ({"commodities": OIL}, "commodity_method", "is required"),
        ({"commodities": OIL, "commodity_method": "extended_ladder"}, "commodities/0/group", "is required"),
        ({"commodities": OIL, "commodity_method": "extended_ladder", "regime": "basel"}, "commodity_method", "EU's"),
        ({"fx_positions": FX, "reporting_date": "2027-01-01", "scaling_factor": 1.2}, "scaling_factor", "only one"),
        ({"fx_positions": FX, "eu_relief": True}, "eu_relief", "reporting_date"),
        ({"fx_positions": FX, "own_funds": 1, "regime": "basel"}, "own_funds", "crr"),
        (
            {"fx_positions": FX, "currency_pairs": [{"currency": "DKK", "against": "EUR", "kind": "erm2"}]},
            "currency_pairs/0/currency",
            "DKK",
        ),
    ],
)
def test_refusals(body, pointer, words):
    assert words in refusal("/capital/standardized", body, f"#/{pointer}")
