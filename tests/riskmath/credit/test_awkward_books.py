"""Standard errors are honest where a few large loans, or many independent sectors, make the tail."""

import numpy as np
import pytest

from tests.riskmath.credit.awkward import AWKWARD_BOOKS, one_huge_loan
from tests.riskmath.credit.books import risk, tape


@pytest.mark.parametrize("name", AWKWARD_BOOKS)
def test_runs_lie_within_three_stated_errors_of_the_exact_figures(name):
    """An honest error misses 3 times in 1,000, so one of these few runs may. The benchmark makes 100 of each."""
    assert max(AWKWARD_BOOKS[name]().misses(range(6))) <= 1


def test_a_loss_that_plain_sampling_seldom_draws_is_named():
    (warning,) = risk(one_huge_loan().request, importance_sampling=False).warnings
    assert warning.code == "thin_tail"
    assert '"n150" loses 20000' in warning.message


def test_a_tail_of_a_handful_of_draws_is_flagged():
    body = tape(np.arange(1, 100), 0.02, 0.2, scenarios=3000)
    assert [warning.code for warning in risk(body, importance_sampling=False).warnings] == ["thin_tail"]
    assert risk(body).warnings == ()
