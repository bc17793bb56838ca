"""`/capital/credit`."""

from typing import get_args

from riskmath.capital.credit.book import IrbBook, RatedBook, VasicekBook
from riskmath.capital.credit.irb import IrbExposures, VasicekExposures
from riskmath.capital.credit.rules import BANK_GRADES, AssetClass, CreditRegime, IrbClass, IrbRegime
from riskmath.capital.credit.standardized import RatedExposures
from riskmath.capital.rule_terms import RATINGS
from schemas.common import ID, VALUATION_DATE, WARNINGS, Confidence, Maturing, Record, amount, share, years
from schemas.kit import Choice, Flag, Number, Reply, Request, Rows, Table, Tag, Text, Union, members, settings_part

_LGD = share("The share of `ead` that is lost in default, as a decimal.")


class ClassedRecord(Record, Maturing):
    exactly_one = ()
    at_most_one = Maturing.exactly_one
    sales = Number(
        "A corporate's yearly sales, in millions of euros. Up to 50 it is an SME.",
        minimum=0,
        maximum=1e6,
        optional=True,
    )
    transactor = Flag("Under `basel3`: whether a revolving balance is repaid in full each period.", default=False)


class RatedExposure(ClassedRecord):
    target = RatedExposures
    asset_class = Choice(
        "`mortgage` is residential. `revolving` and `other_retail` are regulatory retail. An SME is a `corporate`.",
        get_args(AssetClass),
    )
    ead = Number("The exposure after conversion factors and net of specific provisions, in money.", minimum=0)
    rating = Choice("Of a sovereign, bank or corporate. Without it, it is unrated.", RATINGS, optional=True)
    grade = Choice("Under `basel3`, required for an unrated bank: the lender's grade.", BANK_GRADES, optional=True)
    loan_to_value = Number(
        "Under `basel3`, required for a mortgage: the loan over the property's value, as a decimal.",
        minimum=0,
        maximum=10,
        decimal=True,
        optional=True,
    )
    defaulted = Flag("Whether it is in default, or over 90 days past due. `basel1` draws no such line.", default=False)
    provisions = share("In default: specific provisions over the amount owed, as a decimal; else 0.", optional=True)
    country_group = Choice("Under `basel1`, required for a sovereign or bank.", ["oecd", "other"], optional=True)
    maturity = years(
        "Under `basel1`, required for a bank outside the OECD: years to maturity.", zero=True, optional=True
    )


class IrbExposure(ClassedRecord):
    target = IrbExposures
    asset_class = Choice("Picks the formula. An SME is a `corporate` that gives its `sales`.", get_args(IrbClass))
    ead = Number("The exposure at default, in money.", minimum=0)
    pd = share("The probability of default within a year, as a decimal; 1 for an exposure in default.")
    lgd = _LGD
    maturity = years("A corporate's effective maturity in years, 2.5 unless given.", zero=True, optional=True)
    best_estimate_loss = share(
        "In default: the best estimate of the loss, as a decimal share of `ead`. Without it, `lgd`.", optional=True
    )


class VasicekExposure(Record):
    target = VasicekExposures
    ead = Number("The exposure at default of a large pool of like loans, in money.", minimum=0)
    pd = share("The probability of default over the horizon, as a decimal.")
    lgd = _LGD
    correlation = Number("R, the correlation between two obligors' assets.", minimum=0, below=1, decimal=True)


class RatedCapitalRequest(Request):
    target = RatedBook
    approach = Tag("standardized", "Risk weights from the regime's tables.")
    regime = Choice("The Basel Committee's rules of 1988, 2006 or 2023.", get_args(CreditRegime), default="basel3")
    exposures = Table(RatedExposure, "The exposures.")
    valuation_date = VALUATION_DATE


class IrbCapitalRequest(Request):
    target = IrbBook
    approach = Tag("irb", "Risk weights from the lender's own estimates.")
    regime = Choice("The Basel Committee's rules of 2006 or 2023.", get_args(IrbRegime), default="basel3")
    exposures = Table(IrbExposure, "The exposures.")
    valuation_date = VALUATION_DATE


class VasicekCapitalRequest(Request):
    target = VasicekBook
    approach = Tag("vasicek", "The loss quantile of the one-factor model, with no floor or adjustment.")
    confidence = Confidence()
    exposures = Table(VasicekExposure, "The exposures.")


_REQUESTS = (RatedCapitalRequest, IrbCapitalRequest, VasicekCapitalRequest)


class CreditCapitalRequest(Union):
    type_field = "approach"
    type_schemas = members(*_REQUESTS)


_EXPECTED_LOSS = amount("The expected loss, except by the standardised approach", optional=True)
_LOSS_QUANTILE = amount("The loss at `confidence`, by the `vasicek` approach", optional=True)


class WeightedExposure(Reply):
    id = ID
    risk_weight = Number("As a decimal, before `scaling_factor`.")
    risk_weighted_assets = amount("`ead` x `risk_weight`")
    capital = amount("8% of those")
    expected_loss = _EXPECTED_LOSS
    loss_quantile = _LOSS_QUANTILE
    pd = Number("IRB: the probability of default after its floor, as a decimal.", optional=True)
    correlation = Number("IRB, unless in default: the asset correlation R.", optional=True)
    conditional_pd = Number("The probability of default at the factor's quantile, as a decimal.", optional=True)
    maturity = Number("IRB corporates: the maturity in years, held within 1 to 5.", optional=True)
    maturity_adjustment = Number("IRB corporates: the factor for that maturity.", optional=True)


class AssetClassTotal(Reply):
    asset_class = Choice("The class.", get_args(AssetClass))
    ead = amount("Its exposures")
    risk_weighted_assets = amount("Its risk-weighted assets, before `scaling_factor`")


class CreditCapitalReply(Reply):
    capital = amount("8% of `risk_weighted_assets`, which by `vasicek` is `loss_quantile` less `expected_loss`")
    risk_weighted_assets = amount("The sum over the exposures, times `scaling_factor`")
    scaling_factor = Number("1.06 for IRB under `basel2`, and otherwise 1.")
    ead = amount("The sum of the exposures")
    expected_loss = _EXPECTED_LOSS
    loss_quantile = _LOSS_QUANTILE
    rule = Text("The rule that the weights follow.")
    asset_classes = Rows(AssetClassTotal, "By class, in order of name, except by `vasicek`.", optional=True)
    exposures = Rows(WeightedExposure, "By exposure, in the request's order.")
    settings = settings_part("CreditCapitalSettings", *_REQUESTS, omit="valuation_date")
    warnings = WARNINGS
