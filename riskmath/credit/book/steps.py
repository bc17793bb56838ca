"""Losses as step functions of the obligors' asset returns.

A downgrade, a default and a default before an early maturity are all one thing here: a loss that is added when an asset
return falls below a threshold. Enumeration, simulation and contributions know nothing else of a loan.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.special import ndtri, stdtrit

from riskmath.arrays import Floats, Integers, totals
from riskmath.credit.book.exposures import HorizonValues
from riskmath.credit.book.obligors import Obligors


@dataclass(frozen=True)
class LossSteps:
    """The steps run by obligor, and within one from the highest threshold down."""

    obligor: Integers
    starts: Integers
    """Each obligor's first step, and the number of steps last."""
    threshold: Floats
    probability: Floats
    """Of an asset return below the threshold."""
    base: Floats
    """Each exposure's loss above all thresholds, which is a gain if it can be upgraded."""
    exposure_jumps: Any
    """Sparse [exposures, steps]: what each step adds to each exposure's loss."""
    default_step: Integers
    """Of each exposure, or -1 if it cannot default."""

    def __len__(self) -> int:
        return len(self.obligor)

    @cached_property
    def jumps(self) -> Floats:
        return np.asarray(self.exposure_jumps.sum(axis=0))

    @cached_property
    def is_likely(self) -> Floats:
        """1 for the steps that an obligor's median return is below, and 0 for the others."""
        return (self.probability > 0.5).astype(float)

    @cached_property
    def rarity(self) -> Floats:
        """The probability of each threshold's less likely side."""
        return np.minimum(self.probability, 1 - self.probability)

    @cached_property
    def rare_losses(self) -> Floats:
        """What an obligor loses just on each threshold's less likely side, beyond what it loses at its median."""
        running = np.append(0, np.cumsum(self.jumps))
        median = running[self.starts[:-1]] + self.by_obligor(self.jumps * self.is_likely)
        return np.asarray(np.where(self.is_likely, running[:-1], running[1:]) - median[self.obligor])

    def by_obligor(self, values: Floats) -> Floats:
        return totals(self.obligor, values, len(self.starts) - 1)

    def exposure_losses(self, below: Floats) -> Floats:
        """Give each exposure's mean loss under any distribution, from its probability of being below each step."""
        return np.asarray(self.base + self.exposure_jumps @ below)

    def book_losses(self, jumped: Floats) -> Floats:
        """Turn sums of jumps into losses. A book in which no rating changes loses 0, and not a rounding error."""
        losses = self.base.sum() + jumped
        return np.where(np.abs(losses) < 1e-13 * np.abs(self.base).sum(), 0, losses)


def loss_steps(
    batches: Sequence[tuple[Integers, HorizonValues]], obligors: Obligors, freedom: float | None
) -> LossSteps:
    """Give one step to the exposures of an obligor that share a threshold. Each batch comes with its rows."""
    count = len(obligors.of_exposure)
    base, parts = np.empty(count), []
    for rows, values in batches:
        is_sure, is_default = values.worse == 1, np.arange(values.worse.shape[1]) == values.worse.shape[1] - 1
        base[rows] = values.unchanged - values.by_state[np.arange(len(rows)), is_sure.sum(axis=1)]
        jumps = np.where(is_sure, 0, -np.diff(values.by_state))
        # A default that changes no mean value is still a step, on which a drawn recovery or a hedge may hang.
        row, state = np.nonzero((values.worse > 0) & ((jumps != 0) | is_default))
        parts.append((rows[row], values.worse[row, state], jumps[row, state], is_default[state]))
    exposure, probability, jump, is_default = (np.concatenate(column) for column in zip(*parts, strict=True))

    distinct = np.unique(probability)
    size = max(len(distinct), 1)
    keys = obligors.of_exposure[exposure] * size + (size - 1 - np.searchsorted(distinct, probability))
    keys, step = np.unique(keys, return_inverse=True)
    obligor, level = keys // size, size - 1 - keys % size
    default_step = np.full(count, -1)
    default_step[exposure[is_default]] = step[is_default]
    return LossSteps(
        obligor=obligor,
        starts=np.searchsorted(obligor, np.arange(len(obligors) + 1)),
        threshold=_thresholds(distinct, freedom)[level],
        probability=distinct[level],
        base=base,
        exposure_jumps=csr_array((jump, (exposure, step)), (count, len(keys))),
        default_step=default_step,
    )


def _thresholds(probabilities: Floats, freedom: float | None) -> Floats:
    if freedom is None:
        return np.asarray(ndtri(probabilities))
    # No scenario comes near a probability of 1e-30, and beyond it the t quantile may overflow.
    return np.where(probabilities == 1, np.inf, stdtrit(freedom, np.maximum(probabilities, 1e-30)))
