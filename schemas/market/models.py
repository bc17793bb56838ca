"""The fields that choose a VaR model. `/var`, `/backtest` and `/capital/internal` share them."""

from collections.abc import Callable
from typing import Any, ClassVar, get_args

from marshmallow import ValidationError

from riskmath.errors import InputError
from riskmath.market.models import choices as models
from riskmath.market.models.distributions import CornishFisher, Normal, StudentT
from riskmath.market.models.garch_weighting import GarchWeighting, Variant
from riskmath.market.models.tails import EmpiricalTail, ParetoByShare, ParetoByThreshold, TailModel
from riskmath.market.models.weighting import AgeWeighting, VolatilityWeighting, Weighting
from riskmath.tail import QuantileRule
from schemas.common import amount, degrees_of_freedom, scenarios, seed
from schemas.kit import Choice, Flag, Integer, Number, Request, Tag, When, construct

Values = dict[str, Any]

_WEIGHTINGS: dict[str, Callable[[Values], Weighting]] = {
    "equal": lambda values: Weighting(),
    "age": lambda values: AgeWeighting(values["decay"] or AgeWeighting.decay),
    "volatility": lambda values: VolatilityWeighting(values["decay"] or VolatilityWeighting.decay),
    "garch": lambda values: GarchWeighting(values["garch"], values.get("refit_days") or GarchWeighting.refit_days),
}
_DISTRIBUTIONS: dict[str, Callable[[Values], object]] = {
    "normal": lambda values: Normal(),
    "student_t": lambda values: StudentT(values["degrees_of_freedom"]),
    "cornish_fisher": lambda values: CornishFisher(),
}
_WITH_GARCH = When("weighting", "garch")

REFIT_DAYS = Integer(
    "How many forecasts each GARCH fit serves.", minimum=1, default=GarchWeighting.refit_days, when=_WITH_GARCH
)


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
    time_decay = Flag("Value each position as it will be at the horizon, at 250 trading days a year.", default=False)

    def parts(self, values: Values) -> Values:
        """Make the model's small objects from the flat fields."""
        return {}

    def model(self, values: Values) -> Any:
        try:
            return construct(self.model_type, values | self.parts(values))
        except InputError as error:
            raise ValidationError({error.path[0]: error.detail}) from error

    def build(self, values: Values) -> Any:
        return super().build(values | {"model": self.model(values)})


class HistoricalFields(ModelFields):
    model_type = models.Historical
    method = Tag("historical", "Revalue today's portfolio under each past change.")
    weighting = Choice(
        "`age` makes recent scenarios likelier; `volatility` rescales each change to today's volatility; `garch` does "
        "so by a GARCH(1,1) that is fitted to each factor.",
        _WEIGHTINGS,
        default="equal",
    )
    decay = _decay(
        "Unless given, 0.98 by age and 0.94 by volatility.", optional=True, when=When("weighting", "age", "volatility")
    )
    garch = Choice(
        "`gjr` lets a fall move the variance by more, or less, than a rise.",
        get_args(Variant),
        default=GarchWeighting.variant,
        when=_WITH_GARCH,
    )
    scaling = Choice(
        "How one step becomes the horizon: `sqrt_time` scales the P&L by the square root of the steps, `sqrt_changes` "
        "scales the changes and then revalues, `overlapping` takes the changes over the whole horizon, and `paths` "
        "draws days of GARCH residuals through the fitted recursion.",
        get_args(models.Scaling),
        default="sqrt_time",
    )
    tail = Choice(
        "`gpd` fits a generalised Pareto distribution to the worst losses.",
        ["empirical", "gpd"],
        default="empirical",
    )
    tail_share = Number(
        "The share of the losses that lie over the Pareto threshold, as a decimal.",
        above=0,
        maximum=0.5,
        decimal=True,
        default=ParetoByShare.share,
        when=When("tail", "gpd"),
    )
    tail_threshold = amount(
        "The loss over which the Pareto tail is fitted, in place of `tail_share`",
        optional=True,
        when=When("tail", "gpd"),
    )
    quantile = Choice(
        "Which of n losses is the VaR, with p = 1 - confidence: `kth_worst` the ceil(np)-th worst; `loss_quantile` "
        "the (floor(np) + 1)-th; `averaged` their mean; `interpolated` linear at rank np; `excel` PERCENTILE.INC.",
        get_args(QuantileRule),
        default="kth_worst",
        when=When("weighting", "equal", "volatility", "garch", also=When("tail", "empirical")),
    )
    scenarios = scenarios(default=models.Paths.scenarios, when=When("scaling", "paths"))
    seed = seed(when=When("scaling", "paths"))

    def parts(self, values: Values) -> Values:
        paths = models.Paths(values["scenarios"], values["seed"]) if values["scaling"] == "paths" else models.Paths()
        return {"weighting": _WEIGHTINGS[values["weighting"]](values), "tail": self._tail(values), "paths": paths}

    def _tail(self, values: Values) -> TailModel:
        if values["tail"] == "empirical":
            return EmpiricalTail(values["quantile"] or EmpiricalTail.quantile)
        if values["tail_threshold"] is None:
            return ParetoByShare(values["tail_share"])
        if values["tail_share"] != ParetoByShare.share:
            raise InputError(("tail_threshold",), "Found both `tail_share` and `tail_threshold`. Give only one.")
        return ParetoByThreshold(values["tail_threshold"])


class CovarianceFields(ModelFields):
    covariance = Choice(
        "`sample` divides by n - 1; `ewma` weighs days exponentially about a mean of zero.",
        ["sample", "ewma"],
        default="sample",
    )
    decay = _decay("", default=models.EwmaCovariance.decay, when=When("covariance", "ewma"))
    distribution = Choice(
        "The factors' distribution, scaled to their covariance.", ["normal", "student_t"], default="normal"
    )
    degrees_of_freedom = degrees_of_freedom(when=When("distribution", "student_t"))

    def parts(self, values: Values) -> Values:
        is_ewma = values["covariance"] == "ewma"
        return {
            "covariance": models.EwmaCovariance(values["decay"]) if is_ewma else models.SampleCovariance(),
            "distribution": _DISTRIBUTIONS[values["distribution"]](values),
        }


class ParametricFields(CovarianceFields):
    model_type = models.Parametric
    method = Tag("parametric", "The variance-covariance method.")
    distribution = Choice(
        "The P&L's distribution, scaled to its variance. `cornish_fisher` corrects for its skewness and kurtosis.",
        _DISTRIBUTIONS,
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


class SimulationFields(CovarianceFields):
    model_type = models.MonteCarlo
    scenarios = scenarios(default=models.MonteCarlo.scenarios)
    seed = seed()


class MonteCarloFields(SimulationFields):
    method = Tag("monte_carlo", "Revalue today's portfolio under simulated changes.")
