"""The exposures of `/capital/credit`. One may carry facts that its class or regime does not read."""

from typing import get_args

from riskmath.capital.credit.irb import rules as irb_rules
from riskmath.capital.credit.irb.inputs import IrbExposures
from riskmath.capital.credit.mitigation.rules import HOLDING_DAYS
from riskmath.capital.credit.rules import CONVERSION_FACTORS
from riskmath.capital.credit.standardized import rules
from riskmath.capital.credit.standardized.exposures import RatedExposures
from riskmath.capital.credit.vasicek import VasicekExposures
from riskmath.capital.rule_terms import RATINGS
from schemas.capital.credit.mitigation import (
    ModelledProtection,
    ProtectionPart,
    RatedProtection,
    revaluation_days,
    risk_weight,
)
from schemas.common import TAGS, Maturing, Record, loan_maturity, share, years
from schemas.kit import Choice, Flag, Number, Text

_LGD = "The share of `ead` that is lost in default, as a decimal."


class ClassedRecord(Record, Maturing):
    exactly_one = ()
    at_most_one = Maturing.exactly_one
    sales = Number(
        "A firm's yearly sales, in millions of euros. Up to 50 it is an SME.", minimum=0, maximum=1e6, optional=True
    )
    obligor = Text("Its obligor or group. Their `ead` is added up for the limits on retail and SMEs.", optional=True)
    total_owed = Number(
        "All that the group owes but home loans, in money, in place of that sum.", minimum=0, optional=True
    )
    transactor = Flag("From `basel3` on: whether a revolving balance is repaid in full each period.", default=False)
    trade_finance = Flag("Whether it is short, self-liquidating finance of goods in trade.", default=False)
    infrastructure = Flag("Under `crr3`: whether it is qualifying infrastructure.", default=False)
    undrawn = Number("The amount off the balance sheet, in money. It is converted and added.", minimum=0, default=0.0)
    undrawn_kind = Choice(
        "Required with `undrawn`: what picks its conversion factor.", CONVERSION_FACTORS, optional=True
    )
    commits_to = Choice(
        "The item that a commitment would give. The lower of the two factors holds.",
        CONVERSION_FACTORS,
        optional=True,
    )
    transaction = Choice(
        "Sets the holding period of collateral: 20 days for a loan, 10 for another market deal and 5 for a repo.",
        HOLDING_DAYS,
        default="loan",
    )
    revaluation_days = revaluation_days("collateral")
    tags = TAGS


class RatedExposure(ClassedRecord):
    target = RatedExposures
    asset_class = Choice(
        "`mortgage` is residential. `revolving` and `other_retail` are retail. Any other SME is a `corporate`.",
        get_args(rules.AssetClass),
    )
    ead = Number("The drawn or already converted amount, net of specific provisions, in money.", minimum=0)
    maturity = loan_maturity(
        "Years to maturity. Required with a cover that ends, and under `basel1` for a bank outside the OECD."
    )
    rating = Choice("The obligor's or the issue's rating. Without it, it is unrated.", RATINGS, optional=True)
    defaulted = Flag("Whether it is in default, or over 90 days past due. `basel1` draws no such line.", default=False)
    provisions = share("In default: specific provisions over the amount owed, as a decimal; else 0.", optional=True)
    protection = ProtectionPart(RatedProtection)

    country_group = Choice("Under `basel1`, required for a sovereign or bank.", ["oecd", "other"], optional=True)
    member_state_currency = Flag(
        "Under `crr3`: whether a sovereign is a member state, and owes and is funded in its own currency.",
        default=False,
    )
    grade = Choice(
        "From `basel3` on, required for an unrated bank: the lender's grade.", rules.BANK_GRADES, optional=True
    )
    original_maturity = years("A bank's original term in years, which picks the short-term weights.", optional=True)
    common_equity_ratio = share("An unrated bank's own common equity ratio, as a decimal.", optional=True)
    leverage_ratio = share("An unrated bank's own leverage ratio, as a decimal.", optional=True)
    foreign_currency = Flag("Whether an unrated bank owes in another currency than its country's.", default=False)
    sovereign_rating = Choice("Required with `foreign_currency`: that country's rating.", RATINGS, optional=True)
    issuer_risk_weight = risk_weight("Required for an unrated covered bond: its issuer's weight, as a decimal.")

    equity_kind = Choice(
        "`speculative` is unlisted and held for resale, and `legislated` is under a national programme.",
        rules.EQUITY_STEPS,
        default="ordinary",
    )
    previous_risk_weight = risk_weight("Under `crr3` to 2029: equity's weight on 8 July 2024, which holds if higher.")
    project_phase = Choice("Required for unrated project finance.", rules.PROJECT_PHASES, optional=True)
    pd = share("With `output_floor`: the lender's PD of an unrated corporate, as a decimal.", optional=True)

    regulatory_retail = Flag("Whether retail meets the criteria, such as product and granularity.", default=True)
    salary_backed = Flag("Under `crr3`: whether a retail loan is repaid from a salary or pension.", default=False)
    currency_mismatch = Flag(
        "Whether a person's retail or home loan is unhedged, and in another currency than their income.", default=False
    )
    loan_to_value = Number(
        "From `basel3` on, required for a loan on property: `ead` plus `undrawn` over the value, as a decimal.",
        minimum=0,
        maximum=10,
        decimal=True,
        optional=True,
    )
    senior_liens = Number("Other lenders' liens on the property that rank ahead, in money.", minimum=0, default=0.0)
    borrower = Choice(
        "Who owes a loan on property. `small_business` is a retail SME. A `mortgage` is a person's unless it says.",
        ["person", "small_business", "corporate"],
        optional=True,
    )
    income_producing = Flag("Whether repayment depends on the property's own cash flows.", default=False)
    meets_conditions = Flag("Whether the property is finished, valued and pledged as the rule asks.", default=True)
    presold = Flag("Whether `land_development` is housing that is pre-sold or well capitalised.", default=False)


class IrbExposure(ClassedRecord):
    target = IrbExposures
    asset_class = Choice(
        "Picks the formula. An SME gives its `sales`. `public_body` is the EU's class.", get_args(irb_rules.IrbClass)
    )
    ead = Number("The drawn or already converted amount, gross of provisions and collateral, in money.", minimum=0)
    pd = share("The probability of default within a year, as a decimal; 1 for an exposure in default.")
    lgd = share(f"{_LGD} Required for retail. Without it, the foundation LGD holds.", optional=True)
    seniority = Choice(
        "Picks the foundation LGD. A covered bond has its own only under `crr3`.",
        ["senior", *irb_rules.JUNIOR_AND_COVERED_LGDS],
        optional=True,
    )
    maturity = loan_maturity("The effective maturity in years, 2.5 unless given. Retail has none.")
    best_estimate_loss = share(
        "In default: the best estimate of the loss, as a decimal share of `ead`. Without it, `lgd`.", optional=True
    )
    conversion_factor = Number(
        "The lender's own factor for a revolving commitment, as a decimal.",
        minimum=0,
        maximum=2,
        decimal=True,
        optional=True,
    )
    financial = Flag("Whether a `corporate` is a financial institution.", default=False)
    large_financial = Flag(
        "Whether it is an unregulated financial, or one with assets from USD 100 billion (EU: EUR 70 billion).",
        default=False,
    )
    high_volatility = Flag("Under Basel: whether a `corporate` is high-volatility commercial property.", default=False)
    daily_margined = Flag(
        "Whether it is a short, daily-margined deal, whose maturity may be under a year.", default=False
    )
    protection = ProtectionPart(ModelledProtection)


class VasicekExposure(Record):
    target = VasicekExposures
    ead = Number("The exposure at default of a large pool of like loans, in money.", minimum=0)
    pd = share("The probability of default over the horizon, as a decimal.")
    lgd = share(_LGD)
    correlation = Number("R, the correlation between two obligors' assets.", minimum=0, below=1, decimal=True)
    tags = TAGS
