"""Deposits: those with a term, which may be redeemed early, and those without one, whose core stays for years."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers, Labels, categories, given, or_else, totals
from riskmath.capital.banking_book.buckets import MIDPOINTS, Slotting, overnight, slotted
from riskmath.capital.banking_book.positions import Assumptions, BankPositions, row_notices
from riskmath.capital.banking_book.rules import CORE_CAPS, SCENARIOS
from riskmath.capital.banking_book.schedules import Schedules, contractual_flows
from riskmath.cash_flows import TIME_TOLERANCE
from riskmath.errors import InputError, require_one_each
from riskmath.notices import Code, Notices

_POSITIVE_DEPOSIT = "a deposit is positive, so it counts as an asset. What the bank owes is negative."
_SHARES_ROUNDING = 1e-6


@dataclass(frozen=True)
class TermDeposits(BankPositions):
    notional: Floats
    coupon: Floats
    maturity: Floats
    frequency: Integers
    redemption_ratio: Floats

    def balances(self) -> Floats:
        return self.notional

    def check(self, assumptions: Assumptions) -> Notices:
        return row_notices(self, self.notional > 0, _POSITIVE_DEPOSIT)

    def flows(self, assumptions: Assumptions) -> Floats:
        multipliers = [scenario.redemption for scenario in SCENARIOS.values()]
        flows = {multiplier: self._flows_at(multiplier, assumptions.slotting) for multiplier in set(multipliers)}
        return np.array([flows[multiplier] for multiplier in multipliers])

    def _flows_at(self, multiplier: float, slotting: Slotting) -> Floats:
        """The share min(1, u TDRR0) leaves overnight, and the rest keeps to its contract (SRP31.125 and 31.126)."""
        redeemed = self.notional * np.minimum(multiplier * self.redemption_ratio, 1)
        staying = Schedules(self.notional - redeemed, self.coupon, self.maturity, self.frequency)
        return overnight(redeemed.sum()) + contractual_flows(staying, slotting)


@dataclass(frozen=True)
class CoreProfile:
    """How the bank expects the core of its sight deposits to reprice."""

    maturities: Floats
    shares: Floats

    def by_bucket(self, slotting: Slotting) -> Floats:
        require_one_each(self.shares, "shares", self.maturities, "maturities")
        if abs((total := self.shares.sum()) - 1) > _SHARES_ROUNDING:
            raise InputError(("shares",), f"They add up to {total:.9g}. Expected 1, the whole of the core.")
        return slotted(self.maturities, self.shares / total, slotting)


@dataclass(frozen=True)
class SightDeposits(BankPositions):
    """The core is capped in its share and in its mean maturity, and the rest is overnight (SRP31.107 to 31.112)."""

    notional: Floats
    category: Labels
    core_share: Floats
    core_maturity: Floats
    core_profile: Labels

    def balances(self) -> Floats:
        return self.notional

    def check(self, assumptions: Assumptions) -> Notices:
        most_share, most_years = self._caps()
        missing = (self.core_share > 0) & ~given(self.core_maturity) & ~given(self.core_profile)
        self.refuse(missing, "core_maturity", "A deposit with a core needs `core_maturity` or `core_profile`.")
        means = np.array([*(shares @ MIDPOINTS for shares in assumptions.core_profiles.values()), np.nan])
        self._refuse_long_core("core_maturity", self.core_maturity, most_years)
        self._refuse_long_core("core_profile", means[self._profile_places(assumptions)], most_years)
        notices = row_notices(self, self.notional > 0, _POSITIVE_DEPOSIT)
        for name, cap in CORE_CAPS.items():
            message = f"`core_share` is over the cap of {cap.share:g} for `{name}`, and was cut to it."
            notices += row_notices(
                self, (self.core_share > most_share) & (self.category == name), message, Code.FLOOR_APPLIED
            )
        return notices

    def flows(self, assumptions: Assumptions) -> Floats:
        core = self.notional * np.minimum(self.core_share, self._caps()[0])
        places, profiles = self._profile_places(assumptions), list(assumptions.core_profiles.values())
        profiled = places >= 0
        # A core that is known only by its mean maturity is split, whatever the slotting, so as to keep that mean.
        flows = slotted(or_else(self.core_maturity, 0)[~profiled], core[~profiled], "split")
        if profiled.any():
            flows += totals(places[profiled], core[profiled], len(profiles)) @ np.array(profiles)
        return flows + overnight((self.notional - core).sum())

    def _caps(self) -> tuple[Floats, Floats]:
        names, places = categories(self.category)
        caps = [CORE_CAPS[name] for name in names]
        return np.array([cap.share for cap in caps])[places], np.array([cap.mean_years for cap in caps])[places]

    def _profile_places(self, assumptions: Assumptions) -> Integers:
        known = {name: place for place, name in enumerate(assumptions.core_profiles)}
        return self.look_up("core_profile", known, "in `core_profiles`")

    def _refuse_long_core(self, field: str, years: Floats, most: Floats) -> None:
        self.refuse(
            years > most + TIME_TOLERANCE,
            field,
            lambda at: (
                f"Found a core with a mean maturity of {years[at]:.9g} years on the buckets' midpoints. "
                f"Expected at most {most[at]:g} for `{self.category[at]}`."
            ),
        )
