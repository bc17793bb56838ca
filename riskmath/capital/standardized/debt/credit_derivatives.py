"""Credit derivatives as legs (CRR Article 332)."""

from dataclasses import dataclass, replace

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels, categories, given
from riskmath.capital.standardized.debt.instruments import FixedBonds, Instruments
from riskmath.capital.standardized.debt.ladder_rules import Method, Regime
from riskmath.capital.standardized.debt.legs import NO_ISSUER, LadderLegs
from riskmath.capital.standardized.debt.specific import Issued, issuer_categories
from riskmath.cash_flows import bullet_flows
from riskmath.errors import quote


@dataclass(frozen=True)
class DefaultSwaps(Instruments, Issued):
    """The buyer is short the reference entity, for specific risk alone, and owes the premiums, which are riskless.

    A swap on a basket has one record for each of its names.
    """

    notional: Floats
    value_change: Floats
    coupon: Floats
    frequency: Integers
    largest_loss: Floats
    hedges: Labels
    deliverable: Flags
    basket: Labels
    nth: Integers

    def legs(self, method: Method, regime: Regime) -> tuple[LadderLegs, ...]:
        category = issuer_categories(self, regime)
        detail = "This field is required: the charge on a CDS is the specific risk of its reference entity."
        self.refuse(category == NO_ISSUER, "issuer_type" if regime == "basel" else "risk_weight", detail)
        value = self.value_change - self.notional
        self.refuse(
            np.sign(value) * np.sign(self.notional) > 0,
            "value_change",
            lambda at: f"Found {self.value_change[at]:g}, which is more than the notional of {self.notional[at]:g}.",
        )
        # At a time of 0 both methods give a leg no general risk.
        reference = self._payment("reference", value, np.zeros(len(self)))
        return replace(reference, notional=-self.notional, maturity=self.maturity, category=category), self._premiums()

    def _premiums(self) -> LadderLegs:
        """Lay out each premium that is still due. A basket pays one, on the notional of its first name."""
        payers = self.take((self.coupon > 0) & (self._basket_leaders() == np.arange(len(self))))
        flows = bullet_flows(payers.notional, payers.coupon, payers.maturity, payers.frequency)
        due = payers.take(flows.owner)
        return due._payment("premium", -due.notional * due.coupon / due.frequency, flows.time)

    def _basket_leaders(self) -> Integers:
        """Give the first record of each record's basket, or itself, and hold it to that record's terms."""
        leader, members = np.arange(len(self)), np.flatnonzero(given(self.basket))
        basket = categories(self.basket[members])[1]
        leader[members] = members[np.unique(basket, return_index=True)[1][basket]]
        terms = {
            "notional": np.sign(self.notional),
            "currency": self.currency,
            "maturity": self.maturity,
            "coupon": self.coupon,
            "nth": self.nth,
        }
        for field, values in terms.items():
            self.refuse(
                values != values[leader],
                field,
                lambda at: (
                    f"Entry {self.rows[leader[at]]} is also in the basket {quote(self.basket[at])}. Its names share "
                    "one side, currency, maturity, coupon and `nth`."
                ),
            )
        names = np.bincount(leader, minlength=len(self))[leader]
        self.refuse(self.nth > names, "nth", lambda at: f"Found {self.nth[at]}. The basket has only {names[at]} names.")
        return leader


@dataclass(frozen=True)
class TotalReturnSwaps(FixedBonds):
    """Who receives the return is long the reference bond, and short a riskless one until the next fixing."""

    next_reset: Floats
    hedges: Labels

    def legs(self, method: Method, regime: Regime) -> tuple[LadderLegs, ...]:
        self._require_by_maturity("next_reset", self.next_reset)
        return (
            self._security("underlying", regime, self.maturity, self.coupon, self._durations(method)),
            self._payment("settlement", -self.market_value, self.next_reset),
        )
