"""Risk weights from Vasicek's one-factor model: plain, or with the IRB approach's correlations and floors."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from riskmath.arrays import Floats, given, or_else
from riskmath.capital.credit import rules
from riskmath.capital.credit.exposures import ClassedExposures, Exposures, Weights
from riskmath.capital.rule_terms import MINIMUM_RATIO
from riskmath.notices import Code, Notices


@dataclass(frozen=True)
class VasicekExposures(Exposures):
    pd: Floats
    lgd: Floats
    correlation: Floats


@dataclass(frozen=True)
class IrbExposures(ClassedExposures):
    pd: Floats
    lgd: Floats
    best_estimate_loss: Floats


def conditional_pd(pd: Floats, correlation: Floats, confidence: float) -> Floats:
    """Give N((N^-1(PD) + sqrt(R) N^-1(c)) / sqrt(1 - R)): the default rate of a large pool at that quantile."""
    return np.asarray(ndtr((ndtri(pd) + np.sqrt(correlation) * ndtri(confidence)) / np.sqrt(1 - correlation)))


def vasicek_weights(exposures: VasicekExposures, confidence: float) -> Weights:
    """One factor drives every exposure, so their quantiles add up."""
    stressed = conditional_pd(exposures.pd, exposures.correlation, confidence)
    return Weights(
        rule="Vasicek's limit distribution, which is no regulatory rule",
        risk_weight=exposures.lgd * (stressed - exposures.pd) / MINIMUM_RATIO,
        conditional_pd=stressed,
        expected_loss=exposures.ead * exposures.lgd * exposures.pd,
        loss_quantile=exposures.ead * exposures.lgd * stressed,
    )


def irb_weights(exposures: IrbExposures, regime: rules.IrbRegime) -> Weights:
    """K = LGD (conditional PD - PD) x the maturity adjustment. In default, K = LGD less the best estimate of loss."""
    own, lgd, defaulted = rules.IRB_RULES[regime], exposures.lgd, exposures.pd == 1
    corporate, revolving = exposures.asset_class == "corporate", exposures.asset_class == "revolving"
    estimated = given(exposures.best_estimate_loss)
    exposures.refuse(
        estimated & ~defaulted, "best_estimate_loss", "This is only for defaulted exposures, whose `pd` is 1."
    )
    pd = np.maximum(exposures.pd, np.where(revolving & ~exposures.transactor, own.revolver_pd_floor, own.pd_floor))
    stated_maturity = np.where(corporate & ~defaulted, or_else(exposures.maturity, rules.USUAL_MATURITY), np.nan)
    maturity = np.clip(stated_maturity, *rules.MATURITY_BOUNDS)
    correlation, adjustment = _correlations(exposures, pd), _maturity_adjustment(pd, maturity)
    stressed = conditional_pd(pd, correlation, rules.IRB_CONFIDENCE)
    loss_rate = or_else(exposures.best_estimate_loss, pd * lgd)
    capital = np.maximum(lgd * stressed - loss_rate, 0) * or_else(adjustment, 1)
    held = np.abs(maturity - stated_maturity) > 0
    return Weights(
        rule=own.rule,
        risk_weight=capital / MINIMUM_RATIO,
        scaling_factor=own.scaling_factor,
        warnings=exposures.notice(pd > exposures.pd, Code.FLOOR_APPLIED, "The PD is raised to its floor")
        + exposures.notice(held, Code.FLOOR_APPLIED, "The maturity is held within 1 to 5 years")
        + exposures.notice(
            defaulted & ~estimated, Code.SUSPECT_VALUE, "A `pd` of 1 is a default, not 1%, and needs no capital"
        )
        + exposures.sales_notices()
        + _lgd_notices(exposures, own),
        pd=pd,
        maturity=maturity,
        correlation=np.where(defaulted, np.nan, correlation),
        conditional_pd=stressed,
        maturity_adjustment=adjustment,
        expected_loss=exposures.ead * loss_rate,
    )


def _correlations(exposures: IrbExposures, pd: Floats) -> Floats:
    correlation = np.zeros(len(pd))
    for name, curve in rules.CORRELATIONS.items():
        own = exposures.asset_class == name
        progress = np.expm1(-curve.pace * pd[own]) / np.expm1(-curve.pace)
        correlation[own] = curve.safest + (curve.riskiest - curve.safest) * progress
    relief = or_else(np.interp(exposures.sales, rules.SME_SALES, (rules.SME_RELIEF, 0)), 0)
    return np.where(exposures.asset_class == "corporate", correlation - relief, correlation)


def _maturity_adjustment(pd: Floats, maturity: Floats) -> Floats:
    """(1 + (M - 2.5) b) / (1 - 1.5 b), which is 1 at one year, with b = (0.11852 - 0.05478 ln PD)^2."""
    slope = np.square(rules.MATURITY_SLOPE[0] - rules.MATURITY_SLOPE[1] * np.log(pd))
    return np.asarray((1 + (maturity - rules.USUAL_MATURITY) * slope) / (1 + (1 - rules.USUAL_MATURITY) * slope))


def _lgd_notices(exposures: IrbExposures, own: rules.IrbRules) -> Notices:
    """Most floors on LGD depend on collateral, so none is applied. Those that do not are worth a warning."""
    return tuple(
        notice
        for name, floor in own.lgd_floors.items()
        for notice in exposures.notice(
            (exposures.asset_class == name) & (exposures.lgd < floor),
            Code.NOT_REGULATORY,
            f"The LGD is used as sent, though below the floor of {floor:g} on `{name}` exposures,",
        )
    )
