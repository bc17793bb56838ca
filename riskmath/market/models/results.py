"""What every fitted model can answer."""

from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np
from scipy.sparse import csr_array

from riskmath.arrays import Flags, Floats, Labels
from riskmath.histogram import Histogram
from riskmath.market.garch.recursion import GarchParameters
from riskmath.notices import Notices
from riskmath.sampling_error import StandardErrors

Measure = Literal["var", "cvar"]


@dataclass(frozen=True)
class ParetoParameters:
    threshold: float
    exceedances: int
    shape: float
    scale: float


@dataclass(frozen=True)
class Estimate:
    confidence: float
    var: float
    cvar: float
    warnings: Notices = ()
    standard_errors: StandardErrors | None = None
    undiversified_var: float | None = None
    chebyshev_bound: float | None = None
    pareto_tail: ParetoParameters | None = None
    garch: GarchParameters | None = None


@dataclass(frozen=True)
class Contributions:
    id: Labels
    standalone: Floats
    component: Floats
    incremental: Floats

    @staticmethod
    def blank(ids: Labels) -> "Contributions":
        return Contributions(ids, np.zeros(len(ids)), np.zeros(len(ids)), np.zeros(len(ids)))


@dataclass(frozen=True)
class GroupFigures:
    """`var` and `cvar` are each group's alone, and `component` is its share of the portfolio's measure."""

    var: Floats
    cvar: Floats
    component: Floats

    @staticmethod
    def blank(count: int) -> "GroupFigures":
        return GroupFigures(np.zeros(count), np.zeros(count), np.zeros(count))


class FittedModel(Protocol):
    """A model fitted to a portfolio on one day. With `relative`, its losses are measured from their mean."""

    def estimate(self, confidence: float) -> Estimate: ...

    def histogram(self, bins: int) -> Histogram: ...

    def split(
        self, confidence: float, measure: Measure, by_position: bool, members: csr_array
    ) -> tuple[Contributions | None, GroupFigures]:
        """Split a measure among the positions, and among the groups that `members` [groups, positions] marks."""

    def only(self, moving: Flags) -> "FittedModel":
        """Give the distribution in which only the factors marked `moving` move."""
