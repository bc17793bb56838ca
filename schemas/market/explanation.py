"""The reports that any route on a portfolio can add: on its data, its fits and its positions."""

from typing import get_args

from riskmath.market.data.factors import KINDS, RiskClass
from schemas.common import ID, amount
from schemas.kit import Choice, Date, Dates, Flag, Integer, Items, Number, Part, Reply, Request, Rows, Text, Vector

BY_RISK_CLASS = Flag("Add `risk_classes`, in each of which only that class's factors move.", default=False)
RISK_CLASS = Choice("The class whose factors move.", get_args(RiskClass))


class ReportFields(Request):
    data_report = Flag("Say which days and series were used, and what was done about their gaps.", default=False)
    analytics = Flag("Give each position's value today, and its yield, durations, PV01 and convexity.", default=False)


REPORT_FLAGS = "data_report analytics"


class SeriesReport(Reply):
    name = Text("The series' name.")
    kind = Choice("What it is.", [kind.name for kind in KINDS])
    risk_class = Choice("Its risk class.", get_args(RiskClass))
    filled = Integer("On how many days a gap in it was filled.")
    dropped = Integer("How many days were dropped for a gap in it.")
    proxied = Integer("How many of its changes were taken from its proxy.")
    proxy = Text("Its proxy, if it has one.", optional=True)
    gap_indexes = Vector("Where its nulls stand in the series as sent, among the days that were needed.", Integer())
    gap_dates = Dates("The days of those nulls, if the market has dates.", optional=True)


class DataReport(Reply):
    days = Integer("How many of the days that were sent were used.")
    days_dropped = Integer("How many more were dropped for their gaps.")
    first_index = Integer("Where the first day used stands in the series as sent.")
    last_index = Integer("Where the last day used stands.")
    first_date = Date("The first day used, if the market has dates.", optional=True)
    last_date = Date("The last day used, if the market has dates.", optional=True)
    series = Items(SeriesReport, "The series that were used, proxies included.")
    unused = Vector("The names of the series that were sent, but that no position uses.", Text())


class RateAnalytics(Reply):
    value = amount("Today's value, unless only P&L is known", optional=True)
    pv01 = amount("The gain if every interest rate falls by a basis point", optional=True)
    cs01 = amount("The gain if every credit spread falls by a basis point", optional=True)
    yield_to_maturity = Number(
        "Of a bond or a cash flow, as a decimal, compounded as often as it pays. The portfolio's is the mean by value "
        "times modified duration.",
        optional=True,
    )
    macaulay_duration = Number("In years. The portfolio's is the mean by value of those that have one.", optional=True)
    modified_duration = Number("The relative loss per unit rise of the yield, averaged likewise.", optional=True)
    convexity = Number("The value's second derivative by the yield, over the value, averaged likewise.", optional=True)


class PositionAnalytics(RateAnalytics):
    id = ID


class MarketAnalytics(Reply):
    portfolio = Part(RateAnalytics, "The whole portfolio.")
    positions = Rows(PositionAnalytics, "By position, in the request's order.")


class GarchParameters(Reply):
    factor = Text("The factor. Its variance follows omega + (alpha + gamma after a fall) change^2 + beta variance.")
    omega = Number("The constant, in squared units of the factor's change.")
    alpha = Number("The weight of the last squared change.")
    gamma = Number("Its further weight after a fall, which is 0 unless `garch` is `gjr`.")
    beta = Number("The weight of the last variance.")
    persistence = Number("alpha + gamma / 2 + beta, which is at most 1.")
    volatility = Number("The standard deviation of the next step's change.")


GARCH = Rows(GarchParameters, "Each factor's latest fit, if `weighting` is `garch`.", optional=True)
DATA_REPORT = Part(DataReport, "The data that the figures rest on, with `data_report`.", optional=True)
ANALYTICS = Part(MarketAnalytics, "Values and rate analytics today, with `analytics`.", optional=True)
