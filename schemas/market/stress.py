"""`/stress-test`."""

from typing import Any, get_args

from riskmath.market.stress import shocks, standard_shocks
from riskmath.market.stress import stress_test as stress
from schemas.common import GROUP_BY, GROUP_PATH, ID, MOST_TENORS, WARNINGS, amount
from schemas.kit import (
    ByName,
    Choice,
    Date,
    Items,
    Names,
    Number,
    Part,
    Reply,
    Request,
    Rows,
    Text,
    Vector,
    settings_part,
)
from schemas.market.data import MARKET_SETTINGS, PositionsPortfolio
from schemas.market.explanation import ANALYTICS, BY_RISK_CLASS, DATA_REPORT, REPORT_FLAGS, RISK_CLASS, ReportFields

_NAME = Text("The scenario's name.")
_MOST_SCENARIOS = 1000
_SHIFTS = Vector(item=Number(minimum=-1, maximum=1, warn_above=0.2), most=MOST_TENORS)


class Shock(Request):
    target = shocks.Shock
    name = _NAME
    prices = ByName(
        "The simple return of each price that moves, as a decimal.",
        Number(minimum=-1, maximum=1000, decimal=True, warn_above=1),
        optional=True,
    )
    price_changes = ByName(
        "In place of its return, the change in each moving price itself. It suits a price that may pass zero.",
        Number(),
        optional=True,
    )
    curves = ByName(
        "The change in each moving curve's zero rates, as decimals: one for a parallel shift, or one a tenor.",
        _SHIFTS,
        optional=True,
    )
    spread_curves = ByName("The change in each moving spread curve, given as for `curves`.", _SHIFTS, optional=True)
    volatilities = ByName(
        "The relative change in each named volatility, which for that one takes the place of `volatility`.",
        Number(minimum=-1, maximum=1000, decimal=True, warn_above=5),
        optional=True,
    )
    volatility = Number(
        "The relative change in the implied volatility of options: 0.2 takes 10% to 12%.",
        minimum=-1,
        maximum=1000,
        decimal=True,
        warn_above=5,
        default=0.0,
    )

    def build(self, values: dict[str, Any]) -> Any:
        return shocks.Shock(**{name: value for name, value in values.items() if value is not None})


class Replay(Request):
    target = stress.Replay
    name = _NAME
    start = Date("The change runs from the first day of the history on or after this one.")
    end = Date("The change runs to the last day of the history on or before this one.")


class StandardSet(Request):
    target = standard_shocks.StandardSet
    equities = Names("The prices that move by 10%.", least=0, optional=True)
    major_currencies = Names("The prices that move by 6%.", least=0, optional=True)
    other_currencies = Names("The prices that move by 20%.", least=0, optional=True)
    unshocked = Names(
        "The prices that stay. Each price that is held is in one of these four lists.", least=0, optional=True
    )
    swap_curves = Names("The curves that move by 20 basis points of swap spread.", least=0, optional=True)

    def build(self, values: dict[str, Any]) -> Any:
        return super().build({name: names or () for name, names in values.items()})


class StressRequest(PositionsPortfolio, ReportFields):
    target = stress.StressQuestion
    declined = {"time_decay": "A stress moves the market at once, so no time passes in it."}
    group_by = GROUP_BY
    by_risk_class = BY_RISK_CLASS
    shocks = Items(Shock, "The caller's own scenarios.", most=_MOST_SCENARIOS, optional=True)
    replays = Items(
        Replay, "Ranges of the history, each applied to today's levels.", most=_MOST_SCENARIOS, optional=True
    )
    standard = Part(
        StandardSet,
        "Adds the standard set: curves by 100 basis points, twists by 25, their combinations, volatility by 20%, "
        "and the moves listed here, each both ways.",
        optional=True,
    )


class PositionOutcome(Reply):
    id = ID
    pnl = amount("The position's P&L, positive for a gain")


class GroupOutcome(Reply):
    path = GROUP_PATH
    pnl = amount("The group's P&L, positive for a gain")


class RiskClassOutcome(Reply):
    risk_class = RISK_CLASS
    pnl = amount("The portfolio's P&L if only this class's factors move")


class StressOutcome(Reply):
    name = _NAME
    kind = Choice("Where the scenario comes from.", get_args(stress.Origin))
    pnl = amount("The portfolio's P&L, positive for a gain")
    start = Date("The day that a replay starts from.", optional=True)
    end = Date("The day that a replay ends on.", optional=True)
    positions = Rows(PositionOutcome, "By position, in the request's order.")
    groups = Rows(GroupOutcome, "With `group_by`: parents before children, siblings sorted by name.", optional=True)
    risk_classes = Rows(RiskClassOutcome, "With `by_risk_class`, sorted by name.", optional=True)


class StressReply(Reply):
    portfolio_value = amount("Today's value, unless only P&L is known", optional=True)
    worst = Text("The name of the scenario with the lowest P&L.")
    outcomes = Items(StressOutcome, "The shocks, then the replays, then the standard set.")
    analytics = ANALYTICS
    data_report = DATA_REPORT
    settings = settings_part(
        "StressSettings",
        StressRequest,
        omit="valuation_date",
        unless_default=f"by_risk_class {REPORT_FLAGS}",
        **MARKET_SETTINGS,
    )
    warnings = WARNINGS
