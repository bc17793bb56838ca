"""Books on which a simulation is apt to miss a part of the tail, each with its exact distribution.

The benchmark runs 100 seeds on each, and the tests run a few.
"""

from dataclasses import dataclass

import numpy as np

from tests.riskmath.credit.books import lattice_tail, one_factor_masses, risk, tape

CONFIDENCE = 0.999


@dataclass(frozen=True)
class AwkwardBook:
    request: dict
    var: float
    cvar: float

    def misses(self, seeds, threads=1):
        """Give, for VaR and for CVaR, how many runs lie over 3 of their stated errors from the exact figure."""
        runs = [risk(self.request, threads, seed=seed) for seed in seeds]
        return (
            sum(abs(run.var - self.var) > 3 * run.standard_errors.var + 1e-9 for run in runs),
            sum(abs(run.cvar - self.cvar) > 3 * run.standard_errors.cvar + 1e-9 for run in runs),
        )


def among_small_loans(large, pd):
    draw = np.random.default_rng(3)
    sizes = np.append(draw.integers(1, 20, 150), large)
    pds = np.append(draw.choice([0.005, 0.01, 0.02], 150), np.full(len(large), pd))
    return AwkwardBook(tape(sizes, pds, 0.2), *lattice_tail(one_factor_masses(sizes, pds, 0.2), CONFIDENCE))


def three_huge_loans():
    return among_small_loans([3000, 4000, 5000], 1e-4)


def one_huge_loan():
    return among_small_loans([20_000], 3e-5)


def independent_sectors(count=80, loans=10):
    """Their exact distribution is the convolution of one integral for each sector."""
    draw = np.random.default_rng(4)
    sizes, pds = draw.integers(1, 20, (count, loans)), draw.choice([0.0002, 0.001, 0.005], (count, 1)).repeat(loans, 1)
    masses = np.ones(1)
    for sector in range(count):
        masses = np.convolve(masses, one_factor_masses(sizes[sector], pds[sector], 0.9))
    names = [f"s{sector}" for sector in range(count)]
    request = tape(sizes.ravel(), pds.ravel(), 0)
    request["correlation"] = {"type": "factor", "factors": names, "matrix": np.eye(count).tolist(), "r_squared": 0.9}
    for row, loan in enumerate(request["exposures"]):
        loan["factor"] = names[row // loans]
    return AwkwardBook(request, *lattice_tail(masses, CONFIDENCE))


AWKWARD_BOOKS = {
    "three huge loans at 1 bp": three_huge_loans,
    "one huge loan at 0.3 bp": one_huge_loan,
    "80 independent sectors": independent_sectors,
}
