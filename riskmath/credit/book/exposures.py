"""Credit exposures, and what they may be worth at the horizon. Loans with cash flows are in `loans.py`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels, given, or_else
from riskmath.cash_flows import TIME_TOLERANCE
from riskmath.columns import Named
from riskmath.credit.book.recovery import check_deviation
from riskmath.credit.book.transitions import Transitions
from riskmath.curves import ZeroCurve
from riskmath.tags import Tags

RecoveryBasis = Literal["notional", "notional_plus_coupon"]


@dataclass(frozen=True)
class Revaluation:
    """What exposures are valued with."""

    transitions: Transitions
    horizon: float
    forward_curves: Mapping[int, ZeroCurve] | None
    risk_free_rate: float | None
    recovery_basis: RecoveryBasis
    repay_at_maturity: bool

    def matures_early(self, maturity: Floats) -> Flags:
        """A loan that is overdue has not been repaid, so it runs on to the horizon."""
        return (maturity >= 0) & (maturity < self.horizon - TIME_TOLERANCE)

    def is_repaid(self, maturity: Floats) -> Flags:
        return self.matures_early(maturity) & self.repay_at_maturity


@dataclass(frozen=True)
class Recoveries:
    claim: Floats
    """What a recovery rate is a share of."""
    mean: Floats
    deviation: Floats


@dataclass(frozen=True)
class HorizonValues:
    """An exposure's states run from best to worst. The last is default, with its mean value."""

    by_state: Floats
    """[exposures, states]"""
    worse: Floats
    """[exposures, states - 1]: the probability of ending in a state worse than each."""
    unchanged: Floats
    notional: Floats
    maturity: Floats
    one_year_pd: Floats
    recoveries: Recoveries


@dataclass(frozen=True)
class Exposures(Named, ABC):
    obligor: Labels
    rating: Labels
    factor: Labels
    factor_weights: Labels
    r_squared: Floats
    hedged: Flags
    tags: Tags

    @abstractmethod
    def horizon_values(self, revaluation: Revaluation, ratings: Integers) -> HorizonValues:
        """Value the exposures, given the places of today's `ratings` on the scale."""

    def expected_flows(self, revaluation: Revaluation, ratings: Integers) -> tuple[Floats, Floats]:
        """Give the times and the amounts of what the exposures pay on average: here, their mean value in a year."""
        values = self.horizon_values(revaluation, ratings)
        return np.ones(len(self)), values.by_state[:, 0] + (np.diff(values.by_state) * values.worse).sum(axis=1)


@dataclass(frozen=True)
class GivenValues(Exposures):
    """Priced elsewhere."""

    values: Labels
    notional: Floats

    def horizon_values(self, revaluation: Revaluation, ratings: Integers) -> HorizonValues:
        transitions = revaluation.transitions
        size, lengths = len(transitions.one_year), np.array([len(values) for values in self.values])
        self.refuse(
            lengths != size,
            "values",
            lambda at: f"Found {lengths[at]} values. Give one for each of the {size} ratings.",
        )
        self.refuse(
            self.hedged & ~given(self.notional), "notional", "A hedge pays the notional in default, so it needs one."
        )
        values, nothing = np.array(self.values.tolist()), np.zeros(len(self))
        return HorizonValues(
            by_state=values,
            worse=transitions.worse[ratings],
            unchanged=values[np.arange(len(self)), ratings],
            notional=self.notional,
            maturity=np.full(len(self), np.nan),
            one_year_pd=transitions.one_year[ratings, -1],
            recoveries=Recoveries(nothing, nothing, nothing),
        )


@dataclass(frozen=True)
class CreditLines(Exposures):
    """Loans, whose obligors may draw more on their way to default."""

    maturity: Floats
    undrawn: Floats
    usage_at_default: Floats

    @property
    def drawn_in_default(self) -> Floats:
        return self.undrawn * or_else(self.usage_at_default, 0)


@dataclass(frozen=True)
class DefaultOnlyLoans(CreditLines):
    ead: Floats
    pd: Floats
    lgd: Floats
    lgd_sd: Floats

    def horizon_values(self, revaluation: Revaluation, ratings: Integers) -> HorizonValues:
        """A loan is worth EAD, less (EAD + usage x undrawn) x LGD in default, which has PD(T) = 1 - (1 - PD)^T."""
        check_deviation(self, "lgd_sd", self.lgd, self.lgd_sd)
        years = np.where(revaluation.is_repaid(self.maturity), self.maturity, revaluation.horizon)
        is_sure = self.pd == 1
        compounded = -np.expm1(years * np.log1p(-np.where(is_sure, 0, self.pd)))
        claim = self.ead + self.drawn_in_default
        return HorizonValues(
            by_state=np.column_stack([self.ead, self.ead - claim * self.lgd]),
            worse=np.where(is_sure | (years == 1), self.pd, compounded)[:, None],
            unchanged=self.ead,
            notional=self.ead,
            maturity=self.maturity,
            one_year_pd=self.pd,
            recoveries=Recoveries(claim, 1 - self.lgd, self.lgd_sd),
        )
