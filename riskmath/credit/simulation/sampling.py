"""Which scenarios are drawn: plainly, or stratified and shifted along directions among the shocks."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from riskmath.arrays import Floats, Integers
from riskmath.random import Purpose, Singles, uniforms


@dataclass(frozen=True)
class Mixture:
    """Standard normals, each moved by its shift along one of a set of directions."""

    directions: Integers
    shifts: Floats
    shares: Floats

    @property
    def unshifted_share(self) -> float:
        return float(self.shares[self.shifts == 0].sum())

    def density_ratios(self, projections: Floats | Singles) -> Floats:
        """Give [components, scenarios]: each one's density over the true one, from [directions, scenarios]."""
        shifts = self.shifts[:, None]
        return np.asarray(np.exp(shifts * (projections[self.directions] - shifts / 2)))

    def weights(self, projections: Floats | Singles) -> Floats:
        """Give each scenario's likelihood ratio."""
        return np.asarray(1 / (self.shares @ self.density_ratios(projections)))


UNSHIFTED = Mixture(np.zeros(1, np.int64), np.zeros(1), np.ones(1))


@dataclass(frozen=True)
class Sample:
    purpose: Purpose
    directions: Floats
    """[directions, shocks] of unit vectors, or one of zeros if nothing is changed."""
    mixture: Mixture
    chosen: Integers
    """Each scenario's direction."""
    along: Floats
    """Each scenario's component along its direction."""

    @property
    def is_stratified(self) -> bool:
        return bool(self.directions.any())


def plain_sample(shocks: int, count: int) -> Sample:
    return Sample(Purpose.SCENARIO, np.zeros((1, shocks)), UNSHIFTED, np.zeros(count, np.int64), np.zeros(count))


def shifted_sample(directions: Floats, mixture: Mixture, count: int, seed: int, purpose: Purpose) -> Sample:
    """Cut each component, along its direction, into equal strata of two antithetic pairs of scenarios.

    Two pairs a stratum is the finest cut that still lets the variance be estimated without bias. A pair has one
    scenario in each half of its stratum. The last component takes the scenarios that rounding leaves over.
    """
    counts = 4 * (mixture.shares * count / 4).astype(np.int64)
    counts[-1] += count - counts.sum()
    sizes = np.repeat(counts, counts)
    place = np.arange(count) - np.repeat(np.cumsum(counts) - counts, counts)
    start, jitter = place & ~3, uniforms(seed, Purpose.STRATUM, 2 * np.arange(count) + (purpose == Purpose.PILOT))
    within = np.where(sizes - start >= 4, 2 * (place % 2 + jitter), (sizes - start) * jitter)
    scores, used = ndtri((start + within) / sizes), counts > 0
    drawn = Mixture(mixture.directions[used], mixture.shifts[used], counts[used] / count)
    return Sample(
        purpose, directions, drawn, np.repeat(mixture.directions, counts), np.repeat(mixture.shifts, counts) + scores
    )
