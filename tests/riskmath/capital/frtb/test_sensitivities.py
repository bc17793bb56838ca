"""The sensitivities-based method against a plain version with every pair written out, and its known traps."""

import math
import random
import tracemalloc
from dataclasses import asdict

import numpy as np
import pytest

from riskmath.capital.frtb.rules.terms import RISK_CLASSES
from riskmath.capital.frtb.standardized.capital import sensitivity_capital
from riskmath.capital.frtb.standardized.keys import partition
from tests.riskmath.capital.frtb.books import capital, curvature, delta, load, sensitivities, share
from tests.riskmath.capital.frtb.plain import PlainBook

SETTINGS = [
    {"regime": "basel", "reporting_currency": "USD"},
    {"regime": "basel", "reporting_currency": "CZK", "covered_bond_relief": False},
    {"regime": "basel", "reporting_currency": "CHF", "rate_relief": False, "fx_relief": False},
    {"regime": "crr", "reporting_currency": "EUR"},
    {"regime": "crr", "reporting_currency": "DKK", "eu_relief": True},
]


@pytest.mark.parametrize("risk_class", RISK_CLASSES)
@pytest.mark.parametrize("seed", range(len(SETTINGS)))
def test_random_books_agree_with_the_plain_version(risk_class, seed):
    settings = SETTINGS[seed]
    for count in (12, 250):
        rows = sensitivities(seed, count, settings["regime"], settings["reporting_currency"], [risk_class])
        expected = PlainBook(sensitivities=rows, **settings).scenarios()
        result = capital(sensitivities=rows, **settings)
        assert asdict(result.scenarios) == pytest.approx(expected, rel=1e-10)
        assert result.capital == pytest.approx(max(expected.values()) * (0.9 if "eu_relief" in settings else 1))


def test_the_worst_scenario_is_taken_on_the_total_and_not_by_class():
    alike = [share("A", 5, 1000), share("B", 5, 1000)]
    hedged = [delta("fx", "CZK", 1000), delta("fx", "PLN", -1000)]
    result = capital(sensitivities=alike + hedged)
    equity = [300 * math.sqrt(2 + 2 * rho) for rho in (0.1875, 0.25, 0.3125)]
    fx = [150 * math.sqrt(2 - 2 * gamma) for gamma in (0.45, 0.6, 0.75)]
    assert (result.scenario, result.capital) == ("low", pytest.approx(equity[0] + fx[0]))
    assert result.capital < max(equity) + max(fx) - 20
    assert [entry.charge for entry in result.risk_classes] == pytest.approx([equity[0], fx[0]])


def test_curvature_picks_its_side_for_each_bucket_and_scenario_with_squared_correlations():
    rows = [curvature("A", 12, 100, 175), curvature("B", 12, 100, 0), curvature("C", 5, -10, 30)]
    buckets = capital(sensitivities=rows).buckets
    assert list(buckets.side[buckets.bucket == "12"]) == ["down", "up", "up"]
    assert list(buckets.side[buckets.bucket == "5"]) == ["down"] * 3
    # The scenarios act on the square, 0.64, and not on 0.8.
    assert buckets.k_up[buckets.bucket == "12"] == pytest.approx(100 * np.sqrt(2 + 2 * np.array([0.48, 0.64, 0.8])))
    k = 100 * math.sqrt(3.28)
    assert capital(sensitivities=rows).scenarios.medium == pytest.approx(math.sqrt(k**2 + 900 + 2 * 0.45**2 * 200 * 30))


def test_a_curvature_tie_goes_to_the_larger_sum_and_two_gains_do_not_count():
    rows = [curvature("A", 1, -5, -20), curvature("B", 2, -40, -30), curvature("C", 3, 100, 0)]
    result = capital(sensitivities=rows)
    assert list(result.buckets.s[::3]) == [-5, -30, 100]
    assert result.scenarios.medium == pytest.approx(math.sqrt(100**2 - 2 * 0.15**2 * 100 * 35))


def sovereigns_against_regions(short):
    longs = [delta("credit_spread", f"S{i}", 2e5, bucket="1", kind="bond", tenor=5) for i in range(4)]
    return longs + [delta("credit_spread", f"R{i}", short, bucket="2", kind="bond", tenor=5) for i in range(4)]


def test_the_alternative_s_is_used_only_when_the_sum_is_negative():
    k = 1000 * math.sqrt(4 + 12 * 0.35)
    redone = capital(sensitivities=sovereigns_against_regions(-9e4))
    assert redone.measures.sum_under_root[1] < 0
    assert redone.scenarios.medium == pytest.approx(k * math.sqrt(1 + 0.81 - 2 * 0.75 * 0.9))
    assert redone.buckets.alternative_s[1::3] == pytest.approx([k, -0.9 * k])
    # Here too each S is beyond its K, but the sum is positive, so S stands.
    kept = capital(sensitivities=sovereigns_against_regions(-1e4))
    assert kept.scenarios.medium == pytest.approx(math.sqrt(1.01 * k**2 - 2 * 0.75 * 4000 * 400))
    assert not kept.measures.uses_alternative_s.any()


def test_the_alternative_s_is_decided_for_each_scenario():
    assert list(capital(sensitivities=sovereigns_against_regions(-4e4)).measures.uses_alternative_s) == [0, 1, 1]


def test_a_sum_that_stays_negative_is_charged_nothing():
    weights = [0.55, 0.6, 0.45, 0.55, 0.3, 0.35, 0.4, 0.5, 0.7, 0.5]
    rows = [share(f"S{bucket}", bucket, 100 / weight) for bucket, weight in enumerate(weights, 1)]
    result = capital(sensitivities=[*rows, share("I", 12, -290 / 0.15), share("J", 13, -290 / 0.25)])
    assert result.scenarios.high == 0 < result.scenarios.low


def test_securitisation_bucket_25_is_added_outside_the_root_and_only_nets_within_a_factor():
    rows = [("A", "1", 1e6), ("B", "9", -1e6), ("C", "25", 3e5), ("C", "25", -2e5), ("D", "25", -1e5)]
    book = [delta("securitization", name, size, bucket=bucket, kind="bond", tenor=5) for name, bucket, size in rows]
    assert capital(sensitivities=book).capital == pytest.approx(math.hypot(9000, 11250) + 7000)


def test_a_tenor_between_vertices_is_split_and_a_pair_has_one_spelling():
    factors = capital(sensitivities=[delta("interest_rate", "PLN", 1000, tenor=7)]).risk_factors
    assert (list(factors.tenor), list(factors.amount)) == ([5, 10], [600, 400])
    pairs = [("EURUSD", 500), ("USDEUR", -200), ("EUR/USD", -100)]
    vega = [delta("fx", pair, amount, measure="vega", tenor=1) for pair, amount in pairs]
    assert capital(sensitivities=vega).capital == pytest.approx(200)


def test_the_order_of_the_rows_and_their_cutting_up_change_nothing():
    rows = sensitivities(7, 300)
    halves = [row | {side: row[side] / 2 for side in ("amount", "up", "down") if side in row} for row in rows] * 2
    random.Random(0).shuffle(halves)
    assert capital(sensitivities=halves).capital == pytest.approx(capital(sensitivities=rows).capital, rel=1e-12)


def test_fifty_thousand_names_in_one_bucket_need_no_matrix():
    count = 50_000
    rows = [delta("credit_spread", f"name {i}", 100, bucket="3", kind="bond", tenor=5) for i in range(count)]
    book = load({"sensitivities": rows})
    tracemalloc.start()
    result = sensitivity_capital(book)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.scenarios.medium == pytest.approx(5 * math.sqrt(count + 0.35 * count * (count - 1)), rel=1e-12)
    assert peak < 1000 * count


def test_keys_too_wide_for_one_integer_still_tell_rows_apart():
    keys = np.random.default_rng(0).integers(2, size=(4, 200)) << 40
    expected = np.unique(keys.T, axis=0, return_index=True, return_inverse=True)
    sets = partition(*keys)
    assert (list(sets.first), list(sets.index)) == (list(expected[1]), list(expected[2].ravel()))
