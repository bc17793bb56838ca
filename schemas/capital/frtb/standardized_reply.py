"""The reply of `/capital/frtb/standardized`: the capital, then each step as a flat table."""

from riskmath.capital.frtb.rules.basel import RESIDUAL_RATES
from riskmath.capital.frtb.rules.terms import MEASURES, RISK_CLASSES, SCENARIOS
from riskmath.capital.frtb.standardized.default_exposures import PORTFOLIOS
from riskmath.capital.frtb.standardized.sensitivities import KINDS
from schemas.capital.frtb.standardized_request import FrtbStandardizedRequest
from schemas.common import GROUP_PATH, WARNINGS, amount
from schemas.kit import Choice, Flag, Integer, Items, Number, Part, Reply, Rows, Text, Vector, settings_part

_RISK_CLASS = Choice("The risk class.", RISK_CLASSES)
_SCENARIO = Choice("The correlation scenario.", SCENARIOS)
_BUCKET = Text("The bucket. For interest rates and FX it is the currency, or the pair in alphabetical order.")


class FrtbScenarios(Reply):
    low = amount("The charge with low correlations, before any `eu_relief`")
    medium = amount("The charge with the rule's own correlations, before any `eu_relief`")
    high = amount("The charge with high correlations, before any `eu_relief`")


class _ClassCharge(Reply):
    risk_class = _RISK_CLASS
    charge = amount("Its part of `sensitivities_charge`, under the scenario that is worst for the whole book")
    delta = amount("The part of `charge` that is for delta")
    vega = amount("The part of `charge` that is for vega")
    curvature = amount("The part of `charge` that is for curvature")


class FrtbRiskClass(FrtbScenarios, _ClassCharge):
    rule = Text("Where its weights and correlations come from.")


class _Step(Reply):
    risk_class = _RISK_CLASS
    measure = Choice("The measure.", MEASURES)


class FrtbMeasure(_Step):
    scenario = _SCENARIO
    sum_under_root = Number("The sum of K squared and of gamma S S, before any alternative S, in money squared.")
    uses_alternative_s = Flag("Whether that sum was negative, and so was redone with each `alternative_s`.")
    charge = amount("The root, or 0 if the sum stays negative, plus the K of securitisation bucket 25")


class FrtbBucket(_Step):
    bucket = _BUCKET
    scenario = _SCENARIO
    k = amount("The bucket's risk position, K")
    s = amount("The sum of its weighted sensitivities, or of its curvature on the side taken, S")
    alternative_s = amount("S held between -K and K, where that is used", optional=True)
    side = Choice("For curvature: the side taken.", ("up", "down"), optional=True)
    k_up = amount("For curvature: K on the upward side", optional=True)
    k_down = amount("For curvature: K on the downward side", optional=True)
    risk_factor_count = Integer("How many risk factors it has. Up to `detail_limit`, they are in `risk_factors`.")
    name_correlation = Number("Between two names, before the scenario. For curvature it is squared.", optional=True)
    tenor_correlation = Number("For delta: between two tenors, before the scenario.", optional=True)
    basis_correlation = Number("For delta: between two kinds or locations, before the scenario.", optional=True)


class FrtbRiskFactor(_Step):
    bucket = _BUCKET
    name = Text("The currency, pair, issuer, tranche or commodity.")
    kind = Choice("The kind, where the class has kinds.", KINDS, optional=True)
    curve = Text("The interest-rate curve.", optional=True)
    location = Text("The place of delivery.", optional=True)
    tenor = Number("The vertex, in years.", optional=True)
    underlying_tenor = Number("The underlying's vertex, in years.", optional=True)
    up = amount("For curvature: the net loss on the upward shock", optional=True)
    down = amount("For curvature: the net loss on the downward shock", optional=True)
    amount = amount("The net sensitivity", optional=True)
    risk_weight = Number("The risk weight, after any relief.", optional=True)
    weighted = Number("`amount` x `risk_weight`, in money.", optional=True)


class FrtbDefaultPortfolios(Reply):
    non_securitization = amount("The charge for bonds, shares and their derivatives")
    securitization = amount("The charge for securitisations outside correlation trading")
    correlation_trading = amount("The charge for the correlation trading portfolio")


class _DefaultStep(Reply):
    portfolio = Choice("The part of the default risk charge.", PORTFOLIOS)
    bucket = Text("The bucket.")
    net_long = amount("The net long jumps to default, scaled by maturity")
    net_short = amount("The size of the net short jumps to default, scaled by maturity")


class FrtbDefaultBucket(_DefaultStep):
    weighted_long = amount("The net longs times their risk weights")
    weighted_short = amount("The net shorts times their risk weights")
    hedge_benefit_ratio = Number("Longs over longs and shorts, unweighted. Correlation trading has one for all.")
    charge = amount("`weighted_long` less the ratio times `weighted_short`; below 0 only in correlation trading")
    position_count = Integer("How many net positions it has. Up to `detail_limit`, they are in `default_positions`.")


class FrtbDefaultPosition(_DefaultStep):
    name = Text("The obligor, pool or index.")
    tranche = Text("The tranche.", optional=True)
    risk_weight = Number("The share that is charged.")


class FrtbResidualKind(Reply):
    kind = Choice("The kind of residual risk.", RESIDUAL_RATES)
    gross_notional = amount("The notionals, added up without their signs")
    exempt_notional = amount("The part of that which the regime exempts")
    rate = Number("The share of the rest that is charged.")
    charge = amount("The add-on")


class FrtbContributions(Reply):
    sensitivities = Vector("Each sensitivity's share in money, in the request's order.")
    default_exposures = Vector("Each default exposure's share in money, in the request's order.")
    residual_risks = Vector("Each residual risk's share in money, in the request's order.")


class FrtbGroup(Reply):
    path = GROUP_PATH
    capital = amount("The group's capital, were it the whole book")
    sensitivities_charge = amount("Its sensitivities-based charge alone")
    scenario = Choice("The scenario that is worst for it alone.", SCENARIOS)
    default_risk = amount("Its default risk charge alone")
    residual_risk = amount("Its residual risk add-on")
    contribution = amount("Its rows' Euler shares of the whole book's capital, which add up over each level")


class FrtbStandardizedReply(Reply):
    capital = amount("`sensitivities_charge` + `default_risk` + `residual_risk`")
    risk_weighted_assets = amount("12.5 times the capital")
    sensitivities_charge = amount("The largest of `scenarios`, times 0.9 under `eu_relief`")
    scenario = Choice("The scenario with the largest total. On a tie it is medium, or else high.", SCENARIOS)
    scenarios = Part(FrtbScenarios, "The total of every risk class and measure, in each correlation scenario.")
    default_risk = amount("The default risk charge")
    residual_risk = amount("The residual risk add-on")
    risk_classes = Items(FrtbRiskClass, "Each risk class that the book has. The charges add up.")
    measures = Rows(FrtbMeasure, "With sensitivities: each class and measure, in each scenario.", optional=True)
    buckets = Rows(FrtbBucket, "With sensitivities: each bucket, in each scenario.", optional=True)
    risk_factors = Rows(FrtbRiskFactor, "The net risk factors of each bucket within `detail_limit`.", optional=True)
    default_portfolios = Part(FrtbDefaultPortfolios, "With default exposures: the three parts.", optional=True)
    default_buckets = Rows(FrtbDefaultBucket, "With default exposures: each bucket.", optional=True)
    default_positions = Rows(
        FrtbDefaultPosition, "The net positions of each default bucket within `detail_limit`.", optional=True
    )
    residual_kinds = Items(FrtbResidualKind, "With residual risks: the add-on by kind.", optional=True)
    contributions = Part(FrtbContributions, "If asked for: Euler shares, which add up to `capital`.", optional=True)
    groups = Rows(FrtbGroup, "With `group_by`: each group, parents before their children.", optional=True)
    rule = Text("The rule that the capital follows.")
    settings = settings_part("FrtbStandardizedSettings", FrtbStandardizedRequest)
    warnings = WARNINGS
