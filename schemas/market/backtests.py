"""`/kupiec-test` and `/backtest`."""

from typing import Any, get_args

from riskmath.market.validation.backtest import BacktestQuestion
from riskmath.market.validation.coverage import Zone
from riskmath.market.validation.record import Record
from schemas.common import GROUP_BY, GROUP_PATH, WARNINGS, Confidence, share
from schemas.kit import (
    Choice,
    Dates,
    Flag,
    Integer,
    Items,
    Number,
    Part,
    Reply,
    Request,
    Union,
    Vector,
    members,
    settings_part,
)
from schemas.market.data import MARKET_SETTINGS, AnyPortfolio
from schemas.market.explanation import ANALYTICS, DATA_REPORT, GARCH, REPORT_FLAGS, ReportFields
from schemas.market.models import REFIT_DAYS, HistoricalFields, MonteCarloFields, ParametricFields


class Significance(Number):
    def hint(self, value: Any) -> str:
        return " For a test at 95%, or at 5%, send 0.05."


SIGNIFICANCE = Significance("A test rejects if its p-value is below this.", above=0, maximum=0.2, default=0.05)
MORE_TESTS = Flag("Add the duration test, the dynamic quantile test and the quantile score.", default=False)
_MOST_DAYS = 100_000_000


class KupiecRequest(Request):
    target = Record
    exactly_one = (("observations", "pnl"),)
    needs = {
        "observations": ("exceptions",),
        "exceptions": ("observations",),
        "pnl": ("var",),
        "var": ("pnl",),
        "cvar": ("pnl",),
        "more_tests": ("pnl",),
    }
    confidence = Confidence("The confidence level of the VaR forecasts, as a decimal: 0.99 is 99%.")
    significance = SIGNIFICANCE
    observations = Integer(
        "Days on record. Give the two counts, or the series.", minimum=1, maximum=_MOST_DAYS, optional=True
    )
    exceptions = Integer("Days on which the loss was greater than the VaR.", maximum=_MOST_DAYS, optional=True)
    pnl = Vector("Daily P&L in money, oldest first, positive for a gain.", optional=True)
    var = Vector("The one-day VaR forecast for each day of `pnl`, in money, positive for a loss.", optional=True)
    cvar = Vector("The CVaR forecast for each day of `pnl`, in money, which adds `acerbi_szekely`.", optional=True)
    more_tests = MORE_TESTS


class BacktestFields(AnyPortfolio, ReportFields):
    target = BacktestQuestion
    declined = {"by_risk_class": "A backtest sets VaR against the P&L that all factors made together. Use `/var`."}
    group_by = GROUP_BY
    confidence = Confidence()
    significance = SIGNIFICANCE
    more_tests = MORE_TESTS


_WINDOW = Integer("How many changes each day's forecast rests on.", minimum=1)
_ONE_DAY = Integer("One step of the data, which is 1 unless `market.period_days` is given.", minimum=1, default=1)


class HistoricalBacktestRequest(HistoricalFields, BacktestFields):
    window, horizon_days, refit_days = _WINDOW, _ONE_DAY, REFIT_DAYS


class ParametricBacktestRequest(ParametricFields, BacktestFields):
    window, horizon_days = _WINDOW, _ONE_DAY


class MonteCarloBacktestRequest(MonteCarloFields, BacktestFields):
    window, horizon_days = _WINDOW, _ONE_DAY


_REQUESTS = (HistoricalBacktestRequest, ParametricBacktestRequest, MonteCarloBacktestRequest)


class BacktestRequest(Union):
    type_field = "method"
    type_schemas = members(*_REQUESTS)


P_VALUE = share("The probability of a statistic this extreme if the hypothesis holds.")
REJECT = Flag("Whether `p_value` is below `significance`.")


class Verdict(Reply):
    statistic = Number("The test statistic.")
    p_value = P_VALUE
    reject = REJECT


class AcceptanceRegion(Reply):
    min = Integer("The fewest exceptions that Kupiec's test accepts.")
    max = Integer("The most exceptions that it accepts.")


class BinomialTest(Reply):
    p_value = share("The exact probability of a count no likelier than this one, on either side.")
    p_value_too_many = share("The exact probability of this many exceptions or more.")
    reject = REJECT


class TrafficLight(Reply):
    zone = Choice(
        "Green with no exception or while `cumulative_probability` is below 0.95, and red from 0.9999.", get_args(Zone)
    )
    cumulative_probability = share("The probability of this many exceptions or fewer.")
    plus_factor = Number("The addition to the capital multiplier; only for 250 days at 99%.", optional=True)


class Christoffersen(Reply):
    independence = Part(Verdict, "Does an exception make one on the next day likelier? Chi-squared(1).")
    conditional_coverage = Part(Verdict, "Independence and Kupiec's test together. Chi-squared(2).")


class DurationTest(Verdict):
    shape = Number("The Weibull shape of the gaps between exceptions: 1 if they have no memory, less if they cluster.")


class KupiecReply(Verdict):
    statistic = Number("Kupiec's likelihood ratio, chi-squared with one degree of freedom.")
    observations = Integer("Days tested.")
    exceptions = Integer("Days on which the loss was strictly greater than the VaR.")
    expected_exceptions = Number("Days tested times 1 - confidence.")
    acceptance_region = Part(AcceptanceRegion, "The counts that Kupiec's test accepts, both ends included.")
    binomial = Part(BinomialTest, "The exact test of the count.")
    traffic_light = Part(TrafficLight, "The Basel Committee's zones.")
    christoffersen = Part(Christoffersen, "Tests for clustering; for series only.", optional=True)
    acerbi_szekely = Part(
        Verdict, "Z2, negative if CVaR is too low. Its one-sided p-value assumes normal tails.", optional=True
    )
    duration = Part(DurationTest, "Has the wait for an exception a memory? With `more_tests`.", optional=True)
    dynamic_quantile = Part(
        Verdict, "Do the last four days or the VaR foretell an exception? With `more_tests`.", optional=True
    )
    quantile_score = Number("A score in money to compare models by; lower is better. With `more_tests`.", optional=True)
    settings = settings_part(
        "KupiecSettings", KupiecRequest, omit="observations exceptions", unless_default="more_tests"
    )
    warnings = WARNINGS


class BacktestSeries(Reply):
    dates = Dates("The day of each P&L, if the market has dates.", optional=True)
    pnl = Vector("The positions' P&L on each day, in money.")
    var = Vector("The VaR forecast for each day, made the day before, in money.")
    cvar = Vector("The CVaR forecast for each day, in money.")
    exception = Vector("Whether each day's loss was greater than its VaR.", Flag())
    var_standard_errors = Vector("The standard error of each `var` in money, if simulated.", optional=True)
    cvar_standard_errors = Vector("The standard error of each `cvar` in money, if simulated.", optional=True)


class BacktestGroup(Reply):
    path = GROUP_PATH
    exceptions = Integer("Days on which the group's loss was greater than the VaR of the group alone.")
    p_value = share("The p-value of Kupiec's test of that count.")
    reject = REJECT
    traffic_light = Part(TrafficLight, "The Basel Committee's zones.")


_ASSESSED = KupiecReply().fields.keys() - {"settings", "warnings"}


class BacktestReply(KupiecReply):
    christoffersen = Part(Christoffersen, "Tests for clustering.")
    series = Part(BacktestSeries, "The record day by day, oldest first, ready to plot.")
    groups = Items(BacktestGroup, "With `group_by`: parents before children, siblings sorted by name.", optional=True)
    garch = GARCH
    analytics = ANALYTICS
    data_report = DATA_REPORT
    settings = settings_part(
        "BacktestSettings",
        *_REQUESTS,
        omit="valuation_date",
        unless_default=f"more_tests time_decay {REPORT_FLAGS}",
        **MARKET_SETTINGS,
    )

    def get_attribute(self, obj: Any, attr: str, default: Any) -> Any:
        return super().get_attribute(obj.assessment if attr in _ASSESSED else obj, attr, default)
