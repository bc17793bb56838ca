"""The request of `/capital/standardized`."""

from typing import get_args

from riskmath.capital.standardized import rules
from riskmath.capital.standardized.charge import TradingBook
from riskmath.capital.standardized.debt.ladder_rules import Method, Regime
from schemas.capital.standardized.instruments import LadderPosition
from schemas.capital.standardized.positions import CommodityHolding, EquityHolding, FxHolding, MatchedPair, TradedOption
from schemas.common import VALUATION_DATE
from schemas.kit import Choice, Date, Flag, Items, Number, Request, Table, When

_IN_THE_EU = When("regime", "crr")


class StandardizedRequest(Request):
    target = TradingBook
    at_most_one = (("reporting_date", "scaling_factor"),)
    needs = {"eu_relief": ("reporting_date",)}
    method = Choice(
        "Required with `positions` or options on debt: slot and weigh them by maturity, or by modified duration.",
        get_args(Method),
        optional=True,
    )
    regime = Choice(
        "Whose rules apply: the EU's, the Basel Committee's, or the Czech ones of 2007.",
        get_args(Regime),
        default="crr",
    )
    positions = Table(LadderPosition, "Debt and its derivatives. Give this or another list.", optional=True)
    equities = Table(EquityHolding, "Shares, indices and funds, held or through futures and swaps.", optional=True)
    fx_positions = Table(FxHolding, "Foreign currencies and gold, in both books.", optional=True)
    currency_pairs = Items(
        MatchedPair, "Currencies whose opposite positions are matched.", most=200, optional=True, when=_IN_THE_EU
    )
    own_funds = Number(
        "The bank's own funds, in money. Currencies and gold are charged only if they exceed 2% of them.",
        minimum=0,
        optional=True,
        when=_IN_THE_EU,
    )
    commodities = Table(CommodityHolding, "Commodities other than gold, in both books.", optional=True)
    commodity_method = Choice(
        "Required with `commodities` or options on them. The extended ladder is the EU's.",
        get_args(rules.CommodityMethod),
        optional=True,
    )
    net_same_day = Flag("Net each commodity's contracts that mature together before they are charged.", default=False)
    options = Table(TradedOption, "Options, by the delta-plus method.", optional=True)
    reporting_date = Date(
        "The day of the return, which picks each risk class's scaling factor.",
        optional=True,
        when=When("regime", *rules.SCALED_FROM),
    )
    eu_relief = Flag("Multiply the result by 0.9 from 2027 to 2029.", default=False, when=_IN_THE_EU)
    scaling_factor = Number(
        "Multiplies the total, in place of the factors that `reporting_date` picks.", above=0, maximum=10, default=1.0
    )
    slots = Flag("Show where each leg of each position was slotted.", default=False)
    valuation_date = VALUATION_DATE
