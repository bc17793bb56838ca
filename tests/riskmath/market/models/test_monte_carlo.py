import numpy as np
import pytest
from scipy import stats

from tests.riskmath.market.books import one_factor
from tests.support import answer, column, post

HOLDING = {
    "method": "monte_carlo",
    "confidence": 0.99,
    "positions": [{"id": "x", "type": "linear", "factor": "S", "value": 100}],
    "market": one_factor(0.05),
}


def assert_within_error(reply, var, cvar):
    assert reply["var"] == pytest.approx(var, abs=3.5 * reply["standard_errors"]["var"])
    assert reply["cvar"] == pytest.approx(cvar, abs=3.5 * reply["standard_errors"]["cvar"])


def test_a_price_is_lognormal():
    """The closed form over four days, within 3.5 standard errors."""
    score = stats.norm.ppf(0.01)
    expected = 100 * (1 - np.exp(0.1 * score)), 100 * (1 - np.exp(0.005) * stats.norm.cdf(score - 0.1) / 0.01)
    assert_within_error(answer("/var", HOLDING | {"horizon_days": 4, "scenarios": 400_000}), *expected)


def test_under_student_t_a_price_moves_by_a_simple_return_down_to_zero():
    student, loss = (
        HOLDING | {"distribution": "student_t", "degrees_of_freedom": 6},
        stats.t(6, scale=5 * np.sqrt(4 / 6)),
    )
    assert_within_error(answer("/var", student), loss.ppf(0.99), loss.expect(lb=loss.ppf(0.99), conditional=True))
    assert answer("/var", student | {"horizon_days": 400})["cvar"] == 100


def test_more_factors_than_days():
    vectors = np.random.default_rng(0).normal(size=(40, 6))
    body = {
        "confidence": 0.99,
        "positions": [{"id": f"desk-{row}", "type": "pnl", "pnl": pnl} for row, pnl in enumerate(vectors)],
    }
    exact = answer("/var", body | {"method": "parametric"})
    assert exact["var"] == pytest.approx(
        stats.norm.ppf(0.99) * vectors.sum(axis=0).std(ddof=1) - vectors.sum(axis=0).mean()
    )
    assert_within_error(answer("/var", body | {"method": "monte_carlo"}), exact["var"], exact["cvar"])


@pytest.mark.parametrize("fields", [{}, {"relative": True, "confidence": 0.7}])
def test_figures_scatter_as_their_standard_errors_say(fields):
    """Over 200 seeds, whose own noise is 5%, the ratio lies within 20% of 1."""
    replies = [answer("/var", HOLDING | fields | {"scenarios": 5000, "seed": seed}) for seed in range(200)]
    for measure in ("var", "cvar"):
        stated = np.sqrt(np.mean([reply["standard_errors"][measure] ** 2 for reply in replies]))
        assert column(replies, measure).std() / stated == pytest.approx(1, abs=0.2)


def test_the_seed_decides_the_bytes():
    assert post("/var", HOLDING).data == post("/var", HOLDING | {"seed": 1}).data
    assert answer("/var", HOLDING)["var"] != answer("/var", HOLDING | {"seed": 2})["var"]
