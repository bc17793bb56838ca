"""What the exact and the simulated distribution of a credit portfolio have in common."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers
from riskmath.histogram import Histogram, loss_histogram
from riskmath.sampling_error import StandardErrors, standard_errors
from riskmath.tail import worst_first

_HISTOGRAM_REACH = 4
"""Mean excesses beyond the CVaR. Of an exponential tail, that leaves out less than 1%."""


@dataclass(frozen=True)
class Hedges:
    """Payouts in default that are to be added up beside the loss, in `rows` separate sums."""

    payouts: Floats
    payout_rows: Integers
    """[exposures, frontiers]: the sum that each payout goes to, or -1."""
    rows: int

    @staticmethod
    def none(exposures: int) -> "Hedges":
        return Hedges(np.zeros(exposures), np.zeros((exposures, 0), np.int64), 0)


@dataclass(frozen=True)
class CreditTail:
    confidence: float
    var: float
    cvar: float
    standard_errors: StandardErrors | None


@dataclass(frozen=True)
class TailParts:
    """Each exposure's part of the VaR and of the CVaR."""

    var: Floats
    cvar: Floats
    cvar_by_batch: Floats | None = None
    """[batches, exposures]: `cvar` from each of equal parts of the scenarios. Their scatter gives its error."""


@dataclass(frozen=True)
class Simulated:
    """How the outcomes were drawn."""

    is_stratified: bool
    unshifted: float
    """How many of the scenarios fell as they would without importance sampling."""
    targeted: Integers
    """The obligors whose large losses were drawn on purpose."""


@dataclass(frozen=True)
class LossDistribution:
    losses: Floats
    probabilities: Floats
    payouts: Floats
    """[rows, outcomes]"""
    tail_parts: Callable[[CreditTail], TailParts]
    simulated: Simulated | None = None

    def tail(self, losses: Floats, confidence: float) -> CreditTail:
        """Measure the book's own losses, or others in the same outcomes."""
        ranking = worst_first(losses, self.probabilities)
        tail, errors = ranking.tail(confidence), None
        if self.simulated:
            weights = self.probabilities * len(losses)
            paired = self.simulated.is_stratified
            errors = standard_errors(losses, weights, ranking, confidence, paired=paired, antithetic=True)
        return CreditTail(confidence, float(tail.var), float(tail.cvar), errors)

    def histogram(self, bins: int, tail: CreditTail) -> Histogram:
        """Shifted draws reach losses so unlikely that most bins would look empty, so the last bin takes those."""
        is_shifted = self.simulated and self.simulated.is_stratified
        reach = tail.cvar + _HISTOGRAM_REACH * (tail.cvar - tail.var) if is_shifted else np.inf
        return loss_histogram(np.minimum(self.losses, reach), bins, self.probabilities)
