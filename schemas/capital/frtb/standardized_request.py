"""The request of `/capital/frtb/standardized`."""

from typing import Any, get_args

from riskmath.capital.frtb.rules.basel import FULL_MATURITY, RESIDUAL_RATES
from riskmath.capital.frtb.rules.elections import Elections
from riskmath.capital.frtb.rules.terms import MEASURES, RATING_GRADES, RISK_CLASSES, Regime
from riskmath.capital.frtb.standardized.capital import SensitivityBook
from riskmath.capital.frtb.standardized.default_exposures import PORTFOLIOS, SENIORITIES, DefaultRows
from riskmath.capital.frtb.standardized.residual_risk import EXEMPTIONS, ResidualRows
from riskmath.capital.frtb.standardized.sensitivities import DEFAULT_KIND, KINDS, SensitivityRows
from schemas.common import GROUP_BY, TAGS, amount, share, years
from schemas.kit import Choice, Flag, Integer, Request, Table, Text, When, construct

_BASEL = When("regime", "basel")


class FrtbSensitivity(Request):
    target = SensitivityRows
    risk_class = Choice("`securitization` is outside the correlation trading portfolio.", RISK_CLASSES)
    measure = Choice("Delta and vega take `amount`; curvature takes `up` and `down`.", MEASURES)
    name = Text(
        "The issuer, tranche or commodity. For rates and FX a currency, such as EUR; for FX vega a pair.", repeated=True
    )
    bucket = Text(
        "The regime's bucket, such as 3 or 3a, as text. Rates and FX take none.", repeated=True, optional=True
    )
    tenor = years(
        "For delta the tenor in years, and for vega the option's expiry. It is split between the rule's vertices.",
        zero=True,
        optional=True,
    )
    underlying_tenor = years(
        "For interest-rate vega: the years that the underlying has left when the option expires.",
        zero=True,
        optional=True,
    )
    kind = Choice(
        "For interest-rate delta and vega, `rate`, `inflation` or `basis`. Credit delta needs `bond` or `cds`, and "
        "equity delta `spot` or `repo`.",
        KINDS,
        default=DEFAULT_KIND,
    )
    curve = Text("For interest-rate delta: the curve's name; for `basis`, USD or EUR.", repeated=True, optional=True)
    location = Text("For commodity delta: the place of delivery.", repeated=True, optional=True)
    rating = Choice("For covered bonds, which weigh less at AA- or better.", RATING_GRADES, optional=True)
    up = amount("The loss beyond delta when the risk factor is shocked up by its risk weight", optional=True)
    down = amount("The loss beyond delta when the risk factor is shocked down by its risk weight", optional=True)
    amount = amount(
        "The change in value for one basis point over 0.0001, or for 1% of a price over 0.01; or vega times the "
        "implied volatility",
        optional=True,
    )
    tags = TAGS


class FrtbDefaultExposure(Request):
    target = DefaultRows
    exactly_one = (("rating", "risk_weight"), ("jump_to_default", "market_value"))
    needs = {"notional": ("market_value",)}
    portfolio = Choice("Which of the three parts of the charge it falls under.", PORTFOLIOS)
    name = Text("The obligor, the pool, or the index and its series.")
    bucket = Text(
        "For `non_securitization`: `corporate`, `sovereign` or `local_government`. For `securitization`, the caller's "
        "label for the region and asset class; for `correlation_trading`, for the index."
    )
    tranche = Text("The tranche of a pool or an index. Only rows of one tranche net.", optional=True)
    seniority = Choice("Required for `non_securitization`.", SENIORITIES, optional=True)
    rating = Choice("The rating that gives the risk weight. Give this or `risk_weight`.", RATING_GRADES, optional=True)
    risk_weight = share("The share that is charged. For a tranche, 8% of its banking-book weight.", optional=True)
    maturity = years(
        "Years to maturity. Below 1 it scales the jump, to 0.25 at least.", zero=True, default=FULL_MATURITY
    )
    jump_to_default = amount("The gross loss on default, before scaling; negative for a short", optional=True)
    notional = amount("The face value, negative for a short and 0 for a bought call", optional=True)
    market_value = amount("In place of `jump_to_default`: the worth of the equivalent bond, signed", optional=True)
    tags = TAGS


class FrtbResidualRisk(Request):
    target = ResidualRows
    kind = Choice("`exotic` for an exotic underlying, at 1%; `other` for other residual risk, at 0.1%.", RESIDUAL_RATES)
    notional = amount("The notional, whose sign does not matter")
    exemption = Choice(
        "A ground for exemption, which counts if the regime grants it for this `kind`. `hedge` needs `crr`, and "
        "`relieved_option` needs `eu_relief`.",
        EXEMPTIONS,
        optional=True,
    )
    tags = TAGS


class FrtbStandardizedRequest(Request):
    regime = Choice("Whose rule applies. The CRR numbers its credit buckets differently.", get_args(Regime))
    reporting_currency = Text("The currency of every amount, such as EUR.")
    eu_relief = Flag(
        "Apply the EU's relief of 2027 to 2029, which rests on secondary sources.",
        default=False,
        when=When("regime", "crr"),
    )
    rate_relief = Flag("Divide the rate weights of liquid currencies by sqrt(2).", default=True, when=_BASEL)
    fx_relief = Flag("Divide the weight of liquid currency pairs by sqrt(2).", default=True, when=_BASEL)
    covered_bond_relief = Flag("Weight covered bonds of AA- or better at 1.5%.", default=True, when=_BASEL)
    sensitivities = Table(FrtbSensitivity, "Delta, vega and curvature. Rows of one risk factor net.", optional=True)
    default_exposures = Table(FrtbDefaultExposure, "What is lost or gained on a default.", optional=True)
    residual_risks = Table(FrtbResidualRisk, "Instruments that bear residual risk.", optional=True)
    contributions = Flag("Add each row's Euler share of the capital.", default=False)
    group_by = GROUP_BY
    detail_limit = Integer(
        "A bucket lists its risk factors, or its net default positions, if it has at most this many.", default=100
    )

    def build(self, values: dict[str, Any]) -> Any:
        return construct(SensitivityBook, values | {"elections": construct(Elections, values)})
