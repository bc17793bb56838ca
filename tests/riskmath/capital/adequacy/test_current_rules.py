"""Operational risk, the output floor, buffers and leverage. Figures are worked by hand unless a source is named."""

import pytest

from tests.riskmath.capital.calls import NUDGE, adequacy, codes
from tests.support import refusal

LARGE = {"common_equity_tier1": 2e10, "tier1": 2e10, "credit_risk_weighted_assets": 1e11}
BANK = {"common_equity_tier1": 10, "tier1": 10, "credit_risk_weighted_assets": 100, "operational_risk_capital": 0}


@pytest.mark.parametrize(
    ("billions", "charge"),
    [(0.9, 0.108), (1, 0.12), (1.1, 0.135), (29.9, 4.455), (30, 4.47), (30.1, 4.488), (35, 5.37)],
)
@pytest.mark.parametrize("unit", [1, 25])
def test_the_indicator_component_on_both_sides_of_each_edge(billions, charge, unit):
    """The last row is the note to OPE25.7, seen in a transcription."""
    result = adequacy(**LARGE, business_indicator=billions * 1e9 * unit, units_per_euro=unit)
    assert result.operational_risk_capital == pytest.approx(charge * 1e9 * unit)


@pytest.mark.parametrize(
    ("fields", "multiplier"),
    [
        ({}, 1.106799),
        ({"loss_years": 5}, 1.106799),
        ({"loss_years": 4}, None),
        ({"regime": "crr3"}, None),
        ({"business_indicator": 1e9, "mean_losses": 0}, None),
        ({"business_indicator": 1e9 + 1, "mean_losses": 0}, 0.541325),
    ],
)
def test_the_loss_multiplier_and_where_it_is_1(fields, multiplier):
    result = adequacy(**LARGE | {"business_indicator": 35e9, "mean_losses": 0.5e9} | fields)
    component = result.operational_risk.indicator_component
    assert result.operational_risk_capital == pytest.approx((multiplier or 1) * component, rel=1e-6)
    assert codes(result) == ([] if multiplier else ["not_applicable"])


@pytest.mark.parametrize(("assets", "interest"), [(20_000, 460), (30_000, 530)])
def test_the_indicator_from_its_items(assets, interest):
    steady = {"interest_expense": 100, "interest_earning_assets": assets, "dividend_income": 10, "fee_income": 200}
    steady |= {"fee_expense": 60, "other_operating_income": 30, "other_operating_expense": 45}
    items = {name: [value] * 3 for name, value in steady.items()}
    items |= {"interest_income": [600, 620, 640], "trading_book_pnl": [40, -20, 30], "banking_book_pnl": [-10, 10, 10]}
    result = adequacy(**BANK | {"operational_risk_capital": None}, business_indicator_items=items, units_per_euro=1e-6)
    parts = result.operational_risk.parts
    assert (parts.interest, parts.services, parts.financial) == pytest.approx((interest, 245, 40))
    assert result.operational_risk_capital == pytest.approx(0.12 * (interest + 285))


def floored(regime, day, **fields):
    bank = BANK | {"credit_risk_weighted_assets": 76, "standardized_risk_weighted_assets": 140} | fields
    return adequacy(**bank, regime=regime, reporting_date=day)


@pytest.mark.parametrize(
    ("regime", "day", "cap", "total"),
    [
        ("basel3", "2028-01-01", False, 101.5),
        ("basel3", "2027-12-31", True, 95),
        ("basel3", "2028-01-01", True, 101.5),
        ("basel3", "2026-06-30", False, 91),
        ("crr3", "2025-06-30", False, 76),
        ("crr3", "2026-06-30", False, 77),
        ("crr3", "2027-06-30", True, 84),
        ("crr3", "2029-12-31", True, 95),
        ("crr3", "2030-01-01", True, 101.5),
    ],
)
def test_the_output_floor_and_its_cap(regime, day, cap, total):
    """101.5 is the example of RBC20.13, seen in a transcription, and 95 that of RBC90.2."""
    result = floored(regime, day, cap_output_floor=cap)
    assert (result.risk_weighted_assets.total, result.capital_ratio) == pytest.approx((total, 10 / total))


@pytest.mark.parametrize(("regime", "first_year"), [("basel3", 2023), ("crr3", 2025)])
def test_the_floor_on_the_first_and_last_day_of_each_year(regime, first_year):
    for year, factor in enumerate([0, 0.5, 0.55, 0.6, 0.65, 0.7, 0.725, 0.725], first_year - 1):
        assert [floored(regime, f"{year}-{day}").output_floor.factor for day in ("01-01", "12-31")] == [factor] * 2


def capitalised(equity, additional=1.5, tier2=2, **fields):
    return adequacy(**BANK | {"common_equity_tier1": equity, "tier1": equity + additional, "tier2": tier2} | fields)


def test_common_equity_covers_the_minimums_before_the_buffer():
    """The first bank is the example of RBC30.4, in the Canadian supervisor's copy."""
    bare, other = capitalised(8, 0, 0, buffers={}), capitalised(8.5, 1, 1.5, buffers={"countercyclical": 0.01})
    assert (bare.adequate, bare.buffers.available, bare.buffers.payout_share) == (True, pytest.approx(0), 0)
    assert (other.buffers.available, other.buffers.payout_share) == (pytest.approx(0.03), 0.6)


@pytest.mark.parametrize(("edge", "at", "above"), [(5.125, 0, 20), (5.75, 20, 40), (6.375, 40, 60), (7, 60, 100)])
def test_each_quarter_of_the_buffer_from_both_sides(edge, at, above):
    paid = [capitalised(edge + past, buffers={"earnings": 100}).buffers.distributable for past in (0, NUDGE)]
    assert paid == pytest.approx([at, above])


def test_the_combined_buffer():
    countries = [
        {"country": "CZ", "rate": 0.0125, "credit_charge": 80},
        {"country": "US", "rate": 0, "credit_charge": 20},
    ]
    rates = {"countries": countries, "global_systemic": 0.01, "domestic_systemic": 0.02, "systemic_risk": 0.005}
    assert capitalised(10, regime="crr3", buffers=rates).buffers.combined == pytest.approx(0.025 + 0.01 + 0.02 + 0.005)


def test_the_eus_pillar_2_requirement_joins_the_minimums():
    result = capitalised(10, regime="crr3", pillar2_requirement=0.02, buffers={})
    assert [ratio.minimum for ratio in result.ratios.values()] == pytest.approx([0.05625, 0.075, 0.1])
    assert result.buffers.available == pytest.approx(0.035)


@pytest.mark.parametrize(("provisions", "equity", "tier2"), [(0.5, 9.5, 2), (1.4, 10, 2.4), (1.5, 10, 2.48)])
def test_expected_loss_against_provisions(provisions, equity, tier2):
    result = capitalised(10, irb_provisions={"expected_loss": 1, "provisions": provisions, "risk_weighted_assets": 80})
    assert [ratio.capital for ratio in result.ratios.values()] == pytest.approx(
        [equity, equity + 1.5, equity + 1.5 + tier2]
    )


LEVERAGE = {
    "assets": 900,
    "replacement_cost": 10,
    "potential_future_exposure": 15,
    "protection_sold": 20,
    "off_balance": [{"undrawn": 100, "undrawn_kind": "commitment"}, {"undrawn": 50, "undrawn_kind": "cancellable"}],
}


@pytest.mark.parametrize("regime", ["basel3", "crr3"])
@pytest.mark.parametrize(
    ("change", "exposure"),
    [
        ({}, 1000),
        ({"protection_sold_losses": 2, "protection_bought": 8}, 990),
        ({"protection_bought": 50}, 980),
        ({"tier1_deductions": 5, "repo_assets": 30, "repo_add_on": 1}, 1026),
    ],
)
def test_the_leverage_exposure(regime, change, exposure):
    assert capitalised(40, 0, regime=regime, leverage=LEVERAGE | change).leverage.ratio == pytest.approx(40 / exposure)


@pytest.mark.parametrize(
    ("tier1", "met", "buffer_met"),
    [(30 - NUDGE, False, False), (30, True, False), (40 - NUDGE, True, False), (40, True, True)],
)
def test_the_leverage_minimum_and_buffer_from_both_sides(tier1, met, buffer_met):
    result = capitalised(tier1, 0, leverage=LEVERAGE, buffers={"global_systemic": 0.02})
    assert (result.adequate, result.leverage.met, result.leverage.buffer_met) == (met, met, buffer_met)


@pytest.mark.parametrize(
    ("bank", "words"),
    [
        (BANK | {"credit_risk_weighted_assets": 1e5}, "same unit"),
        (BANK | {"leverage": {"assets": 1e6}}, "leverage exposure"),
        (BANK | {"operational_risk_capital": None, "business_indicator": 2000}, "units_per_euro"),
    ],
)
def test_amounts_in_different_units_are_flagged(bank, words):
    (warning,) = adequacy(**bank).warnings
    assert words in warning.message


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({"standardized_risk_weighted_assets": 140}, "reporting_date"),
        ({"mean_losses": 1}, "mean_losses"),
        ({"buffers": {"countercyclical": 1}}, "buffers/countercyclical"),
        ({"buffers": {"systemic_risk": 0.01}}, "buffers/systemic_risk"),
        ({"pillar2_requirement": 0.02}, "pillar2_requirement"),
        ({"leverage": {"assets": 0}}, "leverage/assets"),
    ],
)
def test_refusals(fields, pointer):
    refusal("/capital/adequacy", BANK | fields, f"#/{pointer}")


@pytest.mark.parametrize(
    ("tier1", "share"),
    [(29, 0), (32.5, 0), (32.51, 0.2), (35, 0.2), (35.01, 0.4), (37.5, 0.4), (37.51, 0.6), (40, 0.6), (40.01, 1)],
)
def test_the_leverage_buffer_limits_the_payout_of_a_global_systemic_bank(tier1, share):
    """LEV40.4, seen in the text. The buffer runs from 3% to 4% of 1,000, and the risk-based one is amply met."""
    bank = BANK | {"common_equity_tier1": tier1, "tier1": tier1, "leverage": {"assets": 1000}}
    buffers = adequacy(**bank, buffers={"global_systemic": 0.02, "earnings": 10}).buffers
    assert (buffers.met, buffers.payout_share, buffers.distributable) == (True, share, pytest.approx(10 * share))
    assert adequacy(**bank, buffers={"domestic_systemic": 0.02}).buffers.payout_share == 1
