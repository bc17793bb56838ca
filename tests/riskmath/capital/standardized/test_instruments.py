"""Instruments as legs, their durations, netting within an issue, and specific risk."""

from itertools import product

import numpy as np
import pytest
import QuantLib as ql  # noqa: N813
from scipy.optimize import brentq

from tests.support import answer, column, example, refusal, warning_codes, without

ROUTE = "/capital/standardized"
BOND = {"type": "bond", "notional": 100, "coupon": 0.05, "maturity": 5, "market_value": 104}
FLOATER = without(BOND, "coupon") | {"type": "floating_bond", "floating_rate": 0.04, "next_reset": 0.25}
SWAP = {"type": "swap", "notional": 100, "coupon": 0.04, "maturity": 6, "next_reset": 0.5, "floating_rate": 0.03}
FRA = {"type": "fra", "notional": 100, "coupon": 0.04, "settlement": 1.5, "maturity": 2}
FUTURE = BOND | {"type": "future", "settlement": 0.25}
LEG = {"market_value": 100, "modified_duration": 3}


def request(*positions, method="maturity", **more):
    named = [{"id": f"p{row}", "currency": "EUR"} | entry for row, entry in enumerate(positions)]
    return {"method": method, "slots": True, "positions": named} | more


def reply_to(*positions, **more):
    return answer(ROUTE, request(*positions, **more))


def durations(*positions):
    return column(reply_to(*positions, method="duration")["slots"], "years")


def duration_at(rate, times, amounts):
    values = amounts * (1 + rate) ** -times
    return values @ times / values.sum() / (1 + rate)


def schedule(coupon, maturity, frequency):
    times = np.arange(maturity, 1e-9, -1 / frequency)
    return times, coupon / frequency + (times == maturity)


def test_the_basel_committees_example_from_its_instruments():
    """The 1996 market risk amendment: two bonds, a swap and a future need 4,580,000 for general risk, to 0.01."""
    reply = reply_to(
        BOND | {"notional": 13e6, "market_value": 40e6 / 3, "coupon": 0.08, "maturity": 8},
        BOND | {"notional": 75e6, "market_value": 75e6, "coupon": 0.07, "maturity": 2 / 12},
        SWAP | {"notional": -150e6, "coupon": 0.07, "maturity": 8, "next_reset": 0.75},
        FUTURE | {"notional": 50e6, "market_value": 50e6, "coupon": 0.07, "maturity": 4, "settlement": 0.5},
        regime="basel",
    )
    assert reply["general_risk"] == pytest.approx(4_580_000, abs=0.01)


def test_each_instrument_breaks_into_its_legs_in_the_callers_order():
    """CRR Articles 328, 330 and 339(2). An FRA's legs pay no coupon, so two years is past their 1.9-year edge."""
    slots = reply_to(FRA, FUTURE, SWAP, FLOATER, without(SWAP, "next_reset", "floating_rate"))["slots"]
    assert [(entry["id"], entry["leg"], entry["market_value"], entry["years"], entry["band"]) for entry in slots] == [
        ("p0", "underlying", 100, 2, 6),
        ("p0", "settlement", -100, 1.5, 5),
        ("p1", "underlying", 104, 5, 8),
        ("p1", "settlement", -104, 0.25, 2),
        ("p2", "fixed", 100, 6, 9),
        ("p2", "floating", -100, 0.5, 3),
        ("p3", "whole", 104, 0.25, 2),
        ("p4", "fixed", 100, 6, 9),
        ("p4", "floating", -100, 0, 1),
    ]


@pytest.mark.parametrize(
    ("coupon", "years", "frequency", "price"), [(0.05, 3, 1, 113.7), (0.02, 30, 2, 61), (0, 7, 4, 103)]
)
def test_duration_matches_quantlib(coupon, years, frequency, price):
    """QuantLib's yield and modified duration, both compounded yearly, to 1e-9."""
    today, count = ql.Date(15, 1, 2024), ql.SimpleDayCounter()
    dates = ql.MakeSchedule(today, today + ql.Period(years, ql.Years), ql.Period(12 // frequency, ql.Months))
    flows = ql.FixedRateBond(0, 100, dates, [coupon], count).cashflows()
    terms = (count, ql.Compounded, ql.Annual)
    rate = ql.CashFlows.yieldRate(flows, price, *terms, False, today, today, 1e-13)
    expected = ql.CashFlows.duration(flows, rate, *terms, ql.Duration.Modified, False, today)
    bond = BOND | {"coupon": coupon, "maturity": years, "frequency": frequency, "market_value": price}
    assert durations(bond) == pytest.approx([expected], abs=1e-9)


def test_duration_of_bonds_priced_at_known_yields():
    """Article 340(3) summed directly at the yield that made the price, to 1e-10 relative."""
    random, bonds, expected = np.random.default_rng(3), [], []
    for _ in range(200):
        coupon, maturity, rate = random.uniform(0, 0.15), random.uniform(0.01, 100), random.uniform(-0.03, 0.6)
        frequency, notional = int(random.choice([1, 2, 12])), random.normal(0, 1e6)
        times, amounts = schedule(coupon, maturity, frequency)
        terms = {"coupon": coupon, "maturity": maturity, "frequency": frequency, "notional": notional}
        bonds.append(BOND | terms | {"market_value": notional * amounts @ (1 + rate) ** -times})
        expected.append(duration_at(rate, times, amounts))
    assert durations(*bonds) == pytest.approx(expected, rel=1e-10)


def test_boleslavs_weighted_positions_follow_from_his_prices():
    """Boleslav (2015), table 18, to 0.15% relative. His durations are up to 0.1% shorter than Article 340's."""
    rows = [(3000, 0.05, 3, 3410.32), (3000, 0.09, 10, 5267.16), (-3700, 0.007, 1, -3715.33), (-1800, 0.05, 6, -2263.6)]
    bonds = [BOND | dict(zip(("notional", "coupon", "maturity", "market_value"), row, strict=True)) for row in rows]
    slots = reply_to(*bonds, method="duration", regime="cnb_2007")["slots"]
    assert column(slots, "weighted") == pytest.approx([73.01, 243.06, -37.05, -79.07], rel=0.0015)


@pytest.mark.parametrize(("coupon", "frequency"), [(0.04, 1), (0.07, 2), (0, 1), (-0.005, 4)])
def test_a_swaps_fixed_leg_has_the_duration_of_a_par_bond(coupon, frequency):
    """The closed form against a direct sum, to 1e-12 relative."""
    expected = duration_at((1 + coupon / frequency) ** frequency - 1, *schedule(coupon, 6.3, frequency))
    swap = SWAP | {"coupon": coupon, "frequency": frequency, "maturity": 6.3}
    assert durations(swap) == pytest.approx([expected, 0.5 / 1.0075**4], rel=1e-12)


def test_durations_of_single_payments():
    """t / (1 + R), to 1e-10. A floater's principal is taken as due at its reset: Article 340(2)."""
    floater_yield = brentq(lambda rate: 101 / (1 + rate) ** 0.25 - 99, 0, 1)
    assert durations(FLOATER | {"market_value": 99}, FRA, FUTURE | {"modified_duration": 4}) == pytest.approx(
        [0.25 / (1 + floater_yield), 2 / 1.04, 1.5 / 1.04, 4, 0.25], abs=1e-10
    )


@pytest.mark.parametrize("price", [90, 101.5])
@pytest.mark.parametrize("reset", [0, 1e-8, 1 / 365])
def test_a_floater_about_to_reset_has_next_to_no_duration(reset, price):
    floater = FLOATER | {"next_reset": reset, "market_value": price}
    assert 0 <= durations(floater)[0] <= 2 * reset


def test_a_stated_duration_is_kept_beside_a_derived_one():
    stated, derived = durations(BOND | {"modified_duration": 1.5}, BOND | {"coupon": 0, "market_value": 100})
    assert (stated, derived) == (1.5, pytest.approx(5))


@pytest.mark.parametrize("method", ["maturity", "duration"])
def test_opposite_positions_in_one_issue_are_their_net_position(method):
    def holding(notional, **more):
        return BOND | {"notional": notional, "market_value": 1.04 * notional, "risk_weight": 1} | more

    netted = reply_to(*(holding(size, issue="A") for size in (300, -200, 100)), holding(-50, issue="B"), method=method)
    assert column(netted["slots"], "net_value") == pytest.approx([156, 0, 52, -52])
    assert netted["capital"] == pytest.approx(reply_to(holding(200), holding(-50), method=method)["capital"])
    assert reply_to(holding(70, issue="A"), holding(-70, issue="A"), method=method)["capital"] == 0


@pytest.mark.parametrize("method", ["maturity", "duration"])
@pytest.mark.parametrize("contract", [FUTURE, SWAP, FRA], ids=lambda contract: contract["type"])
def test_opposite_contracts_in_one_issue_net_on_both_legs(contract, method):
    """CRR Article 327(1): three bought and two sold are one bought, to rounding."""
    three, two = (resized(request(contract | {"issue": "F"}), size)["positions"][0] for size in (3, -2))
    netted = reply_to(three, two | {"id": "sold"}, method=method)
    assert column(netted["slots"], "net_value")[2:].tolist() == [0, 0]
    assert netted["capital"] == pytest.approx(reply_to(contract, method=method)["capital"])


def test_futures_that_settle_on_different_days_keep_both_deliveries():
    later = FUTURE | {"notional": -100, "market_value": -104, "settlement": 0.75}
    reply = reply_to(FUTURE | {"issue": "F"}, later | {"issue": "F"})
    assert column(reply["slots"], "net_value").tolist() == [0, -104, 0, 104]


def test_a_sold_future_nets_with_its_underlying_and_leaves_the_delivery():
    sold = FUTURE | {"notional": -100, "market_value": -104}
    reply = reply_to(*(entry | {"issue": "A", "risk_weight": 1} for entry in (BOND, sold)))
    assert (reply["general_risk"], reply["specific_risk"]) == pytest.approx((104 * 0.002, 0))


@pytest.mark.parametrize(
    ("change", "term"),
    [
        ({"currency": "USD"}, "currency"),
        ({"maturity": 5.1}, "maturity"),
        ({"coupon": 0.051}, "coupon"),
        ({"risk_weight": 1}, "category of specific risk"),
        ({"modified_duration": 3}, "modified duration"),
    ],
)
def test_unlike_securities_do_not_net(change, term):
    body = request(SWAP, BOND | {"issue": "A"}, BOND | {"issue": "A"} | change, method="duration")
    assert f'Entry 1 is also in the issue "A", but has another {term}.' in refusal(ROUTE, body, "#/positions/2/issue")


ZERO, QUALIFYING, STANDARD, HIGH = [0] * 4, [0.25, 1, 1, 1.6], [8] * 4, [12] * 4
GOVERNMENTS = {"AA-": ZERO, "A+": QUALIFYING, "BBB-": QUALIFYING, "BB+": STANDARD, "B-": STANDARD, "CCC+": HIGH}
OTHERS = {"AAA": QUALIFYING, "A": QUALIFYING, "BBB-": QUALIFYING, "BB+": STANDARD, "BB-": STANDARD, "B+": HIGH}
RISK_WEIGHTS = {0: ZERO, 0.1: [0.125, 0.5, 0.5, 0.8], 0.2: QUALIFYING, 0.5: QUALIFYING, 1: STANDARD, 1.5: HIGH}
RISK_WEIGHTS |= dict.fromkeys((0.15, 0.25, 0.3, 0.35, 0.4, float(np.float32(0.2))), QUALIFYING) | {0.75: STANDARD}


@pytest.mark.parametrize(
    ("regime", "issuer", "percents"),
    [
        *(("crr", {"risk_weight": weight}, rates) for weight, rates in RISK_WEIGHTS.items()),
        ("cnb_2007", {"risk_weight": 0.5}, QUALIFYING),
        ("crr", {"risk_weight": 1, "qualifying": True}, QUALIFYING),
        ("crr", {"risk_weight": 0.75, "qualifying": True}, QUALIFYING),
        ("crr", {"risk_weight": 0, "qualifying": True}, ZERO),
        *(("basel", {"issuer_type": "government", "rating": rating}, rates) for rating, rates in GOVERNMENTS.items()),
        *(("basel", {"issuer_type": "other", "rating": rating}, rates) for rating, rates in OTHERS.items()),
        *(("basel", {"issuer_type": kind, "rating": "unrated"}, STANDARD) for kind in ("government", "other")),
        ("basel", {"issuer_type": "other", "rating": "unrated", "qualifying": True}, QUALIFYING),
    ],
)
def test_specific_risk_on_both_sides_of_each_term(regime, issuer, percents):
    """CRR Article 336 and MAR40.6, to rounding. A short position is charged as a long one is."""
    short = BOND | issuer | {"notional": -100, "market_value": -100}
    reply = reply_to(*(short | {"maturity": years} for years in (0.5, 0.500001, 2, 2.000001)), regime=regime)
    assert column(reply["slots"], "specific_charge") == pytest.approx(percents)
    assert column(reply["specific_classes"], "rate") * 100 == pytest.approx(sorted(set(percents)))
    assert reply["specific_risk"] == reply["currencies"][0]["specific_risk"] == pytest.approx(sum(percents))
    assert not reply["warnings"]


def test_a_floaters_specific_risk_goes_by_its_final_maturity_and_the_total_is_scaled():
    reply = reply_to(FLOATER | {"risk_weight": 0.2}, scaling_factor=1.3)
    assert reply["capital"] == pytest.approx(1.3 * 104 * (0.002 + 0.016))


def test_a_bond_without_an_issuer_draws_a_warning_and_a_derivative_does_not():
    assert warning_codes(reply_to(SWAP, FLOATER)) == warning_codes(reply_to(BOND)) == ["not_regulatory"]
    assert not reply_to(SWAP, FRA, FUTURE)["warnings"]


def resized(body, factor):
    return body | {
        "positions": [
            entry | {name: factor * entry[name] for name in ("notional", "market_value") if name in entry}
            for entry in body["positions"]
        ]
    }


@pytest.mark.parametrize(("regime", "method"), list(product(("crr", "basel", "cnb_2007"), ("maturity", "duration"))))
def test_capital_scales_with_the_book_whatever_its_order_or_sign(regime, method):
    """To 1e-12 relative, on every type of position, with an issue that is marked at two prices."""
    body = example("capital-standardized/instruments") | {"regime": regime, "method": method}
    body["positions"][1]["market_value"] = -410
    if regime != "basel":
        body["positions"] = [
            without(entry, "issuer_type", "rating") | ({"risk_weight": 0.5} if "rating" in entry else {})
            for entry in body["positions"]
        ]
    capital, random = answer(ROUTE, body)["capital"], np.random.default_rng(5)
    for factor in (1, -1, 1e9, -0.003):
        shuffled = body | {"positions": list(random.permutation(body["positions"]))}
        assert answer(ROUTE, resized(shuffled, factor))["capital"] == pytest.approx(abs(factor) * capital, rel=1e-12)


@pytest.mark.parametrize(
    ("position", "settings", "field", "words"),
    [
        (BOND | {"market_value": -104}, {}, "market_value", "Found -104 for a notional of 100"),
        (BOND | {"market_value": 0}, {"method": "duration"}, "market_value", "implies no yield"),
        (BOND | {"notional": 1e6}, {"method": "duration"}, "market_value", "implies a yield outside"),
        (BOND | {"notional": 1}, {"method": "duration"}, "market_value", "implies a yield outside"),
        (BOND | {"maturity": 5.000001, "market_value": 1}, {"method": "duration"}, "market_value", "yield outside"),
        (FLOATER | {"next_reset": 6}, {}, "next_reset", "at most the maturity, 5"),
        (SWAP | {"next_reset": 7}, {}, "next_reset", "at most the maturity, 6"),
        (SWAP | {"coupon": -0.9}, {}, "coupon", "Found -0.9"),
        (FRA | {"settlement": 3}, {}, "settlement", "at most the maturity, 2"),
        (FUTURE | {"settlement": 6}, {}, "settlement", "at most the maturity, 5"),
        (
            BOND | {"risk_weight": 0.45},
            {},
            "risk_weight",
            "Allowed: 0, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.75",
        ),
        (BOND | {"risk_weight": 0.35}, {"regime": "cnb_2007"}, "risk_weight", "Allowed: 0, 0.1, 0.2, 0.5, 1, 1.5"),
        (BOND | {"risk_weight": 1}, {"regime": "basel"}, "risk_weight", "not used"),
        (BOND | {"issuer_type": "other", "rating": "A"}, {}, "issuer_type", "not used"),
        (BOND | {"rating": "A"}, {"regime": "basel"}, "rating", "`issuer_type`"),
        (BOND | {"qualifying": True}, {}, "qualifying", "`risk_weight`"),
        (BOND | {"qualifying": True, "risk_weight": 1.5}, {}, "qualifying", "cannot qualify"),
        (BOND | {"qualifying": True, "issuer_type": "other", "rating": "BB"}, {"regime": "basel"}, "qualifying", "BB"),
        (LEG | {"risk_weight": 0.2}, {"method": "duration"}, "maturity", "specific risk depends"),
    ],
)
def test_refusals_name_the_position_and_its_field(position, settings, field, words):
    assert words in refusal(ROUTE, request(FRA, position, **settings), f"#/positions/1/{field}")


def test_positions_are_counted():
    assert "limit is 1" in refusal(ROUTE, request(BOND, SWAP), "#/positions", max_positions=1)


@pytest.mark.parametrize(
    "positions",
    [
        [BOND | {"notional": 1e6}],
        [BOND | {"modified_duration": 40}],
        *([BOND, BOND | {"currency": spelling}] for spelling in ("eur", "EUR.", "E U R", "EUR\u00a0")),
        [BOND | {"issue": "DE0001"}, BOND | {"issue": "de0001 "}],
    ],
)
def test_a_likely_slip_is_flagged(positions):
    assert warning_codes(reply_to(*(entry | {"risk_weight": 0} for entry in positions))) == ["suspect_value"]


def test_the_currencies_add_up_to_the_capital():
    reply = reply_to(BOND | {"risk_weight": 1}, SWAP | {"currency": "USD"})
    for name in ("capital", "general_risk", "specific_risk"):
        assert column(reply["currencies"], name).sum() == pytest.approx(reply[name])
