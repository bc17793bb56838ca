"""Positions with a floating rate, which reprice in full at their next reset."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers, or_else
from riskmath.capital.banking_book.buckets import BUCKETS, slotted
from riskmath.capital.banking_book.positions import Assumptions, BankPositions, refuse_after_maturity, row_notices
from riskmath.capital.banking_book.schedules import Schedules, contractual_flows
from riskmath.cash_flows import TIME_TOLERANCE, periods
from riskmath.notices import Notices

_LATEST_RESET = 1.5
"""In floating periods. A first period may be long, but hardly longer."""


@dataclass(frozen=True)
class Floaters(BankPositions):
    notional: Floats
    maturity: Floats
    next_reset: Floats
    floating_rate: Floats
    floating_frequency: Integers
    margin: Floats

    def balances(self) -> Floats:
        return self.notional

    def check(self, assumptions: Assumptions) -> Notices:
        refuse_after_maturity(self, "next_reset", self.next_reset, self.maturity)
        message = (
            f"`next_reset` is over {_LATEST_RESET:g} floating periods away, but only one period's interest is counted "
            "until then. Check `floating_frequency`."
        )
        return row_notices(self, self.next_reset * self.floating_frequency > _LATEST_RESET, message)

    def flows(self, assumptions: Assumptions) -> Floats:
        """The principal and the coupon that is already fixed fall at the reset. The margin runs on to maturity."""
        reset = or_else(self.next_reset, 0)
        due = self.notional * (1 + or_else(self.floating_rate, 0) / self.floating_frequency)
        margins = self.take((self.margin != 0) & (self.maturity > reset + TIME_TOLERANCE))
        return slotted(reset, due, assumptions.slotting) + margins._margin_flows(assumptions)

    def _margin_flows(self, assumptions: Assumptions) -> Floats:
        """Pay the margin on each date after the reset, counted back from maturity. The first period may be short."""
        flows = np.zeros(BUCKETS)
        for owner, start, end in periods(or_else(self.next_reset, 0), self.maturity, self.floating_frequency):
            amounts = self.notional[owner] * self.margin[owner] * (end - start)
            flows += slotted(end, amounts, assumptions.slotting)
        return flows


@dataclass(frozen=True)
class HedgingSwaps(Floaters):
    """A fixed-rate bond less a floater of the same notional."""

    coupon: Floats
    frequency: Integers

    def balances(self) -> Floats:
        return np.zeros(0)

    def flows(self, assumptions: Assumptions) -> Floats:
        fixed_leg = Schedules(self.notional, self.coupon, self.maturity, self.frequency)
        return contractual_flows(fixed_leg, assumptions.slotting) - super().flows(assumptions)
