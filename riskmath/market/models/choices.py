"""The choices that make a VaR model, and what every fitted model can answer."""

from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from riskmath.arrays import Floats, Labels
from riskmath.histogram import Histogram
from riskmath.notices import Notices
from riskmath.sampling_error import StandardErrors
from riskmath.tail import QuantileRule

Measure = Literal["var", "cvar"]
Weighting = Literal["equal", "age", "volatility"]
Scaling = Literal["sqrt_time", "overlapping"]
TailModel = Literal["empirical", "gpd"]
Estimator = Literal["sample", "ewma"]
Approximation = Literal["delta", "delta_gamma_normal", "delta_gamma"]


@dataclass(frozen=True)
class Model:
    method: str
    window: int | None
    horizon_days: int
    relative: bool
    decay: float | None


@dataclass(frozen=True)
class Historical(Model):
    quantile: QuantileRule | None
    weighting: Weighting
    scaling: Scaling
    tail: TailModel
    tail_share: float | None


@dataclass(frozen=True)
class CovarianceModel(Model):
    covariance: Estimator
    distribution: Literal["normal", "student_t", "cornish_fisher"]
    degrees_of_freedom: float | None


@dataclass(frozen=True)
class Parametric(CovarianceModel):
    approximation: Approximation
    cash_flow_mapping: bool
    pull_to_par: bool


@dataclass(frozen=True)
class MonteCarlo(CovarianceModel):
    scenarios: int
    seed: int


@dataclass(frozen=True)
class ParetoTail:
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
    pareto_tail: ParetoTail | None = None


@dataclass(frozen=True)
class Contributions:
    id: Labels
    standalone: Floats
    component: Floats
    incremental: Floats

    @staticmethod
    def blank(ids: Labels) -> "Contributions":
        return Contributions(ids, np.zeros(len(ids)), np.zeros(len(ids)), np.zeros(len(ids)))


class LossDistribution(Protocol):
    """A model fitted to a portfolio on one day. With `relative`, its losses are measured from their mean."""

    def estimate(self, confidence: float) -> Estimate: ...

    def histogram(self, bins: int) -> Histogram: ...

    def contributions(self, confidence: float, measure: Measure) -> Contributions: ...
