import numpy as np
import pytest
import QuantLib as ql  # noqa: N813
from scipy import stats
from scipy.integrate import quad

from riskmath.market.parametric.quadratic_form import QuadraticForm
from tests.riskmath.market.books import LINEAR, MARKET, OPTION, one_factor, returns_of
from tests.support import answer, warning_codes

PNL = np.random.default_rng(4).standard_t(8, 2000) + 0.1


def reply(confidence=0.99, **fields):
    return answer("/var", {"method": "parametric", "confidence": confidence, **fields})


def figures(confidence=0.99, **fields):
    own = reply(confidence, **fields)
    return own["var"], own["cvar"]


def tail_of(loss, confidence=0.99):
    return loss.ppf(confidence), loss.expect(lb=loss.ppf(confidence), conditional=True)


def test_normal_and_student_t_match_scipy():
    """scipy.stats quantiles and numerical tail means over ten days, to 1e-8."""
    mean, deviation = -10 * PNL.mean(), np.sqrt(10) * PNL.std(ddof=1)
    assert figures(pnl=PNL, horizon_days=10) == pytest.approx(tail_of(stats.norm(mean, deviation)), rel=1e-8)
    student = figures(pnl=PNL, horizon_days=10, distribution="student_t", degrees_of_freedom=4.5)
    assert student == pytest.approx(tail_of(stats.t(4.5, mean, deviation * np.sqrt(2.5 / 4.5))), rel=1e-8)


def test_the_covariance_and_its_two_bounds():
    returns, values = np.array([returns_of(MARKET, name) for name in ("EUR", "STOCK")]), np.array([4000, -1500])
    own, score = reply(positions=LINEAR, market=MARKET, relative=True), stats.norm.ppf(0.99)
    assert own["var"] == pytest.approx(score * np.sqrt(values @ np.cov(returns) @ values))
    assert own["undiversified_var"] == pytest.approx(score * abs(values) @ returns.std(axis=1, ddof=1))
    assert own["chebyshev_bound"] / own["var"] == pytest.approx(4.30, abs=0.005)
    weights = 0.94 ** np.arange(299, -1, -1) * 0.06 / (1 - 0.94**300)
    assert reply(positions=LINEAR, market=MARKET, covariance="ewma")["var"] == pytest.approx(
        score * np.sqrt(weights @ (values @ returns) ** 2)
    )


def test_cornish_fisher_against_its_expansion_and_its_integral():
    skewness, kurtosis = stats.skew(PNL), stats.kurtosis(PNL)

    def loss(probability):
        z = stats.norm.ppf(probability)
        z += (z**2 - 1) * skewness / 6 + (z**3 - 3 * z) * kurtosis / 24 - (2 * z**3 - 5 * z) * skewness**2 / 36
        return -PNL.mean() - z * PNL.std(ddof=1)

    own = reply(pnl=PNL, distribution="cornish_fisher")
    assert (own["var"], own["cvar"]) == pytest.approx((loss(0.01), quad(loss, 0, 0.01)[0] / 0.01), rel=1e-7)
    assert own["warnings"] == []


def test_cornish_fisher_outside_its_domain_is_flagged():
    assert warning_codes(reply(pnl=np.append(PNL, -60), distribution="cornish_fisher")) == ["cornish_fisher_domain"]


def test_an_options_delta_and_gamma_match_quantlib():
    """The two-moment formula on BlackCalculator's Greeks, to 1e-7."""
    peer = ql.BlackCalculator(ql.PlainVanillaPayoff(ql.Option.Put, 105), 100 * np.exp(0.005), 0.1, np.exp(-0.0075))
    linear, square = -40 * peer.delta(100) * 2, -40 * peer.gamma(100) * 4
    own = reply(
        positions=[OPTION | {"factor": "S", "strike": 105}], market=one_factor(), approximation="delta_gamma_normal"
    )
    assert own["var"] == pytest.approx(stats.norm.ppf(0.99) * np.sqrt(linear**2 + square**2 / 2) - square / 2, rel=1e-7)


@pytest.mark.parametrize(("delta", "gamma"), [(120, -26), (0, -26), (120, 26), (0, 26), (1, 26), (120, 0.5)])
@pytest.mark.parametrize("confidence", [0.5, 0.99, 0.9999])
def test_the_exact_quadratic_is_a_noncentral_chi_squared(delta, gamma, confidence):
    """scipy.stats.ncx2, to 1e-7 of the deviation: long and short gamma, with and without delta."""
    linear, square = 2 * delta, 2 * gamma
    shape, offset = stats.ncx2(1, (linear / (2 * square)) ** 2), linear**2 / (4 * square)

    def loss(probability):
        return offset - square * (shape.isf(probability) if gamma < 0 else shape.ppf(probability))

    position = {"id": "book", "type": "sensitivity", "factor": "S", "delta": delta, "gamma": gamma}
    own = figures(confidence, positions=[position], market=one_factor(), approximation="delta_gamma")
    expected = loss(1 - confidence), quad(lambda share: loss(share * (1 - confidence)), 0, 1)[0]
    assert own == pytest.approx(expected, abs=1e-7 * np.hypot(linear, square))


def test_quadratic_forms_of_mixed_sign_and_scale():
    """One normal integrated numerically and the other in closed form, to 1e-8."""
    draw = np.random.default_rng(8)
    for _ in range(25):
        linear, square = draw.normal(size=(2, 2)) * 10.0 ** draw.integers(-4, 1, (2, 2))
        linear, square = np.array([linear, square]) / np.sqrt(linear @ linear + 2 * square @ square)
        level = QuadraticForm(linear, square).quantile(0.01)
        inner = np.argmax(linear**2 + 2 * square**2)

        def beyond(z, b=linear[inner], a=square[inner], d=linear[1 - inner], c=square[1 - inner], level=level):
            discriminant = np.maximum(b**2 + 4 * a * (level - d * z - c * z**2), 0)
            between = np.abs(
                np.subtract(*(stats.norm.cdf((-b + side * np.sqrt(discriminant)) / (2 * a)) for side in (1, -1)))
            )
            return stats.norm.pdf(z) * (1 - between if a > 0 else between)

        grid = np.linspace(-8, 8, 200_001)
        assert np.trapezoid(beyond(grid), grid) == pytest.approx(0.01, abs=1e-8)


VERTICES = {
    "curves": {"USD": {"tenors": [0.25, 0.5], "compounding": "annual", "rates": [[0.055, 0.06]]}},
    "statistics": {
        "factors": ["USD:0.25", "USD:0.5"],
        "volatilities": [0.0006, 0.001],
        "correlation": [[1, 0.9], [0.9, 1]],
        "curve_factors": "zero_prices",
    },
}


def flow(maturity):
    return [{"id": "coupon", "type": "cash_flow", "curve": "USD", "amount": 50_000, "maturity": maturity}]


def test_mapping_keeps_the_interpolated_volatility():
    """A flow at 0.3 years has a rate of 5.6% and a volatility of 0.068%. The quadratic's root is 0.7603."""
    own, present = reply(positions=flow(0.3), market=VERTICES, cash_flow_mapping=True), 50_000 / 1.056**0.3
    assert own["var"] == pytest.approx(stats.norm.ppf(0.99) * present * 0.00068)
    split = (np.roots([0.36 + 1 - 1.08, 1.08 - 2, 1 - 0.68**2]).min() * np.array([1, -1]) + [0, 1]) * present
    assert own["undiversified_var"] == pytest.approx(stats.norm.ppf(0.99) * split @ [0.0006, 0.001])


def test_pull_to_par_sees_the_flow_at_the_horizon():
    pulled = reply(positions=flow(0.5), market=VERTICES, horizon_days=50, pull_to_par=True)
    assert pulled["var"] == pytest.approx(reply(positions=flow(0.3), market=VERTICES, horizon_days=50)["var"])
    assert reply(positions=flow(0.1), market=VERTICES, horizon_days=50, pull_to_par=True)["var"] == 0
