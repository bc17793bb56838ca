"""Rated loans and bonds, which are valued from their cash flows in each rating."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers, Labels, blocks, or_else, totals
from riskmath.cash_flows import TIME_TOLERANCE, Flows, amortizing_flows, bullet_flows, payment_counts
from riskmath.credit.book.exposures import CreditLines, HorizonValues, Recoveries, Revaluation
from riskmath.credit.book.recovery import SENIORITIES, check_deviation
from riskmath.credit.book.transitions import Transitions
from riskmath.curves import ZeroCurve


@dataclass(frozen=True)
class RatedLoans(CreditLines):
    notional: Floats
    frequency: Integers
    recovery: Floats
    recovery_sd: Floats
    seniority: Labels

    @abstractmethod
    def coupon_rates(self, revaluation: Revaluation) -> Floats: ...

    def flows(self, revaluation: Revaluation) -> Flows:
        return bullet_flows(self.notional, self.coupon_rates(revaluation), self.maturity, self.frequency)

    def horizon_values(self, revaluation: Revaluation, ratings: Integers) -> HorizonValues:
        transitions, (recovery, deviation) = revaluation.transitions, self._recovery()
        alive = np.vstack([self.take(run)._values_alive(revaluation, recovery[run]) for run in self._runs()])
        claim = self.notional * self._claim_per_unit(revaluation) + self.drawn_in_default
        values = np.column_stack([alive, recovery * claim - self.drawn_in_default])
        worse, repaid = transitions.worse[ratings], revaluation.is_repaid(self.maturity)
        # Within the first year this PD is read in another way than the horizon's, and must not pass it.
        by_maturity = transitions.log_linear_pd(ratings[repaid], self.maturity[repaid])
        worse[repaid, -1] = np.minimum(worse[repaid, -1], by_maturity)
        return HorizonValues(
            by_state=values,
            worse=worse,
            unchanged=values[np.arange(len(self)), ratings],
            notional=self.notional,
            maturity=self.maturity,
            one_year_pd=transitions.one_year[ratings, -1],
            recoveries=Recoveries(claim, recovery, deviation),
        )

    def expected_flows(self, revaluation: Revaluation, ratings: Integers) -> tuple[Floats, Floats]:
        parts = [by_time(*self.take(run)._mean_payments(revaluation, ratings[run])) for run in self._runs()]
        times, amounts = np.concatenate(parts, axis=1)
        return times, amounts

    def _runs(self) -> Iterator[slice]:
        """One line of a request may stand for 1,200 payments, so the loans go through a few at a time."""
        return blocks(len(self), int(payment_counts(self.maturity, self.frequency).max()))

    def _values_alive(self, revaluation: Revaluation, recovery: Floats) -> Floats:
        """Flows up to the horizon count at face value, and later ones are discounted on the new rating's curve."""
        flows = self.flows(revaluation)
        later = np.maximum(flows.time - revaluation.horizon, 0)
        values = []
        for rating in range(len(revaluation.transitions.one_year) - 1):
            if revaluation.forward_curves is not None:
                discount = self._forward_discount(revaluation.forward_curves[rating], later, revaluation.horizon)
            else:
                riskless = self._risk_free_rate(revaluation, "A loan needs `forward_curves` or `risk_free_rate`.")
                spread = (1 - recovery) * self._default_per_year(flows, later, revaluation.transitions, rating)
                discount = (1 + riskless + spread[flows.owner]) ** -later
            values.append(flows.total(flows.amount * discount))
        return np.column_stack(values)

    def _mean_payments(self, revaluation: Revaluation, ratings: Integers) -> tuple[Floats, Floats]:
        """A payment is made if the obligor has survived. One who defaults in a period pays its recovery instead."""
        flows, transitions, recovery = self.flows(revaluation), revaluation.transitions, self._recovery()[0]
        before, after = self._defaults(flows, flows.time, transitions, ratings[flows.owner])
        recovered = flows.balance * (recovery * self._claim_per_unit(revaluation))[flows.owner]
        recovered -= ((1 - recovery) * self.drawn_in_default)[flows.owner]
        already = (ratings == len(transitions.one_year) - 1)[flows.owner] & (np.diff(flows.owner, prepend=-1) > 0)
        return flows.time, flows.amount * (1 - after) + recovered * (after - before + already)

    def _risk_free_rate(self, revaluation: Revaluation, refusal: str) -> float:
        self.refuse(np.array([revaluation.risk_free_rate is None]), "type", refusal)
        return revaluation.risk_free_rate or 0.0

    def _recovery(self) -> tuple[Floats, Floats]:
        by_class = np.array([SENIORITIES.get(seniority, (0.0, 0.0)) for seniority in self.seniority])
        mean, deviation = or_else(self.recovery, by_class[:, 0]), or_else(self.recovery_sd, by_class[:, 1])
        check_deviation(self, "recovery_sd", mean, deviation)
        return mean, deviation

    def _claim_per_unit(self, revaluation: Revaluation) -> Floats:
        return 1 + self.coupon_rates(revaluation) * (revaluation.recovery_basis == "notional_plus_coupon")

    def _forward_discount(self, curve: ZeroCurve, later: Floats, horizon: float) -> Floats:
        reach = horizon + curve.tenors[-1]
        self.refuse(
            self.maturity > reach + TIME_TOLERANCE,
            "maturity",
            lambda at: (
                f"Found {self.maturity[at]:g} years, but a forward curve ends at {reach:g}, the horizon included."
            ),
        )
        return curve.discount(later)

    def _default_per_year(self, flows: Flows, later: Floats, transitions: Transitions, rating: int) -> Floats:
        """Give sum E[t] (PD[t] - PD[t-1]) / sum E[t] (1 - PD[t]) over the life that is left after the horizon.

        Times 1 - recovery, that is the spread at which expected income pays for expected loss.
        """
        before, after = self._defaults(flows, later, transitions, rating)
        balance = np.abs(flows.balance)
        earning = flows.total(balance * np.minimum(later, 1 / self.frequency[flows.owner]) * (1 - after))
        return flows.total(balance * (after - before)) / np.maximum(earning, 1e-100)

    def _defaults(
        self, flows: Flows, ends: Floats, transitions: Transitions, ratings: Integers | int
    ) -> tuple[Floats, Floats]:
        """Give the probability of default by the start and by the end of each payment's period."""
        starts = np.maximum(ends - 1 / self.frequency[flows.owner], 0)
        return transitions.linear_pd(ratings, starts), transitions.linear_pd(ratings, ends)


@dataclass(frozen=True)
class BulletLoans(RatedLoans):
    coupon: Floats

    def coupon_rates(self, revaluation: Revaluation) -> Floats:
        return self.coupon


@dataclass(frozen=True)
class AmortizingLoans(BulletLoans):
    def flows(self, revaluation: Revaluation) -> Flows:
        return amortizing_flows(self.notional, self.coupon, self.maturity, self.frequency)


@dataclass(frozen=True)
class FloatingLoans(RatedLoans):
    """They pay the rate that they are discounted at, but for the margin and the credit spread."""

    margin: Floats

    def coupon_rates(self, revaluation: Revaluation) -> Floats:
        refusal = "A floating loan pays its `margin` over `risk_free_rate`, so it needs that, and not `forward_curves`."
        return self._risk_free_rate(revaluation, refusal) + self.margin


def by_time(times: Floats, amounts: Floats) -> tuple[Floats, Floats]:
    """Add up the payments that fall at the same time."""
    distinct, slots = np.unique(times, return_inverse=True)
    return distinct, totals(slots, amounts, len(distinct))
