"""Market data, and the ways to send a portfolio."""

from dataclasses import fields
from typing import Any, get_args

from riskmath.market.data import market_data as data
from riskmath.market.data import statistics
from riskmath.market.portfolio import Holdings
from schemas.common import COMPOUNDING, REPAIR_CORRELATION, TENORS, VALUATION_DATE, amount, correlation, rate
from schemas.kit import ByName, Choice, Dates, Matrix, Names, Number, Part, Request, Table, Vector
from schemas.market.positions import MarketPosition

_PRICE = Number(minimum=1e-12)
_MOST_PRICES = 20_000


class MarketCurve(Request):
    target = data.CurveData
    tenors = TENORS
    rates = Matrix("One row a day, with one rate a tenor, as decimals. Without history, one row.", rate(), gaps=True)
    compounding = COMPOUNDING
    quote = Choice(
        "Whether these are zero rates, or par yields of bonds whose coupons are as frequent as the compounding.",
        get_args(data.Quote),
        default="zero",
    )


class MarketStatistics(Request):
    target = statistics.Statistics
    factors = Names("The prices, and each curve's tenors named like `CZK:5`.")
    volatilities = Vector(
        "One day's standard deviation of each price's return and each rate's change, as decimals.",
        Number(minimum=0, maximum=100, doubt=0.15),
    )
    correlation = Matrix("The factors' correlation matrix.", correlation())
    means = Vector(
        "One day's mean change of each factor, as decimals. Without it they are 0.",
        Number(minimum=-100, maximum=100, doubt=0.5),
        optional=True,
    )
    curve_factors = Choice(
        "What the statistics of a tenor describe: its zero rate's change, or its zero-coupon price's return.",
        get_args(statistics.CurveMeasure),
        default="rates",
    )


class Market(Request):
    target = data.MarketData
    at_most_one = (("prices", "statistics"), ("prices", "levels"), ("dates", "statistics"), ("dates", "levels"))
    dates = Dates(
        "The day of each entry of the series, in any order. Without it, series run oldest first.", optional=True
    )
    missing = Choice(
        "What a null in a series means: `reject` the request, `drop` that day, or `fill` from the day before.",
        get_args(data.Missing),
        default="reject",
    )
    prices = ByName(
        "The daily history of each price.", Vector(item=_PRICE, gaps=True), most=_MOST_PRICES, optional=True
    )
    curves = ByName("The daily history of each interest-rate curve.", Part(MarketCurve), most=500, optional=True)
    levels = ByName("Today's prices, in place of their history.", _PRICE, most=_MOST_PRICES, optional=True)
    statistics = Part(MarketStatistics, "The factors' daily statistics, in place of their history.", optional=True)

    def build(self, values: dict[str, Any]) -> Any:
        return super().build(values | {name: values[name] or {} for name in ("prices", "curves", "levels")})


class PositionsPortfolio(Request):
    """Mixed into a request, whose dataclass then gets `holdings`."""

    positions = Table(MarketPosition, "The positions.")
    market = Part(Market, "The market data of the positions.")
    valuation_date = VALUATION_DATE

    def build(self, values: dict[str, Any]) -> Any:
        given = {field.name: values[field.name] for field in fields(Holdings) if field.name in values}
        if given.get("returns") is not None and given["portfolio_value"] is None:
            given["portfolio_value"] = 1.0
        return super().build(values | {"holdings": Holdings(**given)})


class AnyPortfolio(PositionsPortfolio):
    exactly_one = (("pnl", "returns", "positions"),)
    needs = {"portfolio_value": ("returns",), "market": ("positions",), "valuation_date": ("positions",)}
    pnl = Vector("Daily P&L in money, oldest first. Give this, `returns` or `positions`.", optional=True)
    returns = Vector("Daily simple returns as decimals, oldest first.", Number(doubt=1), optional=True)
    portfolio_value = amount("What the `returns` are earned on, 1 unless given", optional=True)
    positions = Table(MarketPosition, "The positions, with their `market`.", optional=True)
    market = Part(Market, "The market data of the positions.", optional=True)


class PortfolioOrStatistics(AnyPortfolio):
    repair_correlation = REPAIR_CORRELATION


MISSING_SETTING = Choice("The rule for gaps, if the market has a history.", get_args(data.Missing), optional=True)
