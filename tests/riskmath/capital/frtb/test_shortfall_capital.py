"""The internal model from P&L vectors, against the rule's formulas worked by hand."""

import math

import numpy as np
import pytest

from riskmath.capital.frtb.internal.modellability import RealPrices, modellability
from riskmath.capital.frtb.internal.vectors import capital_from_vectors
from schemas.capital.frtb.internal_request import FrtbInternalRequest
from tests.support import answer, example, refusal, warning_codes

ROUTE = "/capital/frtb/internal"


def vector(factor_set, risk_class, horizon, shortfall):
    """The worst of 40 scenarios is the whole tail."""
    values = [-shortfall] + [1000] * 39
    return {"factor_set": factor_set, "risk_class": risk_class, "liquidity_horizon": horizon, "values": values}


def three_sets(risk_class, full, reduced, stressed):
    sets = {"full_current": full, "reduced_current": reduced, "reduced_stressed": stressed}
    return [vector(name, risk_class, 10, shortfall) for name, shortfall in sets.items()]


PNL = three_sets("all", 50, 50, 100) + three_sets("fx", 50, 50, 100)
HISTORY = {"imcc": [100] * 59, "ses": [0] * 59}
BODY = {"source": "vectors", "pnl": PNL, "history": HISTORY}


def capital(**fields):
    return capital_from_vectors(FrtbInternalRequest().load(BODY | fields))


def test_each_shortfall_is_the_cvar_of_its_vector():
    values = np.random.default_rng(0).normal(size=253).tolist()
    expected = answer("/cvar", {"method": "historical", "confidence": 0.975, "pnl": values})["cvar"]
    assert capital(pnl=[PNL[0] | {"values": values}, *PNL[1:]]).shortfalls[0].expected_shortfall == expected


def test_horizons_are_weighted_by_the_days_that_they_add():
    longer = [vector("reduced_stressed", "all", days, size) for days, size in ((20, 80), (40, 60), (60, 40), (120, 20))]
    expected = math.sqrt(100**2 + 80**2 + 2 * 60**2 + 2 * 40**2 + 6 * 20**2)
    assert capital(pnl=PNL + longer).risk_classes[0].reduced_stressed == pytest.approx(expected)


def test_the_stress_scaling_is_floored_at_one_in_each_class():
    pnl = three_sets("all", 60, 50, 100) + three_sets("fx", 30, 40, 70) + three_sets("equity", 45, 30, 60)
    assert capital(pnl=pnl).imcc == pytest.approx(0.5 * 120 + 0.5 * (70 + 90))


def test_non_modellable_losses_add_up_by_kind():
    losses = [("credit", 30), ("credit", 40), ("equity", 5), ("equity", 12), ("other", 100), ("other", 60)]
    result = capital(non_modellable=[{"kind": kind, "loss": loss} for kind, loss in losses])
    assert result.ses == pytest.approx(50 + 13 + math.sqrt(96**2 + 0.64 * 13_600))


def test_the_multiplier_does_not_touch_ses():
    history = HISTORY | {"ses": [40] * 59}
    result = capital(non_modellable=[{"kind": "credit", "loss": 40}], history=history, exceptions=10)
    assert result.capital == pytest.approx(2 * 100 + 40)


def test_the_multiplier_follows_the_exceptions():
    counts = (0, 4, 5, 6, 7, 8, 9, 10, 250)
    assert [capital(exceptions=count).multiplier for count in counts] == [1.5, 1.5, 1.7, 1.76, 1.83, 1.88, 1.92, 2, 2]
    assert capital(qualitative_add_on=0.25).capital == pytest.approx(175)


def test_today_is_one_of_the_60_days_and_stands_alone_if_it_is_the_greater():
    assert capital(history=HISTORY | {"imcc": [160] * 59}).capital == pytest.approx(1.5 * 159)
    assert capital(history=HISTORY | {"imcc": [40] * 59}).capital == 100
    assert capital(default_risk=[10] * 11 + [22]).default_risk == 22
    assert capital(default_risk=[22] + [10] * 11).default_risk == 11


@pytest.mark.parametrize(
    ("all_desks", "modelled_desks", "surcharge", "expected"),
    [(1000, 230, 10, 150 + 10 + 300), (440, 230, 10, 440), (400, 120, 0, 400 + 30)],
)
def test_the_total_has_a_surcharge_and_a_cap(all_desks, modelled_desks, surcharge, expected):
    desks = [{"zone": "green", "capital": 210}, {"zone": "amber", "capital": 70}]
    charges = {"all_desks": all_desks, "other_desks": 300, "modelled_desks": modelled_desks, "desks": desks}
    result = capital(standardized=charges)
    assert (result.internal_charge, result.surcharge, result.capital) == pytest.approx((150, surcharge, expected))


FEW_MODELLED = {"all_desks": 9e3, "other_desks": 8e3, "modelled_desks": 200, "desks": [{"zone": "green", "capital": 1}]}


@pytest.mark.parametrize(
    ("fields", "code", "words"),
    [
        ({"history": None}, "not_regulatory", "Without `history`"),
        ({"pnl": PNL[:3]}, "not_regulatory", "missing half"),
        ({"pnl": three_sets("all", 100, 74, 100) + PNL[3:]}, "not_regulatory", "74.0%"),
        ({"standardized": FEW_MODELLED}, "not_regulatory", "10%"),
        ({"pnl": PNL[:5]}, "suspect_value", "no `reduced_stressed` vector of `fx` at 10"),
        ({"pnl": [*PNL, vector("full_current", "fx", 40, 1)]}, "suspect_value", "at 20 days"),
        ({"pnl": [*PNL, vector("full_current", "fx", 20, -500)]}, "floor_applied", "is a gain"),
        ({"pnl": [PNL[0] | {"values": [-50, 0]}, *PNL[1:]]}, "thin_tail", "2 scenarios"),
    ],
)
def test_a_departure_from_the_rule_is_flagged(fields, code, words):
    (warning,) = capital(**fields).warnings
    assert (warning.code, words in warning.message) == (code, True)


def test_a_sure_gain_is_not_squared_into_a_loss():
    assert capital(pnl=[*PNL, vector("reduced_stressed", "all", 20, -500)]).imcc == 100


def test_the_example_is_clean():
    assert warning_codes(answer(ROUTE, example("capital-frtb-internal/vectors"))) == []


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({"pnl": [*PNL, PNL[2]]}, "pnl/6"),
        ({"pnl": [*PNL, PNL[2] | {"liquidity_horizon": 30}]}, "pnl/6/liquidity_horizon"),
        ({"pnl": [*PNL, vector("full_current", "equity", 10, 5)]}, "pnl"),
        ({"history": HISTORY | {"imcc": [100] * 60}}, "history/imcc"),
        ({"real_prices": [{"name": "A", "date": "2026-01-05"}]}, "valuation_date"),
        ({"real_prices": [{"name": "A", "date": "2026-01-05"}], "valuation_date": "2026-01-04"}, "real_prices/0/date"),
    ],
)
def test_what_cannot_be_right_is_refused(fields, pointer):
    assert refusal(ROUTE, BODY | fields, f"#/{pointer}")


def test_a_factor_is_modellable_with_24_spread_prices_or_100():
    today = np.datetime64("2026-12-31")
    ages = {
        "100 in a row": range(100),
        "23, spread": range(10, 355, 15),
        "24, spread": range(10, 365, 15),
        "24, with a gap": [*range(0, 120, 10), *range(240, 360, 10)],
        "99, one twice and one too old": [*range(99), 0, 365],
    }
    names = np.array([name for name, days in ages.items() for _ in days], object)
    dates = today - np.array([day for days in ages.values() for day in days], "timedelta64[D]")
    result = modellability(RealPrices(np.arange(len(names)), names, dates), today)
    assert list(result.real_prices) == [100, 23, 24, 24, 99]
    assert list(result.modellable) == [True, False, True, False, False]
    windows = [[sum(start <= day < start + 90 for day in set(days)) for start in range(276)] for days in ages.values()]
    assert list(result.fewest_in_90_days) == list(map(min, windows))
