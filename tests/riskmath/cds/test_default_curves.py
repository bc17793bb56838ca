"""Each source of default risk becomes the same kind of curve, and that curve gives the source back."""

import re

import numpy as np
import pytest
from scipy.integrate import quad

from riskmath.cds.default_curve import DefaultCurve
from tests.riskmath.cds.bodies import SPREAD, by_tenor, flat_rate, priced, swap
from tests.support import answer, example, post, refusal, warning_codes

FORMS = ["hazard_rates", "densities", "cumulative_probabilities", "zero_spreads", "cds_spreads"]


def stated_range(detail):
    return [float(bound) for bound in re.search(r"between (\S+) and (\S+)\.$", detail).groups()]


def bonds(*entries):
    return {"type": "bonds", "bonds": list(entries)}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("form", FORMS)
def test_each_form_in_a_reply_gives_the_same_curve_back(form, seed):
    random = np.random.default_rng(seed)
    tenors, hazards = np.cumsum(random.uniform(0.2, 3, 5)), random.uniform(0, 0.2, 5)
    terms = {"discount": flat_rate(random.uniform(-0.02, 0.08)), "reference_coupon": 0.06}
    shown = priced(by_tenor("hazard_rates", tenors, hazards), **terms)["default_curve"]
    again = priced(by_tenor(form, tenors, shown[form]), **terms)["default_curve"]
    assert again["hazard_rates"] == pytest.approx(hazards, abs=1e-10)
    assert again["cumulative_probabilities"] == pytest.approx(1 - np.exp(-np.cumsum(hazards * np.diff([0, *tenors]))))


def test_zero_spreads_follow_their_formula():
    """PD(T) = (1 - e^(-sT)) / (1 - R), by hand; 1e-9."""
    curve = priced(by_tenor("zero_spreads", [5, 10], [0.013, 0.017]), recovery=0.4)["default_curve"]
    assert curve["cumulative_probabilities"] == pytest.approx([0.104887561, 0.260558639], abs=1e-9)


@pytest.mark.parametrize(
    ("spreads", "rate"),
    [
        pytest.param([0.005, 0.01, 0.015], -0.01, id="negative rates"),
        pytest.param([0.08, 0.06, 0.05], 0.03, id="inverted"),
        pytest.param([0.7, 0.7, 0.7], 0.03, id="distressed"),
        pytest.param([0, 0, 0.01], 0.03, id="zero"),
    ],
)
def test_a_bootstrapped_curve_reprices_its_quotes(spreads, rate):
    quotes = by_tenor("cds_spreads", [1, 3, 5], spreads)
    for tenor, spread in zip([1, 3, 5], spreads, strict=True):
        reply = priced(quotes, maturity=tenor, discount=flat_rate(rate))
        assert reply["spread"] == pytest.approx(spread, abs=1e-12)
        assert warning_codes(reply) == ["suspect_value"] * (0 in spreads)
    assert (min(reply["default_curve"]["hazard_rates"]) > 1) == (spreads[0] == 0.7)


@pytest.mark.parametrize("kind", ["cds_spreads", "zero_spreads"])
def test_quotes_come_in_any_order_and_are_refused_by_their_own_place(kind):
    assert priced(by_tenor(kind, [3, 5, 1], [0.02, 0.03, 0.01])) == priced(
        by_tenor(kind, [1, 3, 5], [0.01, 0.02, 0.03])
    )
    assert "negative" in refusal(SPREAD, swap(by_tenor(kind, [3, 5, 1], [0.001, 0.03, 0.01])), "#/reference/values/0")
    assert "also entry 0" in refusal(SPREAD, swap(by_tenor(kind, [3, 3], [0.01, 0.01])), "#/reference/tenors/1")


def test_a_default_that_is_hours_away_is_not_missed():
    """The hazard rate is 2,303 a year, so protection is 0.6 x hazard / (hazard + rate); relative 1e-10."""
    hazard, reply = np.log(10) / 0.001, priced(by_tenor("cumulative_probabilities", [0.001], [0.9]))
    assert reply["protection_leg"] == pytest.approx(0.6 * hazard / (hazard + 0.05), rel=1e-10)


def test_bonds_are_repriced_by_their_expected_cash_flows():
    """Coupons while the issuer survives, plus recovery on face and accrued interest by SciPy's quadrature; 1e-10."""
    prices = {4.2: 1.0, 1: 1.005, 2.5: 0.99}
    quoted = bonds(*({"maturity": end, "coupon": 0.07, "frequency": 2, "price": cost} for end, cost in prices.items()))
    curve = priced(quoted)["default_curve"]
    knots, probabilities = [0, *curve["tenors"]], [0, *curve["cumulative_probabilities"]]

    def recovered(time, period_start):
        density = curve["densities"][np.searchsorted(curve["tenors"], time)]
        return density * 0.4 * (1 + 0.07 * (time - period_start)) * np.exp(-0.05 * time)

    for maturity, price in prices.items():
        dates = np.arange(maturity, 0, -0.5)
        promised = (0.035 + (dates == maturity)) * np.exp(-0.05 * dates)
        recovery = sum(quad(recovered, max(date - 0.5, 0), date, (date - 0.5,), points=knots)[0] for date in dates)
        assert promised @ (1 - np.interp(dates, knots, probabilities)) + recovery == pytest.approx(price, abs=1e-10)


def test_a_bond_at_the_riskless_yield_never_defaults():
    request = example("cds-spread/from-bonds") | {
        "reference": bonds({"maturity": 5, "coupon": 0.07, "frequency": 2, "yield": 0.05})
    }
    assert answer(SPREAD, request)["spread"] == 0


def after_a_safe_year(field):
    first = {"maturity": 1, "coupon": 0.07, "yield": 0.066}
    return lambda value: bonds({"maturity": 2, "coupon": 0.07, field: value}, first)


def second_of(kind):
    return lambda value: by_tenor(kind, [1, 3], [0.05, value])


@pytest.mark.parametrize(
    ("curve", "pointer", "too_safe", "too_risky"),
    [
        (after_a_safe_year("yield"), "#/reference/bonds/0/yield", 0.045, 3),
        (after_a_safe_year("price"), "#/reference/bonds/0/price", 1.2, 0.1),
        (second_of("cds_spreads"), "#/reference/values/1", 0.01, 2),
        (second_of("zero_spreads"), "#/reference/values/1", 0.01, 2),
    ],
)
def test_arbitrage_is_refused_with_the_range_that_would_be_valid(curve, pointer, too_safe, too_risky):
    safe, risky = (refusal(SPREAD, swap(curve(value)), pointer) for value in (too_safe, too_risky))
    assert ("negative" in safe, "negative" in risky) == (True, False)
    low, high = stated_range(safe)
    assert stated_range(risky) == [low, high]
    statuses = [
        post(SPREAD, swap(curve(value))).status_code for value in (low - 1e-6, low + 1e-6, high - 1e-6, high + 1e-6)
    ]
    assert statuses == [422, 200, 200, 422]


@pytest.mark.parametrize(
    ("curve", "pointer", "words"),
    [
        (by_tenor("cds_spreads", [5], [150]), "#/reference/values/0", "send 0.015"),
        (by_tenor("zero_spreads", [5], [150]), "#/reference/values/0", "send 0.015"),
        (by_tenor("densities", [2, 4], [0.3, 0.25]), "#/reference/values/1", "below 0.2"),
        (by_tenor("cumulative_probabilities", [1, 2], [0.2, 0.1]), "#/reference/values/1", "0.1 after 0.2"),
        (by_tenor("hazard_rates", [1, 2], [0.1]), "#/reference/values", "1 values for 2 tenors"),
        (bonds(*[{"maturity": 1, "coupon": 0, "price": 0.9}] * 2), "#/reference/bonds/1/maturity", "bond 0"),
        (bonds({"maturity": 100, "coupon": 0, "yield": -0.9999999}), "#/reference/bonds/0/yield", "valid yield"),
    ],
)
def test_refusals(curve, pointer, words):
    assert words in refusal(SPREAD, swap(curve), pointer)


@pytest.mark.parametrize("constant", ["hazard_rate", "density"])
def test_default_times_invert_survival(constant):
    """Also across an interval with no defaults, and past the curve's end."""
    curve = DefaultCurve(np.array([1.0, 2.0, 4.0]), np.array([0.3, 0.0, 0.1]), constant)
    times = np.array([0.01, 0.5, 0.99, 2.01, 3.0, 4.0, 9.0])
    assert curve.time_of(curve.survival(times)) == pytest.approx(times)
