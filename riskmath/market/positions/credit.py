"""Credit default swaps, valued from one point of a spread curve."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from riskmath.arrays import Floats, Labels
from riskmath.cash_flows import payment_counts, periods
from riskmath.market.data.factors import Move, Use
from riskmath.market.positions.base import DatedPositions, Positions
from riskmath.market.positions.pricing import Pricing, Valuer, weighted_sums

_QUARTERLY = 4


@dataclass(frozen=True)
class DefaultSwaps(DatedPositions):
    """Worth notional (s - coupon) A to the buyer of protection, where s is the spread at maturity, and at least 0.

    A adds up (b - a) D(b) (Q(a) + Q(b)) / 2 over the quarters (a, b], with survival Q(t) = exp(-t s / (1 - recovery)).
    """

    curve: Labels
    spread_curve: Labels
    notional: Floats
    coupon: Floats
    recovery: Floats

    uses = {**Positions.uses, "curve": Use.CURVE, "spread_curve": Use.SPREAD_CURVE}

    def valuer(self, pricing: Pricing) -> Valuer:
        passed = np.minimum(pricing.years, self.maturity)
        schedule = periods(passed, self.maturity, np.full(len(self), _QUARTERLY))
        owner, start, end = map(np.concatenate, zip(*schedule, strict=True))
        spreads = pricing.spreads(self, "spread_curve", self.maturity)
        discounts = pricing.discounts(self, "curve", owner, end)
        halves = csr_array(((end - start) / 2, (owner, np.arange(len(owner)))), (len(self), len(owner)))
        opening, closing = (-pricing.remaining(times) / (1 - self.recovery[owner]) for times in (start, end))

        def value(move: Move) -> Floats:
            spread = np.maximum(spreads.each(move), 0)
            by_quarter = spread[..., owner]
            survivals = np.exp(by_quarter * opening) + np.exp(by_quarter * closing)
            annuity = weighted_sums(halves, survivals * discounts.each(move))
            return np.asarray(self.notional * ((spread - self.coupon) * annuity - self.coupon * passed))

        return value

    def require_smooth(self, pricing: Pricing, levels: Floats, reach: float) -> None:
        spread = pricing.spreads(self, "spread_curve", self.maturity).each(Move.still(levels))
        detail = "Next to a spread of 0, the swap has a kink and no gamma. Use full revaluation."
        self.refuse(np.abs(spread) < reach / 4, "spread_curve", detail)

    def terms(self) -> int:
        return 4 * int(payment_counts(self.maturity, np.full(len(self), _QUARTERLY)).sum())
