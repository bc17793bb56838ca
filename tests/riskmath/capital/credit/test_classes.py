"""The standardised classes of Basel III and CRR3: the tables typed again, on both sides of each edge."""

import pytest

from tests.riskmath.capital.calls import NUDGE, credit, credit_body, percents
from tests.support import answer, refusal

both_regimes = pytest.mark.parametrize("regime", ["basel3", "crr3"])
GRADES = [("AAA", "AA-"), ("A+", "A-"), ("BBB+", "BBB-"), ("BB+", "BB-"), ("B+", "B-"), ("CCC+", "C")]
BANK, CORPORATE, RETAIL = ({"asset_class": name} for name in ("bank", "corporate", "other_retail"))
HOME = {"asset_class": "mortgage", "loan_to_value": 0.7}
SHOP = {"asset_class": "commercial_property", "loan_to_value": 0.8, "borrower": "corporate"}
PROJECT, EQUITY = {"asset_class": "project_finance"}, {"asset_class": "equity"}
STRONG = BANK | {"grade": "A", "common_equity_ratio": 0.14, "leverage_ratio": 0.05}
ABROAD = BANK | {"grade": "A", "foreign_currency": True}
DEFAULTED = {"defaulted": True}


def weights(regime, *exposures, **fields):
    return percents(credit("standardized", regime, *exposures, **fields))


@both_regimes
@pytest.mark.parametrize(
    ("exposure", "table"),
    [
        ({"asset_class": "sovereign"}, [0, 20, 50, 100, 100, 150]),
        (BANK, [20, 30, 50, 100, 100, 150]),
        (BANK | {"original_maturity": 0.25}, [20, 20, 20, 50, 50, 150]),
        ({"asset_class": "covered_bond"}, [10, 20, 20, 50, 50, 100]),
        *(
            ({"asset_class": name}, [20, 50, 75, 100, 150, 150])
            for name in ("corporate", "object_finance", "commodity_finance", "project_finance")
        ),
    ],
)
def test_both_ends_of_each_grade(regime, exposure, table):
    for end in (0, 1):
        assert weights(regime, *(exposure | {"rating": grade[end]} for grade in GRADES)) == pytest.approx(table)


ROWS = [
    # The exposure, its weight under Basel III, and its weight under CRR3.
    (BANK | {"rating": "BBB", "original_maturity": 0.25 + NUDGE}, 50, 50),
    (BANK | {"rating": "BBB", "original_maturity": 0.5, "trade_finance": True}, 20, 20),
    (BANK | {"rating": "BBB", "original_maturity": 0.5 + NUDGE, "trade_finance": True}, 50, 50),
    (BANK | {"rating": "BBB", "maturity": 0.1}, 50, 50),
    *((BANK | {"grade": grade}, weight, weight) for grade, weight in zip("ABC", (40, 75, 150), strict=True)),
    *(
        (BANK | {"grade": grade, "original_maturity": 0.25}, weight, weight)
        for grade, weight in zip("ABC", (20, 50, 150), strict=True)
    ),
    (STRONG, 30, 30),
    (STRONG | {"common_equity_ratio": 0.14 - NUDGE}, 40, 40),
    (STRONG | {"leverage_ratio": 0.05 - NUDGE}, 40, 40),
    (STRONG | {"grade": "B"}, 75, 75),
    (ABROAD | {"sovereign_rating": "BB"}, 100, 100),
    (ABROAD | {"sovereign_rating": "A"}, 40, 40),
    *(
        ({"asset_class": "covered_bond", "issuer_risk_weight": issuer / 100}, weight, weight)
        for issuer, weight in {20: 10, 30: 15, 40: 20, 50: 25, 75: 35, 100: 50, 150: 100}.items()
    ),
    ({"asset_class": "sovereign", "rating": "BBB", "member_state_currency": True}, 50, 0),
    ({"asset_class": "subordinated"}, 150, 150),
    ({"asset_class": "cash_in_collection"}, 20, 20),
    ({"asset_class": "object_finance"}, 100, 100),
    ({"asset_class": "commodity_finance"}, 100, 100),
    (PROJECT | {"project_phase": "pre_operational"}, 130, 130),
    (PROJECT | {"project_phase": "operational"}, 100, 100),
    (PROJECT | {"project_phase": "high_quality"}, 80, 80),
    (PROJECT | {"project_phase": "high_quality", "infrastructure": True}, 80, 75),
    (CORPORATE | {"infrastructure": True}, 100, 75),
    (CORPORATE | {"sales": 50}, 85, 76.19),
    (CORPORATE | {"sales": 50 + NUDGE}, 100, 100),
    (CORPORATE | {"sales": 10, "total_owed": 2.5e6}, 85, 76.19),
    (CORPORATE | {"sales": 10, "total_owed": 2.6e6}, 85, (76.19 * 25 + 85) / 26),
    (CORPORATE | {"sales": 10} | DEFAULTED, 150, 150),
    (CORPORATE | DEFAULTED | {"provisions": 0.2}, 100, 100),
    (CORPORATE | DEFAULTED | {"provisions": 0.2 - NUDGE}, 150, 150),
    (RETAIL | {"total_owed": 1e6}, 75, 75),
    (RETAIL | {"total_owed": 1e6 + 0.01}, 100, 100),
    (RETAIL | {"regulatory_retail": False}, 100, 100),
    (RETAIL | {"salary_backed": True}, 75, 35),
    (RETAIL | {"sales": 1}, 75, 0.7619 * 75),
    (RETAIL | {"currency_mismatch": True}, 112.5, 112.5),
    ({"asset_class": "revolving", "transactor": True}, 45, 45),
    (HOME | {"loan_to_value": 0.55}, 25, 20),
    (HOME | {"loan_to_value": 0.56}, 25, (55 * 20 + 75) / 56),
    (HOME | {"loan_to_value": 0.5, "currency_mismatch": True}, 30, 30),
    (HOME | {"loan_to_value": 1.1, "income_producing": True, "currency_mismatch": True}, 150, 150),
    (HOME | {"meets_conditions": False}, 75, 75),
    (HOME | {"meets_conditions": False, "borrower": "small_business"}, 85, 0.7619 * 75),
    (HOME | {"meets_conditions": False, "income_producing": True}, 150, 150),
    (HOME | DEFAULTED, 100, 100),
    (SHOP | DEFAULTED, 150, 100),
    (SHOP | {"loan_to_value": 0.6}, 60, (55 * 60 + 5 * 100) / 60),
    (SHOP | {"loan_to_value": 0.6 + NUDGE / 100}, 100, (55 * 60 + 5 * 100) / 60),
    (SHOP | {"loan_to_value": 0.5, "rating": "AA"}, 20, 60),
    ({"asset_class": "land_development", "sales": 1}, 150, 150),
    ({"asset_class": "land_development", "presold": True}, 100, 100),
]


@pytest.mark.parametrize(("regime", "column"), [("basel3", 1), ("crr3", 2)])
def test_every_other_row(regime, column):
    assert weights(regime, *(row[0] for row in ROWS)) == pytest.approx([row[column] for row in ROWS])


@both_regimes
def test_explaining_names_a_rule_for_each_exposure_and_changes_no_weight(regime):
    exposures = [row[0] for row in ROWS]
    rows = answer("/capital/credit", credit_body("standardized", regime, *exposures, explain=True))["exposures"]
    assert [100 * row["risk_weight"] for row in rows] == weights(regime, *exposures)
    assert all(row["rule"].startswith("CRE20" if regime == "basel3" else "CRR Article") for row in rows)
    assert rows[0]["rule"].endswith(": bank, BBB+ to BBB-, 50%.")


@pytest.mark.parametrize(
    ("regimes", "loan", "edges", "table"),
    [
        (["basel3"], HOME, [0.5, 0.6, 0.8, 0.9, 1], [20, 25, 30, 40, 50, 70]),
        (["basel3", "crr3"], HOME | {"income_producing": True}, [0.5, 0.6, 0.8, 0.9, 1], [30, 35, 45, 60, 75, 105]),
        (["basel3", "crr3"], SHOP | {"income_producing": True}, [0.6, 0.8], [70, 90, 110]),
    ],
)
def test_each_loan_to_value_edge_from_both_sides(regimes, loan, edges, table):
    for regime in regimes:
        assert weights(regime, *(loan | {"loan_to_value": edge} for edge in edges)) == pytest.approx(table[:-1])
        assert weights(regime, *(loan | {"loan_to_value": edge + NUDGE} for edge in edges)) == pytest.approx(table[1:])


@pytest.mark.parametrize(
    ("regime", "loan", "fields", "assets"),
    [
        ("basel3", HOME, {"loan_splitting": True}, 22_250),
        ("crr3", HOME, {}, 22_250),
        ("basel3", HOME, {}, 21_000),
        ("crr3", HOME | {"senior_liens": 10_000}, {}, 45_000 * 0.2 + 25_000 * 0.75),
        ("crr3", HOME | {"senior_liens": 60_000}, {}, 70_000 * 0.75),
        ("basel3", HOME | {"senior_liens": 20_000}, {}, 70_000 * 0.4 * 1.25),
        ("basel3", SHOP | {"loan_to_value": 0.7}, {"loan_splitting": True}, 55_000 * 0.6 + 15_000),
        ("basel3", SHOP | {"loan_to_value": 0.7, "rating": "A"}, {"loan_splitting": True}, 35_000),
    ],
)
def test_a_loan_of_70_000_on_property_of_100_000(regime, loan, fields, assets):
    """The first row is the note to CRE20.83, seen in a transcription. The others are worked by hand."""
    assert credit("standardized", regime, loan | {"ead": 70_000}, **fields).risk_weighted_assets == pytest.approx(
        assets
    )


@pytest.mark.parametrize(("regime", "assets"), [("crr3", 3_179_750), ("basel3", 3_400_000)])
@pytest.mark.parametrize("unit", [1, 25])
def test_an_sme_that_owes_4_million_euros_in_two_loans(regime, assets, unit):
    loans = [CORPORATE | {"ead": ead * unit, "sales": 20, "obligor": "acme"} for ead in (1e6, 3e6)]
    assert credit("standardized", regime, *loans, units_per_euro=unit).risk_weighted_assets == pytest.approx(
        assets * unit
    )


def test_an_obligors_home_loan_does_not_count_toward_the_retail_limit():
    loans = [loan | {"obligor": "a", "ead": 6e5} for loan in (RETAIL, HOME, RETAIL)]
    assert (weights("crr3", *loans[:2])[0], weights("crr3", *loans)[0]) == pytest.approx((75, 100))


@pytest.mark.parametrize(("regime", "first_year"), [("basel3", 2023), ("crr3", 2025)])
def test_equity_on_the_first_and_last_day_of_each_year(regime, first_year):
    kinds = [EQUITY | {"equity_kind": kind} for kind in ("ordinary", "speculative", "legislated")]
    steps = [(100, 100), (130, 160), (160, 220), (190, 280), (220, 340), (250, 400), (250, 400)]
    for year, step in enumerate(steps, first_year):
        for day in ("01-01", "12-31"):
            assert weights(regime, *kinds, reporting_date=f"{year}-{day}") == pytest.approx([*step, 100])


def test_equity_keeps_a_higher_weight_of_july_2024():
    held = [EQUITY | {"previous_risk_weight": weight} for weight in (1, 1.9, 3.7)]
    speculative = held[2] | {"equity_kind": "speculative"}
    assert weights("crr3", *held, speculative, reporting_date="2026-06-30") == pytest.approx([130, 190, 250, 370])
    assert weights("basel3", *held) == pytest.approx([250] * 3)


@pytest.mark.parametrize(("day", "weight"), [("2032-12-31", 65), ("2033-01-01", 100)])
def test_a_safe_unrated_corporate_within_the_eus_output_floor(day, weight):
    firms = [CORPORATE | {"pd": pd} for pd in (0.005, 0.005 + NUDGE)]
    assert weights("crr3", *firms, output_floor=True, reporting_date=day) == pytest.approx([weight, 100])


def converted(regime, day, **item):
    return credit("standardized", regime, CORPORATE | {"ead": 0, "undrawn": 100} | item, reporting_date=day).ead


@both_regimes
def test_conversion_factors(regime):
    factors = dict.fromkeys(["credit_substitute", "repo", "securities_lent", "forward_purchase"], 100)
    factors |= {"underwriting": 50, "performance_bond": 50, "commitment": 40, "trade_letter_of_credit": 20}
    factors |= {"cancellable": 10, "trade_performance_bond": 50 if regime == "basel3" else 20}
    assert {kind: converted(regime, "2033-01-01", undrawn_kind=kind) for kind in factors} == pytest.approx(factors)
    for item, factor in {"trade_letter_of_credit": 20, "credit_substitute": 40}.items():
        assert converted(regime, None, undrawn_kind="commitment", commits_to=item) == pytest.approx(factor)


@pytest.mark.parametrize(("year", "before", "after"), [(2030, 0, 2.5), (2031, 2.5, 5), (2032, 5, 7.5), (2033, 7.5, 10)])
def test_the_eus_cancellable_commitments_from_both_sides_of_each_year(year, before, after):
    factors = [converted("crr3", day, undrawn_kind="cancellable") for day in (f"{year - 1}-12-31", f"{year}-01-01")]
    assert factors == pytest.approx([before, after])


@pytest.mark.parametrize(
    ("exposures", "words"),
    [
        ([HOME | {"loan_to_value": 0}], "safest loan"),
        ([CORPORATE | {"sales": 0}], "smallest SME"),
        ([RETAIL | {"ead": 5e7}], "one borrower"),
        ([RETAIL | {"ead": 5e4, "total_owed": 0.05}], "not in millions"),
        ([CORPORATE | {"obligor": "Acme"}, CORPORATE | {"obligor": "ACME"}], "count as two"),
        ([CORPORATE | {"obligor": "N/A"}], "missing name"),
        ([CORPORATE | {"tags": {"External rating": "CCC"}}], "no `rating`"),
        ([CORPORATE | {"tags": {"Customer ID": "7"}}] * 2, "no `obligor`"),
        ([CORPORATE | {"pd": 1}], "`defaulted` is not set"),
        ([CORPORATE | {"maturity": -0.25}], "over 90 days ago"),
        ([CORPORATE | {"ead": 1e6, "protection": {"amount": 0.8, "risk_weight": 0}}], "not a share"),
        ([BANK | {"rating": "A", "original_maturity": 0.25, "maturity": 2}], "beyond `original_maturity`"),
    ],
)
def test_slips_of_an_export_are_flagged(exposures, words):
    (warning,) = credit("standardized", "crr3", *exposures).warnings
    assert (warning.code, words in warning.message) == ("suspect_value", True)


@pytest.mark.parametrize(
    ("exposure", "pointer"),
    [
        (EQUITY, "reporting_date"),
        (CORPORATE | {"undrawn": 1, "undrawn_kind": "cancellable"}, "reporting_date"),
        (CORPORATE | {"undrawn": 1}, "exposures/0/undrawn_kind"),
        (BANK, "exposures/0/grade"),
        (ABROAD, "exposures/0/sovereign_rating"),
        ({"asset_class": "covered_bond"}, "exposures/0/issuer_risk_weight"),
        (PROJECT, "exposures/0/project_phase"),
        ({"asset_class": "mortgage"}, "exposures/0/loan_to_value"),
        (SHOP | {"borrower": None}, "exposures/0/borrower"),
    ],
)
def test_a_fact_that_a_rule_needs_is_asked_for_by_name(exposure, pointer):
    assert "is required" in refusal("/capital/credit", credit_body("standardized", "crr3", exposure), f"#/{pointer}")


@pytest.mark.parametrize(
    ("regime", "undrawn", "weight"), [("basel3", 1e6, 75), ("basel3", 1e6 + 1, 100), ("crr3", 5e6, 75)]
)
def test_basel_holds_converted_lines_to_the_retail_limit(regime, undrawn, weight):
    """Basel's note on the retail limit, seen in a transcription. 600,000 and 40% of a million just reach it."""
    line = RETAIL | {"obligor": "a", "ead": 0, "undrawn": undrawn, "undrawn_kind": "commitment"}
    assert weights(regime, RETAIL | {"obligor": "a", "ead": 6e5}, line) == pytest.approx([weight, weight])


def test_an_overdue_loan_is_weighed():
    overdue = CORPORATE | {"maturity_date": "2025-03-31"}
    result = credit("standardized", "crr3", overdue | DEFAULTED, valuation_date="2026-12-31")
    assert (percents(result), result.warnings) == ([150], ())
    modelled = CORPORATE | {"pd": 0.01, "lgd": 0.45}
    late, due = percents(credit("irb", "crr3", modelled | {"maturity": -0.1}, modelled | {"maturity": 1}))
    assert late == due


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"tags": {"defaulted": "yes"}}, ["no `pd` of 1"]),
        ({"tags": {"defaulted": "no"}}, []),
        ({"pd": 0.4}, ["send 0.004"]),
        ({"maturity": -1, "asset_class": "other_retail"}, ["over 90 days ago"]),
    ],
)
def test_slips_of_an_irb_export_are_flagged(fields, words):
    warnings = credit("irb", "basel3", *[CORPORATE | {"pd": 0.01, "lgd": 0.45} | fields] * 10).warnings
    assert all(part in warning.message for part, warning in zip(words, warnings, strict=True))
