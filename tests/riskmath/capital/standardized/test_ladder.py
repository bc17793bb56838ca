"""General interest-rate risk of ready legs. The tables here are typed afresh, not imported."""

import math
from itertools import product

import numpy as np
import pytest

from tests.support import answer, column, example, refusal, warning_codes, without

ROUTE = "/capital/standardized"
REGIMES = ("crr", "basel", "cnb_2007")
RULES = list(product(REGIMES, ("maturity", "duration")))

FIRST_YEAR = [1 / 12, 0.25, 0.5, 1]
HIGH_COUPON_EDGES = [*FIRST_YEAR, 2, 3, 4, 5, 7, 10, 15, 20]
LOW_COUPON_EDGES = [*FIRST_YEAR, 1.9, 2.8, 3.6, 4.3, 5.7, 7.3, 9.3, 10.6, 12, 20]
WEIGHTS = [0, 0.2, 0.4, 0.7, 1.25, 1.75, 2.25, 2.75, 3.25, 3.75, 4.5, 5.25, 6, 8, 12.5]
RATE_CHANGES = [1, 1, 1, 1, 0.9, 0.8, 0.75, 0.75, 0.7, 0.65, 0.6, 0.6, 0.6, 0.6, 0.6]
ZONES = [1] * 4 + [2] * 3 + [3] * 8
DURATION_TABLES = {
    "crr": ([1, 3.6], [1, 0.85, 0.7], [1, 2, 3]),
    "basel": (LOW_COUPON_EDGES, RATE_CHANGES, ZONES),
    "cnb_2007": ([*FIRST_YEAR, 1.8, 2.6, 3.3, 4, 5.2, 6.8, 8.6, 9.9, 11.3, 16.6], RATE_CHANGES, ZONES),
}


def leg(value, years, coupon=0.05, currency="EUR", duration=None):
    terms = {"maturity": years, "coupon": coupon, "modified_duration": years if duration is None else duration}
    return {"id": f"{value} at {years}", "currency": currency, "market_value": value} | terms


def ladder(legs, regime="crr", method="maturity", **more):
    return answer(ROUTE, {"method": method, "regime": regime, "positions": legs} | more)


def random_legs(seed, count=12, currency="EUR"):
    random = np.random.default_rng(seed)
    return [
        leg(random.normal(0, 100), math.exp(random.uniform(-3, 3.3)), random.uniform(0, 0.06), currency)
        for _ in range(count)
    ]


def table_for(regime, method, coupon):
    if method == "duration":
        return DURATION_TABLES[regime]
    return (LOW_COUPON_EDGES if coupon < 0.03 else HIGH_COUPON_EDGES), WEIGHTS, ZONES


def plain_capital(legs, regime, method):
    """Follow the rule one position and one step at a time."""
    bands = {}
    for entry in legs:
        edges, weights, zones = table_for(regime, method, entry["coupon"])
        band = sum(entry["maturity"] > edge for edge in edges)
        weighted = entry["market_value"] * weights[band] / 100 * (entry["maturity"] if method == "duration" else 1)
        bands.setdefault((zones[band], band), []).append(weighted)

    def matched(values):
        return (sum(map(abs, values)) - abs(sum(values))) / 2

    in_band = 0.1 if method == "maturity" else 0.02 if regime == "crr" else 0.05
    capital, left = in_band * sum(map(matched, bands.values())), {}
    for zone, rate in ((1, 0.4), (2, 0.3), (3, 0.3)):
        nets = [sum(values) for (entry, _), values in bands.items() if entry == zone]
        capital, left[zone] = capital + rate * matched(nets), sum(nets)
    for near, far, rate in ((1, 2, 0.4), (2, 3, 0.4), (1, 3, 1 if regime == "basel" else 1.5)):
        amount = matched([left[near], left[far]])
        capital += rate * amount
        for zone in (near, far):
            left[zone] -= math.copysign(amount, left[zone])
    return capital + sum(map(abs, left.values()))


@pytest.mark.parametrize("coupon", [0.03, 0.0299])
@pytest.mark.parametrize(("regime", "method"), RULES)
def test_every_band_edge_from_both_sides(regime, method, coupon):
    """CRR Articles 339 and 340, MAR40 and Decree 123/2007: an edge belongs to the band below it."""
    edges, weights, zones = table_for(regime, method, coupon)
    legs = [leg(100, edge + step, coupon) for edge in edges for step in (-1e-9, 0, 1e-9)]
    bands = np.array([band + beyond for band in range(len(edges)) for beyond in (0, 0, 1)])
    slots = ladder(legs, regime, method, slots=True)["slots"]
    assert column(slots, "band").tolist() == (bands + 1).tolist()
    assert column(slots, "zone").tolist() == np.take(zones, bands).tolist()
    assert column(slots, "weight") == pytest.approx(np.take(weights, bands) / 100, abs=1e-15)


@pytest.mark.parametrize(("date", "band"), [("2024-02-29", 2), ("2024-03-01", 3), ("2026-11-30", 6), ("2026-12-01", 7)])
def test_a_date_whole_months_away_lands_on_its_edge(date, band):
    position = without(leg(100, 0), "maturity") | {"maturity_date": date}
    assert ladder([position], valuation_date="2023-11-30", slots=True)["slots"][0]["band"] == band


def test_the_basel_committees_example_step_by_step():
    """The worked example of the 1996 market risk amendment, to 1: its bond's 13.33 million is rounded."""
    (currency,) = answer(ROUTE, example("capital-standardized/ready-legs"))["currencies"]
    charges = {"within_bands": 50e3, "within_zone_1": 80e3, "zones_2_3": 450e3, "zones_1_3": 1e6, "unmatched": 3e6}
    assert currency["charges"] == pytest.approx(dict.fromkeys(currency["charges"], 0) | charges, abs=1)
    assert currency["capital"] == pytest.approx(4_580_000, abs=1)
    assert column(currency["zones"], "net") == pytest.approx([1e6, 1.125e6, -5.125e6], abs=1)
    assert column(currency["zones"], "matched") == pytest.approx([200e3, 0, 0], abs=1)
    assert currency["bands"][9]["matched"] == pytest.approx(500e3, abs=1)


@pytest.mark.parametrize(
    ("regime", "method", "capital"),
    [("crr", "maturity", 259.04), ("cnb_2007", "duration", 305.03), ("crr", "duration", 314.58)],
)
def test_boleslavs_model_bank(regime, method, capital):
    """Boleslav (2015), tables 17 to 19, to 0.05. Table 17 is corrected: three years is in the band up to three."""
    rows = [
        (1501.82, 1 / 6, 0.01, 0.166465),
        (3410.32, 3, 0.05, 2.854473),
        (3259.16, 4.75, 0.07, 4.203537),
        (5267.16, 10, 0.09, 7.691052),
        (-3715.33, 1, 0.007, 0.99722),
        (-3187.31, 3, 0.025, 2.915311),
        (-2263.6, 6, 0.05, 5.374013),
    ]
    legs = [leg(value, years, coupon, duration=duration) for value, years, coupon, duration in rows]
    assert ladder(legs, regime, method)["capital"] == pytest.approx(capital, abs=0.05)


@pytest.mark.parametrize(("regime", "method"), RULES)
def test_random_books_match_a_plain_ladder(regime, method):
    """Against `plain_capital`, to 1e-12 relative, on books that between them reach every step."""
    reached = set()
    for seed in range(30):
        legs = random_legs(seed)
        reply = ladder(legs, regime, method)
        assert reply["capital"] == pytest.approx(plain_capital(legs, regime, method), rel=1e-12)
        reached |= {step for step, charge in reply["currencies"][0]["charges"].items() if charge > 1e-9}
    assert len(reached) == (7 if (regime, method) == ("crr", "duration") else 8)


@pytest.mark.parametrize(("regime", "method"), RULES)
def test_one_currency_never_offsets_another(regime, method):
    euros = random_legs(1)
    dollars = [entry | {"currency": "USD", "market_value": -entry["market_value"]} for entry in euros]
    reply, alone = ladder(dollars + euros, regime, method), ladder(euros, regime, method)["capital"]
    assert [entry["currency"] for entry in reply["currencies"]] == ["EUR", "USD"]
    assert column(reply["currencies"], "capital") == pytest.approx([alone, alone])
    assert reply["capital"] == pytest.approx(2 * alone)


def test_a_repeated_id_counts_twice_with_a_warning():
    reply = ladder([leg(100, 3), leg(100, 3)])
    assert (reply["capital"], warning_codes(reply)) == (pytest.approx(3.5), ["duplicate_id"])


@pytest.mark.parametrize(
    ("method", "field"), [("maturity", "maturity"), ("maturity", "coupon"), ("duration", "modified_duration")]
)
def test_a_leg_needs_what_its_method_slots_by(method, field):
    body = {"method": method, "positions": [leg(1, 1), without(leg(1, 2), field)]}
    assert f"required by the {method} method" in refusal(ROUTE, body, f"#/positions/1/{field}")
