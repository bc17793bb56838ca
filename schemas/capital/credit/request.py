"""The request and the reply of `/capital/credit`."""

from typing import get_args

from riskmath.capital.credit.book import IrbBook, RatedBook, VasicekBook
from riskmath.capital.credit.irb.rules import IrbClass, IrbRegime
from riskmath.capital.credit.rules import FIRST_YEARS, CreditRegime
from riskmath.capital.credit.standardized.rules import AssetClass
from schemas.capital.credit.exposures import IrbExposure, RatedExposure, VasicekExposure
from schemas.capital.credit.mitigation import CollateralItem, ExposureTable
from schemas.capital.fields import UNITS_PER_EURO
from schemas.common import GROUP_BY, GROUP_PATH, ID, VALUATION_DATE, WARNINGS, Confidence, amount
from schemas.kit import (
    Choice,
    Date,
    Flag,
    Items,
    Number,
    Reply,
    Request,
    Rows,
    Table,
    Tag,
    Text,
    Union,
    When,
    members,
    settings_part,
)


class RegulatoryCreditRequest(Request):
    collateral = Table(
        CollateralItem, "The collateral, and any securities lent.", optional=True, when=When("regime", *FIRST_YEARS)
    )
    reporting_date = Date(
        "The day of the return, for what is phased in: equity, and the EU's cancellable commitments.", optional=True
    )
    units_per_euro = UNITS_PER_EURO
    explain = Flag("Show each exposure's steps, and the rows of the rules that gave its weight.", default=False)
    group_by = GROUP_BY
    valuation_date = VALUATION_DATE


class RatedCapitalRequest(RegulatoryCreditRequest):
    target = RatedBook
    approach = Tag("standardized", "Risk weights from the regime's tables.")
    regime = Choice(
        "The Basel Committee's rules of 1988, 2006 or 2023, or the EU's of 2025.",
        get_args(CreditRegime),
        default="basel3",
    )
    exposures = ExposureTable(RatedExposure)
    loan_splitting = Flag(
        "Split loans on property at 55% of its value, as the EU always does.",
        default=False,
        when=When("regime", "basel3"),
    )
    output_floor = Flag(
        "Weigh for the output floor, within which an unrated corporate with a `pd` up to 0.5% has 65% until 2032.",
        default=False,
        when=When("regime", "crr3"),
    )


class IrbCapitalRequest(RegulatoryCreditRequest):
    target = IrbBook
    approach = Tag("irb", "Risk weights from the lender's own estimates.")
    regime = Choice(
        "The Basel Committee's rules of 2006 or 2023, or the EU's of 2025.", get_args(IrbRegime), default="basel3"
    )
    exposures = ExposureTable(IrbExposure)
    lgd_floors = Flag("Raise each own LGD to its floor, which depends on its `collateral`.", default=False)
    effective_maturity = Flag("Use each foundation exposure's `maturity`, in place of 2.5 years.", default=False)


class VasicekCapitalRequest(Request):
    target = VasicekBook
    approach = Tag("vasicek", "The loss quantile of the one-factor model, with no floor or adjustment.")
    confidence = Confidence()
    exposures = Table(VasicekExposure, "The exposures.")
    group_by = GROUP_BY


_REQUESTS = (RatedCapitalRequest, IrbCapitalRequest, VasicekCapitalRequest)


class CreditCapitalRequest(Union):
    type_field = "approach"
    type_schemas = members(*_REQUESTS)


_EXPECTED_LOSS = amount("The expected loss, except by the standardised approach", optional=True)
_LOSS_QUANTILE = amount("The loss at `confidence`, by the `vasicek` approach", optional=True)


class WeightedExposure(Reply):
    id = ID
    risk_weight = Number("As a decimal, after any mitigation and supporting factor, and before `scaling_factor`.")
    risk_weighted_assets = amount("`ead` x `risk_weight`")
    capital = amount("8% of those")
    expected_loss = _EXPECTED_LOSS
    loss_quantile = _LOSS_QUANTILE
    pd = Number("IRB: the probability of default after its floor, as a decimal.", optional=True)
    correlation = Number("IRB, unless in default: the asset correlation R.", optional=True)
    conditional_pd = Number("The probability of default at the factor's quantile, as a decimal.", optional=True)
    maturity = Number("IRB, except for retail: the maturity in years, within its bounds.", optional=True)
    maturity_adjustment = Number("IRB, except for retail: the factor for that maturity.", optional=True)
    ead = amount("With `undrawn` or `explain`: the exposure, with its converted undrawn amount", optional=True)
    rule = Text("With `explain`: each row of the rules that was applied, with its article.", optional=True)
    obligor_risk_weight = Number("With `explain`: the weight before the shares and the factor below.", optional=True)
    lgd = Number("With `explain`, under IRB: the LGD after collateral and floors, as a decimal.", optional=True)
    conversion_factor = Number("With `explain`: the factor on `undrawn`, as a decimal.", optional=True)
    secured_share = Number("With `explain`: the share that collateral covers after haircuts.", optional=True)
    protected_share = Number("With `explain`: the share that weighs as the provider of protection.", optional=True)
    supporting_factor = Number("With `explain`: the EU's factor for an SME or infrastructure.", optional=True)


class AssetClassTotal(Reply):
    asset_class = Choice("The class.", dict.fromkeys(get_args(AssetClass) + get_args(IrbClass)))
    ead = amount("Its exposures")
    risk_weighted_assets = amount("Its risk-weighted assets, before `scaling_factor`")


class CreditCapitalGroup(Reply):
    path = GROUP_PATH
    ead = amount("Its exposures")
    risk_weighted_assets = amount("Its risk-weighted assets, times `scaling_factor`")
    capital = amount("8% of those")
    expected_loss = _EXPECTED_LOSS


class CreditCapitalReply(Reply):
    capital = amount("8% of `risk_weighted_assets`, which by `vasicek` is `loss_quantile` less `expected_loss`")
    risk_weighted_assets = amount("The sum over the exposures, times `scaling_factor`")
    scaling_factor = Number("1.06 for IRB under `basel2`, and otherwise 1.")
    ead = amount("The sum of the exposures, with their converted undrawn amounts")
    expected_loss = _EXPECTED_LOSS
    loss_quantile = _LOSS_QUANTILE
    rule = Text("The rule that the weights follow.")
    asset_classes = Rows(AssetClassTotal, "By class, in order of name, except by `vasicek`.", optional=True)
    groups = Items(CreditCapitalGroup, "With `group_by`: each group, parents before their children.", optional=True)
    exposures = Rows(WeightedExposure, "By exposure, in the request's order.")
    settings = settings_part(
        "CreditCapitalSettings",
        *_REQUESTS,
        omit="valuation_date",
        unless_default="units_per_euro explain loan_splitting output_floor lgd_floors effective_maturity",
    )
    warnings = WARNINGS
