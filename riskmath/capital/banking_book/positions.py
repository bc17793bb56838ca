"""What every position of a banking book can do, and the plainest type: a payment that is known."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats, Labels, first
from riskmath.capital.banking_book.buckets import BUCKETS, Slotting, slotted
from riskmath.capital.banking_book.rules import SCENARIOS
from riskmath.capital.banking_book.shocks import ShockedCurve
from riskmath.columns import Named
from riskmath.errors import quote
from riskmath.notices import Code, Notice, Notices, notice_if

_FEWEST_FOR_A_BANK = 5
"""Fewer positions than this are a question about those positions, and need no liabilities."""


@dataclass(frozen=True)
class Assumptions:
    """The choices of a request that decide where flows fall."""

    slotting: Slotting
    core_profiles: Mapping[str, Floats]
    """The share of a deposit's core in each bucket, by the profile's name."""


@dataclass(frozen=True)
class BankPositions(Named):
    """Positions of one type. An option has a value and no flows; any other position has flows and no option value."""

    currency: Labels

    def check(self, assumptions: Assumptions) -> Notices:
        """Refuse what cannot be right, and warn of what looks like a slip."""
        return ()

    def balances(self) -> Floats:
        """Give what stands on the balance sheet, with assets positive. Derivatives give nothing."""
        return np.zeros(0)

    def flows(self, assumptions: Assumptions) -> Floats:
        """Give the net repricing flows as [scenarios, buckets], or as [buckets] if no scenario changes them."""
        return np.zeros(BUCKETS)

    def option_values(self, curve: ShockedCurve) -> Floats:
        """Give the net value to the bank, [scenarios]."""
        return np.zeros(len(SCENARIOS))


@dataclass(frozen=True)
class KnownPayments(BankPositions):
    amount: Floats
    maturity: Floats

    def balances(self) -> Floats:
        return self.amount

    def flows(self, assumptions: Assumptions) -> Floats:
        return slotted(self.maturity, self.amount, assumptions.slotting)


def row_notices(positions: Named, marked: Flags, message: str, code: Code = Code.SUSPECT_VALUE) -> Notices:
    """Give one warning for all the marked positions. It names the first, and counts the rest."""
    if (at := first(marked)) is None:
        return ()
    others = int(marked.sum()) - 1
    rest = f" and {others:,} more" if others else ""
    return (Notice(code, f"Position {positions.rows[at]} ({quote(positions.id[at])}){rest}: {message}"),)


def unsigned_notices(balances: Floats) -> Notices:
    """A ledger often keeps the side in a column of its own, and every amount positive."""
    message = f"None of the {len(balances):,} balances is negative, so all count as assets. Liabilities are negative."
    return notice_if(len(balances) >= _FEWEST_FOR_A_BANK and (balances >= 0).all(), Code.SUSPECT_VALUE, message)


def refuse_after_maturity(positions: Named, field: str, years: Floats, maturity: Floats) -> None:
    positions.refuse(
        years > maturity,
        field,
        lambda at: f"Found {years[at]:g} years. Expected at most the maturity, {maturity[at]:g}.",
    )
