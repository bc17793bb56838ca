"""Strict values, clear refusals, and warnings for what looks like a percentage."""

import copy
import re

import pytest

from tests.riskmath.market.books import BOND, LINEAR, MARKET
from tests.service.test_contract import EXAMPLES
from tests.support import answer, post, refusal, without

SERIES = {"method": "historical", "confidence": 0.9, "pnl": list(range(10))}
BOOK = without(SERIES, "pnl") | {"positions": [*LINEAR, BOND], "market": MARKET}


@pytest.mark.parametrize(
    ("fields", "pointer", "words"),
    [
        ({"confidence": 99}, "confidence", "send 0.99"),
        ({"confidence": 0.01}, "confidence", "send 0.99"),
        ({"confidence": 2.5}, "confidence", "send 0.975"),
        ({"confidence": "0.99"}, "confidence", 'Found the text "0.99"'),
        ({"horizon": 10}, "horizon", 'Did you mean "horizon_days"?'),
        ({"_schema": 1}, "_schema", "Unknown field"),
        ({"covariance": "ewma"}, "covariance", "not used when `method` is `historical`"),
        ({"method": "Historical"}, "method", 'Did you mean "historical"?'),
        ({"method": ["historical"]}, "method", "Found a list"),
        ({"window": 2.5}, "window", "whole number"),
        ({"window": True}, "window", "Found true"),
        ({"confidence": None}, "confidence", "Found null"),
        ({"relative": 0}, "relative", "true or false"),
        ({"horizon": None}, "horizon", "Unknown field"),
        ({"relative": 1}, "relative", "true or false"),
        ({"pnl": []}, "pnl", "is required"),
        ({"pnl": [1, None]}, "pnl/1", "Found null"),
        ({"pnl": [2, False]}, "pnl/1", "Found false"),
        ({"pnl": [1, "1.5"]}, "pnl/1", "Found the text"),
        ({"pnl": [1, [2]]}, "pnl/1", "Found a list"),
        ({"pnl": [*[1] * 5000, 1e308]}, "pnl/5000", "at most 1e+24"),
    ],
)
def test_a_refusal_says_what_was_found_and_what_is_allowed(fields, pointer, words):
    assert words in refusal("/var", SERIES | fields, f"#/{pointer}")


def test_a_float_that_is_whole_is_an_integer():
    assert answer("/var", SERIES | {"window": 5.0})["observations"] == 5
    assert (
        post("/var", BOOK | {"positions": [BOND | {"frequency": 2.0}]}).data
        == post("/var", BOOK | {"positions": [BOND]}).data
    )


@pytest.mark.parametrize(
    ("record", "pointer"),
    [
        (7, ""),
        (BOND | {"type": "bnod"}, "/type"),
        (BOND | {"type": {}}, "/type"),
        (without(BOND, "type"), "/type"),
        (without(BOND, "coupon"), "/coupon"),
        (without(BOND, "maturity"), "/maturity"),
        (BOND | {"maturity_date": "2030-01-01"}, "/maturity_date"),
        (BOND | {"coupon": True}, "/coupon"),
        (BOND | {"frequency": 1.5}, "/frequency"),
        (BOND | {"curve": None}, "/curve"),
        (BOND | {"id": ""}, "/id"),
        (BOND | {"strike": 1}, "/strike"),
        (BOND | {"type": "swap", "floating_rate": 0.01}, "/floating_rate"),
    ],
)
def test_a_fault_deep_in_a_long_list_is_found(record, pointer):
    assert refusal("/var", BOOK | {"positions": [*LINEAR * 600, record]}, f"#/positions/1200{pointer}")


def test_ragged_rows_are_refused():
    market = copy.deepcopy(MARKET)
    market["curves"]["CZK"]["rates"][7].pop()
    assert "first row has 3" in refusal("/var", BOOK | {"market": market}, "#/market/curves/CZK/rates/7")


def test_lists_of_errors_are_capped_and_so_is_a_callers_text():
    response = post("/var", SERIES | {"pnl": ["x" * 10_000] * 100, "y" * 10_000: 1})
    assert len(response.json["errors"]) == 20
    assert len(response.data) < 10_000


def test_what_looks_like_a_percentage_is_flagged_where_it_stands():
    (warning,) = answer("/var", BOOK | {"positions": [*LINEAR, BOND | {"coupon": 6}]})["warnings"]
    assert warning == {
        "code": "looks_like_percentage",
        "message": "#/positions/2/coupon is 6, which means 600%. For 6%, send 0.06.",
    }
    market = copy.deepcopy(MARKET)
    market["curves"]["CZK"]["rates"][0][1] = 0.8
    assert answer("/var", BOOK | {"market": market})["warnings"][0]["message"].startswith(
        "#/market/curves/CZK/rates/0/1 is 0.8"
    )


def test_settings_hold_the_defaults_in_force_and_no_others():
    assert answer("/var", SERIES | {"weighting": "age"})["settings"] == {
        "method": "historical", "confidence": 0.9, "window": 10, "horizon_days": 1, "relative": False,
        "weighting": "age", "decay": 0.98, "scaling": "sqrt_time", "tail": "empirical", "contributions": False,
        "histogram_bins": 50,
    }  # fmt: skip


def places(node):
    """Yield every (container, key), but only the first entry of each list."""
    for key in list(node) if isinstance(node, dict) else range(min(1, len(node))):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


@pytest.mark.parametrize(("route", "example"), EXAMPLES)
def test_no_single_bad_value_gives_a_500_or_a_null(route, example):
    body = copy.deepcopy(example) | ({"scenarios": 200} if "scenarios" in example or route == "/creditmetrics" else {})
    for container, key in places(body):
        kept = container[key]
        for value in (0, -1, 1e-300, 1e24) if type(kept) in (int, float) else (None, [], {}, "?"):
            container[key] = value
            response = post(route, body)
            assert response.status_code in (200, 422), (key, value, response.text)
            assert response.status_code == 422 or not re.search(rb"[:,\[]null", response.data), (key, value)
        container[key] = kept
