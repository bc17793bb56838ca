"""`/var/dynamic`."""

from typing import Any

from riskmath.market.dynamic import strategies
from riskmath.market.dynamic.risk import DynamicQuestion
from schemas.common import HISTOGRAM, HISTOGRAM_BINS, WARNINGS, Confidence, amount, share
from schemas.kit import Choice, Integer, Items, Number, Part, Reply, Request, Rows, Tag, Union, members, settings_part
from schemas.market.data import MARKET_SETTINGS, PortfolioOrStatistics
from schemas.market.explanation import ANALYTICS, DATA_REPORT, REPORT_FLAGS, ReportFields
from schemas.market.models import SimulationFields
from schemas.market.value_at_risk import CONFIDENCE_LEVELS, Level, MarketFigures


class HoldStrategy(Request):
    target = strategies.Hold
    type = Tag("hold", "Nothing is traded. The horizon's figures are those of `/var`.")


class RebalanceStrategy(Request):
    target = strategies.Rebalance
    type = Tag("rebalance", "The linear positions go back to their first shares of their total value.")
    cost = Number(
        "The cost of buying or selling one unit of money, as a decimal: 0.001 is 10 basis points.",
        minimum=0,
        below=1,
        decimal=True,
        warn_above=0.05,
        default=0.0,
    )


class StopLossStrategy(Request):
    target = strategies.StopLoss
    type = Tag("stop_loss", "Once the loss so far reaches `limit`, everything is closed at that day's prices.")
    limit = Number("The loss at which the book is closed, in money, positive for a loss.", above=0)


class DeltaHedgeStrategy(Request):
    target = strategies.DeltaHedge
    type = Tag("delta_hedge", "Each option's delta is offset in its underlying, today and at each day's end.")


class Strategy(Union):
    type_schemas = members(HoldStrategy, RebalanceStrategy, StopLossStrategy, DeltaHedgeStrategy)


class DynamicRequest(SimulationFields, PortfolioOrStatistics, ReportFields):
    target = DynamicQuestion
    declined = {"method": "This route always simulates. Leave `method` out."} | dict.fromkeys(
        ("contributions", "group_by", "by_risk_class"),
        "A strategy trades the book as one, so its risk has no parts. `/var` splits the risk of a book that is held.",
    )
    strategy = Part(Strategy, "What is done at each day's end. Without it, the book is held.", optional=True)
    confidence = Confidence()
    confidence_levels = CONFIDENCE_LEVELS
    histogram_bins = HISTOGRAM_BINS

    def build(self, values: dict[str, Any]) -> Any:
        return super().build(values | {"strategy": values["strategy"] or strategies.Hold()})


class DailyRisk(Reply):
    day = Integer("Trading days from today.")
    var = amount("The VaR of the P&L from today to this day's end")
    cvar = amount("The CVaR of that P&L")
    mean_pnl = amount("The mean of that P&L, positive for a gain")


class DynamicReply(MarketFigures):
    worst_point = Part(MarketFigures, "The figures of the largest loss at any day's end.")
    by_day = Rows(DailyRisk, "The figures at each day's end, ready to plot.")
    stop_probability = share("The share of the paths on which a stop-loss closed the book.", optional=True)
    portfolio_value = amount("Today's value, unless only P&L is known", optional=True)
    observations = Integer("How many historical changes were used, unless statistics were given.", optional=True)
    levels = Items(Level, "The horizon's figures at each of `confidence_levels`, in their order.", optional=True)
    analytics = ANALYTICS
    data_report = DATA_REPORT
    histogram = HISTOGRAM
    settings = settings_part(
        "DynamicSettings",
        DynamicRequest,
        omit="valuation_date",
        sometimes="repair_correlation covariance",
        unless_default=REPORT_FLAGS,
        strategy=Choice("The type of the strategy.", Strategy.type_schemas),
        cost=Number("The cost of rebalancing.", optional=True),
        limit=Number("The limit of a stop-loss, in money.", optional=True),
        **MARKET_SETTINGS,
    )
    warnings = WARNINGS
