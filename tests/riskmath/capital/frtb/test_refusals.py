"""What the standardised approach refuses, by row, and what it warns of."""

import pytest

from tests.riskmath.capital.frtb.books import ON_VERTICES, ROUTE, curvature, delta, sensitivities, share
from tests.riskmath.capital.frtb.test_default_risk import issue, tranche
from tests.support import answer, refusal, warning_codes, without

BASEL = {"regime": "basel", "reporting_currency": "USD"}
BOND = delta("credit_spread", "Bank", 100, bucket="3", kind="bond", tenor=5)
COVERED = BOND | {"name": "Covered", "bucket": "8", "rating": "AAA"}
SWAP = delta("interest_rate", "EUR", 100, tenor=5)
INFLATION = delta("interest_rate", "EUR", 100, kind="inflation", curve="HICP")
JUMP = issue(jump_to_default=100)
POOL = tranche("securitization", "Europe RMBS", 100, 0.016)


@pytest.mark.parametrize(
    ("row", "field", "words"),
    [
        (BOND | {"name": "X", "bucket": "19"}, "bucket", '"19" is not a bucket of `credit_spread`'),
        (delta("commodity", "Carbon", 1, bucket="3a", tenor=1), "bucket", "not a bucket"),
        (BOND | {"bucket": "4"}, "bucket", 'entry 1 has it in "3"'),
        (curvature("A", 6, 1, 1), "bucket", 'entry 0 has it in "5"'),
        (without(BOND, "bucket"), "bucket", "required"),
        (without(BOND, "tenor"), "tenor", "required for `credit_spread` delta"),
        (without(SWAP, "tenor"), "tenor", "required"),
        (delta("fx", "EURUSD", 1, measure="vega"), "tenor", "required"),
        (SWAP | {"measure": "vega"}, "underlying_tenor", "required"),
        (without(BOND, "kind"), "kind", "Give `bond` or `cds`"),
        (share("A", 5, 1, kind="cds"), "kind", "Give `spot` or `repo`"),
        (without(BOND, "amount"), "amount", "required"),
        (without(curvature("A", 5, 1, 1), "down"), "down", "required"),
        (share("A", 5, 1, tenor=1), "tenor", "not used for `equity` delta"),
        (share("A", 5, 1, up=1), "up", "not used"),
        (share("A", 5, 1, rating="AAA"), "rating", "not used"),
        (curvature("A", 5, 1, 1) | {"kind": "repo"}, "kind", "not used for `equity` curvature"),
        (INFLATION | {"tenor": 5}, "tenor", "of kind `inflation`"),
        (SWAP | {"bucket": "1"}, "bucket", "not used"),
        (BOND | {"curve": "OIS"}, "curve", "not used"),
        (BOND | {"location": "north"}, "location", "not used"),
        (BOND | {"rating": "AAA"}, "rating", "only for covered bonds, in bucket 8"),
        (COVERED | {"rating": "A"}, "rating", "at 2.5%, but entry 2 weights it at 1.5%"),
        (delta("fx", "USD", 1), "name", "the reporting currency"),
        (delta("fx", "EURUSD", 1), "name", "three capital letters"),
        (SWAP | {"name": "eur"}, "name", "three capital letters"),
        (delta("fx", "EUR", 1, measure="vega", tenor=1), "name", "pair"),
        (delta("fx", "EUREUR", 1, measure="vega", tenor=1), "name", "pair"),
    ],
)
def test_a_wrong_sensitivity_is_refused_by_row(row, field, words):
    body = BASEL | {"sensitivities": [share("A", 5, 1), BOND, COVERED, row]}
    assert words in refusal(ROUTE, body, f"#/sensitivities/3/{field}")


@pytest.mark.parametrize(
    ("row", "field"),
    [
        (JUMP | {"name": "B", "bucket": "corporates"}, "bucket"),
        (JUMP | {"bucket": "sovereign"}, "bucket"),
        (POOL | {"bucket": "Asia RMBS"}, "bucket"),
        (without(JUMP, "seniority"), "seniority"),
        (POOL | {"seniority": "senior"}, "seniority"),
        (JUMP | {"tranche": "A"}, "tranche"),
        (without(JUMP, "rating"), "rating"),
        (JUMP | {"risk_weight": 0}, "risk_weight"),
        (without(POOL, "risk_weight") | {"rating": "AAA"}, "rating"),
        (issue(market_value=100), "notional"),
        (JUMP | {"notional": 100}, "notional"),
    ],
)
def test_a_wrong_default_exposure_is_refused_by_row(row, field):
    assert refusal(ROUTE, BASEL | {"default_exposures": [JUMP, POOL, row]}, f"#/default_exposures/2/{field}")


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"eu_relief": True}, "eu_relief"),
        ({"regime": "crr", "rate_relief": False}, "rate_relief"),
        ({"reporting_currency": "Euro"}, "reporting_currency"),
        ({"sensitivities": []}, "sensitivities"),
    ],
)
def test_a_setting_that_cannot_apply_is_refused(fields, field):
    assert refusal(ROUTE, BASEL | {"sensitivities": [SWAP]} | fields, f"#/{field}")


@pytest.mark.parametrize("name", [["ACME"], 5, "", "A" * 201])
def test_a_name_that_is_no_text_is_refused_by_row(name):
    row = {"risk_class": "fx", "measure": "delta", "name": "JPY", "amount": 1}
    body = {"regime": "basel", "reporting_currency": "EUR", "sensitivities": [row, row, row | {"name": name}]}
    assert "Expected a text" in refusal(ROUTE, body, "#/sensitivities/2/name")


def test_sensitivities_have_a_limit_of_their_own():
    body = BASEL | {"sensitivities": [SWAP] * 3}
    assert answer(ROUTE, body, max_positions=2)["capital"] > 0
    assert "TAILGAUGE_MAX_SENSITIVITIES" in refusal(ROUTE, body, "#/sensitivities", max_sensitivities=2)


def test_clean_rows_draw_no_warning_and_the_default_kind_counts_as_unset():
    rows = sensitivities(0, 500, tenors=ON_VERTICES)
    reply = answer(ROUTE, BASEL | {"sensitivities": rows})
    assert reply["warnings"] == []
    assert answer(ROUTE, BASEL | {"sensitivities": [{"kind": "rate", "curve": None} | row for row in rows]}) == reply


@pytest.mark.parametrize(
    ("row", "code", "field"),
    [
        (SWAP | {"tenor": 60}, "curve_extrapolated", "tenor"),
        (SWAP | {"measure": "vega", "underlying_tenor": 30}, "curve_extrapolated", "underlying_tenor"),
        (delta("fx", "CNH", 1), "suspect_value", "name"),
        (delta("fx", "XAU", None, measure="curvature", up=1, down=1), "suspect_value", "name"),
        (COVERED | {"bucket": "10", "rating": "BB+"}, "not_regulatory", "bucket"),
        (INFLATION | {"kind": "basis", "curve": "GBP"}, "suspect_value", "curve"),
        (INFLATION | {"curve": "French CPI"}, "not_regulatory", "curve"),
    ],
)
def test_a_doubtful_row_is_named(row, code, field):
    reply = answer(ROUTE, BASEL | {"regime": "crr", "sensitivities": [INFLATION, row]})
    assert warning_codes(reply) == [code]
    assert f"#/sensitivities/1/{field}" in reply["warnings"][0]["message"]


@pytest.mark.parametrize(
    ("table", "row", "field"),
    [
        ("sensitivities", BOND, "name"),
        ("sensitivities", curvature("Acme", 5, 1, 1), "name"),
        ("sensitivities", SWAP | {"curve": "Euribor 6m"}, "curve"),
        ("sensitivities", delta("commodity", "Brent", 1, bucket="2", tenor=1, location="Le Havre"), "location"),
        ("default_exposures", JUMP | {"name": "Acme"}, "name"),
        ("default_exposures", POOL | {"tranche": "Class A"}, "tranche"),
    ],
)
@pytest.mark.parametrize("respell", [str.upper, "{}  ".format])
def test_two_spellings_of_one_name_are_warned_of(table, row, field, respell):
    (warning,) = answer(ROUTE, BASEL | {table: [row, row | {field: respell(row[field])}]})["warnings"]
    assert warning["code"] == "suspect_value"
    assert f'"{row[field]}" and "{respell(row[field])}"' in warning["message"]


def test_a_bucket_of_securitizations_spelled_two_ways_is_warned_of():
    rows = [POOL, POOL | {"name": "Another pool", "bucket": "europe rmbs"}]
    assert warning_codes(answer(ROUTE, BASEL | {"default_exposures": rows})) == ["suspect_value"]


def test_a_missing_name_is_warned_of_once_for_all_measures():
    rows = [share("N/A", 5, 1), curvature("N/A", 5, 1, 1)]
    (warning,) = answer(ROUTE, BASEL | {"sensitivities": rows})["warnings"]
    assert "missing name" in warning["message"]
