"""Risk weights by the IRB approach: Vasicek's model with the rule's correlations and maturity adjustment."""

import numpy as np

from riskmath.arrays import Flags, Floats, given, or_else
from riskmath.capital.credit.amounts import conversion_factors, converted, supporting_factors
from riskmath.capital.credit.explanation import Explanation
from riskmath.capital.credit.exposures import Weights
from riskmath.capital.credit.irb import inputs, rules
from riskmath.capital.credit.irb.inputs import IrbExposures, IrbOptions, IrbProtection
from riskmath.capital.credit.mitigation.collateral import Collateral, collateral_cover
from riskmath.capital.credit.mitigation.protection import explain_protection, protected_shares
from riskmath.capital.credit.rules import SME_SALES
from riskmath.capital.credit.slips import date_notices, overdue_slips, size_slips
from riskmath.capital.credit.vasicek import conditional_pd
from riskmath.capital.rule_terms import MINIMUM_RATIO
from riskmath.credit.book.checks import percent_pd_notices
from riskmath.notices import Code, Notices

_UNSTABLE_PD = 1e-5
"""Below about this PD the weight rises again as the PD falls, to a pole at 2.93e-6, and beyond that it is negative."""


def irb_weights(
    exposures: IrbExposures, collateral: Collateral | None, options: IrbOptions, explanation: Explanation
) -> Weights:
    """K = LGD (conditional PD - PD) x the maturity adjustment. In default, K = LGD less the best estimate of loss."""
    regime, defaulted = rules.IRB_RULES[options.regime], exposures.pd == 1
    estimated = given(exposures.best_estimate_loss)
    detail = "This is only for defaulted exposures, whose `pd` is 1, and that have their own `lgd`."
    exposures.refuse(estimated & (~defaulted | exposures.foundation), "best_estimate_loss", detail)
    pd, pd_notices = inputs.default_probabilities(exposures, options)
    correlation = _correlations(exposures, options, pd, explanation)
    maturity, maturity_notices = inputs.maturities(exposures, options)
    standard = conversion_factors(exposures, options, explanation)
    factor, factor_notices = inputs.own_conversion_factors(exposures, options, standard, explanation)
    amounts = converted(exposures, options, factor)
    cover = None if collateral is None else collateral_cover(exposures, collateral, amounts, physical=True)
    lgd, lgd_notices = inputs.loss_rates(exposures, options, cover, explanation)

    stressed, adjustment = conditional_pd(pd, correlation, rules.IRB_CONFIDENCE), maturity_adjustment(pd, maturity)
    loss_rate = or_else(exposures.best_estimate_loss, pd * lgd)
    weight = obligor_weight = _risk_weights(pd, lgd, lgd * stressed - loss_rate, adjustment)
    protected, protection_notices = None, Notices()
    if (protection := exposures.protection) is not None:
        rows = protection.rows
        provider_weight, provider_loss = _providers(protection, options, or_else(maturity[rows], rules.USUAL_MATURITY))
        # An exposure in default has a weight of 0 only because its loss is expected, so that loss counts here too.
        helps = provider_weight <= weight[rows] + defaulted[rows] * loss_rate[rows] / MINIMUM_RATIO
        protected, protection_notices = protected_shares(exposures, protection, amounts, helps)
        explain_protection(protected, options, explanation)
        weight = weight.copy()
        weight[rows] += protected[rows] * (provider_weight - weight[rows])
        loss_rate[rows] += protected[rows] * (provider_loss - loss_rate[rows])
    corporate = exposures.of_class("corporate") & ~defaulted
    sme = (corporate | (exposures.retail & ~defaulted)) & exposures.has_sme_sales
    support = supporting_factors(exposures, options, sme, corporate, explanation)

    unstable = (pd > 0) & (pd < _UNSTABLE_PD) & given(maturity)
    no_estimate = defaulted & ~estimated & ~exposures.foundation
    return Weights(
        rule=regime.rule,
        risk_weight=weight * support,
        ead=amounts.ead,
        scaling_factor=regime.scaling_factor,
        warnings=(
            *pd_notices,
            *maturity_notices,
            *exposures.notice(
                no_estimate, Code.SUSPECT_VALUE, "A `pd` of 1 is a default, not 1%, and needs no capital"
            ),
            *exposures.notice(unstable, Code.SUSPECT_VALUE, "The rule's formula breaks down at a `pd` below 0.001%"),
            *size_slips(exposures, options),
            *overdue_slips(exposures, exposures.pd < 1),
            *percent_pd_notices(exposures.pd),
            *date_notices(options),
            *lgd_notices,
            *factor_notices,
            *(cover.warnings if cover else ()),
            *protection_notices,
        ),
        pd=pd,
        lgd=lgd,
        maturity=maturity,
        correlation=np.where(defaulted, np.nan, correlation),
        conditional_pd=stressed,
        maturity_adjustment=adjustment,
        expected_loss=amounts.ead * loss_rate,
        conversion_factor=factor,
        obligor_risk_weight=obligor_weight,
        secured_share=None if cover is None else cover.secured,
        protected_share=protected,
        supporting_factor=support,
    )


def asset_correlation(pd: Floats, curve: rules.CorrelationCurve) -> Floats:
    progress = np.expm1(-curve.pace * pd) / np.expm1(-curve.pace)
    return np.asarray(curve.safest + (curve.riskiest - curve.safest) * progress)


def maturity_adjustment(pd: Floats, maturity: Floats) -> Floats:
    """(1 + (M - 2.5) b) / (1 - 1.5 b), which is 1 at one year, with b = (0.11852 - 0.05478 ln PD)^2.

    It is NaN without a maturity, at a PD of 0, and on the pole where 1.5 b is 1.
    """
    log_pd = np.log(pd, out=np.full(len(pd), np.nan), where=pd > 0)
    slope = np.square(rules.MATURITY_SLOPE[0] - rules.MATURITY_SLOPE[1] * log_pd)
    above, below = 1 + (maturity - rules.USUAL_MATURITY) * slope, 1 + (1 - rules.USUAL_MATURITY) * slope
    return np.asarray(np.divide(above, below, out=np.full(len(pd), np.nan), where=below != 0))


def _risk_weights(pd: Floats, lgd: Floats, unexpected: Floats, adjustment: Floats) -> Floats:
    """A charge is never negative. Near the pole, which only a sovereign can reach, it is at most the whole loss."""
    capital = np.maximum(np.maximum(unexpected, 0) * or_else(adjustment, 1), 0)
    return np.where(pd < _UNSTABLE_PD, np.minimum(capital, lgd), capital) / MINIMUM_RATIO


def _correlations(exposures: IrbExposures, options: IrbOptions, pd: Floats, explanation: Explanation) -> Floats:
    regime, corporate = rules.IRB_RULES[options.regime], exposures.of_class("corporate")
    for name in exposures.classes[0]:
        article = regime.retail_article if name in rules.RETAIL_CORRELATIONS else regime.wholesale_article
        explanation.add(exposures.of_class(name) & (pd < 1), f"{article}: the formula for `{name}`")
        explanation.add(exposures.of_class(name) & (pd == 1), f"{article}: `{name}` in default")
    correlation = asset_correlation(pd, rules.WHOLESALE)
    volatile = corporate & exposures.high_volatility & (not options.in_the_eu)
    curves: list[tuple[Flags, rules.CorrelationCurve]] = [(volatile, rules.HIGH_VOLATILITY)]
    curves += [(exposures.of_class(name), curve) for name, curve in rules.RETAIL_CORRELATIONS.items()]
    for marked, curve in curves:
        correlation[marked] = asset_correlation(pd[marked], curve)
    small = corporate & exposures.has_sme_sales & ~volatile
    correlation[small] -= np.interp(exposures.sales[small], SME_SALES, (rules.SME_RELIEF, 0))
    large = exposures.large_financial & exposures.of_class("bank", "corporate") & options.is_current
    correlation[large] *= rules.LARGE_FINANCIAL
    for marked, reason in (
        (volatile, "higher for high-volatility commercial property"),
        (small, "lower for an SME"),
        (large, "1.25 times as high for a large or unregulated financial"),
    ):
        explanation.add(marked & (pd < 1), f"The correlation is {reason}")
    return correlation


def _providers(protection: IrbProtection, options: IrbOptions, maturity: Floats) -> tuple[Floats, Floats]:
    """Give the weight and the rate of expected loss of a claim on each provider (CRE32.22 to CRE32.26).

    A sovereign's has no floor. A provider with a standardised weight brings no expected loss.
    """
    regime = rules.IRB_RULES[options.regime]
    corporate, large = protection.asset_class == "corporate", protection.large_financial & options.is_current
    sovereign = protection.asset_class == "sovereign"
    pd = np.maximum(or_else(protection.pd, 0), np.where(sovereign, 0, regime.pd_floors["corporate"]))
    lgd = or_else(protection.lgd, np.where(corporate & ~large, regime.corporate_lgd, rules.SENIOR_LGD))
    if options.lgd_floors:
        lgd = np.maximum(lgd, corporate * regime.lgd_floors.get("corporate", 0))
    correlation = asset_correlation(pd, rules.WHOLESALE) * np.where(large & ~sovereign, rules.LARGE_FINANCIAL, 1)
    unexpected = lgd * (conditional_pd(pd, correlation, rules.IRB_CONFIDENCE) - pd)
    weight = _risk_weights(pd, lgd, unexpected, maturity_adjustment(pd, maturity))
    return or_else(protection.risk_weight, weight), np.where(given(protection.risk_weight), 0, pd * lgd)
