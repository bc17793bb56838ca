"""The reply of `/capital/standardized`."""

from typing import get_args

from riskmath.capital.standardized.debt.ladder_rules import Method
from riskmath.capital.standardized.debt.legs import LegName
from riskmath.capital.standardized.debt.specific import CATEGORY_NAMES
from riskmath.capital.standardized.rules import RiskClass
from schemas.capital.standardized.request import StandardizedRequest
from schemas.common import ID, WARNINGS, amount
from schemas.kit import Choice, Integer, Items, Number, Part, Reply, Rows, Text, settings_part

_RISK_CLASS = Choice("The risk class.", get_args(RiskClass))


class LadderSteps(Reply):
    within_bands = amount("For longs matched against shorts within each band")
    within_zone_1 = amount("For what is then matched within zone 1")
    within_zone_2 = amount("Within zone 2")
    within_zone_3 = amount("Within zone 3")
    zones_1_2 = amount("For what is then matched between zones 1 and 2")
    zones_2_3 = amount("Then between zones 2 and 3")
    zones_1_3 = amount("Then between zones 1 and 3")
    unmatched = amount("For what is left")


class Band(Reply):
    band = Integer("The band's number, from 1.")
    zone = Integer("Its zone, from 1 to 3.")
    upper_edge = Number("Its inclusive upper edge in years, if it has one.", optional=True)
    low_coupon_upper_edge = Number("The same for coupons below 3%, under the maturity method.", optional=True)
    weight = Number("Its weight or, under the duration method, its assumed change in rates, as a decimal.")
    long = amount("Its weighted long positions")
    short = amount("Its weighted short positions, as a positive sum")
    matched = amount("What is matched within the band")
    net = amount("`long` less `short`")


class LadderZone(Reply):
    zone = Integer("The zone's number, from 1 to 3.")
    long = amount("The weighted long positions that its bands leave unmatched")
    short = amount("Likewise the short ones, as a positive sum")
    matched = amount("What is matched within the zone")
    net = amount("`long` less `short`, which goes on to be matched between zones")


class CurrencyCapital(Reply):
    currency = Text("The currency.")
    capital = amount("`general_risk` plus `specific_risk`, before scaling")
    general_risk = amount("The sum of its `charges`")
    specific_risk = amount("The specific risk of its positions")
    charges = Part(LadderSteps, "The charge for each step of the ladder.")
    matched = Part(LadderSteps, "The weighted amount that each step is charged on.")
    bands = Rows(Band, "Every band of the ladder.")
    zones = Rows(LadderZone, "The three zones.")


class SpecificClass(Reply):
    category = Choice("The category of specific risk.", CATEGORY_NAMES)
    rate = Number("Its rate at these positions' term, as a decimal.")
    position = amount("The net positions that are charged, long and short alike, as a positive sum")
    charge = amount("`position` x `rate`")


class LadderSlot(Reply):
    id = ID
    leg = Choice("Which part of the position this is.", get_args(LegName))
    currency = Text("The currency of its ladder.")
    market_value = amount("The leg's value, negative if short")
    net_value = amount("What is left of it after netting within its `issue`")
    years = Number("What it is slotted by, in years: its maturity or next reset, or its modified duration.")
    band = Integer("Its band's number, from 1.")
    zone = Integer("Its zone, from 1 to 3.")
    weight = Number("The band's weight or assumed change in rates, as a decimal.")
    weighted = amount("`net_value` x `weight`, and under the duration method x `years`")
    specific_rate = Number("Its rate of specific risk, as a decimal; 0 without an issuer.")
    specific_share = Number(
        "In a book with credit derivatives: the share of it that hedges and caps leave to be charged.", optional=True
    )
    specific_charge = amount("The size of `net_value` x `specific_rate`, and x any `specific_share`")


class ScaledRiskClass(Reply):
    risk_class = _RISK_CLASS
    charge = amount("Its charge before scaling, with the gamma and vega of its options")
    scaling_factor = Number("The factor on it, with any `eu_relief`.")
    capital = amount("`charge` x `scaling_factor`")
    rule = Text("The rule that its charge follows.")


class EquityMarketCharge(Reply):
    market = Text("The market.")
    gross = amount("Its issues' net positions, long and short alike, as a positive sum")
    net = amount("Its long positions less its short ones, without funds")
    specific_risk = amount("The charge on its issues, and the whole charge on its funds")
    general_risk = amount("8% of the size of `net`")


class NetCurrencyPosition(Reply):
    currency = Text("The currency.")
    net = amount("Its net position, negative if short")
    matched = amount("The part of that which `currency_pairs` match")


class FxCharge(Reply):
    currencies = Rows(NetCurrencyPosition, "By name, with gold.")
    long = amount("The net long positions that no pair matches")
    short = amount("The net short positions that no pair matches, as a positive sum")
    gold = amount("The size of the net position in gold")
    open_position = amount("The larger of `long` and `short`, plus `gold`")
    matched_charge = amount("The charge on what the pairs match")
    threshold = amount("2% of `own_funds`, if they are given", optional=True)
    charge = amount("8% of `open_position` plus `matched_charge`, or nothing within the threshold")


class CommodityCharge(Reply):
    commodity = Text("The commodity.")
    long = amount("Its long positions")
    short = amount("Its short positions, as a positive sum")
    spread_charge = amount("The charge on matched positions or, by the simplified method, on the gross position")
    carry_charge = amount("The charge for carrying positions between bands")
    outright_charge = amount("The charge on the net position")
    charge = amount("The sum of the three")


class OptionUnderlyingCharge(Reply):
    risk_class = _RISK_CLASS
    underlying = Text("A currency's maturity band, an equity market, a currency or a pair of them, or a commodity.")
    gamma_impact = amount("Its options' gain from gamma in the rule's move, negative for a loss")
    gamma_charge = amount("That loss, if it is one")
    vega_impact = amount("Their gain if volatility rises by a quarter of itself")
    vega_charge = amount("The size of that")
    discontinuous_charge = amount("The EU's charge on its `discontinuous` options")
    charge = amount("The sum of the three charges")


class StandardizedReply(Reply):
    capital = amount("The capital requirement: the sum over the risk classes of each charge x its scaling factor")
    risk_weighted_assets = amount("12.5 x `capital`, wherever `risk_classes` is given", optional=True)
    general_risk = amount("General interest-rate risk before scaling: the sum of the currencies' `general_risk`")
    specific_risk = amount("Specific interest-rate risk before scaling: the sum of the charges in `specific_classes`")
    equity_risk = amount("The charge before scaling, if there are equities or options on them", optional=True)
    fx_risk = amount("The charge before scaling, if there are currencies or options on them", optional=True)
    commodity_risk = amount("The charge before scaling, if there are commodities or options on them", optional=True)
    risk_classes = Items(
        ScaledRiskClass, "Each class, if there is a `reporting_date` or a list besides `positions`.", optional=True
    )
    rule = Text("The rule that the ladder follows or, in a book without debt, the rule of the first risk class.")
    specific_rule = Text("The rule that specific interest-rate risk follows.")
    currencies = Items(CurrencyCapital, "Each currency's interest-rate ladder, by name.")
    specific_classes = Rows(SpecificClass, "Specific risk by category and rate; empty if no position has an issuer.")
    equity_markets = Rows(EquityMarketCharge, "Equity risk by market, with the options' deltas.", optional=True)
    fx = Part(FxCharge, "Foreign-exchange risk, with the options' deltas.", optional=True)
    commodities = Rows(CommodityCharge, "Commodity risk by name, with the options' deltas.", optional=True)
    option_underlyings = Items(OptionUnderlyingCharge, "Gamma and vega by underlying.", optional=True)
    slots = Rows(LadderSlot, "Every leg of the ladder, in the request's order, if `slots` is true.", optional=True)
    settings = settings_part(
        "StandardizedSettings",
        StandardizedRequest,
        omit="valuation_date",
        unless_default="net_same_day eu_relief",
        method=Choice("The `method` in force. It is `maturity` if a book without debt names none.", get_args(Method)),
    )
    warnings = WARNINGS
