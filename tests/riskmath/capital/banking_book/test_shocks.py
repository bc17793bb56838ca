"""The shocks, their floors and the outlier tests. Tables are typed again from the rules; sums are worked by hand."""

import math

import numpy as np
import pytest

from riskmath.capital.banking_book.outlier_tests import weighted_loss
from riskmath.capital.banking_book.rules import REGIMES, ShockSizes
from riskmath.capital.banking_book.shocks import rate_shocks
from tests.riskmath.capital.banking_book.books import MIDPOINTS, SHOCKS, contract, payment, risk

SIZES = """
ARS 400/500/300 400/500/300   AUD 300/450/200 350/425/300   BRL 400/500/300 400/500/300   CAD 200/300/150 200/275/175
CHF 100/150/100 175/250/200   CNY 250/300/150 225/300/150   EUR 200/250/100 225/350/200   GBP 250/300/150 275/425/250
HKD 200/250/100 225/375/200   IDR 400/500/350 400/500/300   INR 400/500/300 325/475/225   JPY 100/100/100 100/100/100
KRW 300/400/200 225/350/225   MXN 400/500/300 400/500/200   RUB 400/500/300 400/500/300   SAR 200/300/150 275/375/250
SEK 200/300/150 275/425/200   SGD 150/200/100 175/250/225   TRY 400/500/300 400/500/300   USD 200/300/150 200/300/225
ZAR 400/500/300 325/500/300
"""
EU_SIZES = "BGN 250/350/150 CZK 200/250/100 DKK 200/250/150 HUF 300/450/200 PLN 250/350/150 RON 350/500/250"


def table(text, width, column):
    words = text.split()
    rows = zip(words[::width], words[column::width], strict=True)
    return {name: ShockSizes(*(int(size) / 1e4 for size in sizes.split("/"))) for name, sizes in rows}


def test_the_sizes_of_each_regime():
    assert REGIMES["basel_2016"].sizes == table(SIZES, 3, 1)
    assert REGIMES["basel"].sizes == table(SIZES, 3, 2)
    assert REGIMES["eu"].sizes == table(SIZES, 3, 1) | table(EU_SIZES, 2, 1)


def test_the_committees_example():
    """SRP31.92, to its one decimal of a basis point."""
    shocks = rate_shocks(ShockSizes(0.01, 0.01, 0.01), np.array([3.5]))[:, 0]
    assert 1e4 * shocks == pytest.approx([0, 100, -100, 25.4, -1.6, 41.7, -41.7], abs=0.05)


def test_three_flows_in_dollars():
    """Worked apart from this code, to six decimals."""
    payments = (payment(*terms, currency="USD") for terms in ((100, 0.375), (-30, 2.5), (-70, 9.5)))
    value = risk(*payments, tier1=100).economic_value
    assert list(value.losses.values()) == pytest.approx([0, 12.828783, 0, 6.07655, 0, 1.702071], abs=1e-6)
    assert (value.worst, value.outlier) == ("parallel_down", False)
    assert value.base == pytest.approx(100 * math.exp(-0.0075) - 30 * math.exp(-0.05) - 70 * math.exp(-0.19))


def test_the_shock_is_added_to_the_continuous_rate():
    curve = {"tenors": [1.5, 3.5], "rates": [0.02, 0.04], "compounding": "annual"}
    losses = risk(payment(100, 2.2), curves={"EUR": curve}).economic_value.losses
    assert losses["parallel_up"] == pytest.approx(100 * 1.03**-2.5 * (1 - math.exp(-0.0225 * 2.5)))


@pytest.mark.parametrize(
    ("settings", "rate", "expected"),
    [
        ({"regime": "eu"}, 0.0, -0.015 + 0.0003 * MIDPOINTS),
        ({"regime": "eu"}, 0.02, 0),
        ({"regime": "eu"}, -0.01, np.minimum(-0.01, -0.015 + 0.0003 * MIDPOINTS)),
        ({"regime": "basel_2016"}, -0.01, -0.03),
        ({"rate_floor": -0.0075}, 0.01, -0.0075),
        ({"rate_floor": 0}, 0.01, 0),
        ({"rate_floor": 0}, -0.004, -0.004),
    ],
)
def test_a_floor_stops_a_fall_and_lifts_no_rate(settings, rate, expected):
    rates = risk(payment(1, 1), rate=rate, **settings).currencies[0].rates
    assert rates["parallel_down"] == pytest.approx(expected)
    assert rates["base"] == pytest.approx(rate)


@pytest.mark.parametrize(
    ("regime", "losses", "expected"),
    [
        ("basel", {"EUR": 10, "USD": -100, "DKK": -5, "GBP": 2}, 12),
        ("eu", {"EUR": 10, "USD": -100}, -40),
        ("eu", {"EUR": -100}, -50),
        ("eu", {"EUR": 200, "DKK": -100}, 200 - 80),
        ("eu", {"EUR": 60, "DKK": -100}, 60 - 60),
        ("eu", {"EUR": -100, "DKK": 20}, 20 - 50),
        ("eu", {"EUR": -100, "DKK": 70}, 70 - 70),
        ("eu", {"USD": 200, "DKK": -100, "EUR": -10}, 200 - 50 - 5),
    ],
)
def test_how_gains_offset_losses(regime, losses, expected):
    assert weighted_loss(losses, REGIMES[regime]) == pytest.approx(expected)


def test_currencies_are_added_before_the_worst_scenario_is_taken():
    result = risk(payment(100, 9.5), payment(-100, 9.5, currency="USD"))
    euro, dollar = (currency.economic_value.losses for currency in result.currencies)
    assert result.economic_value.losses == {name: max(euro[name], 0) + max(dollar[name], 0) for name in SHOCKS}
    assert result.economic_value.ratio * 1000 == pytest.approx(max(euro["parallel_up"], dollar["parallel_down"]))


def test_income_is_the_floored_shock_on_what_reprices_within_the_year():
    positions = payment(1000, 0.5), payment(-400, 1), payment(5000, 1.01)
    up, down = risk(*positions, regime="eu", rate=0).net_interest_income.losses.values()
    assert up == pytest.approx(-0.5 * 0.02 * (1000 * 0.625 - 400 * 0.125))
    assert down == pytest.approx(625 * (0.015 - 0.0003 * 0.375) - 50 * (0.015 - 0.0003 * 0.875))
    income = risk(*positions, rate=0).net_interest_income
    assert (list(income.losses.values()), income.outlier) == (pytest.approx([0, 0.0225 * 575]), None)


def test_income_uses_the_base_flows():
    deposit = contract("term_deposit", -1000, 0, 3, redemption_ratio=0.1)
    assert risk(deposit).net_interest_income.losses["parallel_up"] == pytest.approx(100 * 0.0225 * 0.9972)


@pytest.mark.parametrize(("test", "threshold"), [("economic_value", 0.15), ("net_interest_income", 0.05)])
def test_an_outlier_is_over_its_threshold(test, threshold):
    def outcome(tier1):
        return getattr(risk(payment(100, 9), payment(-90, 0), regime="eu", tier1=tier1), test)

    edge = outcome(1).ratio / threshold
    assert [outcome(edge * factor).outlier for factor in (1 - 1e-9, 1 + 1e-9)] == [True, False]


def test_losses_before_weighting_add_up_over_positions_in_any_order():
    draw = np.random.default_rng(7)
    loans = [
        contract(kind, draw.uniform(1, 100), draw.uniform(0, 0.1), draw.uniform(0, 30), prepayment_rate=draw.random())
        | {"currency": currency}
        for kind in ("bullet", "amortizing")
        for currency in ("USD", "EUR", "USD")
    ]
    for currency in risk(*loans).currencies:
        parts = [risk(loan).currencies[0].economic_value for loan in loans if loan["currency"] == currency.currency]
        assert currency.economic_value.losses == pytest.approx(
            {name: sum(part.losses[name] for part in parts) for name in SHOCKS}
        )
