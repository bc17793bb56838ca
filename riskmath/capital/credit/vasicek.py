"""Vasicek's one-factor model, plain: the loss quantile of large pools."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from riskmath.arrays import Floats
from riskmath.capital.credit.exposures import CapitalExposures, Weights
from riskmath.capital.rule_terms import MINIMUM_RATIO


@dataclass(frozen=True)
class VasicekExposures(CapitalExposures):
    pd: Floats
    lgd: Floats
    correlation: Floats


def conditional_pd(pd: Floats, correlation: Floats, confidence: float) -> Floats:
    """Give N((N^-1(PD) + sqrt(R) N^-1(c)) / sqrt(1 - R)): the default rate of a large pool at that quantile."""
    return np.asarray(ndtr((ndtri(pd) + np.sqrt(correlation) * ndtri(confidence)) / np.sqrt(1 - correlation)))


def vasicek_weights(exposures: VasicekExposures, confidence: float) -> Weights:
    """One factor drives every exposure, so their quantiles add up."""
    stressed = conditional_pd(exposures.pd, exposures.correlation, confidence)
    return Weights(
        rule="Vasicek's limit distribution, which is no regulatory rule",
        risk_weight=exposures.lgd * (stressed - exposures.pd) / MINIMUM_RATIO,
        ead=exposures.ead,
        conditional_pd=stressed,
        expected_loss=exposures.ead * exposures.lgd * exposures.pd,
        loss_quantile=exposures.ead * exposures.lgd * stressed,
    )
