"""P&L attribution and desk backtesting."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from riskmath.capital.frtb.internal.desk_tests import DeskRecord, assess_desk, attribution_zone
from tests.support import answer, example, refusal, warning_codes

ROUTE = "/capital/frtb/desk-tests"
DAYS = np.arange(250.0)
SOUND = DeskRecord(DAYS, DAYS, DAYS, np.full(250, 20.0), np.full(250, 10.0))


def with_losses(count, size):
    return np.where(count > DAYS, -size, DAYS)


@pytest.mark.parametrize("seed", range(5))
def test_the_two_statistics_are_scipys_also_with_ties(seed):
    hypothetical, noise = np.random.default_rng(seed).normal(size=(2, 250)).round(seed)
    theoretical = hypothetical + noise
    verdict = assess_desk(replace(SOUND, hypothetical_pnl=hypothetical, risk_theoretical_pnl=theoretical))
    assert verdict.spearman == pytest.approx(stats.spearmanr(hypothetical, theoretical).statistic, abs=1e-14)
    expected = stats.ks_2samp(hypothetical, theoretical, method="asymp").statistic
    assert verdict.kolmogorov_smirnov == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize(("shift", "zone"), [(22, "green"), (23, "amber"), (30, "amber"), (31, "red")])
def test_the_distance_is_counted_in_whole_days(shift, zone):
    assert assess_desk(replace(SOUND, risk_theoretical_pnl=DAYS + shift)).zone == zone


def test_a_statistic_at_its_threshold_is_amber():
    assert [attribution_zone(rho, 0) for rho in (0.699, 0.7, 0.8 + 2e-16, 0.801)] == ["red", "amber", "amber", "green"]
    assert attribution_zone(1, 18 / 200) == "amber"


@pytest.mark.parametrize(
    ("count", "size", "eligible"), [(12, 21, True), (13, 21, False), (30, 20, True), (31, 11, False)]
)
def test_a_desk_fails_with_more_than_12_or_30_exceptions(count, size, eligible):
    verdict = assess_desk(replace(SOUND, actual_pnl=with_losses(count, size)))
    assert (verdict.exceptions_99, verdict.exceptions_975, verdict.eligible) == (count * (size > 20), count, eligible)


def test_the_two_kinds_of_pnl_are_counted_apart_and_the_larger_count_stands():
    record = replace(SOUND, actual_pnl=with_losses(8, 50)[::-1], hypothetical_pnl=with_losses(7, 50))
    assert assess_desk(record).exceptions_99 == 8


@pytest.mark.parametrize(
    ("previous", "shift", "losses", "in_force", "crr", "eligible"),
    [
        ("green", 25, 0, "amber", "yellow", True),
        ("red", 25, 0, "red", "orange", False),
        ("red", 0, 0, "green", "green", True),
        ("red", 0, 13, "red", "green", False),
        ("amber", 0, 13, "amber", "green", False),
        ("amber", 0, 0, "green", "green", True),
        ("green", 40, 0, "red", "red", False),
    ],
)
def test_leaving_a_zone_takes_a_green_result_and_passed_backtesting(previous, shift, losses, in_force, crr, eligible):
    record = replace(
        SOUND, risk_theoretical_pnl=DAYS + shift, actual_pnl=with_losses(losses, 50), previous_zone=previous
    )
    verdict = assess_desk(record)
    assert (verdict.zone_in_force, verdict.crr_zone, verdict.eligible) == (in_force, crr, eligible)


def test_a_null_day_is_an_exception():
    body = example("capital-frtb-desk-tests/rates-desk")
    before = answer(ROUTE, body)
    body["var_99"][0] = body["hypothetical_pnl"][1] = None
    after = answer(ROUTE, body)
    added = {name: count - before["exceptions"][name] for name, count in after["exceptions"].items()}
    assert added == {"actual_99": 1, "hypothetical_99": 2, "actual_975": 0, "hypothetical_975": 1}
    assert (warning_codes(before), warning_codes(after)) == ([], ["gaps_dropped"])


def test_the_latest_250_days_count_and_fewer_are_flagged():
    body = example("capital-frtb-desk-tests/rates-desk")
    assert answer(ROUTE, {name: [None] * 20 + days for name, days in body.items()}) == answer(ROUTE, body)
    assert warning_codes(answer(ROUTE, {name: days[:100] for name, days in body.items()})) == ["not_regulatory"]


def test_series_that_cannot_be_tested_are_refused_and_swapped_levels_flagged():
    body = example("capital-frtb-desk-tests/rates-desk")
    assert "249 values for 250" in refusal(ROUTE, body | {"var_99": body["var_99"][1:]}, "#/var_99")
    assert refusal(ROUTE, body | {"risk_theoretical_pnl": [5] * 250}, "#/risk_theoretical_pnl")
    swapped = body | {"var_99": body["var_975"], "var_975": body["var_99"]}
    assert warning_codes(answer(ROUTE, swapped)) == ["suspect_value"]
