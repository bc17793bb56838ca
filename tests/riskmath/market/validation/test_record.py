"""The tests of a given record: duration, dynamic quantile and quantile score."""

import numpy as np
import pytest
from scipy import stats

from riskmath.market.validation.clustering import duration_test, dynamic_quantile_test
from riskmath.market.validation.coverage import traffic_light
from riskmath.market.validation.record import Record, assess, quantile_score
from tests.support import answer, refusal


def hits(days, *exception_days):
    return np.isin(np.arange(1, days + 1), exception_days)


def assessed(pnl, var, **options):
    return assess(Record(0.95, 0.05, pnl=np.array(pnl, float), var=np.array(var, float), **options))


@pytest.mark.parametrize(
    ("exceeded", "gaps", "censored"),
    [
        (hits(100, 7, 9, 10, 55, 58, 90), [2, 1, 45, 3, 32], [7, 10]),
        (hits(60, 1, 21, 40, 60), [20, 19, 20], []),
        (hits(250, 1, 4, 6), [3, 2], [244]),
        (hits(80, 70, 80), [10], [70]),
    ],
)
def test_the_duration_test_is_a_censored_weibull_fit(exceeded, gaps, censored):
    """scipy.stats.weibull_min.fit on CensoredData, whose search stops at about 1e-4."""
    data = stats.CensoredData(gaps, right=censored)
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    weibull, memoryless = stats.weibull_min(shape, scale=scale), stats.expon(scale=sum(gaps + censored) / len(gaps))
    best, restricted = (law.logpdf(gaps).sum() + law.logsf(censored).sum() for law in (weibull, memoryless))
    verdict = duration_test(exceeded, 0.05)
    assert verdict.shape == pytest.approx(shape, rel=1e-3)
    assert verdict.statistic == pytest.approx(2 * (best - restricted), abs=1e-6)
    assert verdict.p_value == pytest.approx(stats.chi2.sf(verdict.statistic, 1))


@pytest.mark.parametrize("exceeded", [hits(50), hits(50, 20), hits(50, 10, 45), hits(40, 10, 20, 30), hits(3, 1, 2, 3)])
def test_there_is_no_duration_test_where_the_likelihood_has_no_maximum(exceeded):
    assert duration_test(exceeded, 0.05) is None


def test_nearly_even_gaps_do_not_overflow():
    verdict = duration_test(hits(300_000, 1, 100_001, 200_001, 300_000), 0.05)
    assert verdict.reject
    assert 1e5 < verdict.shape < 1e7


@pytest.mark.parametrize("unit", [1e-12, 1, 1e20])
def test_the_dynamic_quantile_test_matches_the_normal_equations(unit):
    """h'X (X'X)^-1 X'h / p (1 - p), built row by row, to 1e-9, in any unit of money."""
    random = np.random.default_rng(1)
    var, exceeded = random.uniform(1, 2, 400), random.random(400) < 0.07
    hit = exceeded - 0.05
    rows = np.array([[1, *hit[day - 4 : day], var[day]] for day in range(4, 400)])
    moments = rows.T @ hit[4:]
    statistic = moments @ np.linalg.solve(rows.T @ rows, moments) / (0.05 * 0.95)
    verdict = dynamic_quantile_test(exceeded, var * unit, 0.95, 0.05)
    assert (verdict.statistic, verdict.p_value) == pytest.approx((statistic, stats.chi2.sf(statistic, 6)), rel=1e-9)


def test_regressors_that_repeat_add_no_freedom():
    """With no exception and a constant VaR only the constant is left, and the statistic is n p / (1 - p)."""
    verdict = dynamic_quantile_test(hits(104), np.full(104, 7.0), 0.95, 0.05)
    assert (verdict.statistic, verdict.p_value) == pytest.approx((100 / 19, stats.chi2.sf(100 / 19, 1)))


def test_a_constant_var_fails_where_volatility_clusters_and_the_true_one_scores_better():
    volatility = np.tile(np.repeat([1.0, 3.0], [200, 50]), 8)
    pnl = volatility * np.random.default_rng(2).standard_normal(len(volatility))
    true = assessed(pnl, 1.645 * volatility, more_tests=True)
    constant = assessed(pnl, np.full(len(pnl), -np.quantile(pnl, 0.05)), more_tests=True)
    assert (constant.reject, constant.duration.reject, constant.dynamic_quantile.reject) == (False, True, True)
    assert constant.duration.shape < 1
    assert true.quantile_score < constant.quantile_score


def test_a_sound_model_is_seldom_rejected():
    """Both tests are asymptotic, so in 500 days they reject somewhat more often than the nominal 5%."""
    random = np.random.default_rng(4)
    records, var = random.random((300, 500)) < 0.05, random.uniform(1, 2, 500)
    assert 0.02 < np.mean([duration_test(exceeded, 0.05).reject for exceeded in records]) < 0.12
    assert 0.02 < np.mean([dynamic_quantile_test(exceeded, var, 0.95, 0.05).reject for exceeded in records]) < 0.12


def test_the_quantile_score_by_hand():
    assert quantile_score(np.array([5.0, -30]), np.array([10.0, 10]), 0.95) == pytest.approx(
        (0.05 * 15 + 0.95 * 20) / 2
    )


def test_what_a_record_cannot_support_is_left_out_and_said():
    assessment = assessed([1, -2], [1, -1], cvar=np.array([2.0, 0]), more_tests=True)
    assert (assessment.acerbi_szekely, assessment.duration, assessment.dynamic_quantile) == (None, None, None)
    assert [notice.code for notice in assessment.warnings].count("not_applicable") == 3


@pytest.mark.parametrize(("days", "confidence"), [(1, 0.99999), (21, 0.999), (5, 0.99)])
def test_no_exception_is_green_however_short_the_record(days, confidence):
    assert traffic_light(days, 0, confidence).zone == "green"
    assert traffic_light(days, 1, confidence).zone != "green"


def test_zeros_that_stand_for_missing_forecasts_are_flagged():
    (notice,) = assessed([1, -1, -1, 0.5], [0, 0, 2, 2]).warnings
    assert (notice.code, "index 1" in notice.message) == ("suspect_value", True)
    assert assessed([0, 0, -1, 0.5], [0, 0, 2, 2]).warnings == ()


def test_a_backtest_gives_the_tests_of_its_own_series():
    returns = np.random.default_rng(3).normal(0, 0.01, 400)
    shared = {"confidence": 0.95, "more_tests": True}
    backtest = answer("/backtest", shared | {"method": "historical", "window": 100, "returns": returns})
    record = answer("/kupiec-test", shared | {name: backtest["series"][name] for name in ("pnl", "var")})
    for name in ("duration", "dynamic_quantile", "quantile_score"):
        assert backtest[name] == record[name]
    assert backtest["settings"]["more_tests"] is record["settings"]["more_tests"] is True


def test_counts_cannot_have_more_tests():
    body = {"confidence": 0.99, "observations": 250, "exceptions": 3, "more_tests": True}
    assert "`pnl`" in refusal("/kupiec-test", body, "#/more_tests")
