"""What one record says at length is not copied for every other record."""

import tracemalloc

import numpy as np
import pytest

from riskmath.credit.book.portfolio import assemble
from riskmath.errors import InputError
from schemas.credit.creditmetrics import CreditMetricsRequest
from tests.riskmath.credit.books import BBB, bonds


@pytest.fixture
def peak_mib():
    tracemalloc.start()
    yield lambda: tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()


def test_an_obligors_weights_are_not_copied_for_each_of_its_exposures(peak_mib):
    """The copies would take 110 MiB, and their differences as much again."""
    factors = [f"f{place}" for place in range(500)]
    loans = [BBB | {"id": str(row), "obligor": "acme", "factor": "f0"} for row in range(15_000)]
    loans[0] = BBB | {"obligor": "acme", "factor_weights": dict.fromkeys(factors, 1)}
    correlation = {"type": "factor", "factors": factors, "matrix": np.eye(500).tolist(), "r_squared": 0.2}
    with pytest.raises(InputError, match="another `factor`") as refused:
        assemble(CreditMetricsRequest().load(bonds(*loans, correlation=correlation)).book)
    assert refused.value.path == ("exposures", 1, "factor")
    assert peak_mib() < 60
