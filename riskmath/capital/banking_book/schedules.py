"""Schedules of payments, netted by bucket.

A large book has tens of millions of payments. How many of them lie beyond an edge is a matter of counting, so the sum
in each bucket has a closed form, and payments are laid out one by one only where each is split between midpoints.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskmath.arrays import Floats, Integers, blocks
from riskmath.capital.banking_book.buckets import BUCKETS, EDGES, Slotting, slotted
from riskmath.capital.rule_terms import slot
from riskmath.cash_flows import TIME_TOLERANCE, Flows, amortizing_flows, bullet_flows, payment_counts, payments_after

_CACHED_CELLS = 1 << 15
"""Cells in a working array that stays in the processor's cache."""


@dataclass(frozen=True)
class Schedules:
    """Contracts that pay a fixed coupon, and repay at maturity or in equal parts."""

    notional: Floats
    coupon: Floats
    maturity: Floats
    frequency: Integers
    amortizing: bool = False

    def runs(self) -> Iterator[tuple[slice, "Schedules"]]:
        """Cut the contracts into runs whose working arrays are small."""
        for run in blocks(len(self.notional), BUCKETS, _CACHED_CELLS):
            terms = self.notional[run], self.coupon[run], self.maturity[run], self.frequency[run]
            yield run, Schedules(*terms, self.amortizing)

    @cached_property
    def outstanding(self) -> Floats:
        """Give the share of the notional that is owed today and after each bucket, [buckets + 1, contracts]."""
        return self._to_come / self._to_come[0] if self.amortizing else np.sign(self._to_come)

    def net(self, slotting: Slotting, kept: Floats | float = 1.0) -> Floats:
        """Net interest and principal into [buckets]. `kept`, [buckets, contracts], scales what falls due in each."""
        kept = np.broadcast_to(kept, (BUCKETS, len(self.notional)))
        if slotting == "bucket":
            return np.asarray(np.einsum("kn,kn->k", self._due, kept))
        payments = self._payments
        due_in = slot(payments.time - TIME_TOLERANCE, EDGES)
        return slotted(payments.time, payments.amount * kept[due_in, payments.owner], slotting)

    @cached_property
    def _to_come(self) -> Floats:
        counts = payment_counts(self.maturity, self.frequency)
        return np.vstack([counts, payments_after(EDGES, self.maturity, self.frequency), np.zeros(len(counts))])

    @cached_property
    def _due(self) -> Floats:
        """Give [buckets, contracts], as the fall in what is still to be paid.

        With m of n payments to come, a bullet has m coupons left. Equal parts leave balances of m / n, ... 1 / n of
        the notional, which bear m (m + 1) / 2n coupons.
        """
        coupons = self.outstanding * (self._to_come + 1) / 2 if self.amortizing else self._to_come
        unpaid = self.outstanding + coupons * (self.coupon / self.frequency)
        return (unpaid[:-1] - unpaid[1:]) * self.notional

    @cached_property
    def _payments(self) -> Flows:
        lay_out = amortizing_flows if self.amortizing else bullet_flows
        return lay_out(self.notional, self.coupon, self.maturity, self.frequency)


def contractual_flows(schedules: Schedules, slotting: Slotting) -> Floats:
    """Give [buckets], where nothing is repaid early."""
    return sum((part.net(slotting) for _, part in schedules.runs()), np.zeros(BUCKETS))
