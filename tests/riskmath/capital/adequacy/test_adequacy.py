"""Capital ratios, against arithmetic on round figures, to rounding."""

import pytest

from tests.support import answer, refusal, warning_codes, without

ROUTE = "/capital/adequacy"
RISKS = {"credit_risk_weighted_assets": 700, "market_risk_capital": 8, "operational_risk_capital": 16}
BASEL_3 = RISKS | {"regime": "basel3", "common_equity_tier1": 45, "tier1": 60, "tier2": 20}
BASEL_2 = RISKS | {"regime": "basel2", "tier1": 40, "tier2": 40}


@pytest.mark.parametrize(
    ("bank", "minimums"),
    [
        (BASEL_3, {"common_equity_tier1": 0.045, "tier1": 0.06, "total": 0.08}),
        (BASEL_2, {"tier1": 0.04, "total": 0.08}),
    ],
)
def test_a_bank_exactly_at_its_minimums_is_adequate(bank, minimums):
    reply = answer(ROUTE, bank)
    assert reply["risk_weighted_assets"] == {"credit": 700, "market": 100, "operational": 200, "total": 1000}
    for figure in ("ratio", "minimum"):
        assert {name: entry[figure] for name, entry in reply["ratios"].items()} == pytest.approx(minimums)
    assert (reply["adequate"], reply["capital_ratio"], reply["warnings"]) == (True, 0.08, [])


@pytest.mark.parametrize(
    ("change", "missed"),
    [
        ({"common_equity_tier1": 44}, "common_equity_tier1"),
        ({"tier1": 59, "tier2": 99}, "tier1"),
        ({"tier2": 19}, "total"),
    ],
)
def test_any_one_shortfall_makes_it_inadequate(change, missed):
    reply = answer(ROUTE, BASEL_3 | change)
    shortfalls = {name: entry["surplus"] for name, entry in reply["ratios"].items() if not entry["met"]}
    assert (reply["adequate"], shortfalls) == (False, {missed: pytest.approx(-1)})


@pytest.mark.parametrize(("tier1", "eligible"), [(30, 30), (-5, 0)])
def test_basel_2_alone_counts_tier_2_only_up_to_tier_1(tier1, eligible):
    capital = {"tier1": tier1, "tier2": 70}
    reply = answer(ROUTE, BASEL_2 | capital)
    assert (reply["eligible_tier2"], warning_codes(reply)) == (eligible, ["floor_applied"])
    assert reply["capital_ratio"] == pytest.approx((tier1 + eligible) / 1000)
    assert answer(ROUTE, BASEL_3 | capital | {"common_equity_tier1": tier1})["eligible_tier2"] == 70


@pytest.mark.parametrize(
    ("incomes", "charge", "codes"),
    [([100, 200, 300], 30, []), ([100, -900, 300], 30, []), ([0, 0, 80], 12, []), ([0, -1, -2], 0, ["not_applicable"])],
)
def test_the_basic_indicator_approach_leaves_out_years_without_income(incomes, charge, codes):
    reply = answer(ROUTE, without(BASEL_2, "operational_risk_capital") | {"gross_income": incomes})
    assert (reply["operational_risk_capital"], warning_codes(reply)) == (pytest.approx(charge), codes)
    assert reply["risk_weighted_assets"]["total"] == pytest.approx(800 + 12.5 * charge)


@pytest.mark.parametrize(
    ("bank", "field", "words"),
    [
        (BASEL_3 | {"common_equity_tier1": 61}, "common_equity_tier1", "at most `tier1`, 60"),
        (without(BASEL_3, "common_equity_tier1"), "common_equity_tier1", "required"),
        (BASEL_2 | {"common_equity_tier1": 30}, "common_equity_tier1", "used only"),
        (BASEL_2 | dict.fromkeys(RISKS, 0), "credit_risk_weighted_assets", "of 0 in all"),
        (BASEL_2 | {"gross_income": [1, 2, 3]}, "gross_income", "only one"),
        (without(BASEL_2, "operational_risk_capital") | {"gross_income": [1, 2]}, "gross_income", "3 in all"),
    ],
)
def test_refusals(bank, field, words):
    assert words in refusal(ROUTE, bank, f"#/{field}")
