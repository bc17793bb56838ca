"""Parts of the VaR and the CVaR, and their sums by tag."""

import numpy as np
import pytest

from examples.make_loan_book import loan_book
from tests.riskmath.credit.books import BBB, risk, tape
from tests.support import answer, column, post

RATED = loan_book(60)
TAPE = [
    {"id": f"t{row}", "ead": 2e7, "pd": 0.001 * (1 + row), "lgd": 0.4, "factor": "energy", "r_squared": 0.3}
    | {"lgd_sd": 0.2 * (row % 2), "maturity": 0.25 * row, "tags": {"book": "tape", "region": "ab"[row % 2]}}
    for row in range(20)
]
MIXED = RATED | {
    "exposures": [*RATED["exposures"], *TAPE],
    "scenarios": 30_001,
    "repay_at_maturity": True,
    "stress": {"metals": -1.5},
    "var_contributions": True,
    "group_by": ["book", "region"],
}


def test_every_table_adds_up_to_the_book():
    reply = answer("/creditmetrics", MIXED)
    paths = [group["path"] for group in reply["groups"]]
    assert paths == [[""], ["", ""], ["tape"], ["tape", "a"], ["tape", "b"]]
    leaves = [group for group in reply["groups"] if len(group["path"]) == 2]
    for measure in ("expected_loss", "cvar", "var"):
        for rows in (
            reply["contributions"],
            reply["contributions_by_rating"],
            reply["contributions_by_factor"],
            leaves,
        ):
            assert column(rows, measure).sum() == pytest.approx(reply[measure], rel=1e-9)
        assert leaves[1][measure] == pytest.approx(column(reply["contributions"], measure)[60::2].sum())
    assert reply["contributions_by_rating"][-1]["rating"] == "unrated"


def test_the_same_bytes_on_any_number_of_threads():
    assert post("/creditmetrics", MIXED).data == post("/creditmetrics", MIXED, threads=3).data


def test_identical_loans_have_nearly_equal_contributions():
    """Within 2% of each other for the CVaR, and 5% for the VaR."""
    twins = [BBB | {"id": f"twin{row}", "notional": 5e6, "factor": "energy", "r_squared": 0.3} for row in range(5)]
    parts = risk(RATED, exposures=[*twins, *RATED["exposures"]], var_contributions=True).contributions
    assert parts.cvar[:5].max() < 1.02 * parts.cvar[:5].min()
    assert parts.var[:5].max() < 1.05 * parts.var[:5].min()


def test_contributions_scatter_as_their_standard_errors_say():
    """Over 30 seeds, the median loan's scatter lies within 25% of its stated error, and none is half again above it."""
    draw = np.random.default_rng(5)
    body = tape(draw.lognormal(size=60), draw.uniform(0.002, 0.04, 60), 0.2, scenarios=20_000, var_contributions=True)
    runs = [risk(body, seed=seed).contributions for seed in range(30)]
    stated = np.sqrt(np.mean([np.square(run.cvar_standard_error) for run in runs], axis=0))
    ratios = np.std([run.cvar for run in runs], axis=0, ddof=1) / stated
    assert np.median(ratios) == pytest.approx(1, abs=0.25)
    assert ratios.max() < 1.5


def test_an_enumerated_book_has_exact_parts_of_its_var():
    """At 99% the VaR is the larger loan's default alone."""
    parts = risk(tape([10, 3], [0.02, 0.03], 0.2), confidence=0.99, var_contributions=True).contributions
    assert (parts.var.tolist(), parts.cvar_standard_error) == (pytest.approx([10, 0]), None)
