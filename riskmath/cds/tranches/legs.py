"""A tranche's legs, with defaults in the middle of each period (Hull, Options, Futures, and Other Derivatives)."""

from dataclasses import dataclass, field

import numpy as np

from riskmath.arrays import Floats
from riskmath.cds.contract import Contract, SwapLegs
from riskmath.cds.tranches.pool import Pool


@dataclass(frozen=True)
class Tranche:
    attachment: float
    detachment: float
    contract_spread: float = 0.0
    upfront: float | None = None
    """The market's, at `contract_spread`."""
    attachment_correlation: float | None = None
    detachment_correlation: float | None = None

    @property
    def width(self) -> float:
        return self.detachment - self.attachment


@dataclass(frozen=True)
class TrancheLegs(SwapLegs):
    expected_loss: float


def tranche_legs(contract: Contract, lost: Floats) -> TrancheLegs:
    """Value the legs from the share of the tranche that is expected to be lost by each premium date.

    With E = 1 - lost, over periods (a, b]: protection is the sum of (E(a) - E(b)) D((a + b) / 2). The annuity is the
    sum of (b - a) E(b) D(b), and half a period's premium on each loss.
    """
    dates = contract.premium_times
    lengths = np.diff(dates, prepend=0)
    payoffs = np.diff(lost, prepend=0) * contract.discount.discount(dates - lengths / 2)
    annuity = lengths @ ((1 - lost) * contract.discount.discount(dates) + payoffs / 2)
    return TrancheLegs(float(payoffs.sum()), float(annuity), float(lost[-1]))


@dataclass(frozen=True)
class TranchePricer:
    """Prices any tranche between two of `edges`. One recursion a correlation serves them all, and is kept."""

    contract: Contract
    pool: Pool
    edges: Floats
    """Increasing."""
    threads: int = 1
    _known: dict[float, Floats] = field(default_factory=dict)

    def legs(self, tranche: Tranche, correlation: float) -> TrancheLegs:
        # Rounding can leave a safe tranche's loss just below 0, or a doomed one's just above 1.
        return tranche_legs(self.contract, np.clip(self._lost(tranche, correlation, correlation), 0, 1))

    def base_legs(self, tranche: Tranche, lower: float, upper: float) -> TrancheLegs:
        """Price [0, detachment] and [0, attachment] each at its own correlation, and subtract in money."""
        return tranche_legs(self.contract, self._lost(tranche, lower, upper))

    def _lost(self, tranche: Tranche, lower: float, upper: float) -> Floats:
        below = self._capped(tranche.attachment, lower) if tranche.attachment else 0.0
        return (self._capped(tranche.detachment, upper) - below) / tranche.width

    def _capped(self, edge: float, correlation: float) -> Floats:
        if correlation not in self._known:
            self._known[correlation] = self.pool.capped_losses(self.edges, correlation, self.threads)
        return self._known[correlation][:, np.searchsorted(self.edges, edge)]
