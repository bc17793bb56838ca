"""The fields that choose a VaR model. `/var`, `/backtest` and `/capital/internal` share them."""

from typing import Any, ClassVar, get_args

from riskmath.market.models import choices as models
from riskmath.tail import QuantileRule
from schemas.common import degrees_of_freedom, scenarios, seed
from schemas.kit import Choice, Flag, Integer, Number, Request, Tag, When, construct

_DEFAULT_DECAYS = {"age": 0.98, "volatility": 0.94}


def _decay(description: str, **presence: Any) -> Number:
    return Number(
        f"A day's weight relative to the next day's. {description}".strip(), above=0, below=1, decimal=True, **presence
    )


class ModelFields(Request):
    """Mixed into a request, whose dataclass then gets `model`."""

    model_type: ClassVar[type[models.Model]]
    window = Integer("How many of the latest changes to use. Without it, all.", minimum=1, optional=True)
    horizon_days = Integer("The holding period, in trading days.", minimum=1, maximum=2500, default=1)
    relative = Flag("Measure losses from the mean P&L instead of from zero.", default=False)

    def model(self, values: dict[str, Any]) -> Any:
        return construct(self.model_type, values)

    def build(self, values: dict[str, Any]) -> Any:
        return super().build(values | {"model": self.model(values)})


class HistoricalFields(ModelFields):
    model_type = models.Historical
    method = Tag("historical", "Revalue today's portfolio under each past change.")
    weighting = Choice(
        "`age` makes recent scenarios likelier; `volatility` rescales each change to today's volatility.",
        get_args(models.Weighting),
        default="equal",
    )
    decay = _decay(
        "Unless given, 0.98 by age and 0.94 by volatility.", optional=True, when=When("weighting", *_DEFAULT_DECAYS)
    )
    scaling = Choice(
        "How one day becomes the horizon: P&L times its square root, or overlapping changes of that length.",
        get_args(models.Scaling),
        default="sqrt_time",
    )
    tail = Choice(
        "`gpd` fits a generalised Pareto distribution to the worst losses.",
        get_args(models.TailModel),
        default="empirical",
    )
    tail_share = Number(
        "The share of the losses that lie over the Pareto threshold, as a decimal.",
        above=0,
        maximum=0.5,
        decimal=True,
        default=0.1,
        when=When("tail", "gpd"),
    )
    quantile = Choice(
        "Which of n losses is the VaR, with p = 1 - confidence: `kth_worst` the ceil(np)-th worst; `loss_quantile` "
        "the (floor(np) + 1)-th; `averaged` their mean; `interpolated` linear at rank np; `excel` PERCENTILE.INC.",
        get_args(QuantileRule),
        default="kth_worst",
        when=When("weighting", "equal", "volatility", also=When("tail", "empirical")),
    )

    def model(self, values: dict[str, Any]) -> Any:
        return super().model(values | {"decay": values["decay"] or _DEFAULT_DECAYS.get(values["weighting"])})


class CovarianceFields(ModelFields):
    covariance = Choice(
        "`sample` divides by n - 1; `ewma` weighs days exponentially about a mean of zero.",
        get_args(models.Estimator),
        default="sample",
    )
    decay = _decay("", default=0.94, when=When("covariance", "ewma"))
    distribution = Choice(
        "The factors' distribution, scaled to their covariance.", ["normal", "student_t"], default="normal"
    )
    degrees_of_freedom = degrees_of_freedom(when=When("distribution", "student_t"))


class ParametricFields(CovarianceFields):
    model_type = models.Parametric
    method = Tag("parametric", "The variance-covariance method.")
    distribution = Choice(
        "The P&L's distribution, scaled to its variance. `cornish_fisher` corrects for its skewness and kurtosis.",
        ["normal", "student_t", "cornish_fisher"],
        default="normal",
    )
    approximation = Choice(
        "`delta` is linear; `delta_gamma` is the exact quantile of the quadratic; `delta_gamma_normal` is a normal "
        "with the quadratic's mean and variance.",
        get_args(models.Approximation),
        default="delta",
    )
    cash_flow_mapping = Flag("Map each cash flow onto the curve's tenors so that its variance is kept.", default=False)
    pull_to_par = Flag("See each cash flow as it will be at the horizon, at 250 trading days a year.", default=False)


class MonteCarloFields(CovarianceFields):
    model_type = models.MonteCarlo
    method = Tag("monte_carlo", "Revalue today's portfolio under simulated changes.")
    scenarios = scenarios(default=100_000)
    seed = seed()
