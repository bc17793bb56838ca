"""The positions of a trading book, each broken into the legs that the ladder takes (CRR Articles 328 and 330)."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from riskmath.arrays import Floats, Integers, Labels, given, or_else
from riskmath.capital.standardized.debt.duration import (
    LOWEST_YIELD,
    implied_duration,
    modified,
    par_duration,
    single_payment_duration,
)
from riskmath.capital.standardized.debt.ladder_rules import Method, Regime
from riskmath.capital.standardized.debt.legs import NO_ISSUER, LadderLegs, LegName
from riskmath.capital.standardized.debt.specific import Issued, issuer_categories
from riskmath.cash_flows import bullet_flows
from riskmath.columns import Batch, Named


@dataclass(frozen=True)
class Instruments(Named, ABC):
    currency: Labels
    maturity: Floats
    issue: Labels

    @abstractmethod
    def legs(self, method: Method, regime: Regime) -> tuple[LadderLegs, ...]: ...

    def _leg(self, name: LegName, value: Floats, years: Floats, coupon: Floats, duration: Floats) -> LadderLegs:
        """Make a leg that has no issuer."""
        names = np.empty(len(self), object)
        names.fill(name)
        return LadderLegs(
            rows=self.rows,
            id=self.id,
            leg=names,
            currency=self.currency,
            market_value=value,
            notional=value,
            repricing=years,
            maturity=years,
            coupon=coupon,
            modified_duration=duration,
            issue=self.issue,
            category=np.full(len(self), NO_ISSUER),
        )

    def _payment(self, name: LegName, value: Floats, years: Floats) -> LadderLegs:
        """Make a leg that bears no interest, whose duration is its time."""
        return self._leg(name, value, years, np.zeros(len(self)), years)

    def _require_by_maturity(self, field: str, years: Floats) -> None:
        self.refuse(
            years > self.maturity,
            field,
            lambda at: f"Found {years[at]:g} years. Expected at most the maturity, {self.maturity[at]:g}.",
        )


@dataclass(frozen=True)
class Securities(Instruments, Issued):
    market_value: Floats
    modified_duration: Floats

    def _security(self, name: LegName, regime: Regime, years: Floats, coupon: Floats, duration: Floats) -> LadderLegs:
        leg = self._leg(name, self.market_value, years, coupon, duration)
        return replace(leg, maturity=self.maturity, category=issuer_categories(self, regime))


@dataclass(frozen=True)
class ReadyLegs(Securities):
    coupon: Floats

    def legs(self, method: Method, regime: Regime) -> tuple[LadderLegs, ...]:
        hint = " To have it derived, send the position as a `bond`." * (method == "duration")
        needed = {"maturity": self.maturity, "coupon": self.coupon}
        if method == "duration":
            needed = {"modified_duration": self.modified_duration}
        for field, column in needed.items():
            self.refuse(~given(column), field, f"This field is required by the {method} method.{hint}")
        return (self._security("whole", regime, self.maturity, self.coupon, self.modified_duration),)


@dataclass(frozen=True)
class PricedBonds(Securities):
    """Securities whose price and payments imply a duration."""

    notional: Floats

    @abstractmethod
    def implied_durations(self) -> Floats: ...

    def _security(self, name: LegName, regime: Regime, years: Floats, coupon: Floats, duration: Floats) -> LadderLegs:
        return replace(super()._security(name, regime, years, coupon, duration), notional=self.notional)

    def _durations(self, method: Method) -> Floats:
        refuse_opposite_signs(self, self.market_value, self.notional)
        duration = self.modified_duration.copy()
        if method == "duration" and (wanted := ~given(duration)).any():
            duration[wanted] = self.take(wanted).implied_durations()
        return duration


@dataclass(frozen=True)
class FixedBonds(PricedBonds):
    coupon: Floats
    frequency: Integers

    def legs(self, method: Method, regime: Regime) -> tuple[LadderLegs, ...]:
        return (self._security("whole", regime, self.maturity, self.coupon, self._durations(method)),)

    def implied_durations(self) -> Floats:
        flows = bullet_flows(np.ones(len(self)), self.coupon, self.maturity, self.frequency)
        return implied_duration(self, flows, self.market_value, self.notional)


@dataclass(frozen=True)
class FloatingBonds(PricedBonds):
    """Slotted as if they were repaid at the next reset. Specific risk goes by the final maturity."""

    next_reset: Floats
    floating_rate: Floats
    floating_frequency: Integers

    def legs(self, method: Method, regime: Regime) -> tuple[LadderLegs, ...]:
        self._require_by_maturity("next_reset", self.next_reset)
        return (self._security("whole", regime, self.next_reset, self.floating_rate, self._durations(method)),)

    def implied_durations(self) -> Floats:
        due = self.notional * (1 + self.floating_rate / self.floating_frequency)
        return single_payment_duration(due, self.market_value, self.next_reset)


@dataclass(frozen=True)
class Futures(FixedBonds):
    """The underlying, against a borrowing of its value that bears no interest and is repaid on delivery."""

    settlement: Floats

    def legs(self, method: Method, regime: Regime) -> tuple[LadderLegs, ...]:
        self._require_by_maturity("settlement", self.settlement)
        return (
            self._security("underlying", regime, self.maturity, self.coupon, self._durations(method)),
            self._payment("settlement", -self.market_value, self.settlement),
        )


@dataclass(frozen=True)
class DeltaPositions(ReadyLegs):
    """The delta equivalent of an option on debt, which counts as a forward purchase of that much (CRR Article 329)."""

    settlement: Floats

    def legs(self, method: Method, regime: Regime) -> tuple[LadderLegs, ...]:
        self._require_by_maturity("settlement", self.settlement)
        detail = "This field is required by the duration method."
        self.refuse(~given(self.modified_duration) & (method == "duration"), "modified_duration", detail)
        return (
            self._security("underlying", regime, self.maturity, self.coupon, self.modified_duration),
            self._payment("settlement", -self.market_value, self.settlement),
        )


@dataclass(frozen=True)
class RateSwaps(Instruments):
    """A fixed bond against a floater. Each counts at par, and so yields its own rate."""

    notional: Floats
    coupon: Floats
    frequency: Integers
    modified_duration: Floats
    next_reset: Floats
    floating_rate: Floats
    floating_frequency: Integers

    def legs(self, method: Method, regime: Regime) -> tuple[LadderLegs, ...]:
        self._require_by_maturity("next_reset", self.next_reset)
        _require_yield(self, "coupon", self.coupon)
        _require_yield(self, "floating_rate", self.floating_rate)
        reset, rate = or_else(self.next_reset, 0), or_else(self.floating_rate, 0)
        duration = or_else(self.modified_duration, par_duration(self.coupon, self.maturity, self.frequency))
        return (
            self._leg("fixed", self.notional, self.maturity, self.coupon, duration),
            self._leg("floating", -self.notional, reset, rate, modified(reset, rate, self.floating_frequency)),
        )


@dataclass(frozen=True)
class RateAgreements(Instruments):
    """Two zero-coupon legs of the notional, at the start and the end of the period, that yield the agreed rate."""

    notional: Floats
    coupon: Floats
    settlement: Floats

    def legs(self, method: Method, regime: Regime) -> tuple[LadderLegs, ...]:
        self._require_by_maturity("settlement", self.settlement)
        _require_yield(self, "coupon", self.coupon)
        no_coupon = np.zeros(len(self))
        return (
            self._leg("underlying", self.notional, self.maturity, no_coupon, modified(self.maturity, self.coupon)),
            self._leg("settlement", -self.notional, self.settlement, no_coupon, modified(self.settlement, self.coupon)),
        )


def refuse_opposite_signs(positions: Batch, value: Floats, notional: Floats) -> None:
    positions.refuse(
        np.sign(value) * np.sign(notional) < 0,
        "market_value",
        lambda at: f"Found {value[at]:g} for a notional of {notional[at]:g}. Both are negative if short or owed.",
    )


def _require_yield(positions: Batch, field: str, rates: Floats) -> None:
    positions.refuse(
        rates < LOWEST_YIELD, field, lambda at: f"Found {rates[at]:g}. A leg at par yields at least {LOWEST_YIELD:g}."
    )
