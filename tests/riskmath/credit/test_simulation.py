import numpy as np
import pytest
from scipy import stats

from examples.make_loan_book import loan_book
from riskmath.credit.book.portfolio import assemble
from riskmath.credit.creditmetrics import credit_risk
from riskmath.credit.outcomes import Hedges
from riskmath.credit.simulation.simulator import Simulation, simulate_outcomes
from schemas.credit.creditmetrics import CreditMetricsRequest
from tests.riskmath.credit.books import BBB, MATRIX, SINGLE_A, bonds, lattice_tail, pool, pool_masses, with_seed
from tests.riskmath.test_random import normals
from tests.support import answer, column, post

both_ways = pytest.mark.parametrize("importance_sampling", [True, False])
BOOK = loan_book(150) | {"scenarios": 20_000}
STUDENT = {"copula": "student_t", "degrees_of_freedom": 5}


def ask(body, **fields):
    return answer("/creditmetrics", body | fields)


def values_by_rating(body):
    book = CreditMetricsRequest().load(body).book
    portfolio = assemble(book)
    valued = (batch.horizon_values(portfolio.revaluation, portfolio.rating[batch.rows]) for batch in book.exposures)
    return book.exposures.join(values.by_state for values in valued)


def assert_within_error(reply, var, cvar, slack=1e-9):
    assert reply["var"] == pytest.approx(var, abs=4 * reply["standard_errors"]["var"] + slack)
    assert reply["cvar"] == pytest.approx(cvar, abs=4 * reply["standard_errors"]["cvar"] + 1e-9)


@pytest.mark.parametrize("ratings", [2, 8, 9, 20])
def test_the_kernel_matches_plain_numpy_on_the_same_draws(ratings):
    """Scenario by scenario, to 1e-9, but for the 1 in 1,000 in which single precision may tip a rating."""
    draw = np.random.default_rng(ratings)
    matrix, values = draw.dirichlet(np.ones(ratings), ratings - 1), draw.normal(size=(30, ratings))
    today = draw.integers(ratings - 1, size=30)
    loans = [
        {"id": f"n{row:02}", "type": "values", "rating": f"r{today[row]}", "values": values[row].tolist()}
        for row in range(30)
    ]
    body = pool(
        [],
        0.1,
        0,
        exposures=loans,
        ratings=[f"r{place}" for place in range(ratings)],
        transition_matrix=matrix.tolist(),
    )
    portfolio = assemble(CreditMetricsRequest().load(body).book)
    losses = simulate_outcomes(portfolio, Hedges.none(30), Simulation(3000, 1, False), 0.99, 1).losses

    worse = np.cumsum(matrix[today, ::-1], axis=1)[:, :-1]
    noise = normals(30, 3000)
    noise[:, 1::2] = -noise[:, ::2]
    states = (stats.norm.cdf(noise)[:, :, None] < worse[:, None]).sum(axis=2)
    plain = (values[np.arange(30), today, None] - np.take_along_axis(values, states, axis=1)).sum(axis=0)
    assert np.isclose(losses, plain, atol=1e-9).mean() >= 0.999


@both_ways
def test_a_book_of_sectors_matches_a_plain_numpy_simulation(importance_sampling):
    """NumPy's own generator, within 4 standard errors of the difference."""
    draw, count = np.random.default_rng(1), 100_000
    book = loan_book(40) | {"confidence": 0.99, "scenarios": count}
    values = values_by_rating(book)
    sectors = draw.multivariate_normal(np.zeros(15), book["correlation"]["matrix"], count)
    losses = np.zeros(count)
    for loan, by_rating in zip(book["exposures"], values, strict=True):
        rating, systematic = (
            book["ratings"].index(loan["rating"]),
            sectors[:, book["correlation"]["factors"].index(loan["factor"])],
        )
        assets = np.sqrt(loan["r_squared"]) * systematic + np.sqrt(1 - loan["r_squared"]) * draw.normal(size=count)
        worse = np.cumsum(MATRIX[rating][::-1])[:-1] / sum(MATRIX[rating])
        losses += by_rating[rating] - by_rating[7 - np.searchsorted(worse, stats.norm.cdf(assets))]
    reply, worst = ask(book, importance_sampling=importance_sampling), np.sort(losses)[-1000:]
    error = np.hypot(np.maximum(losses - worst[0], 0).std() / 0.01 / np.sqrt(count), reply["standard_errors"]["cvar"])
    assert reply["cvar"] == pytest.approx(worst.mean(), abs=4 * error)
    assert reply["standard_deviation"] == pytest.approx(losses.std(), rel=0.03)


@both_ways
@pytest.mark.parametrize("copula", [{}, STUDENT], ids=["gaussian", "t"])
def test_every_figure_converges_to_the_enumeration(importance_sampling, copula):
    body = bonds(BBB | {"rating": "B"}, SINGLE_A | {"rating": "BB"}, contributions=True, histogram_bins=8, **copula)
    exact, simulated = (
        ask(body),
        ask(body, method="monte_carlo", scenarios=1_000_000, importance_sampling=importance_sampling),
    )
    assert_within_error(simulated, exact["var"], exact["cvar"])
    assert simulated["standard_deviation"] == pytest.approx(exact["standard_deviation"], rel=0.01)
    assert column(simulated["contributions"], "cvar") == pytest.approx(column(exact["contributions"], "cvar"), rel=0.03)


@both_ways
@pytest.mark.parametrize("copula", [{}, STUDENT], ids=["gaussian", "t"])
def test_a_pool_of_equal_loans_matches_the_one_factor_integral(importance_sampling, copula):
    masses = pool_masses(200, 0.01, 0.2, copula.get("degrees_of_freedom"))
    reply = ask(pool([1] * 200, 0.01, 0.2), scenarios=200_000, importance_sampling=importance_sampling, **copula)
    assert_within_error(reply, *lattice_tail(masses, 0.999), slack=1)
    assert reply["standard_deviation"] == pytest.approx(np.sqrt(masses @ (np.arange(201) - 2) ** 2), rel=0.03)
    edges, probabilities = reply["histogram"].values()
    assert probabilities == pytest.approx(
        np.histogram(np.arange(201).clip(max=edges[-1]), edges, weights=masses)[0], abs=0.004
    )


def test_a_large_pool_nears_the_vasicek_limit():
    """Within 1%."""
    limit = stats.norm.cdf((stats.norm.ppf(0.02) + np.sqrt(0.15) * stats.norm.ppf(0.999)) / np.sqrt(0.85))
    assert ask(pool([1] * 10_000, 0.02, 0.15), scenarios=10_000)["var"] / 10_000 == pytest.approx(limit, rel=0.01)


def test_a_default_probability_of_one_in_a_million_is_resolved():
    """Of 1e9 draws about 1,000 default, so the rate is known to 3%; it is held to 4 times that."""
    reply = ask(pool([1] * 1000, 1e-6, 0), scenarios=1_000_000, confidence=0.9)
    assert reply["cvar"] * 0.1 / 1000 == pytest.approx(1e-6, rel=0.13)


@pytest.mark.parametrize(("mean", "deviation"), [(0.5113, 0.2545), (0.4, 0.005), (0.3, 0.42)])
def test_recovery_is_beta_distributed(mean, deviation):
    """scipy.stats.beta, within 4 standard errors and 0.001 of the notional."""
    concentration = mean * (1 - mean) / deviation**2 - 1
    recovery = stats.beta(mean * concentration, (1 - mean) * concentration)
    reply = ask(
        bonds(BBB | {"rating": "D", "recovery": mean, "recovery_sd": deviation}), confidence=0.6, scenarios=400_000
    )
    assert reply["var"] == pytest.approx(
        100 * (mean - recovery.ppf(0.4)), abs=4 * reply["standard_errors"]["var"] + 0.1
    )
    assert reply["standard_deviation"] == pytest.approx(100 * deviation, rel=0.005)


@both_ways
@pytest.mark.parametrize("confidence", [0.95, 0.995])
def test_figures_scatter_as_their_standard_errors_say(importance_sampling, confidence):
    """Over 120 seeds, whose own noise is 6.5%, the scatter lies within 25% of the stated errors.

    This book has a gap in its losses just below the 95% VaR, and a run that lands next to it states a larger error
    than most. So the scatter may lie anywhere from the errors' median to their root mean square.
    """
    book = loan_book(60) | {"confidence": confidence, "scenarios": 10_000, "importance_sampling": importance_sampling}
    question = CreditMetricsRequest().load(book)
    runs = [credit_risk(with_seed(question, seed), 1) for seed in range(120)]
    figures = np.array([(run.var, run.cvar) for run in runs])
    errors = np.array([(run.standard_errors.var, run.standard_errors.cvar) for run in runs])
    assert (figures.std(axis=0) > 0.75 * np.median(errors, axis=0)).all()
    assert (figures.std(axis=0) < 1.25 * np.sqrt(np.square(errors).mean(axis=0))).all()


def test_errors_stay_honest_when_a_safe_sector_has_a_tail_of_its_own():
    """Two independent sectors, whose exact distribution is the convolution of their one-factor integrals.

    Shifting toward the risky sector alone put a third of the runs beyond 3 errors. Of 30, none is beyond 4.
    """
    loans = [
        {"id": f"{rating}{row}", "type": "values", "rating": rating, "factor": rating, "values": [1, 1, 0]}
        for rating, count in [("A", 300), ("B", 100)]
        for row in range(count)
    ]
    body = {
        "confidence": 0.9997,
        "scenarios": 40_000,
        "ratings": ["A", "B", "D"],
        "transition_matrix": [[0.9995, 0, 0.0005], [0, 0.98, 0.02]],
        "correlation": {"type": "factor", "factors": ["A", "B"], "matrix": np.eye(2), "r_squared": 0.5},
        "exposures": loans,
    }
    _, exact = lattice_tail(np.convolve(pool_masses(300, 0.0005, 0.5), pool_masses(100, 0.02, 0.5)), 0.9997)
    replies = [ask(body, seed=seed) for seed in range(30)]
    errors = np.array([reply["standard_errors"]["cvar"] for reply in replies])
    assert np.abs((column(replies, "cvar") - exact) / errors).max() < 4
    assert errors.max() < ask(body, importance_sampling=False)["standard_errors"]["cvar"] / 5


SIZES = np.random.default_rng(0).lognormal(size=200)
WHALE = BOOK | {"exposures": [*BOOK["exposures"], BBB | {"factor": "energy", "r_squared": 0, "notional": 2e9}]}


@pytest.mark.parametrize(
    ("body", "least_gain"),
    [
        pytest.param(BOOK, 50, id="99.9%"),
        pytest.param(BOOK | {"confidence": 0.9999, "scenarios": 100_000}, 100, id="99.99%"),
        pytest.param(BOOK | STUDENT, 30, id="t copula"),
        pytest.param(BOOK | {"confidence": 0.95}, 2, id="95%"),
        pytest.param(pool(-SIZES, 0.5, 0.1), 10, id="all short"),
        pytest.param(pool(SIZES * np.resize([1, -1], 200), 0.05, 0.3), 0.9, id="long and short"),
        pytest.param(pool(SIZES, 0.05, 0), 1, id="no correlation"),
        pytest.param(pool(SIZES, 0.05, 0.001), 0.8, id="almost none"),
        pytest.param(WHALE | {"scenarios": 100_000}, 0.7, id="one loan drives the tail"),
    ],
)
def test_importance_sampling_helps_or_does_no_harm(body, least_gain):
    """The ratio of CVaR's stated variances, each a mean over 6 seeds. Below 1, the bound allows for their noise."""
    plain, sampled = (
        np.mean([ask(body, seed=seed, importance_sampling=on)["standard_errors"]["cvar"] ** 2 for seed in range(6)])
        for on in (False, True)
    )
    assert plain / sampled >= least_gain


UNCERTAIN = BOOK | STUDENT | {"contributions": True, "scenarios": 100_000}
UNCERTAIN["exposures"] = [loan | {"recovery_sd": 0.2} for loan in BOOK["exposures"]]


def test_contributions_add_up_by_exposure_rating_and_factor():
    reply = ask(UNCERTAIN)
    for table in ("contributions", "contributions_by_rating", "contributions_by_factor"):
        for measure in ("expected_loss", "cvar"):
            assert column(reply[table], measure).sum() == pytest.approx(reply[measure], rel=1e-10)


def test_the_same_bytes_on_any_number_of_threads():
    assert post("/creditmetrics", UNCERTAIN).data == post("/creditmetrics", UNCERTAIN, threads=3).data


def test_the_order_of_the_exposures_does_not_matter():
    forwards, backwards = ask(UNCERTAIN), ask(UNCERTAIN, exposures=UNCERTAIN["exposures"][::-1])
    assert column(backwards["contributions"], "cvar")[::-1] == pytest.approx(column(forwards["contributions"], "cvar"))
