"""The factors day by day, on the way to the very scenarios that Monte Carlo VaR draws for the horizon."""

from collections.abc import Iterator

import numpy as np

from riskmath.arrays import Floats, blocks
from riskmath.market.models.monte_carlo import FactorLaw, HorizonDraws


def path_ends(law: FactorLaw, scenarios: int, seed: int, width: int) -> Iterator[HorizonDraws]:
    """Yield the paths' ends, in blocks that stay small when each path takes `width` cells to revalue."""
    for block in law.draws(scenarios, seed):
        for run in blocks(len(block.deviations), width):
            yield HorizonDraws(block.deviations[run], None if block.mixing is None else block.mixing[run])


def bridge(law: FactorLaw, ends: HorizonDraws, steps: int, normals: np.random.Generator) -> Iterator[Floats]:
    """Yield [paths, factors] of changes from today to each day's end, along a Brownian bridge.

    With r steps left, a path moves by 1 / r of the way to its end, and by a draw with (r - 1) / r of one step's
    covariance. Its steps are then independent, as if they had been drawn one after another. Under Student t a path
    keeps one mixing variable, so that every day's end has the Student t distribution of its own horizon.
    """
    deviations = np.zeros_like(ends.deviations)
    for left in range(steps, 1, -1):
        noise = normals.standard_normal((len(deviations), len(law.root))) @ law.root
        noise *= np.sqrt((left - 1) / (left * steps)) * (1 if ends.mixing is None else ends.mixing)
        deviations += (ends.deviations - deviations) / left + noise
        yield law.changes(deviations, 1 - (left - 1) / steps)
    yield law.changes(ends.deviations)
