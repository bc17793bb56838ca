"""`/var` and `/cvar`."""

from riskmath.market.value_at_risk import RiskQuestion
from schemas.common import (
    GROUP_BY,
    GROUP_PATH,
    HISTOGRAM,
    HISTOGRAM_BINS,
    ID,
    STANDARD_ERRORS,
    WARNINGS,
    Confidence,
    amount,
)
from schemas.kit import Flag, Integer, Items, Number, Part, Reply, Rows, Union, Vector, members, settings_part
from schemas.market.data import MARKET_SETTINGS, PortfolioOrStatistics
from schemas.market.explanation import (
    ANALYTICS,
    BY_RISK_CLASS,
    DATA_REPORT,
    GARCH,
    REPORT_FLAGS,
    RISK_CLASS,
    ReportFields,
)
from schemas.market.models import HistoricalFields, MonteCarloFields, ParametricFields

CONFIDENCE_LEVELS = Vector("More confidence levels, answered in `levels`.", Confidence(""), most=100, optional=True)


class RiskFields(PortfolioOrStatistics, ReportFields):
    target = RiskQuestion
    confidence = Confidence()
    confidence_levels = CONFIDENCE_LEVELS
    contributions = Flag("Split the route's own measure among the positions.", default=False)
    histogram_bins = HISTOGRAM_BINS
    group_by = GROUP_BY
    by_risk_class = BY_RISK_CLASS


class HistoricalVarRequest(HistoricalFields, RiskFields):
    pass


class ParametricVarRequest(ParametricFields, RiskFields):
    pass


class MonteCarloVarRequest(MonteCarloFields, RiskFields):
    pass


_REQUESTS = (HistoricalVarRequest, ParametricVarRequest, MonteCarloVarRequest)


class VarRequest(Union):
    type_field = "method"
    type_schemas = members(*_REQUESTS)


class MarketFigures(Reply):
    var = amount("Value at risk, positive for a loss")
    cvar = amount("Expected shortfall: the mean loss in the tail")
    standard_errors = STANDARD_ERRORS


class Level(MarketFigures):
    confidence = Confidence()


class MarketContribution(Reply):
    id = ID
    standalone = amount("The measure of this position alone")
    component = amount("Its Euler share of the portfolio's measure, and these add up to it")
    incremental = amount("The portfolio's measure less that of the portfolio without it")


class MarketGroup(Reply):
    path = GROUP_PATH
    var = amount("The VaR of this group alone")
    cvar = amount("The CVaR of this group alone")
    component = amount("Its Euler share of the route's measure, and children add up to their parent")


class RiskClassFigures(Reply):
    risk_class = RISK_CLASS
    var = amount("The portfolio's VaR if only this class's factors move")
    cvar = amount("The portfolio's CVaR if only this class's factors move")


class ParetoTail(Reply):
    threshold = amount("The loss over which the distribution is fitted")
    exceedances = Integer("How many losses it is fitted to.")
    shape = Number("The shape, above 0 for a heavy tail.")
    scale = amount("The scale")


class VarReply(MarketFigures):
    portfolio_value = amount("Today's value, unless only P&L is known", optional=True)
    observations = Integer("How many historical changes were used, unless statistics were given.", optional=True)
    undiversified_var = amount("Parametric delta VaR if no factor offset another", optional=True)
    chebyshev_bound = amount(
        "A bound on parametric VaR that holds for any distribution of this variance", optional=True
    )
    pareto_tail = Part(ParetoTail, "The fitted tail, if `tail` is `gpd`.", optional=True)
    garch = GARCH
    levels = Items(Level, "The figures at each of `confidence_levels`, in their order.", optional=True)
    contributions = Rows(MarketContribution, "By position, in the request's order.", optional=True)
    groups = Items(MarketGroup, "With `group_by`: parents before children, siblings sorted by name.", optional=True)
    risk_classes = Items(RiskClassFigures, "With `by_risk_class`, sorted by name.", optional=True)
    analytics = ANALYTICS
    data_report = DATA_REPORT
    histogram = HISTOGRAM
    settings = settings_part(
        "VarSettings",
        *_REQUESTS,
        omit="valuation_date",
        sometimes="repair_correlation",
        unless_default=f"time_decay by_risk_class {REPORT_FLAGS}",
        **MARKET_SETTINGS,
    )
    warnings = WARNINGS
