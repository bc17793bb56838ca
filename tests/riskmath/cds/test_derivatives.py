"""Notes, total return swaps, and forwards and options on spreads.

No published price was found for any of them. They are held to their cash flows, simulated here one default at a time.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import QuantLib as ql  # noqa: N813
from scipy.integrate import quad

from riskmath.cds.derivatives.note import Issuer, NoteQuestion, price_note
from riskmath.cds.derivatives.option import SpreadOptionQuestion, price_spread_option
from riskmath.cds.derivatives.total_return_swap import Bond, TotalReturnQuestion, price_total_return_swap
from riskmath.cds.sources import ZeroSpreads
from tests.riskmath.cds.bodies import by_tenor, contract, flat_hazard, hazards
from tests.support import answer, example, refusal, warning_codes, without

NOTE, SWAP, OPTION = "/cds/note", "/cds/total-return-swap", "/cds/option"
NOTE_BODY, SWAP_BODY = example("cds-note/risky-issuer"), example("cds-total-return-swap/struck-at-par")
PAYER_BODY, PUT_BODY = example("cds-option/payer"), example("cds-option/put-on-a-bond-spread")
PATHS = 400_000
RATE, HAZARD, RECOVERY = 0.03, 0.08, 0.4


def random_name(seed):
    """Give terms with a short first period, sloped curves and rates that may be negative."""
    random = np.random.default_rng(seed)
    terms = contract(random.uniform(2, 9), random.uniform(-0.01, 0.08, 3), int(random.choice([1, 2, 4, 12])))
    return terms, hazards(random.uniform(0.001, 0.3, 3)), random.uniform(0, 0.8), 1.0


def flat_name(maturity, hazard=HAZARD):
    return contract(maturity, RATE), hazards(hazard), RECOVERY, 1.0


def option(name, underlying, payoff, **terms):
    terms = {"expiry": 1.0, "strike": 0.013, "volatility": 0.4} | terms
    return price_spread_option(SpreadOptionQuestion(*name, underlying, payoff, **terms))


def discount(times):
    return np.exp(-RATE * times)


def quarters(start, end):
    return list(pairwise([start, *np.arange(end, start + 1e-9, -0.25)[::-1]]))


def premiums(periods, default):
    """Give today's value on each path of 1 a year, paid at each period's end or on the default within it."""
    stops = [(start, np.clip(default, start, end)) for start, end in periods]
    return sum((stop - start) * discount(stop) for start, stop in stops)


def assert_is_the_mean(price, paths):
    assert price == pytest.approx(paths.mean(), abs=4 * paths.std() / len(paths) ** 0.5)


def floating_leg(terms, curve):
    """Flt = the sum over periods (a, b] of (D(a) - D(b)) Q(b) + the integral of (D(a) - D(t)) q, by SciPy."""

    def accrued(time, start):
        return (terms.discount_to(start) - terms.discount_to(time)) * curve.density(np.array([time]))[0]

    return sum(
        (terms.discount_to(start) - terms.discount_to(end)) * curve.survival_to(end)
        + quad(accrued, start, end, args=(start,), points=np.clip([1, 1.3, 3, 4], start, end))[0]
        for start, end in pairwise([0, *terms.premium_times])
    )


@pytest.mark.parametrize("seed", range(5))
def test_a_note_from_a_safe_issuer_is_a_floater_and_sold_protection(seed):
    """It is worth 1 - Flt + c Ann - Prot; 1e-10."""
    name = terms, source, recovery, _ = random_name(seed)
    curve = source.curve(terms, recovery)
    legs = terms.legs(curve, recovery)
    expected = 1 - floating_leg(terms, curve) + 0.05 * legs.risky_annuity - legs.protection_leg
    assert price_note(NoteQuestion(*name, 0.05)).value == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("seed", range(5))
def test_a_note_at_its_par_coupon_is_worth_its_face(seed):
    note = NoteQuestion(*random_name(seed), 0.05, Issuer(hazards([0.01, 0.05, 0.02]), 0.3))
    assert price_note(replace(note, coupon=price_note(note).par_coupon)).value == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("issuers_hazard", [1e-12, 0.05])
def test_a_note_against_its_simulated_cash_flows(issuers_hazard):
    maturity, random = 4.9, np.random.default_rng(1)
    reference, issuer = random.exponential(1 / HAZARD, PATHS), random.exponential(1 / issuers_hazard, PATHS)
    end, paths = np.minimum(np.minimum(reference, issuer), maturity), np.zeros(PATHS)
    for start, date in quarters(0, maturity):
        stop = np.clip(reference, start, date)
        paths += 0.2 * (stop - start) * discount(stop) * (issuer > stop)
    paths += discount(end) * np.select([end == reference, end == issuer], [RECOVERY, 0.1], 1)
    note = NoteQuestion(*flat_name(maturity), 0.2, Issuer(hazards(issuers_hazard), 0.1))
    assert_is_the_mean(price_note(note).value, paths)


def test_a_total_return_swap_against_its_simulated_cash_flows():
    """The pricer takes a short cut through the bond's price. Here every payment of both legs is made."""
    maturity, agreed, spread, decay = 2.1, 0.8, 0.02, RATE + HAZARD
    default, coupon_dates = np.random.default_rng(2).exponential(1 / HAZARD, PATHS), np.arange(0.6, 5, 1)
    left = coupon_dates[coupon_dates > maturity] - maturity
    repaid = np.exp(-decay * left[-1])
    final_price = 0.05 * np.exp(-decay * left).sum() + repaid + RECOVERY * HAZARD / decay * (1 - repaid)
    paths = sum(0.05 * discount(date) * (default > date) for date in coupon_dates[coupon_dates <= maturity])
    paths += discount(np.minimum(default, maturity)) * (np.where(default > maturity, final_price, RECOVERY) - agreed)
    for start, end in quarters(0, maturity):
        stop = np.clip(default, start, end)
        paths -= agreed * (np.expm1(RATE * (stop - start)) + spread * (stop - start)) * discount(stop)
    swap = TotalReturnQuestion(*flat_name(maturity), Bond(4.6, 0.05, 1), spread, agreed)
    assert_is_the_mean(price_total_return_swap(swap).value, paths)


@pytest.mark.parametrize("seed", range(5))
def test_a_total_return_swap_at_its_fair_spread_is_worth_nothing(seed):
    swap = TotalReturnQuestion(*random_name(seed), Bond(9.5, 0.06, 2), 0.01, 0.9)
    fair = replace(swap, contract_spread=price_total_return_swap(swap).spread)
    assert price_total_return_swap(fair).value == pytest.approx(0, abs=1e-14)
    assert price_total_return_swap(replace(swap, initial_price=None)).spread == 0


@pytest.mark.parametrize("knock_out", [True, False])
def test_a_forward_swap_against_its_simulated_cash_flows(knock_out):
    expiry, maturity, default = 1.1, 6, np.random.default_rng(3).exponential(1 / HAZARD, PATHS)
    protected = (default < maturity) & ((default > expiry) | (not knock_out))
    paths = (1 - RECOVERY) * discount(np.maximum(default, expiry)) * protected
    paths -= 0.03 * premiums(quarters(expiry, maturity), default)
    forward = option(flat_name(maturity), "cds", "forward", expiry=expiry, strike=0.03, knock_out=knock_out)
    assert_is_the_mean(forward.value, paths)


@pytest.mark.parametrize(("payoff", "sign"), [("call", 1), ("put", -1)])
@pytest.mark.parametrize("underlying", ["cds", "bond_spread"])
def test_an_option_against_its_simulated_cash_flows(underlying, payoff, sign):
    """The spread at expiry is lognormal about its forward, and independent of default."""
    expiry, maturity, random = 2, 6, np.random.default_rng(4)
    default = random.exponential(1 / HAZARD, PATHS)
    priced = option(flat_name(maturity), underlying, payoff, expiry=expiry, strike=0.05)
    spread = priced.forward_spread * random.lognormal(-(0.4**2) * expiry / 2, 0.4 * expiry**0.5, PATHS)
    on_a_bond = (maturity - expiry) * discount(expiry) * (default > expiry)
    annuity = premiums(quarters(expiry, maturity), default) if underlying == "cds" else on_a_bond
    assert_is_the_mean(priced.value, annuity * np.maximum(sign * (spread - 0.05), 0))


def test_a_bonds_forward_spread_is_the_zero_spread_that_a_survivor_sees():
    """On a flat hazard rate that is today's spread for the same life; 1e-12."""
    spread = option(flat_name(6), "bond_spread", "forward").forward_spread
    curve = ZeroSpreads(np.array([5.0]), np.array([spread])).curve(contract(5), RECOVERY)
    assert curve.hazard_rates == pytest.approx([HAZARD], abs=1e-12)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("underlying", "knock_out"), [("cds", True), ("cds", False), ("bond_spread", None)])
def test_put_call_parity(underlying, knock_out, seed):
    terms = {"expiry": 0.3 * (seed + 1), "strike": 0.02 * seed, "volatility": 0.2 + seed / 3, "knock_out": knock_out}
    call, put, forward = (
        option(random_name(seed), underlying, payoff, **terms).value for payoff in ("call", "put", "forward")
    )
    assert call - put == pytest.approx(forward, abs=1e-14)


@pytest.mark.parametrize("terms", [{"volatility": 0}, {"expiry": 0}])
def test_an_option_with_no_uncertainty_is_worth_its_payoff(terms):
    call, put, forward = (option(flat_name(6), "cds", payoff, **terms).value for payoff in ("call", "put", "forward"))
    assert (call, put) == (pytest.approx(forward), 0)


@pytest.mark.parametrize(("payoff", "knock_out"), [("call", True), ("call", False), ("put", True)])
def test_a_cds_option_against_quantlib(payoff, knock_out):
    """`BlackCdsOptionEngine` puts defaults in the middle of each period, which leaves 2e-6 of the notional."""
    today, days = ql.Date(15, 1, 2025), ql.Thirty360(ql.Thirty360.BondBasis)
    ql.Settings.instance().evaluationDate = today
    expiry, maturity = today + ql.Period("1Y"), today + ql.Period("6Y")
    rates = ql.YieldTermStructureHandle(ql.FlatForward(today, RATE, days))
    curve = ql.DefaultProbabilityTermStructureHandle(ql.FlatHazardRate(today, ql.makeQuoteHandle(0.02), days))
    side = ql.Protection.Buyer if payoff == "call" else ql.Protection.Seller
    swap = ql.CreditDefaultSwap(side, 1, 0.013, ql.MakeSchedule(expiry, maturity, ql.Period("3M")), ql.Unadjusted, days)
    swap.setPricingEngine(ql.MidPointCdsEngine(curve, RECOVERY, rates))
    theirs = ql.CdsOption(swap, ql.EuropeanExercise(expiry), knock_out)
    theirs.setPricingEngine(ql.BlackCdsOptionEngine(curve, RECOVERY, rates, ql.makeQuoteHandle(0.4)))
    ours = option(flat_name(6, 0.02), "cds", payoff, knock_out=knock_out)
    assert ours.value == pytest.approx(theirs.NPV(), abs=2e-6)


@pytest.mark.parametrize(
    ("route", "body", "figures"),
    [
        (NOTE, without(NOTE_BODY, "issuer"), {"value": 1.03456411, "par_coupon": 0.04215776}),
        (NOTE, NOTE_BODY, {"value": 1.00324247, "par_coupon": 0.04924561}),
        (SWAP, without(SWAP_BODY, "initial_price"), {"value": -0.00976419, "bond_price": 1.02990798, "spread": 0}),
        (SWAP, SWAP_BODY, {"value": 0.02042733, "spread": 0.01577317}),
        (OPTION, without(PAYER_BODY, "knock_out"), {"value": 0.00646942, "forward_spread": 0.01204507}),
        (OPTION, PAYER_BODY, {"front_end_protection": 0.01152967}),
        (OPTION, PAYER_BODY | {"payoff": "put"}, {"value": 0.01047292}),
        (OPTION, PUT_BODY, {"value": 0.01257377, "forward_spread": 0.01175849}),
        (OPTION, PUT_BODY | {"payoff": "call"}, {"value": 0.00666896}),
        (OPTION, without(PUT_BODY, "volatility") | {"payoff": "forward"}, {"value": -0.00590481}),
    ],
)
def test_figures_from_a_separate_computation(route, body, figures):
    """They come from the manual's formulas, and not from a published source; 1e-8."""
    reply = answer(route, without(body, "notional"))
    assert {name: reply[name] for name in figures} == pytest.approx(figures, abs=1e-8)
    assert reply["warnings"] == []


def test_an_agreed_risk_factor_and_forward_spread_replace_the_curves():
    reply = answer(OPTION, PUT_BODY | {"payoff": "forward", "risk_factor": 3, "forward_spread": 0.02})
    assert reply["value"] == pytest.approx(1e6 * 3 * np.exp(-0.03 - 0.02) * (0.02 - 0.013))


def test_a_curve_must_reach_the_bonds_maturity_and_not_only_the_swaps():
    reply = answer(SWAP, SWAP_BODY | {"reference": by_tenor("hazard_rates", [3], [0.02])})
    assert warning_codes(reply) == ["curve_extrapolated"]


@pytest.mark.parametrize(
    ("route", "body", "pointer", "words"),
    [
        (OPTION, PAYER_BODY | {"expiry": 7}, "#/expiry", "before `maturity`"),
        (OPTION, PAYER_BODY | {"expiry": 6}, "#/expiry", "before `maturity`"),
        (OPTION, PAYER_BODY | {"expiry": 5, "reference": flat_hazard(100)}, "#/expiry", "worth nothing"),
        (OPTION, PAYER_BODY | {"strike": 130}, "#/strike", "send 0.013"),
        (OPTION, without(PAYER_BODY, "volatility"), "#/volatility", "required"),
        (OPTION, PAYER_BODY | {"risk_factor": 5}, "#/risk_factor", "`bond_spread`"),
        (OPTION, PUT_BODY | {"knock_out": False}, "#/knock_out", "`cds`"),
        (SWAP, SWAP_BODY | {"maturity": 6}, "#/bond/maturity", "until the swap's"),
        (SWAP, SWAP_BODY | {"initial_price": 101.5}, "#/initial_price", "1.015"),
        (
            NOTE,
            NOTE_BODY | {"issuer": {"curve": by_tenor("densities", [5], [0.3]), "recovery": 0.3}},
            "#/issuer/curve/values/0",
            "below 0.2",
        ),
    ],
)
def test_refusals(route, body, pointer, words):
    assert words in refusal(route, body, pointer)


def test_a_bond_that_is_certain_to_repay_nothing_has_no_forward_spread():
    doomed = {"recovery": 0, "reference": {"type": "hazard_rates", "tenors": [10], "values": [100]}}
    body = example("cds-option/put-on-a-bond-spread") | doomed | {"expiry": 0.1, "maturity": 9}
    assert "repay nothing" in refusal("/cds/option", body, "#/maturity")
