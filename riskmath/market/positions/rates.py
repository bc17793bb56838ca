"""Positions that are cash flows on a curve: single payments, bonds, floating-rate bonds and swaps."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from riskmath.arrays import Floats, Integers, Labels, or_else
from riskmath.cash_flows import Flows, bullet_flows, payment_counts, periods, single_flows
from riskmath.market.data.factors import Move, Use
from riskmath.market.positions.base import DatedPositions, Payments, Positions
from riskmath.market.positions.pricing import Pricing, Valuer, weighted_sums
from riskmath.notices import Notices

_LATEST_RESET = 1.5
"""In floating periods. A long first period may pass one, but hardly this."""


@dataclass(frozen=True)
class Debt(DatedPositions):
    """Discounted at the curve's zero rate plus, if there is a spread curve, its spread at each flow's time."""

    curve: Labels
    spread_curve: Labels

    uses = {**Positions.uses, "curve": Use.CURVE, "spread_curve": Use.SPREAD_CURVE}

    def present_value(self, pricing: Pricing, flows: Flows) -> Valuer:
        return pricing.present_value(self, "curve", flows, "spread_curve")


@dataclass(frozen=True)
class CashFlows(Debt):
    amount: Floats

    def valuer(self, pricing: Pricing) -> Valuer:
        return self.present_value(pricing, single_flows(self.amount, self.maturity))

    def payments(self, pricing: Pricing, levels: Floats) -> Payments:
        return Payments(single_flows(self.amount, self.maturity), np.ones(len(self), np.int64))


@dataclass(frozen=True)
class Bonds(Debt):
    notional: Floats
    coupon: Floats
    frequency: Integers

    def valuer(self, pricing: Pricing) -> Valuer:
        return self.present_value(pricing, self._flows())

    def payments(self, pricing: Pricing, levels: Floats) -> Payments:
        return Payments(self._flows(), self.frequency)

    def terms(self) -> int:
        return int(payment_counts(self.maturity, self.frequency).sum())

    def _flows(self) -> Flows:
        return bullet_flows(self.notional, self.coupon, self.maturity, self.frequency)


@dataclass(frozen=True)
class FloatingBonds(Debt):
    """Pays `floating_rate` at the next reset, and then D(a) / D(b) - 1 + margin (b - a) for each period (a, b]."""

    notional: Floats
    margin: Floats
    floating_frequency: Integers
    next_reset: Floats
    floating_rate: Floats

    def valuer(self, pricing: Pricing) -> Valuer:
        known = self.present_value(pricing, self._known_flows())
        owner, end, coupons = self._coupons(pricing)
        discounts = pricing.discounts(self, "curve", owner, end, "spread_curve")
        notionals = csr_array((self.notional[owner], (owner, np.arange(len(owner)))), (len(self), len(owner)))
        return lambda move: known(move) + weighted_sums(notionals, coupons(move) * discounts.each(move))

    def payments(self, pricing: Pricing, levels: Floats) -> Payments:
        known, (owner, end, coupons) = self._known_flows(), self._coupons(pricing)
        amounts = np.append(known.amount, self.notional[owner] * coupons(Move.still(levels)))
        flows = self._flows(np.append(known.owner, owner), np.append(known.time, end), amounts)
        return Payments(flows, self.floating_frequency, are_fixed=False)

    def terms(self) -> int:
        return 4 * int(payment_counts(self.maturity, self.floating_frequency).sum())

    def notices(self) -> Notices:
        return _reset_notices(self, self.next_reset, self.floating_frequency)

    def _known_flows(self) -> Flows:
        """Give the coupon that is already fixed, and the repayment."""
        coupon = self.notional * or_else(self.floating_rate, 0) / self.floating_frequency
        times = np.append(_reset(self, self.next_reset, self.maturity), self.maturity)
        return self._flows(np.tile(np.arange(len(self)), 2), times, np.append(coupon, self.notional))

    def _flows(self, owner: Integers, times: Floats, amounts: Floats) -> Flows:
        order = np.lexsort((times, owner))
        return Flows(owner[order], times[order], amounts[order], self.notional[owner[order]], len(self))

    def _coupons(self, pricing: Pricing) -> tuple[Integers, Floats, Valuer]:
        """Give the owner and the end of each period after the reset, and the valuer of its coupon per unit."""
        schedule = periods(or_else(self.next_reset, 0), self.maturity, self.floating_frequency)
        owner, start, end = map(np.concatenate, zip(*schedule, strict=True))
        opening, closing = (pricing.discounts(self, "curve", owner, times) for times in (start, end))
        accrual, margin = pricing.accrual(self, "curve", owner, start, end), self.margin[owner] * (end - start)
        return owner, end, lambda move: accrual(move) * opening.each(move) / closing.each(move) - 1 + margin


@dataclass(frozen=True)
class Swaps(DatedPositions):
    """A fixed bond held against a floater, which is worth its notional and its coupon at its next reset."""

    curve: Labels
    notional: Floats
    coupon: Floats
    frequency: Integers
    next_reset: Floats
    floating_rate: Floats
    floating_frequency: Integers

    uses = {**Positions.uses, "curve": Use.CURVE}

    def valuer(self, pricing: Pricing) -> Valuer:
        reset = _reset(self, self.next_reset, self.maturity)
        due = self.notional * (1 + or_else(self.floating_rate, 0) / self.floating_frequency)
        coupons = bullet_flows(self.notional, self.coupon, self.maturity, self.frequency)
        fixed, floating = (pricing.present_value(self, "curve", flows) for flows in (coupons, single_flows(due, reset)))
        # Past its reset the floater goes on earning interest. As idle cash it would give the swap a false carry.
        accrual = pricing.accrual(self, "curve", np.arange(len(self)), reset, self.maturity)
        return lambda move: fixed(move) - floating(move) - self.notional * (accrual(move) - 1)

    def terms(self) -> int:
        return int(payment_counts(self.maturity, self.frequency).sum())

    def notices(self) -> Notices:
        return _reset_notices(self, self.next_reset, self.floating_frequency)


def _reset(positions: Positions, next_reset: Floats, maturity: Floats) -> Floats:
    positions.refuse(next_reset > maturity, "next_reset", "The next reset comes after the maturity.")
    return or_else(next_reset, 0)


def _reset_notices(positions: Positions, next_reset: Floats, frequency: Integers) -> Notices:
    fault = (
        f"has its `next_reset` over {_LATEST_RESET} floating periods away, but pays one period's coupon then. "
        "Check the reset and the frequency."
    )
    return positions.suspect(next_reset * frequency > _LATEST_RESET, fault)
