"""`/capital/internal`."""

from typing import Any, cast, get_args

from riskmath.capital.internal.charges import (
    AVERAGE_DAYS,
    AVERAGE_WEEKS,
    HORIZON_DAYS,
    LEAST_MULTIPLIER,
    Frequency,
    VarSeries,
)
from riskmath.capital.internal.modelled import ModelledBook
from riskmath.market.data.history import Period
from riskmath.market.validation.coverage import BASEL_DAYS
from schemas.common import WARNINGS, amount
from schemas.kit import (
    Choice,
    Date,
    Dates,
    Integer,
    Number,
    Part,
    Reply,
    Request,
    Tag,
    Text,
    Union,
    Vector,
    members,
    settings_part,
)
from schemas.market.backtests import BacktestSeries
from schemas.market.data import MARKET_SETTINGS, PositionsPortfolio
from schemas.market.explanation import ANALYTICS, DATA_REPORT, GARCH, REPORT_FLAGS, ReportFields
from schemas.market.models import REFIT_DAYS, HistoricalFields, ModelFields, MonteCarloFields, ParametricFields


class CapitalTermFields(Request):
    base_multiplier = Number(
        "The supervisor's multiplier, before the plus factor.",
        minimum=LEAST_MULTIPLIER,
        maximum=100,
        default=float(LEAST_MULTIPLIER),
    )
    average_horizon_days = Integer(
        "The horizon of the two averages: 10 by the rule, or 1 to leave one-day figures unscaled, with a warning.",
        minimum=1,
        maximum=HORIZON_DAYS,
        default=HORIZON_DAYS,
    )


def _pnl(description: str) -> Vector:
    return Vector(
        f"{description} Daily, in money, oldest first, positive for a gain; `var[i]` is the forecast for entry i.",
        least=BASEL_DAYS,
        optional=True,
    )


class SeriesCapitalRequest(CapitalTermFields):
    target = VarSeries
    at_most_one = (("exceptions", "actual_pnl"), ("exceptions", "hypothetical_pnl"))
    source = Tag("series", "From the caller's own daily figures.")
    var = Vector(
        "Daily 99% VaR in money, oldest first, positive for a loss. With P&L, one for each of its days, and it may "
        "end with one more, for the day to come.",
        Number(minimum=0),
        least=AVERAGE_DAYS,
    )
    stressed_var = Vector(
        f"99% stressed VaR in money, oldest first: at least {AVERAGE_DAYS} daily figures, or {AVERAGE_WEEKS} weekly.",
        Number(minimum=0),
        least=AVERAGE_WEEKS,
    )
    stressed_var_frequency = Choice(
        f"How often stressed VaR is measured. Of weekly figures, the last {AVERAGE_WEEKS} are averaged.",
        get_args(Frequency),
        default="daily",
    )
    var_horizon_days = Integer(
        "The horizon of both series: 10, or 1 to be scaled by sqrt(10).", minimum=1, maximum=HORIZON_DAYS
    )
    exceptions = Integer(
        f"Exceptions in the last {BASEL_DAYS} days. Give this or, with one-day VaR, the P&L.",
        maximum=BASEL_DAYS,
        optional=True,
    )
    actual_pnl = _pnl("The P&L as booked, less fees and net interest income.")
    hypothetical_pnl = _pnl("The P&L had each day's closing positions been held for the next.")


class ModelAlone(ModelFields):
    """Loads into the model itself."""

    window = Integer("How many changes each day's VaR rests on.", minimum=1, default=BASEL_DAYS)
    horizon_days = Integer("Only 1 is taken: the figures are then scaled by sqrt(10).", minimum=1, default=1)

    def build(self, values: dict[str, Any]) -> Any:
        return self.model(values)


class HistoricalCapitalModel(ModelAlone, HistoricalFields):
    refit_days = REFIT_DAYS


class ParametricCapitalModel(ModelAlone, ParametricFields):
    pass


class MonteCarloCapitalModel(ModelAlone, MonteCarloFields):
    pass


_MODELS = (HistoricalCapitalModel, ParametricCapitalModel, MonteCarloCapitalModel)


class CapitalModel(Union):
    type_field = "method"
    type_schemas = members(*_MODELS)


class StressPeriod(Request):
    target = Period
    start = Date("The first day whose change counts.")
    end = Date("The last day whose change counts.")


class PortfolioCapitalRequest(PositionsPortfolio, CapitalTermFields, ReportFields):
    target = ModelledBook
    declined = dict.fromkeys(
        ("group_by", "by_risk_class"),
        "The rule sets one charge for the whole portfolio. `/var` gives VaR by its parts.",
    )
    source = Tag("portfolio", "From positions, by rolling a VaR model over their market's history.")
    model = Part(CapitalModel, "The VaR model, in the method fields of `/var`. The confidence level is 99%.")
    stress_period = Part(
        StressPeriod,
        f"Twelve months of stress. Without it, the earliest {BASEL_DAYS} changes that give today's highest VaR.",
        optional=True,
    )


class InternalRequest(Union):
    type_field = "source"
    type_schemas = members(SeriesCapitalRequest, PortfolioCapitalRequest)


class Charge(Reply):
    latest = amount("The latest ten-day figure")
    average = amount(f"The mean of the last {AVERAGE_DAYS}, over `average_horizon_days`")
    charge = amount("The greater of `latest` and `multiplier` x `average`")
    standard_error = amount("The standard error of `latest`, if simulated", optional=True)


class StressWindow(Reply):
    start = Date("The day of its first change, if the market has dates.", optional=True)
    end = Date("The day of its last change, if the market has dates.", optional=True)
    first_change = Integer("The place of its first change among those of the history, oldest first and from 0.")
    observations = Integer("How many daily changes it holds.")


class CapitalSeries(Reply):
    dates = Dates("The day whose levels each figure rests on, if the market has dates.", optional=True)
    var = Vector("Each day's ten-day VaR, in money.")
    stressed_var = Vector("Each day's ten-day stressed VaR, in money.")
    var_standard_errors = Vector("The standard error of each `var` in money, if simulated.", optional=True)
    stressed_var_standard_errors = Vector("Likewise of each `stressed_var`, in money.", optional=True)


_MODEL_SETTINGS = cast(type[Reply], settings_part("CapitalModelSettings", *_MODELS, unless_default="time_decay").nested)


class InternalReply(Reply):
    capital = amount("The sum of the two charges")
    exceptions = Integer(f"Exceptions in the last {BASEL_DAYS} days: as sent, or the higher of the two counts.")
    actual_exceptions = Integer("The count on actual P&L, if that is given.", optional=True)
    hypothetical_exceptions = Integer("The count on hypothetical P&L, or on the portfolio's own.", optional=True)
    plus_factor = Number("What those exceptions add to the multiplier.")
    multiplier = Number("`base_multiplier` plus `plus_factor`.")
    var = Part(Charge, "The charge for VaR.")
    stressed_var = Part(Charge, "The charge for stressed VaR.")
    rule = Text("The rule that the capital follows.")
    stress_period = Part(StressWindow, "From a portfolio: the changes that stressed VaR rests on.", optional=True)
    series = Part(CapitalSeries, f"From a portfolio: the last {AVERAGE_DAYS} days, oldest first.", optional=True)
    backtest = Part(BacktestSeries, f"From a portfolio: the last {BASEL_DAYS} one-day forecasts.", optional=True)
    garch = GARCH
    analytics = ANALYTICS
    data_report = DATA_REPORT
    settings = settings_part(
        "InternalSettings",
        SeriesCapitalRequest,
        PortfolioCapitalRequest,
        omit="exceptions valuation_date",
        unless_default=f"stressed_var_frequency {REPORT_FLAGS}",
        model=Part(_MODEL_SETTINGS, "From a portfolio: the model's choices.", optional=True),
        **MARKET_SETTINGS,
    )
    warnings = WARNINGS
