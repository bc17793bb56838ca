"""`/capital/adequacy`."""

from typing import get_args

from riskmath.capital.adequacy.ratios import INCOME_YEARS, AdequacyRegime, Bank
from schemas.common import WARNINGS, amount
from schemas.kit import Choice, Flag, Number, Part, Reply, Request, Text, Vector, When, settings_part


class AdequacyRequest(Request):
    target = Bank
    exactly_one = (("operational_risk_capital", "gross_income"),)
    regime = Choice("Whose minimums apply.", get_args(AdequacyRegime), default="basel3")
    common_equity_tier1 = amount("The part of `tier1` that is common equity", when=When("regime", "basel3"))
    tier1 = amount("All Tier 1 capital, after deductions")
    tier2 = Number("Tier 2 capital after deductions, in money.", minimum=0, default=0.0)
    credit_risk_weighted_assets = Number("As `/capital/credit` gives them, in money.", minimum=0)
    market_risk_capital = Number("The charge for market risk, in money.", minimum=0, default=0.0)
    operational_risk_capital = Number(
        "The charge for operational risk, in money. Give this or `gross_income`.", minimum=0, optional=True
    )
    gross_income = Vector(
        "Each of the last three years' gross income, in money. The charge is 15% of the mean of the positive ones.",
        least=INCOME_YEARS,
        most=INCOME_YEARS,
        optional=True,
    )


class CapitalRatio(Reply):
    capital = amount("The capital that counts")
    ratio = Number("That capital over the risk-weighted assets, as a decimal.")
    minimum = Number("The least ratio allowed, without buffers, as a decimal.")
    surplus = amount("The capital beyond the minimum, negative for a shortfall")
    met = Flag("Whether the ratio reaches its minimum.")


class CapitalRatios(Reply):
    common_equity_tier1 = Part(CapitalRatio, "Common equity alone, under `basel3`.", optional=True)
    tier1 = Part(CapitalRatio, "All Tier 1 capital.")
    total = Part(CapitalRatio, "Tier 1 and the eligible Tier 2.")


class RiskWeightedAssets(Reply):
    credit = amount("As sent")
    market = amount("12.5 x the charge for market risk")
    operational = amount("12.5 x the charge for operational risk")
    total = amount("Their sum")


class AdequacyReply(Reply):
    capital_ratio = Number("The total ratio, as a decimal.")
    adequate = Flag("Whether every ratio reaches its minimum.")
    ratios = Part(CapitalRatios, "Each ratio against its minimum.")
    risk_weighted_assets = Part(RiskWeightedAssets, "What the ratios divide by.")
    operational_risk_capital = amount("The charge for operational risk, as sent or from `gross_income`")
    eligible_tier2 = amount("The Tier 2 capital that counts: under `basel2`, no more than Tier 1")
    rule = Text("The rule that sets the minimums.")
    settings = settings_part(
        "AdequacySettings",
        AdequacyRequest,
        omit="common_equity_tier1 tier1 credit_risk_weighted_assets operational_risk_capital",
    )
    warnings = WARNINGS
