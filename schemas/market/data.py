"""Market data, and the ways to send a portfolio."""

from collections.abc import Mapping
from typing import Any, ClassVar, get_args

from riskmath.market.data import market_data as data
from riskmath.market.data import statistics
from riskmath.market.data.factors import RiskClass
from riskmath.market.portfolio import Holdings
from schemas.common import COMPOUNDING, REPAIR_CORRELATION, TENORS, VALUATION_DATE, amount, correlation
from schemas.kit import (
    ByName,
    Choice,
    Date,
    Dates,
    Flag,
    Integer,
    Matrix,
    Names,
    Number,
    Part,
    Request,
    Table,
    Text,
    Vector,
)
from schemas.market.positions import MarketPosition

_MOST_PRICES = 20_000
_MOST_CURVES = 500
_MOST_SPREAD_CURVES = 5000

# These have no bounds: a value is checked only if its series is held and its day is needed.
_DECIMAL = Number(decimal=True)
_RATES = Matrix("One row a day, with one rate a tenor, as decimals. Without history, one row.", _DECIMAL, gaps=True)


class MarketCurve(Request):
    target = data.CurveData
    tenors = TENORS
    rates = _RATES
    compounding = COMPOUNDING
    quote = Choice(
        "Whether these are zero rates, or par yields of bonds whose coupons are as frequent as the compounding.",
        get_args(data.Quote),
        default="zero",
    )


class SpreadCurve(Request):
    target = data.SpreadData
    tenors = TENORS
    rates = _RATES


class FactorProxy(Request):
    target = data.Proxy
    factor = Text("The series in `market` whose changes stand in.")
    beta = Number("What its changes are multiplied by.", minimum=-100, maximum=100, default=1.0)


class ShortfallTerms(Request):
    target = data.ShortfallTerms
    liquidity_horizon = Integer(
        "For FRTB's internal model: 10, 20, 40, 60 or 120 days.", minimum=10, maximum=120, optional=True
    )
    reduced_set = Flag("For FRTB's internal model: whether it also moves in the stressed year.", default=True)
    modellable = Flag("For FRTB's internal model: whether it moves at all. If not, send its loss.", default=True)


def _namesake(what: str) -> Part:
    description = f"For FRTB's internal model: the terms of the {what} of this name, if another series has it too."
    return Part(ShortfallTerms, description, optional=True)


class FactorTerms(ShortfallTerms):
    target = data.FactorTerms
    change = Choice(
        "`absolute` lets a price move by its difference, and be zero or negative.",
        get_args(data.Change),
        default="relative",
    )
    proxy = Part(FactorProxy, "Where a change of this series is missing, another's is used.", optional=True)
    risk_class = Choice(
        "Its class for `by_risk_class` and FRTB. Without it, a price or a volatility is `other`.",
        get_args(RiskClass),
        optional=True,
    )
    volatility = _namesake("volatility")
    curve = _namesake("interest-rate curve")
    spread_curve = _namesake("spread curve")


class MarketStatistics(Request):
    target = statistics.Statistics
    factors = Names("The prices and volatilities, and each curve's tenors named like `CZK:5`.")
    volatilities = Vector(
        "One step's standard deviation of each price's return and each rate's change, as decimals.",
        Number(minimum=0, maximum=100, warn_above=0.15),
    )
    correlation = Matrix("The factors' correlation matrix.", correlation())
    means = Vector(
        "One step's mean change of each factor, as decimals. Without it they are 0.",
        Number(minimum=-100, maximum=100, warn_above=0.5),
        optional=True,
    )
    curve_factors = Choice(
        "What the statistics of a tenor describe: its zero rate's change, or its zero-coupon price's return.",
        get_args(statistics.CurveMeasure),
        default="rates",
    )


class Market(Request):
    target = data.MarketData
    at_most_one = (("prices", "statistics"), ("dates", "statistics"), ("returns", "statistics"))
    needs = {"as_of": ("dates",), "return_type": ("returns",)}
    dates = Dates(
        "The day of each entry of the series, in any order. Without it, series run oldest first.", optional=True
    )
    missing = Choice(
        "What a null in a series means: `reject` the request, `drop` that day, or `fill` from the day before.",
        get_args(data.Missing),
        default="reject",
    )
    as_of = Date("The days after this one are left out.", optional=True)
    period_days = Integer(
        "The trading days in one step of the data: 5 if weekly, and 21 if monthly.", minimum=1, maximum=260, default=1
    )
    prices = ByName("The history of each price.", Vector(gaps=True), most=_MOST_PRICES, optional=True)
    returns = ByName(
        "In place of a price's history, its return into each day, as decimals.",
        Vector(item=_DECIMAL, gaps=True),
        most=_MOST_PRICES,
        optional=True,
    )
    return_type = Choice("What `returns` are.", get_args(data.ReturnType), default="simple")
    volatilities = ByName(
        "The history of each implied volatility, which moves by its ratio.",
        Vector(item=_DECIMAL, gaps=True),
        most=_MOST_PRICES,
        optional=True,
    )
    curves = ByName("The history of each interest-rate curve.", Part(MarketCurve), most=_MOST_CURVES, optional=True)
    spread_curves = ByName(
        "The history of each curve of credit spreads, which move by differences.",
        Part(SpreadCurve),
        most=_MOST_SPREAD_CURVES,
        optional=True,
    )
    levels = ByName(
        "Today's prices, in place of their history, or for the names in `returns`.",
        Number(),
        most=_MOST_PRICES,
        optional=True,
    )
    factors = ByName("What each series' numbers do not say.", Part(FactorTerms), most=_MOST_PRICES, optional=True)
    statistics = Part(MarketStatistics, "The factors' statistics for one step, in place of history.", optional=True)

    def build(self, values: dict[str, Any]) -> Any:
        return data.MarketData(**{name: value for name, value in values.items() if value is not None})


class PositionsPortfolio(Request):
    """Mixed into a request, whose dataclass then gets `holdings`."""

    positions = Table(MarketPosition, "The positions.")
    market = Part(Market, "The market data of the positions.")
    valuation_date = VALUATION_DATE

    declined: ClassVar[Mapping[str, str]] = {}
    """Fields of the other market routes that this one does not take, each with the reason."""

    def check(self, data: Any, unused: Mapping[str, str] | None = None) -> dict[str, Any]:
        if isinstance(data, dict):
            data = {name: value for name, value in data.items() if name not in self.declined or value}
        return super().check(data, {**self.declined, **(unused or {})})

    def build(self, values: dict[str, Any]) -> Any:
        returns, value = values.get("returns"), values.get("portfolio_value")
        holdings = Holdings(
            pnl=values.get("pnl"),
            returns=returns,
            portfolio_value=1.0 if value is None and returns is not None else value,
            positions=values["positions"],
            market=values["market"],
            repair_correlation=values.get("repair_correlation", False),
            data_report=values.get("data_report", False),
            analytics=values.get("analytics", False),
        )
        return super().build(values | {"holdings": holdings})


class AnyPortfolio(PositionsPortfolio):
    exactly_one = (("pnl", "returns", "positions"),)
    needs = {"portfolio_value": ("returns",)} | dict.fromkeys(
        ("market", "valuation_date", "analytics", "group_by", "by_risk_class"), ("positions",)
    )
    pnl = Vector(
        "Daily P&L in money, oldest first. Give this, `returns` or `positions`. Nulls at the start are dropped.",
        gaps=True,
        optional=True,
    )
    returns = Vector(
        "Daily simple returns as decimals, oldest first. Nulls at the start are dropped.",
        Number(warn_above=1),
        gaps=True,
        optional=True,
    )
    portfolio_value = amount("What the `returns` are earned on, 1 unless given", optional=True)
    positions = Table(MarketPosition, "The positions, with their `market`.", optional=True)
    market = Part(Market, "The market data of the positions.", optional=True)


class PortfolioOrStatistics(AnyPortfolio):
    repair_correlation = REPAIR_CORRELATION


MISSING_SETTING = Choice("The rule for gaps, if the market has a history.", get_args(data.Missing), optional=True)
MARKET_SETTINGS: dict[str, Any] = {
    "missing": MISSING_SETTING,
    "return_type": Choice("What the market's `returns` are, if it has any.", get_args(data.ReturnType), optional=True),
    "as_of": Date("The market's `as_of`, if it has one.", optional=True),
    "period_days": Integer("The trading days in one step of the data, unless that is 1.", optional=True),
}
