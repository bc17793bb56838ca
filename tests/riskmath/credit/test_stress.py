"""The distribution of losses, given the values of some factors."""

import numpy as np
import pytest
from scipy import stats

from tests.riskmath.credit.books import lattice_tail, one_factor_masses, risk, tape
from tests.support import refusal

SIZES, PDS = np.random.default_rng(0).integers(1, 30, 100), np.random.default_rng(1).uniform(0.001, 0.04, 100)
MATRIX = [[1, 0.6, 0.3], [0.6, 1, 0.5], [0.3, 0.5, 1]]


def homes(count=100, matrix=MATRIX, **fields):
    body = tape(SIZES[:count], PDS[:count], 0, **fields)
    body["correlation"] = {"type": "factor", "factors": ["homes", "jobs", "oil"], "matrix": matrix, "r_squared": 0.2}
    body["exposures"] = [loan | {"factor": "homes"} for loan in body["exposures"]]
    return body


@pytest.mark.parametrize("count", [2, 100], ids=["enumerated", "simulated"])
@pytest.mark.parametrize(
    ("stress", "mean", "variance"),
    [({"homes": -2}, -2, 0), ({"jobs": -3}, -1.8, 0.64), ({"jobs": -3, "oil": 1}, -1.8, 0.64), ({"oil": 0}, 0, 0.91)],
)
def test_other_factors_follow_through_their_correlation(stress, mean, variance, count):
    """The one-factor integral over the conditional normal. Given jobs, oil says nothing more of homes here."""
    masses = one_factor_masses(SIZES[:count], PDS[:count], 0.2, mean, np.sqrt(variance))
    var, cvar = lattice_tail(masses, 0.999)
    result = risk(homes(count), stress=stress)
    errors = result.standard_errors
    assert result.expected_loss == pytest.approx(masses @ np.arange(len(masses)), rel=1e-9)
    assert result.var == pytest.approx(var, abs=4 * errors.var + 1 if errors else 1e-9)
    assert result.cvar == pytest.approx(cvar, abs=4 * errors.cvar if errors else 1e-6)


def test_under_the_t_copula_the_shared_scale_stays_random():
    """The PD given the factor is a noncentral t probability (scipy.stats.nct), to 1e-7."""
    result = risk(homes(2), stress={"homes": -2}, copula="student_t", degrees_of_freedom=5)
    pds = stats.nct.cdf(stats.t.ppf(PDS[:2], 5) / np.sqrt(0.8), 5, -2 * np.sqrt(0.2 / 0.8))
    assert result.expected_loss == pytest.approx(SIZES[:2] @ pds, rel=1e-7)


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [
        (homes(stress={"home": -2}), "#/stress/home", 'Did you mean "homes"'),
        (tape([1], 0.01, 0.2, stress={"homes": -2}), "#/stress", "must be `factor`"),
        (homes(matrix=np.ones((3, 3)), stress={"homes": -2, "jobs": 1}), "#/stress/homes", "another value"),
    ],
)
def test_refusals(body, pointer, words):
    assert words in refusal("/creditmetrics", body, pointer)
