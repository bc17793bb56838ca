"""What `/interest-rate/banking-book` refuses, what it warns of, and the shape of its reply."""

import numpy as np
import pytest

from tests.riskmath.capital.banking_book.books import (
    EDGES,
    ROUTE,
    SHOCKS,
    book,
    contract,
    flat,
    floater,
    option,
    payment,
    sight_deposit,
)
from tests.support import answer, column, example, refusal

PAYMENT = payment(100, 5)
SIZES = {"parallel": 0.02, "short": 0.025, "long": 0.01}
SHORT_CURVE = {"EUR": {"tenors": [1, 3], "rates": [0.02, 0.03], "compounding": "annual"}}


def profiled(maturities, shares, name="steady"):
    profiles = {name: {"maturities": maturities, "shares": shares}}
    return book(sight_deposit("wholesale", core_profile="steady"), core_profiles=profiles)


def test_the_reply_holds_what_is_needed_to_work_it_again():
    reply = answer(ROUTE, example("interest-rate-banking-book/small-bank"))
    assert [bucket.get("upper_edge") for bucket in reply["buckets"]] == [*EDGES[:-1], None]
    times = column(reply["buckets"], "midpoint")
    for currency in reply["currencies"]:
        value = currency["economic_value"]
        for name in SHOCKS:
            shocked = currency["flows"][name] @ np.exp(-times * currency["rates"][name])
            assert value["losses"][name] == pytest.approx(value["base"] - shocked + value["option_losses"][name])
    assert (reply["settings"], reply["warnings"]) == ({"regime": "eu", "tier1": 900, "slotting": "bucket"}, [])


def test_only_the_eu_has_an_outlier_test_on_income():
    assert set(answer(ROUTE, book(PAYMENT))["net_interest_income"]) == {"losses", "worst", "ratio"}


@pytest.mark.parametrize(("category", "cap"), [("retail_transactional", 5), ("retail_other", 4.5), ("wholesale", 4)])
def test_a_core_may_be_as_long_as_its_cap_and_no_longer(category, cap):
    assert answer(ROUTE, book(sight_deposit(category, core_maturity=cap)))["warnings"] == []
    longer = book(PAYMENT, sight_deposit(category, core_maturity=cap + 1e-6))
    assert f"at most {cap}" in refusal(ROUTE, longer, "#/positions/1/core_maturity")


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [
        (book(PAYMENT | {"currency": "CZK"}), "shock_sizes/CZK", 'no shock sizes for "CZK"'),
        (book(PAYMENT | {"currency": "HRK"}, regime="eu"), "shock_sizes/HRK", "`eu` has no"),
        (book(PAYMENT, curves={"eur": flat(0)}), "positions/0/currency", 'Did you mean "eur"?'),
        (book(PAYMENT, curves={"EUR": flat(0) | {"rates": [0, 0]}}), "curves/EUR/rates", "2 values for 1 tenors"),
        (book(PAYMENT, shock_sizes={"EUR": SIZES | {"long": 100}}), "shock_sizes/EUR/long", "at most 1"),
        (book(PAYMENT, tier1=0), "tier1", "Found 0"),
        (book(PAYMENT, regime="eu", rate_floor=0), "rate_floor", "only when `regime`"),
        (book(PAYMENT, rate_floor=0.01), "rate_floor", "at most 0"),
        (book(floater(next_reset=3)), "positions/0/next_reset", "at most the maturity"),
        (book(floater(next_reset=None)), "positions/0/next_reset", "is required"),
        (book(option(start=6)), "positions/0/start", "at most the maturity"),
        (book(contract("term_deposit", -1, 0, 1)), "positions/0/redemption_ratio", "is required"),
        (book(sight_deposit()), "positions/0/core_maturity", "or `core_profile`"),
        (profiled([1], [1], "stedy"), "positions/0/core_profile", 'Did you mean "stedy"?'),
        (profiled([1, 2], [0.5, 0.4]), "core_profiles/steady/shares", "add up to 0.9"),
        (profiled([1, 2], [1]), "core_profiles/steady/shares", "1 values for 2 maturities"),
        (profiled([3.1, 4.1], [0.4, 0.6]), "positions/0/core_profile", "4.1 years on the buckets' midpoints"),
    ],
)
def test_refusals(body, pointer, words):
    assert words in refusal(ROUTE, body, f"#/{pointer}")


@pytest.mark.parametrize(
    ("body", "code", "words"),
    [
        (book(*(payment(1, years) for years in range(5))), "suspect_value", "None of the 5 balances is negative"),
        (book(PAYMENT, sight_deposit(notional=5, core_share=0)), "suspect_value", 'Position 1 ("p1"): a deposit is'),
        (book(contract("term_deposit", 1, 0, 1, redemption_ratio=0)), "suspect_value", "a deposit is positive"),
        (book(contract("bullet", -1, 0, 1, prepayment_rate=0.1)), "suspect_value", "a liability has"),
        (book(contract("bullet", 1, 3.5, 1)), "looks_like_percentage", "#/positions/0/coupon"),
        (book(floater(next_reset=0.5), floater(next_reset=1)), "suspect_value", "and 1 more: `next_reset` is over"),
        (book(floater(margin=0.4)), "looks_like_percentage", "#/positions/0/margin"),
        (book(option(volatility=0.3)), "suspect_value", "lognormal"),
        (book(option(maturity=0.25)), "suspect_value", "no period is still to be fixed"),
        (
            book({"type": "option_values", "market_value": 4} | dict.fromkeys(SHOCKS, -1)),
            "suspect_value",
            "both signs",
        ),
        (book(PAYMENT, tier1=0.001), "suspect_value", "same unit"),
        (book(PAYMENT, shock_sizes={"eur ": SIZES}), "suspect_value", '"EUR" and "eur " look like one'),
        (book(PAYMENT, PAYMENT | {"currency": "Eur"}, shock_sizes={"Eur": SIZES}), "suspect_value", "look like one"),
        (book(PAYMENT, shock_sizes={"EUR": SIZES}), "not_regulatory", 'has for "EUR"'),
        (book(PAYMENT, curves=SHORT_CURVE), "curve_extrapolated", "ends at 3 years and is needed up to 4.5"),
        (book(option(), curves=SHORT_CURVE), "curve_extrapolated", "needed up to 5"),
        (book(floater(id="a"), PAYMENT, floater(id="a")), "duplicate_id", 'Entries 0 and 2 share the id "a"'),
        (book(PAYMENT | {"id": "a"}, PAYMENT | {"id": "a"}), "duplicate_id", "Entries 0 and 1"),
    ],
)
def test_warnings(body, code, words):
    (warning,) = answer(ROUTE, body)["warnings"]
    assert warning["code"] == code
    assert words in warning["message"]


@pytest.mark.parametrize(
    "body",
    [
        book(payment(5, 1, id="loan"), payment(105, 2, id="loan")),
        book(PAYMENT, regime="eu", shock_sizes={"EUR": SIZES, "USD": SIZES}),
        book(PAYMENT | {"currency": "CZK"}, shock_sizes={"CZK": SIZES}),
        profiled([4, 5], [0.5, 0.5]),
    ],
)
def test_clean_books_draw_no_warning(body):
    assert answer(ROUTE, body)["warnings"] == []
