"""Protection and financial collateral. Figures are worked by hand unless a source is named."""

from math import sqrt

import pytest

from tests.riskmath.capital.calls import NUDGE, codes, credit, credit_body, percents
from tests.support import refusal

LOAN = {"asset_class": "corporate", "ead": 1000}


@pytest.mark.parametrize(
    ("terms", "assets"),
    [({}, 1_021_600), ({"maturity": 2}, 1_276_746.67), ({"maturity": 2, "restructuring": False}, 1_366_048)],
)
def test_a_guarantee_in_another_currency(terms, assets):
    """The first row agrees with a peer's calculator."""
    protection = {"amount": 400_000, "risk_weight": 0.2, "other_currency": True} | terms
    loan = LOAN | {"ead": 1e6, "rating": "CCC", "maturity": 4, "protection": protection}
    assert credit("standardized", "basel3", loan).risk_weighted_assets == pytest.approx(assets, abs=0.005)


@pytest.mark.parametrize(
    ("years", "terms", "covered", "warnings"),
    [
        (4, {"amount": 2000}, 1000, []),
        (4, {"amount": 2000, "restructuring": False}, 600, []),
        (4, {"other_currency": True, "revaluation_days": 31}, 500 * (1 - 0.16), []),
        (4, {"maturity": 4}, 500, []),
        (4, {"maturity": 3.9}, 500 * 3.65 / 3.75, []),
        (20, {"maturity": 5}, 500, []),
        (20, {"maturity": 4.9}, 500 * 4.65 / 4.75, []),
        (4, {"maturity": 0.26, "original_maturity": 1}, 500 * 0.01 / 3.75, []),
        (4, {"maturity": 0.25, "original_maturity": 1}, 0, ["not_applicable"]),
        (4, {"maturity": 0.5, "original_maturity": 1 - 1e-4}, 0, ["not_applicable"]),
        (4, {"maturity": 0.5}, 500 * 0.25 / 3.75, ["suspect_value"]),
        (0.1, {"maturity": 0.1, "original_maturity": 0.2}, 500, []),
        (4, {"risk_weight": 1.5}, 0, ["not_applicable"]),
    ],
)
def test_what_protection_covers_from_both_sides_of_each_edge(years, terms, covered, warnings):
    loan = LOAN | {"maturity": years, "protection": {"amount": 500, "risk_weight": 0} | terms}
    result = credit("standardized", "basel3", loan)
    assert (result.risk_weighted_assets, codes(result)) == (pytest.approx(1000 - covered), warnings)


@pytest.mark.parametrize(("regime", "assets"), [("basel3", 400 - 300), ("crr3", 0.4 * (1000 - 300))])
def test_the_eu_sets_protection_against_an_undrawn_amount_before_converting_it(regime, assets):
    line = {"ead": 0, "undrawn": 1000, "undrawn_kind": "commitment", "protection": {"amount": 300, "risk_weight": 0}}
    assert credit("standardized", regime, LOAN | line).risk_weighted_assets == pytest.approx(assets)


def secured(*items, **loan):
    collateral = [{"exposure": "e0", "market_value": 600} | item for item in items]
    return credit("standardized", "basel3", LOAN | loan, collateral=collateral)


def test_a_bond_in_another_currency_secures_a_loan():
    bond = {"kind": "other_debt", "rating": "A", "maturity": 4, "other_currency": True}
    assert secured(bond).risk_weighted_assets == pytest.approx(518.794, abs=0.0005)


def haircuts(*items):
    """Each item secures a market deal of its own value, which leaves just its ten-day haircut."""
    collateral = [{"exposure": f"e{row}", "market_value": 1000} | item for row, item in enumerate(items)]
    return percents(
        credit("standardized", "crr3", *[LOAN | {"transaction": "market"}] * len(items), collateral=collateral)
    )


@pytest.mark.parametrize(
    ("kind", "ratings", "table"),
    [
        ("sovereign_debt", "AAA AA-", [0.5, 2, 2, 4, 4]),
        ("sovereign_debt", "A+ BBB-", [1, 3, 3, 6, 6]),
        ("sovereign_debt", "BB+ BB-", [15] * 5),
        ("sovereign_debt", "B+ unrated", [100] * 5),
        ("other_debt", "AAA AA-", [1, 3, 4, 6, 12]),
        ("other_debt", "A+ BBB-", [2, 4, 6, 12, 20]),
        ("other_debt", "BB+ unrated", [100] * 5),
        ("bank_debt", "AAA AA-", [1, 3, 4, 6, 12]),
        ("bank_debt", "A+ BBB- unrated", [2, 4, 6, 12, 20]),
        ("bank_debt", "BB+", [100] * 5),
        ("securitisation", "AAA AA-", [2, 8, 8, 16, 16]),
        ("securitisation", "A+ BBB-", [4, 12, 12, 24, 24]),
        ("securitisation", "BB+ unrated", [100] * 5),
    ],
)
def test_each_haircut_on_debt_from_both_sides(kind, ratings, table):
    for rating in ratings.split():
        for past, expected in ((0, table[:-1]), (NUDGE, table[1:])):
            items = ({"kind": kind, "rating": rating, "maturity": edge + past} for edge in (1, 3, 5, 10))
            assert haircuts(*items) == pytest.approx(expected)


def test_the_other_haircuts():
    kinds = {"cash": 0, "gold": 20, "main_index_equity": 20, "listed_equity": 30, "property": 100}
    assert haircuts(*({"kind": kind} for kind in kinds)) == pytest.approx(list(kinds.values()))


GOLD, CASH = {"kind": "gold"}, {"kind": "cash"}
JUNK_LENT = {"kind": "other_debt", "rating": "B", "maturity": 2, "lent": True}


@pytest.mark.parametrize(
    ("items", "loan", "left"),
    [
        ([GOLD], {"transaction": "repo"}, 400 + 120 * sqrt(0.5)),
        ([GOLD], {}, 400 + 120 * sqrt(2)),
        ([GOLD], {"revaluation_days": 21}, 400 + 120 * 2),
        ([GOLD, CASH | {"market_value": 100}], {"transaction": "market"}, 300 + 120),
        ([CASH, CASH], {}, 0),
        ([CASH, JUNK_LENT], {"transaction": "market"}, 1300 - 600),
        ([CASH | {"pledge_maturity": 2}], {"maturity": 4}, 1000 - 600 * 1.75 / 3.75),
        ([CASH], {"protection": {"amount": 700, "risk_weight": 0.2}}, 0.2 * 400),
    ],
)
def test_holding_periods_baskets_lent_paper_and_early_ends(items, loan, left):
    assert secured(*items, **loan).risk_weighted_assets == pytest.approx(left)


def test_collateral_that_does_not_count_or_may_end_early_is_named():
    assert codes(secured({"kind": "property"})) == ["not_applicable"]
    assert codes(secured({"kind": "bank_debt", "maturity": 1}, maturity=4)) == ["suspect_value"]


@pytest.mark.parametrize(
    ("loan", "item", "pointer"),
    [
        ({"protection": {"amount": 1, "risk_weight": 0, "maturity": 2}}, {}, "exposures/0/maturity"),
        ({"protection": {"amount": 1}}, {}, "exposures/0/protection/risk_weight"),
        ({"protection": {"amount": 1, "risk_weight": 20}}, {}, "exposures/0/protection/risk_weight"),
        ({}, {"exposure": "nobody"}, "collateral/0/exposure"),
        ({}, {"kind": "bank_debt"}, "collateral/0/maturity"),
    ],
)
def test_refusals(loan, item, pointer):
    collateral = [CASH | {"exposure": "e0", "market_value": 1} | item]
    refusal("/capital/credit", credit_body("standardized", "crr3", LOAN | loan, collateral=collateral), f"#/{pointer}")
