import numpy as np
import pytest
from scipy import stats

from tests.riskmath.credit.books import lattice_tail
from tests.support import answer, column, refusal, warning_codes

LOANS = [
    {"id": "a", "exposure": 300, "pd": 0.1, "pd_sd": 0.08, "sector_weights": {"x": 0.5, "y": 0.3}},
    {"id": "b", "exposure": 500, "lgd": 0.5, "pd": 0.2, "pd_sd": 0.1, "sector_weights": {"x": 1}},
    {"id": "c", "exposure": 700, "pd": 0.05, "pd_sd": 0.05, "sector_weights": {"y": 0.6}},
    {"id": "d", "exposure": 100, "pd": 0.3},
]
UNITS, RATES = np.array([3, 3, 7, 1]), np.array([0.1, 0.2 * 2.5 / 3, 0.05, 0.3])
WEIGHTS, DEVIATIONS = (
    np.array([[0.5, 1, 0, 0], [0.3, 0, 0.6, 0], [0.2, 0, 0.4, 1]]),
    np.array([0.08, 0.1 * 2.5 / 3, 0.05, 0]),
)
VARIANCES = (WEIGHTS @ DEVIATIONS / (WEIGHTS @ RATES)) ** 2 * [1, 1, 0]


def ask(exposures=LOANS, **fields):
    return answer("/creditrisk-plus", {"confidence": 0.99, "loss_unit": 100, "exposures": exposures} | fields)


def panjer(intensities, variance, size=200):
    """The textbook recursion for one sector."""
    mean = intensities.sum()
    masses = [(1 + variance * mean) ** (-1 / variance) if variance else np.exp(-mean)]
    for loss in range(1, size):
        terms = [
            rate * (variance * (loss - units) + units) * masses[loss - units]
            for rate, units in zip(intensities, UNITS, strict=True)
            if units <= loss
        ]
        masses.append(sum(terms) / (loss * (1 + variance * mean)))
    return masses


def test_sectors_and_a_specific_part_match_the_recursion():
    """Panjer's recursion by sector, convolved, to 1e-9."""
    first, second, specific = (
        panjer(weights * RATES, variance) for weights, variance in zip(WEIGHTS, VARIANCES, strict=True)
    )
    masses = np.convolve(np.convolve(first, second), specific)
    var, cvar = lattice_tail(masses, 0.99)
    reply = ask()
    assert (reply["var"], reply["cvar"], reply["expected_loss"]) == pytest.approx(
        (100 * var, 100 * cvar, 145), rel=1e-9
    )
    assert reply["standard_deviation"] == pytest.approx(
        100 * np.sqrt(masses @ (np.arange(len(masses)) - 1.45) ** 2), rel=1e-9
    )
    assert ask(interpolate=True)["var"] == pytest.approx(
        100 * np.interp(0.99, np.cumsum(masses)[: var + 1], np.arange(var + 1))
    )


def test_contributions_match_a_plain_simulation():
    """A million scenarios, within 3% of the CVaR."""
    draw = np.random.default_rng(0)
    sectors = np.column_stack(
        [*(draw.gamma(1 / variance, variance, 1_000_000) for variance in VARIANCES[:2]), np.ones(1_000_000)]
    )
    losses = 100 * UNITS * draw.poisson(sectors @ WEIGHTS * RATES)
    reply = ask(contributions=True)
    tail = losses[np.argsort(losses.sum(axis=1), kind="stable")[-10_000:]].mean(axis=0)
    assert column(reply["contributions"], "cvar") == pytest.approx(tail, abs=0.03 * reply["cvar"])
    for table in ("contributions", "contributions_by_sector"):
        assert column(reply[table], "cvar").sum() == pytest.approx(reply["cvar"], rel=1e-9)
    assert [row.get("sector") for row in reply["contributions_by_sector"]] == ["x", "y", None]


@pytest.mark.parametrize(("deviation", "peer"), [(0, stats.poisson(5000)), (0.001, stats.nbinom(2500, 1 / 3))])
def test_100_000_loans_whose_probability_of_no_loss_underflows(deviation, peer):
    """scipy.stats.poisson and nbinom, to 1e-8."""
    assert peer.pmf(0) == 0
    loans = [
        {"id": str(row), "exposure": 100, "pd": 0.05, "pd_sd": deviation, "sector_weights": {"all": 1}}
        for row in range(100_000)
    ]
    reply = ask(loans, confidence=0.9999)
    assert (reply["var"] / 100, reply["cvar"] / 100) == pytest.approx(
        lattice_tail(peer.pmf(np.arange(8000)), 0.9999), rel=1e-8
    )


def test_a_book_that_cannot_lose():
    reply = ask([{"id": "safe", "exposure": 5, "pd": 0}], contributions=True, interpolate=True)
    assert (reply["var"], reply["cvar"], reply["contributions"][0]["cvar"]) == pytest.approx((0, 0, 0), abs=1e-9)


def test_weights_over_one_are_refused():
    body = {"confidence": 0.99, "loss_unit": 1, "exposures": [LOANS[0] | {"sector_weights": {"x": 0.7, "y": 0.7}}]}
    assert "1.4" in refusal("/creditrisk-plus", body, "#/exposures/0/sector_weights")


def test_a_deviation_with_no_sector_and_a_coarse_unit_are_flagged():
    assert warning_codes(ask()) == []
    idle = ask([*LOANS[:3], LOANS[3] | {"pd_sd": 0.1}])
    assert warning_codes(idle) == warning_codes(ask(loss_unit=1000)) == ["suspect_value"]


def test_a_pd_of_one_is_a_sure_loss_that_counts_once():
    """It moves every figure by exactly its loss, which is not rounded to the unit, and leaves the sectors alone."""
    defaulted = {"id": "npl", "exposure": 1050, "lgd": 0.5, "pd": 1, "sector_weights": {"x": 0.4}}
    before, after = ask(contributions=True), ask([*LOANS, defaulted], contributions=True)
    for figure, rise in {"var": 525, "cvar": 525, "expected_loss": 525, "standard_deviation": 0}.items():
        assert after[figure] == pytest.approx(before[figure] + rise)
    assert after["contributions"] == [*before["contributions"], {"id": "npl", "expected_loss": 525, "cvar": 525}]
    by_sector = [column(reply["contributions_by_sector"], "cvar") for reply in (before, after)]
    assert by_sector[1] - by_sector[0] == pytest.approx([210, 0, 315])
    assert (after["sectors"], after["histogram"]["edges"][0], after["warnings"]) == (before["sectors"], 525, [])
    alone = ask([defaulted], interpolate=True)
    assert (alone["var"], alone["cvar"], alone["unexpected_loss"]) == pytest.approx((525, 525, 0))


@pytest.mark.parametrize(
    ("loans", "code", "words"),
    [
        ([*LOANS, LOANS[0] | {"id": "npl", "pd": 1}], "suspect_value", '"npl", has a `pd` of 1'),
        ([*LOANS, LOANS[0] | {"id": "e", "sector_weights": {"X ": 1}}], "suspect_value", "count as two"),
        ([LOANS[3] | {"pd": 0.9}], "suspect_value", "more than once"),
        ([LOANS[3] | {"id": str(row), "pd": 0.35} for row in range(40)], "looks_like_percentage", "send 0.0035"),
    ],
)
def test_slips_of_an_export_are_flagged(loans, code, words):
    (warning,) = ask(loans)["warnings"]
    assert warning["code"] == code
    assert words in warning["message"]
