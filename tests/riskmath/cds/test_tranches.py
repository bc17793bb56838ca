"""Tranches by the exact recursion, and the correlations in their quotes.

Hull's figures, and Hull and White's, were not seen in the originals: they are as other libraries' tests quote them.
"""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr, ndtri
from scipy.stats import binom, norm

from riskmath.cds.sources import CdsSpreads
from riskmath.cds.tranches.legs import Tranche
from riskmath.cds.tranches.price import PoolName, TrancheQuestion, price_tranches
from tests.riskmath.cds.bodies import BASIS_POINT, contract, flat_hazard, hazards
from tests.support import answer, example, post, refusal, without

ROUTE, BODY = "/cds/tranche", example("cds-tranche/mezzanine")
MEZZANINE = Tranche(0.03, 0.06)


def between(*edges):
    return tuple(Tranche(low, high) for low, high in pairwise(edges))


def index(tranches, correlation=None, hazard=0.00829694, rate=0.035, count=125):
    names = (PoolName("index", hazards(hazard), 0.4, count=count),)
    return TrancheQuestion(contract(5, rate), names, tuple(tranches), correlation)


def pool(rates, recoveries, weights, tranches, correlation):
    terms = enumerate(zip(rates, recoveries, weights, strict=True))
    names = tuple(PoolName(str(place), hazards(rate), recovery, weight) for place, (rate, recovery, weight) in terms)
    return TrancheQuestion(contract(5), names, tranches, correlation)


def figures(question, name):
    return [getattr(tranche, name) for tranche in price_tranches(question).tranches]


def messages(prices):
    return " ".join(notice.message for notice in prices.warnings)


def itraxx():
    """Hull's Table 25.8: the index at 23 bp, 10.34% and 500 bp for the equity, and running spreads above it."""
    quotes = zip(
        between(0, 0.03, 0.06, 0.09, 0.12, 0.22), [500, 41.59, 11.95, 5.6, 2], [0.1034, 0, 0, 0, 0], strict=True
    )
    tranches = tuple(
        replace(tranche, contract_spread=spread * BASIS_POINT, upfront=upfront) for tranche, spread, upfront in quotes
    )
    names = (PoolName("index", CdsSpreads(np.array([5.0]), np.array([0.0023])), 0.4, count=125),)
    return TrancheQuestion(contract(5), names, tranches, None)


def test_hulls_mezzanine():
    """Example 25.2 of Options, Futures, and Other Derivatives, to its last digit."""
    (tranche,) = price_tranches(index([MEZZANINE], 0.15)).tranches
    assert (tranche.risky_annuity, tranche.protection_leg) == pytest.approx((4.2846 + 0.0187, 0.1496), abs=1e-4)
    assert tranche.spread / BASIS_POINT == pytest.approx(348, abs=0.5)


def test_hulls_implied_correlations():
    """Table 25.8, to its last digit. His 60.5% for the last comes from a coarser integral, so that is held to 0.2."""
    tranches = price_tranches(replace(itraxx(), base_method="expected_loss")).tranches
    compound, base = zip(*((one.compound_correlation, one.base_correlation) for one in tranches), strict=True)
    assert compound == pytest.approx([0.177, 0.078, 0.140, 0.182, 0.233], abs=5e-4)
    assert base[:4] == pytest.approx([0.177, 0.284, 0.365, 0.432], abs=5e-4)
    assert base[4] == pytest.approx(0.605, abs=2e-3)


@pytest.mark.parametrize(("correlation", "spreads"), [(0.1, [2279, 450, 89, 1]), (0.3, [1487, 472, 203, 7])])
def test_hull_and_whites_table(correlation, spreads):
    """Table 7 of Hull and White (2004); 3% or 1 bp. The gap is unexplained, and QuantLib's tests allow 4%."""
    question = index(between(0, 0.03, 0.06, 0.1, 1), correlation, hazard=0.01, rate=0.05, count=100)
    assert np.array(figures(question, "spread")) / BASIS_POINT == pytest.approx(spreads, rel=0.03, abs=1)


@pytest.mark.parametrize(("correlation", "tolerance"), [(0, 1e-10), (0.6, 1e-10), (0.9, 1e-9), (0.999, 1e-3)])
def test_equal_names_against_the_binomial_under_adaptive_quadrature(correlation, tolerance):
    defaults, threshold = np.arange(126), ndtri(-np.expm1(-5 * 0.00829694))
    lost = np.clip(defaults * 0.6 / 125 / 0.03 - 1, 0, 1)

    def given(factor):
        chance = ndtr((threshold - correlation**0.5 * factor) / (1 - correlation) ** 0.5)
        return norm.pdf(factor) * binom.pmf(defaults, 125, max(chance, 1e-100)) @ lost

    expected = quad(given, -9, 9, points=[threshold], epsabs=1e-13, limit=200)[0]
    assert figures(index([MEZZANINE], correlation), "expected_loss") == pytest.approx([expected], rel=tolerance)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("is_rounded", [False, True])
def test_unequal_names_against_every_set_of_defaults(is_rounded, seed):
    """All 1,024 sets of ten names; 1e-9 relative, and 1e-4 where no unit divides the losses."""
    random, tranches = np.random.default_rng(seed), between(0, 0.04, 0.1, 0.25, 1)
    rates, recoveries = random.uniform(0.005, 0.08, 10), random.choice([0.2, 0.25, 0.4], 10)
    weights = random.uniform(1, 4, 10) if is_rounded else random.integers(1, 5, 10)
    factors, chances = np.polynomial.hermite_e.hermegauss(100)
    given = ndtr((ndtri(-np.expm1(-5 * rates))[:, None] - 0.3**0.5 * factors) / 0.7**0.5)
    sets = np.array(list(product([False, True], repeat=10)))
    probabilities = np.where(sets[..., None], given, 1 - given).prod(axis=1) @ chances / chances.sum()
    loss = sets @ (weights * (1 - recoveries)) / weights.sum()
    expected = [probabilities @ np.clip((loss - one.attachment) / one.width, 0, 1) for one in tranches]
    prices = price_tranches(pool(rates, recoveries, weights, tranches, 0.3))
    assert [one.expected_loss for one in prices.tranches] == pytest.approx(expected, rel=1e-4 if is_rounded else 1e-9)
    assert ("rounded" in messages(prices)) == is_rounded


@pytest.mark.parametrize("seed", range(6))
def test_tranches_that_cover_the_pool_add_up_to_its_expected_loss(seed):
    random = np.random.default_rng(seed)
    rates, recoveries, weights = random.uniform(0, 0.2, 12), random.uniform(0, 0.7, 12), random.uniform(1, 9, 12)
    tranches = between(0, *np.sort(random.uniform(0, 0.8, 4)), 1)
    prices = price_tranches(pool(rates, recoveries, weights, tranches, random.uniform(0, 0.9)))
    expected = np.average((1 - recoveries) * -np.expm1(-5 * rates), weights=weights)
    total = sum(one.width * priced.expected_loss for one, priced in zip(tranches, prices.tranches, strict=True))
    assert (total, prices.expected_loss) == pytest.approx((expected, expected), rel=1e-10)


def test_a_basket_capped_at_one_loss_is_first_to_default():
    """Independent names then act as one with the sum of their hazard rates. Mid-period legs leave 1e-4 relative."""
    rates = [0.01, 0.02, 0.005, 0.03]
    (spread,) = figures(pool(rates, [0.4] * 4, [1] * 4, between(0, 0.6 / 4), 0.0), "spread")
    assert spread == pytest.approx(contract(5).legs(hazards(sum(rates)).curve(contract(5), 0), 0).spread, rel=1e-4)


def test_a_count_stands_for_that_many_names():
    counted = index(between(0, 0.1, 0.3), 0.3, count=20)
    listed = tuple(replace(counted.names[0], id=str(place), count=1, weight=7.0) for place in range(20))
    assert figures(replace(counted, names=listed), "spread") == pytest.approx(figures(counted, "spread"), rel=1e-12)


def test_implied_correlations_reprice_their_quotes():
    quoted = itraxx()
    implied, lower = price_tranches(quoted).tranches, None
    for tranche, found in zip(quoted.tranches, implied, strict=True):
        plain = replace(tranche, upfront=None)
        based = replace(plain, attachment_correlation=lower, detachment_correlation=found.base_correlation)
        question = replace(quoted, tranches=(plain, based), correlation=found.compound_correlation)
        assert figures(question, "upfront") == pytest.approx([tranche.upfront] * 2, abs=1e-10)
        lower = found.base_correlation


@pytest.mark.parametrize("method", ["bootstrap", "expected_loss"])
def test_quotes_made_at_one_correlation_give_it_back_in_any_order(method):
    tranches = between(0, 0.03, 0.1, 0.2)[::-1]
    quotes = zip(tranches, figures(index(tranches, 0.1), "upfront"), strict=True)
    question = replace(index(replace(tranche, upfront=upfront) for tranche, upfront in quotes), base_method=method)
    assert figures(question, "base_correlation") == pytest.approx([0.1] * 3, abs=1e-8)


def test_a_mezzanine_quote_with_two_correlations_gives_the_lower_and_names_both():
    (spread,) = figures(index([MEZZANINE], 0.6), "spread")
    prices = price_tranches(index([replace(MEZZANINE, contract_spread=spread, upfront=0.0)]))
    (tranche,) = prices.tranches
    assert tranche.compound_correlation < 0.2
    assert tranche.spread == pytest.approx(spread, rel=1e-9)
    assert f"two compound correlations, {tranche.compound_correlation:.6g} and 0.6." in messages(prices)


def test_two_correlations_that_lie_close_to_the_peak_are_both_found():
    best = max(figures(index([MEZZANINE], trial), "spread")[0] for trial in np.arange(0.2, 0.3, 0.02))
    prices = price_tranches(index([replace(MEZZANINE, contract_spread=best, upfront=0.0)]))
    assert "two compound correlations" in messages(prices)


@pytest.mark.parametrize(
    ("tranche", "words"),
    [
        (replace(MEZZANINE, contract_spread=0.09, upfront=0.0), "correlations from 0 to 0.999 give only"),
        (Tranche(0, 1, 0.005, 0.0), "does not depend on correlation"),
    ],
)
def test_a_quote_with_no_correlation_says_so(tranche, words):
    prices = price_tranches(index([tranche]))
    assert (prices.tranches[0].compound_correlation, prices.tranches[0].spread) == (None, None)
    assert prices.warnings[0].code == "not_applicable"
    assert words in prices.warnings[0].message


def test_a_gap_in_the_quotes_stops_the_base_correlations():
    question = itraxx()
    prices = price_tranches(replace(question, tranches=question.tranches[::2]))
    assert [tranche.base_correlation is None for tranche in prices.tranches] == [False, True, True]
    assert "no quote gives the base correlation at its attachment, 0.06" in messages(prices)


def test_base_correlations_that_allow_arbitrage_are_warned_of():
    prices = price_tranches(index([replace(MEZZANINE, attachment_correlation=0.05, detachment_correlation=0.9)]))
    assert prices.tranches[0].expected_loss < 0
    assert "arbitrage" in messages(prices)


@pytest.mark.parametrize(("hazard", "lost"), [(0, [0, 0]), (100, [1, 0.5])])
def test_a_pool_that_is_safe_or_doomed(hazard, lost):
    assert figures(index(between(0, 0.2, 1), 0.3, hazard), "expected_loss") == pytest.approx(lost, abs=1e-12)


def test_threads_do_not_change_the_bytes():
    assert post(ROUTE, BODY, threads=1).data == post(ROUTE, BODY, threads=3).data


def test_a_large_pool_on_short_curves_draws_only_a_few_warnings():
    curve = {"type": "hazard_rates", "tenors": [3], "values": [0.01]}
    reply = answer(ROUTE, BODY | {"names": [{"id": str(at), "recovery": 0.4, "curve": curve} for at in range(30)]})
    assert len(reply["warnings"]) == 5
    assert "25 more of the names" in reply["warnings"][-1]["message"]


@pytest.mark.parametrize(("weight", "warned"), [(5_000_000, True), (5, False)])
def test_a_weight_left_out_among_weights_in_money_is_warned_of(weight, warned):
    name = {"recovery": 0.4, "curve": flat_hazard(0.01)}
    reply = answer(ROUTE, BODY | {"names": [name | {"id": "full", "weight": weight}, name | {"id": "empty"}]})
    assert any('"empty" has the default `weight`' in warning["message"] for warning in reply["warnings"]) == warned


def with_tranche(**fields):
    return BODY | {"tranches": [BODY["tranches"][0] | fields]}


def crowd(count):
    return [{"id": str(at), "count": count, "recovery": 0.1 * at, "curve": flat_hazard(0.01)} for at in range(5)]


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [
        (with_tranche(detachment=0.02), "#/tranches/0/detachment", "above the `attachment`"),
        (with_tranche(detachment=0.03), "#/tranches/0/detachment", "above the `attachment`"),
        (with_tranche(detachment=6), "#/tranches/0/detachment", "0.06"),
        (with_tranche(upfront=250_000), "#/tranches/0/upfront", "not money"),
        (with_tranche(detachment_correlation=0.3), "#/tranches/0/attachment_correlation", "required"),
        (without(BODY, "correlation"), "#/tranches/0", "`upfront`"),
        (BODY | {"names": BODY["names"] * 2}, "#/names/1/id", "also name 0"),
        (BODY | {"names": crowd(10_000), "maturity": 30}, "#/names", "TAILGAUGE_MAX_WORK_SECONDS"),
    ],
)
def test_refusals(body, pointer, words):
    assert words in refusal(ROUTE, body, pointer)
