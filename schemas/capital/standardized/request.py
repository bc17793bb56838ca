"""`/capital/standardized`."""

from typing import get_args

from riskmath.capital.standardized.debt.charge import RateBook
from riskmath.capital.standardized.debt.ladder_rules import Method, Regime
from riskmath.capital.standardized.debt.legs import LegName
from riskmath.capital.standardized.debt.specific import CATEGORY_NAMES
from schemas.capital.standardized.instruments import LadderPosition
from schemas.common import ID, VALUATION_DATE, WARNINGS, amount
from schemas.kit import Choice, Flag, Integer, Items, Number, Part, Reply, Request, Rows, Table, Text, settings_part


class StandardizedRequest(Request):
    target = RateBook
    method = Choice("Slot and weigh positions by their maturity, or by their modified duration.", get_args(Method))
    regime = Choice(
        "Whose rules apply: the EU's, the Basel Committee's, or the Czech ones of 2007.",
        get_args(Regime),
        default="crr",
    )
    positions = Table(LadderPosition, "The positions.")
    scaling_factor = Number(
        "Multiplies the total. Basel III's simplified standardised approach sets 1.3.", above=0, maximum=10, default=1.0
    )
    slots = Flag("Show where each leg of each position was slotted.", default=False)
    valuation_date = VALUATION_DATE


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
    capital = amount("`general_risk` plus `specific_risk`, before `scaling_factor`")
    general_risk = amount("The sum of its `charges`")
    specific_risk = amount("The specific risk of its positions, which is not part of its `capital`")
    charges = Part(LadderSteps, "The charge for each step of the ladder.")
    matched = Part(LadderSteps, "The weighted amount that each step is charged on.")
    bands = Rows(Band, "Every band of the ladder.")
    zones = Rows(LadderZone, "The three zones.")


class SpecificClass(Reply):
    category = Choice("The category of specific risk.", CATEGORY_NAMES)
    rate = Number("Its rate at these positions' term, as a decimal.")
    position = amount("The net positions, long and short alike, as a positive sum")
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
    specific_charge = amount("The size of `net_value` x `specific_rate`")


class StandardizedReply(Reply):
    capital = amount("The capital requirement: `scaling_factor` x (`general_risk` + `specific_risk`)")
    general_risk = amount("The sum of the currencies' `capital`")
    specific_risk = amount("The sum of the charges in `specific_classes`")
    rule = Text("The rule that the ladder follows.")
    specific_rule = Text("The rule that specific risk follows.")
    currencies = Items(CurrencyCapital, "Each currency's ladder, by name.")
    specific_classes = Rows(SpecificClass, "Specific risk by category and rate; empty if no position has an issuer.")
    slots = Rows(LadderSlot, "Every leg, in the request's order, if `slots` is true.", optional=True)
    settings = settings_part("StandardizedSettings", StandardizedRequest, omit="valuation_date")
    warnings = WARNINGS
