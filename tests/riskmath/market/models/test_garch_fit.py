"""The GARCH fit, against the arch package on its own copy of the S&P 500, and against plain loops."""

import math

import numpy as np
import pytest
from arch import arch_model
from arch.data import sp500

from riskmath.market.garch.estimation import fit_garch, sample_of
from riskmath.market.garch.likelihood import SIZE, deviance
from riskmath.market.garch.recursion import Recursion
from tests.riskmath.market.plain import garch_variances

INDEX = sp500.load()["Adj Close"].pct_change().dropna().to_numpy()


def plain_deviance(changes, *parameters):
    variances = garch_variances(changes, *parameters)[:-1]
    return np.sum(np.log(variances) + changes**2 / variances)


def parameters_of(fit, factor=0):
    recursion = fit.recursion
    return [recursion.omega[factor], recursion.alpha[factor], recursion.gamma[factor], recursion.beta[factor]]


def arch_fit(changes, has_leverage):
    """arch wants percentages. It starts a day earlier from the same variance, which is all that differs."""
    percent = 100 * changes
    model = arch_model(percent, mean="Zero", o=int(has_leverage), rescale=False)
    result = model.fit(disp="off", backcast=percent.var(ddof=1))
    found = result.params
    parameters = [found["omega"] / 1e4, found["alpha[1]"], found.get("gamma[1]", 0), found["beta[1]"]]
    return parameters, result.forecast().variance.iloc[-1, 0] / 1e4


@pytest.mark.parametrize("has_leverage", [False, True])
@pytest.mark.parametrize("days", [slice(None), slice(1500, 2500)])
def test_the_fit_matches_arch(days, has_leverage):
    """Alpha, gamma and beta to 0.001, omega to 1%, and tomorrow's variance to 0.5%."""
    changes = INDEX[days]
    fit, (parameters, tomorrow) = fit_garch(changes[:, None], has_leverage), arch_fit(changes, has_leverage)
    assert parameters_of(fit)[1:] == pytest.approx(parameters[1:], abs=1e-3)
    assert parameters_of(fit)[0] == pytest.approx(parameters[0], rel=1e-2)
    assert fit.recursion.variances(changes[:, None])[-1, 0] == pytest.approx(tomorrow, rel=5e-3)
    assert not fit.at_bound.any()


@pytest.mark.parametrize("seed", range(12))
def test_arch_finds_no_much_likelier_fit_of_a_short_or_unclustered_history(seed):
    """Without clustering the likelihood has several low peaks. They may differ by 0.2, where 3.84 is significant."""
    random, has_leverage = np.random.default_rng(seed), seed % 2 == 0
    changes = INDEX[400 * seed :][:250] if seed % 3 else 0.01 * random.standard_t(4, 500)
    found = plain_deviance(changes, *parameters_of(fit_garch(changes[:, None], has_leverage)))
    assert found <= plain_deviance(changes, *arch_fit(changes, has_leverage)[0]) + (1e-4 if seed % 3 else 0.2)


def test_the_compiled_deviance_and_its_slopes_match_a_plain_loop():
    """The deviance to 1e-12, and its first and second derivatives to central differences."""
    changes, point = 100 * INDEX[:300], np.array([0.1, 0.02, 0.08, 0.85, 0.05])
    sample = sample_of(changes, changes.var(ddof=1), has_leverage=True)

    def at(place):
        slopes = np.zeros((SIZE, SIZE + 1))
        return deviance(sample, place, slopes), slopes

    value, slopes = at(point)
    assert value == pytest.approx(plain_deviance(changes, 0.1, 0.04, 0.12, 0.85), rel=1e-12)
    for row, step in enumerate(1e-6 * np.eye(SIZE)):
        (above, slopes_above), (below, slopes_below) = at(point + step), at(point - step)
        assert slopes[row, SIZE] == pytest.approx((above - below) / 2e-6, rel=1e-6)
        assert slopes[row, :SIZE] == pytest.approx((slopes_above - slopes_below)[:, SIZE] / 2e-6, rel=1e-6)


def test_the_recursion_matches_a_plain_loop():
    changes, parameters = INDEX[:400].reshape(2, -1).T, np.array([[1e-6, 0.05, 0.1, 0.85], [0, 0.06, 0, 0.94]])
    expected = np.transpose([garch_variances(changes[:, factor], *parameters[factor]) for factor in range(2)])
    assert Recursion(*parameters.T).variances(changes) == pytest.approx(expected, rel=1e-12)


def test_paths_match_a_plain_loop():
    """A price's returns compound and stop at -100%, and a rate's differences add up."""
    random = np.random.default_rng(1)
    parameters, tomorrow = np.array([[0.01, 0.1, 0.2, 0.7], [0.02, 0.2, 0, 0.6]]), np.array([0.2, 0.5])
    residuals, days = random.standard_normal((30, 2)), random.integers(30, size=(50, 6))
    totals = Recursion(*parameters.T).paths(residuals, tomorrow, days, np.array([True, False]))
    for factor, (omega, alpha, gamma, beta) in enumerate(parameters):
        for path, total in zip(days, totals[:, factor], strict=True):
            variance, changes = tomorrow[factor], []
            for day in path:
                changes.append(max(residuals[day, factor] * math.sqrt(variance), -math.inf if factor else -1))
                variance = omega + (alpha + gamma * (changes[-1] < 0)) * changes[-1] ** 2 + beta * variance
            assert total == pytest.approx(sum(changes) if factor else np.prod(np.add(changes, 1)) - 1, abs=1e-12)
    assert totals[:, 0].min() == pytest.approx(-1)


@pytest.mark.parametrize("unit", [1e-8, 1e12])
def test_the_fit_does_not_depend_on_the_unit(unit):
    fit = fit_garch(INDEX[:1000, None] * [1, unit], has_leverage=True)
    assert np.divide(parameters_of(fit, 1), [unit**2, 1, 1, 1]) == pytest.approx(parameters_of(fit), rel=1e-5)


def test_leverage_changes_sides_with_the_sign_of_the_changes():
    fit = fit_garch(INDEX[:1000, None] * [1, -1], has_leverage=True)
    omega, alpha, gamma, beta = parameters_of(fit)
    assert parameters_of(fit, 1) == pytest.approx([omega, alpha + gamma, -gamma, beta], rel=1e-5)


def test_a_variance_that_keeps_growing_is_held_at_a_persistence_of_one():
    changes = np.random.default_rng(2).standard_normal(500) * np.exp(np.arange(500) / 80)
    fit = fit_garch(changes[:, None], has_leverage=False)
    assert (fit.recursion.persistence[0], fit.at_bound[0]) == (pytest.approx(1, abs=1e-15), True)


def test_a_factor_that_never_varies_has_a_constant_variance():
    changes = np.tile([0, 0.01], (50, 1))
    fit = fit_garch(changes, has_leverage=True)
    assert fit.recursion.variances(changes) == pytest.approx(np.tile([0, 1e-4], (51, 1)))
    assert not fit.at_bound.any()
