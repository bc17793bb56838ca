"""The choices that make a VaR model. One whose parts do not go together cannot be built."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal, Self

from riskmath.arrays import Floats
from riskmath.dates import TRADING_DAYS_A_YEAR
from riskmath.errors import InputError
from riskmath.market.data.history import Covariance, Need
from riskmath.market.data.statistics import ewma_covariance, sample_covariance
from riskmath.market.models.distributions import CornishFisher, Normal, StudentT
from riskmath.market.models.garch_weighting import GarchWeighting
from riskmath.market.models.tails import EmpiricalTail, TailModel
from riskmath.market.models.weighting import AgeWeighting, Weighting
from riskmath.random import DEFAULT_SEED

Scaling = Literal["sqrt_time", "overlapping", "sqrt_changes", "paths"]
Approximation = Literal["delta", "delta_gamma_normal", "delta_gamma"]


@dataclass(frozen=True, kw_only=True)
class Model(ABC):
    method: ClassVar[str]
    window: int | None = None
    horizon_days: int = 1
    relative: bool = False
    time_decay: bool = False

    @property
    def decay_years(self) -> float:
        """Give the time that passes in a scenario."""
        return self.horizon_days / TRADING_DAYS_A_YEAR if self.time_decay else 0.0

    def steps(self, period_days: int) -> float:
        """Give the horizon in steps of the history."""
        return self.horizon_days / period_days

    def whole_steps(self, period_days: int, reason: str) -> int:
        if self.horizon_days % period_days:
            detail = f"Found {self.horizon_days}, which is not a multiple of `market.period_days`, {period_days}."
            raise InputError(("horizon_days",), f"{detail} {reason}")
        return self.horizon_days // period_days

    def need(self, period_days: int) -> Need:
        """Give the days that today's figure rests on."""
        return Need(self.window)

    @abstractmethod
    def unweighted(self) -> Self:
        """Give the same model with every day of its window counting alike, and as it was."""

    @abstractmethod
    def memory(self) -> float:
        """Give a day's weight relative to the next day's."""

    def settings_on(self, observations: int | None) -> dict[str, object]:
        """Give the settings as they were in force: on this many changes, or with none on the caller's statistics."""
        return self.settings() | {"window": observations} | ({} if observations else {"covariance": None})

    def settings(self) -> dict[str, object]:
        return {
            "method": self.method,
            "window": self.window,
            "horizon_days": self.horizon_days,
            "relative": self.relative,
            "time_decay": self.time_decay,
        }


@dataclass(frozen=True)
class Paths:
    """How many paths of residuals are drawn, and from which seed."""

    scenarios: int = 100_000
    seed: int = DEFAULT_SEED


@dataclass(frozen=True, kw_only=True)
class Historical(Model):
    method = "historical"
    weighting: Weighting = field(default_factory=Weighting)
    scaling: Scaling = "sqrt_time"
    tail: TailModel = field(default_factory=EmpiricalTail)
    paths: Paths = field(default_factory=Paths)

    def __post_init__(self) -> None:
        if isinstance(self.weighting, AgeWeighting) and not isinstance(self.tail, EmpiricalTail):
            raise InputError(("tail",), "A Pareto tail is fitted to equally likely losses, which age weights are not.")
        if self.scaling == "paths" and not isinstance(self.weighting, GarchWeighting):
            raise InputError(("scaling",), 'Paths run through a fitted variance, so they need `"weighting": "garch"`.')
        if self.scaling == "paths" and not isinstance(self.tail, EmpiricalTail):
            raise InputError(("tail",), "Paths fill the tail themselves, and a fit to them would have no honest error.")

    def span(self, period_days: int) -> int:
        """Count the changes that make one scenario."""
        if self.scaling != "overlapping":
            return 1
        span = self.whole_steps(period_days, "Overlapping changes are made of whole steps.")
        if span > 1 and self.weighting.rescales:
            raise InputError(("weighting",), "Volatility weights follow daily changes, which overlapping ones are not.")
        return span

    def need(self, period_days: int) -> Need:
        return Need(None if self.window is None else self.window + self.span(period_days) - 1)

    def unweighted(self) -> Self:
        return replace(self, weighting=Weighting())

    def memory(self) -> float:
        return self.weighting.memory()

    def settings(self) -> dict[str, object]:
        settings = super().settings() | self.weighting.settings() | self.tail.settings() | {"scaling": self.scaling}
        if self.scaling == "paths":
            settings |= {"scenarios": self.paths.scenarios, "seed": self.paths.seed}
        # A quantile rule ranks equally likely losses.
        return settings | {"quantile": None} if isinstance(self.weighting, AgeWeighting) else settings


@dataclass(frozen=True)
class SampleCovariance:
    def estimate(self, changes: Floats) -> Covariance:
        return sample_covariance(changes)

    def settings(self) -> dict[str, object]:
        return {"covariance": "sample"}


@dataclass(frozen=True)
class EwmaCovariance:
    decay: float = 0.94

    def estimate(self, changes: Floats) -> Covariance:
        return ewma_covariance(changes, self.decay)

    def settings(self) -> dict[str, object]:
        return {"covariance": "ewma", "decay": self.decay}


@dataclass(frozen=True, kw_only=True)
class CovarianceModel(Model):
    covariance: SampleCovariance | EwmaCovariance = field(default_factory=SampleCovariance)
    distribution: Normal | StudentT | CornishFisher = field(default_factory=Normal)

    def unweighted(self) -> Self:
        return replace(self, covariance=SampleCovariance())

    def memory(self) -> float:
        return self.covariance.decay if isinstance(self.covariance, EwmaCovariance) else 1.0

    def settings(self) -> dict[str, object]:
        return super().settings() | self.covariance.settings() | self.distribution.settings()


@dataclass(frozen=True, kw_only=True)
class Parametric(CovarianceModel):
    method = "parametric"
    approximation: Approximation = "delta"
    cash_flow_mapping: bool = False
    pull_to_par: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.distribution, CornishFisher) and isinstance(self.covariance, EwmaCovariance):
            detail = (
                "Cornish-Fisher takes its moments from equally weighted history, so it needs the sample covariance."
            )
            raise InputError(("distribution",), detail)
        if self.approximation != "delta" and not isinstance(self.distribution, Normal):
            detail = (
                "The delta-gamma approximations assume normal factors. For heavy tails with gamma, use Monte Carlo."
            )
            raise InputError(("distribution",), detail)
        if self.time_decay and self.pull_to_par:
            raise InputError(("time_decay",), "`pull_to_par` also lets the horizon pass. Give only one of the two.")

    def settings(self) -> dict[str, object]:
        return super().settings() | {
            "approximation": self.approximation,
            "cash_flow_mapping": self.cash_flow_mapping,
            "pull_to_par": self.pull_to_par,
        }


@dataclass(frozen=True, kw_only=True)
class MonteCarlo(CovarianceModel):
    method = "monte_carlo"
    distribution: Normal | StudentT = field(default_factory=Normal)
    scenarios: int = 100_000
    seed: int = DEFAULT_SEED

    def settings(self) -> dict[str, object]:
        return super().settings() | {"scenarios": self.scenarios, "seed": self.seed}
