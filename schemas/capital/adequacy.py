"""`/capital/adequacy`."""

from typing import Unpack, get_args

from riskmath.capital.adequacy.buffers import BufferRates, CountryRates
from riskmath.capital.adequacy.leverage import LeverageExposures, OffBalanceItems
from riskmath.capital.adequacy.operational import IndicatorItems
from riskmath.capital.adequacy.ratios import Bank, IrbProvisions
from riskmath.capital.adequacy.rules import INCOME_YEARS, AdequacyRegime
from riskmath.capital.credit.rules import CONVERSION_FACTORS
from schemas.capital.fields import UNITS_PER_EURO
from schemas.common import WARNINGS, amount
from schemas.kit import (
    Choice,
    Date,
    Flag,
    Integer,
    Number,
    Part,
    Reply,
    Request,
    Table,
    Text,
    Vector,
    When,
    settings_part,
)
from schemas.kit.options import Presence

_CURRENT = When("regime", "basel3", "crr3")
_INDICATORS = ("business_indicator", "business_indicator_items")


def _size(description: str, **presence: Unpack[Presence]) -> Number:
    return Number(f"{description}, in money.", minimum=0, **presence)


def _three_years(description: str, *, signed: bool = False) -> Vector:
    text = f"{description} in each of the last three years, in money{'' if signed else ', as a positive sum'}."
    return Vector(text, Number(minimum=None if signed else 0), least=INCOME_YEARS, most=INCOME_YEARS)


def _requirement(description: str, **presence: Unpack[Presence]) -> Number:
    """Above 20% it is a percentage: no supervisor asks for that much."""
    return Number(f"{description}, as a decimal.", minimum=0, maximum=0.2, decimal=True, **presence)


class BusinessIndicatorItems(Request):
    target = IndicatorItems
    interest_income = _three_years("Interest and lease income")
    interest_expense = _three_years("Interest and lease expense")
    interest_earning_assets = _three_years("Interest-earning assets at the year's end")
    dividend_income = _three_years("Dividend income")
    fee_income = _three_years("Fee and commission income")
    fee_expense = _three_years("Fee and commission expense")
    other_operating_income = _three_years("Other operating income")
    other_operating_expense = _three_years("Other operating expense")
    trading_book_pnl = _three_years("The trading book's net P&L", signed=True)
    banking_book_pnl = _three_years("The banking book's net P&L", signed=True)


class IrbProvisionTest(Request):
    target = IrbProvisions
    expected_loss = _size("The IRB exposures' expected loss")
    provisions = _size("The provisions against them")
    risk_weighted_assets = _size("Their risk-weighted assets, 0.6% of which caps an excess")


class CountercyclicalCountry(Request):
    target = CountryRates
    country = Text("The country.")
    rate = _requirement("Its countercyclical rate")
    credit_charge = _size("The bank's credit charge on private-sector exposures there")


class CapitalBufferRates(Request):
    target = BufferRates
    at_most_one = (("countercyclical", "countries"),)
    countercyclical = _requirement("The bank's own countercyclical rate", default=0.0)
    countries = Table(CountercyclicalCountry, "The national rates to average, in place of that.", optional=True)
    global_systemic = _requirement("The buffer of a global systemic bank", default=0.0)
    domestic_systemic = _requirement("The buffer of a domestic one, which holds if it is higher", default=0.0)
    systemic_risk = _requirement("Under `crr3`: the systemic risk buffer, which is added", default=0.0)
    earnings = amount("The earnings that could be paid out", optional=True)


class OffBalanceItem(Request):
    target = OffBalanceItems
    undrawn = _size("The amount before conversion")
    undrawn_kind = Choice("What picks its conversion factor.", CONVERSION_FACTORS)


class LeverageExposure(Request):
    target = LeverageExposures
    assets = _size("The assets on the balance sheet, without derivatives and repos, and before collateral")
    tier1_deductions = _size("Those of them that are deducted from Tier 1", default=0.0)
    replacement_cost = _size("The replacement cost of derivatives", default=0.0)
    potential_future_exposure = _size("Their potential future exposure", default=0.0)
    protection_sold = _size("The notional of credit protection sold", default=0.0)
    protection_sold_losses = _size("The losses on it that Tier 1 has already borne", default=0.0)
    protection_bought = _size("Matching protection bought for at least as long", default=0.0)
    repo_assets = _size("The assets from repos and securities lending", default=0.0)
    repo_add_on = _size("The add-on for their counterparty risk", default=0.0)
    off_balance = Table(OffBalanceItem, "The items off the balance sheet.", optional=True)


class AdequacyRequest(Request):
    target = Bank
    exactly_one = (("operational_risk_capital", "gross_income", *_INDICATORS),)
    needs = {
        "mean_losses": _INDICATORS,
        "loss_years": ("mean_losses",),
        "cap_output_floor": ("standardized_risk_weighted_assets",),
    }
    regime = Choice(
        "Whose rules apply: the Basel Committee's of 2006 or 2023, or the EU's of 2025.",
        get_args(AdequacyRegime),
        default="basel3",
    )
    common_equity_tier1 = amount("The part of `tier1` that is common equity", when=_CURRENT)
    tier1 = amount("All Tier 1 capital, after deductions")
    tier2 = _size("Tier 2 capital after deductions", default=0.0)
    irb_provisions = Part(
        IrbProvisionTest,
        "Expected loss against provisions, if the capital is before that.",
        optional=True,
        when=_CURRENT,
    )
    credit_risk_weighted_assets = _size("As `/capital/credit` gives them")
    market_risk_capital = _size("The charge for market risk", default=0.0)
    operational_risk_capital = _size("The charge for operational risk, unless it is to be derived", optional=True)
    gross_income = Vector(
        "Basel II's basic indicator: each of the last three years' gross income, in money. The charge is 15% of the "
        "mean of the positive ones.",
        least=INCOME_YEARS,
        most=INCOME_YEARS,
        optional=True,
    )
    business_indicator = _size("The indicator of the standardised operational charge", optional=True, when=_CURRENT)
    business_indicator_items = Part(BusinessIndicatorItems, "Its items, in its place.", optional=True, when=_CURRENT)
    mean_losses = _size("For the loss multiplier, which is otherwise 1: the mean yearly net loss", optional=True)
    loss_years = Integer(
        "How many years that mean is of. Under 5, the multiplier is 1.", minimum=1, maximum=10, default=10
    )
    units_per_euro = UNITS_PER_EURO
    standardized_risk_weighted_assets = _size(
        "For the output floor: the total of all risks by standardised approaches alone", optional=True, when=_CURRENT
    )
    reporting_date = Date("The day of the return. The output floor needs it.", optional=True)
    cap_output_floor = Flag(
        "While the floor is phased in, cap its result at 125% of the modelled total.", default=False
    )
    pillar2_requirement = _requirement("What the supervisor adds to the 8%", default=0.0, when=When("regime", "crr3"))
    buffers = Part(
        CapitalBufferRates, "Test the buffers. `{}` is the conservation buffer alone.", optional=True, when=_CURRENT
    )
    leverage = Part(LeverageExposure, "Test the leverage ratio.", optional=True, when=_CURRENT)


class CapitalRatio(Reply):
    capital = amount("The capital that counts")
    ratio = Number("That capital over the risk-weighted assets, as a decimal.")
    minimum = Number("The least ratio allowed, with any Pillar 2 requirement but without buffers, as a decimal.")
    surplus = amount("The capital beyond the minimum, negative for a shortfall")
    met = Flag("Whether the ratio reaches its minimum.")


class CapitalRatios(Reply):
    common_equity_tier1 = Part(CapitalRatio, "Common equity alone, from `basel3` on.", optional=True)
    tier1 = Part(CapitalRatio, "All Tier 1 capital.")
    total = Part(CapitalRatio, "Tier 1 and the eligible Tier 2.")


class RiskWeightedAssets(Reply):
    credit = amount("As sent")
    market = amount("12.5 x the charge for market risk")
    operational = amount("12.5 x the charge for operational risk")
    total = amount("Their sum, with any add-on from the output floor")


class BusinessIndicatorParts(Reply):
    interest = amount("Net interest, capped at 2.25% of interest-earning assets, plus dividends")
    services = amount("The larger side of fees, plus the larger side of other operating items")
    financial = amount("The size of the trading book's P&L, plus that of the banking book's")


class StandardizedOperationalRisk(Reply):
    business_indicator = amount("As sent, or the sum of its `parts`")
    parts = Part(BusinessIndicatorParts, "From `business_indicator_items`.", optional=True)
    indicator_component = amount("12%, 15% and 18% of its three slices")
    loss_multiplier = Number("What the component is multiplied by to give the charge.")


class AppliedOutputFloor(Reply):
    factor = Number("The floor's share of the standardised total on `reporting_date`, as a decimal.")
    floor = amount("`factor` x `standardized_risk_weighted_assets`")
    modelled = amount("The total before the floor")
    add_on = amount("What the floor adds to it")
    capped = Flag("Whether the cap of 125% lowered the add-on.")
    rule = Text("The rule that sets the floor.")


class CapitalBuffers(Reply):
    conservation = Number("The conservation buffer, as a decimal of the risk-weighted assets.")
    countercyclical = Number("The countercyclical buffer, as a decimal.")
    systemic = Number("The higher of the global and domestic buffers, plus any for systemic risk, as a decimal.")
    combined = Number("The sum of the three.")
    available = Number("The common equity that the minimums leave free, as a decimal. It is negative if one is missed.")
    surplus = amount("The common equity beyond the combined buffer, negative for a shortfall")
    met = Flag("Whether `available` reaches `combined`.")
    payout_share = Number(
        "The most of its earnings that these buffers and any on leverage let it pay out, as a decimal. 1 is no limit."
    )
    distributable = amount("That share of `earnings`, if they are given", optional=True)


class LeverageRatio(Reply):
    on_balance = amount("`assets` less `tier1_deductions`")
    derivatives = amount("1.4 x (replacement cost + potential future exposure), plus net protection sold")
    repos = amount("Repo assets and their add-on")
    off_balance = amount("The items off the balance sheet, converted")
    exposure = amount("The sum of the four")
    ratio = Number("Tier 1 over `exposure`, as a decimal.")
    minimum = Number("The least ratio allowed, without the buffer, as a decimal.")
    buffer = Number("Half of `buffers.global_systemic`, which such a bank holds on top, as a decimal.")
    surplus = amount("The Tier 1 capital beyond the minimum, negative for a shortfall")
    met = Flag("Whether the ratio reaches its minimum.")
    buffer_met = Flag("Whether it reaches the minimum plus the buffer.")


class AdequacyReply(Reply):
    capital_ratio = Number("The total ratio, as a decimal.")
    adequate = Flag("Whether every ratio, with any leverage ratio, reaches its minimum. Buffers are apart.")
    ratios = Part(CapitalRatios, "Each ratio against its minimum.")
    risk_weighted_assets = Part(RiskWeightedAssets, "What the ratios divide by.")
    operational_risk_capital = amount("The charge for operational risk, as sent or derived")
    operational_risk = Part(StandardizedOperationalRisk, "Its steps, from a business indicator.", optional=True)
    output_floor = Part(AppliedOutputFloor, "With `standardized_risk_weighted_assets`.", optional=True)
    buffers = Part(CapitalBuffers, "With `buffers`.", optional=True)
    leverage = Part(LeverageRatio, "With `leverage`.", optional=True)
    provision_shortfall = amount("With `irb_provisions`: what came off common equity", optional=True)
    eligible_tier2 = amount("The Tier 2 capital that counts: under `basel2`, no more than Tier 1")
    rule = Text("The rule that sets the minimums.")
    settings = settings_part(
        "AdequacySettings",
        AdequacyRequest,
        omit="common_equity_tier1 tier1 credit_risk_weighted_assets operational_risk_capital "
        "business_indicator mean_losses standardized_risk_weighted_assets",
        unless_default="loss_years units_per_euro cap_output_floor pillar2_requirement",
    )
    warnings = WARNINGS
