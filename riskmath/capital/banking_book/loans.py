"""Loans and bonds at a fixed rate, and their prepayment."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from riskmath.arrays import Floats, Integers
from riskmath.capital.banking_book.buckets import BUCKETS, LENGTHS, Slotting
from riskmath.capital.banking_book.positions import Assumptions, BankPositions, row_notices
from riskmath.capital.banking_book.rules import SCENARIOS
from riskmath.capital.banking_book.schedules import Schedules
from riskmath.notices import Notices


@dataclass(frozen=True)
class FixedRateLoans(BankPositions):
    amortizing: ClassVar[bool] = False
    notional: Floats
    coupon: Floats
    maturity: Floats
    frequency: Integers
    prepayment_rate: Floats

    def balances(self) -> Floats:
        return self.notional

    def check(self, assumptions: Assumptions) -> Notices:
        message = "a liability has a `prepayment_rate`, which models borrowers. A loan to a customer is positive."
        return row_notices(self, (self.notional < 0) & (self.prepayment_rate > 0), message)

    def flows(self, assumptions: Assumptions) -> Floats:
        """A scenario prepays at CPR = min(1, g CPR0), where g is its multiplier (SRP31.119)."""
        schedules = Schedules(self.notional, self.coupon, self.maturity, self.frequency, self.amortizing)
        by_multiplier = {scenario.prepayment: np.zeros(BUCKETS) for scenario in SCENARIOS.values()}
        for run, loans in schedules.runs():
            for multiplier, flows in by_multiplier.items():
                yearly_rate = np.minimum(multiplier * self.prepayment_rate[run], 1)
                flows += flows_with_prepayment(loans, yearly_rate, assumptions.slotting)
        return np.array([by_multiplier[scenario.prepayment] for scenario in SCENARIOS.values()])


@dataclass(frozen=True)
class InstalmentLoans(FixedRateLoans):
    amortizing: ClassVar[bool] = True


def flows_with_prepayment(loans: Schedules, yearly_rate: Floats, slotting: Slotting) -> Floats:
    """Give [buckets], by SRP31.121 with the bucket lengths of Delegated Regulation 2024/857, Article 9.

    Let N(k) be the scheduled balance after bucket k, and S(k) the share of the loan not yet prepaid. The bucket has
    S(k-1) times its scheduled payments, and prepays S(k-1) min(CPR x length x N(k-1), N(k)).
    """
    if not yearly_rate.any():
        return loans.net(slotting)
    kept, prepaid = np.ones_like(loans.outstanding), np.zeros(BUCKETS)
    for bucket, length in enumerate(LENGTHS):
        before, after = loans.outstanding[bucket], loans.outstanding[bucket + 1]
        early = kept[bucket] * np.minimum(yearly_rate * length * before, after)
        prepaid[bucket] = early @ loans.notional
        kept[bucket + 1] = kept[bucket] - early / np.where(after > 0, after, 1)
    return loans.net(slotting, kept[:-1]) + prepaid
