import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from tests.riskmath.market.books import LINEAR, MARKET, returns_of
from tests.support import answer, refusal, warning_codes

PNL = stats.skewnorm(-3).rvs(800, random_state=1) * np.random.default_rng(2).lognormal(0, 0.3, 800)
NORMAL = stats.norm(PNL.mean(), PNL.std(ddof=1))


@pytest.fixture(scope="module")
def reply():
    return answer("/var/diagnostics", {"confidence": 0.99, "pnl": PNL, "loss": 2.5})


def test_the_tests_of_normality_match_scipy(reply):
    """scipy.stats.kstest and jarque_bera, to 1e-9."""
    for name, peer in [("kolmogorov_smirnov", stats.kstest(PNL, NORMAL.cdf)), ("jarque_bera", stats.jarque_bera(PNL))]:
        assert (reply[name]["statistic"], reply[name]["p_value"]) == pytest.approx(
            (peer.statistic, peer.pvalue), rel=1e-9
        )
    assert reply["moments"]["skewness"] == pytest.approx(stats.skew(PNL))
    assert warning_codes(reply) == ["fitted_parameters"]


def test_sensitivities_are_the_slopes_that_they_name(reply):
    assert reply["var_sensitivity"] == pytest.approx((NORMAL.ppf(0.010001) - NORMAL.ppf(0.009999)) / 2e-6)
    expected = {
        "probability": NORMAL.cdf(-2.5),
        "empirical_probability": (PNL < -2.5).mean(),
        "sensitivity": NORMAL.pdf(-2.5),
    }
    assert reply["loss_probability"] == pytest.approx(expected)


def test_the_beta_distortion_has_the_samples_moments(reply):
    fitted, probabilities = stats.beta(reply["distortion"]["alpha"], reply["distortion"]["beta"]), NORMAL.cdf(PNL)
    assert (fitted.mean(), fitted.var()) == pytest.approx((probabilities.mean(), probabilities.var(ddof=1)))


@pytest.mark.parametrize(
    ("name", "inverse"),
    [
        ("distortion", lambda u, own: stats.beta.ppf(u, own["alpha"], own["beta"])),
        ("power_distortion", lambda u, own: u ** (1 / own["parameter"])),
        ("wang_distortion", lambda u, own: stats.norm.cdf(stats.norm.ppf(u) - own["parameter"])),
        ("gini_distortion", lambda u, own: 2 * u / (1 + (a := own["parameter"]) + np.sqrt((1 + a) ** 2 - 4 * a * u))),
    ],
)
def test_corrected_figures_against_the_inverse_distortion(reply, name, inverse):
    """The quantile F^-1(G^-1(u)) and its integral, to 1e-7."""
    own = reply[name]

    def loss(probability):
        return -NORMAL.ppf(inverse(probability, own))

    assert (own["var"], own["cvar"]) == pytest.approx((loss(0.01), quad(loss, 0, 0.01)[0] / 0.01), rel=1e-7)
    assert quad(inverse, 0, 1, args=(own,))[0] == pytest.approx(NORMAL.cdf(PNL).mean())


def test_factor_correlations_match_scipy():
    peer = stats.pearsonr(*(returns_of(MARKET, name)[-20:] for name in ("EUR", "STOCK")))
    (pair,) = answer("/var/diagnostics", {"confidence": 0.99, "positions": LINEAR, "market": MARKET, "window": 20})[
        "factor_correlations"
    ]
    assert (pair["first"], pair["second"]) == ("EUR", "STOCK")
    assert (pair["correlation"], pair["p_value"]) == pytest.approx((peer.statistic, peer.pvalue))


@pytest.mark.parametrize("pnl", [[1] * 20, [1, 2, 3], [1e-300, 0] * 10])
def test_a_series_with_nothing_to_test_is_refused(pnl):
    assert refusal("/var/diagnostics", {"confidence": 0.99, "pnl": pnl}, "#/pnl")
