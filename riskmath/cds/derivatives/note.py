"""A credit-linked note: a bond whose holder has also sold protection on a reference name."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from riskmath.cds.contract import Contract
from riskmath.cds.default_curve import DefaultCurve
from riskmath.cds.derivatives.single_name import SingleName
from riskmath.cds.sources import CurveSource, curve_notices
from riskmath.errors import within
from riskmath.notices import Notices


@dataclass(frozen=True)
class Issuer:
    curve: CurveSource
    recovery: float


@dataclass(frozen=True)
class NoteQuestion(SingleName):
    coupon: float
    issuer: Issuer | None = None


@dataclass(frozen=True)
class NotePrice:
    value: float
    par_coupon: float
    risky_annuity: float
    redemption: float
    settings: Mapping[str, object]
    warnings: Notices


def price_note(question: NoteQuestion) -> NotePrice:
    """The note is worth c A + B, where A values a coupon of 1 a year and B the principal. At par, c = (1 - B) / A."""
    contract, issuer = question.contract, question.issuer
    reference, warnings = question.default_curve(contract.maturity)
    issuers_curve = DefaultCurve(np.array([contract.maturity]), np.zeros(1))
    if issuer:
        with within("issuer", "curve"):
            issuers_curve = issuer.curve.curve(contract, issuer.recovery)
        warnings += curve_notices(issuer.curve, issuers_curve, contract.maturity, "the issuer")
    annuity = _annuity(contract, reference, issuers_curve)
    redemption = _redemption(contract, reference, question.recovery, issuers_curve, issuer.recovery if issuer else 0)
    return NotePrice(
        value=question.notional * (question.coupon * annuity + redemption),
        par_coupon=(1 - redemption) / annuity,
        risky_annuity=annuity,
        redemption=redemption,
        settings=question.settings | {"coupon": question.coupon},
        warnings=warnings,
    )


def _annuity(contract: Contract, reference: DefaultCurve, issuer: DefaultCurve) -> float:
    """A = sum over periods (a, b] of (b - a) D(b) Q(b) Qi(b) + the integral of (t - a) D q Qi.

    The coupon accrues to a default of the reference name, but not to one of the issuer, which is independent of it.
    """
    dates, (times, weights) = contract.premium_times, contract.default_times(reference, issuer)
    coupons = np.diff(dates, prepend=0) * contract.discount.discount(dates)
    _, accrued = contract.premiums(times)
    reference_first = weights * reference.density(times) * issuer.survival(times)
    return float(coupons @ (reference.survival(dates) * issuer.survival(dates)) + accrued @ reference_first)


def _redemption(
    contract: Contract, reference: DefaultCurve, recovery: float, issuer: DefaultCurve, issuers_recovery: float
) -> float:
    """B = D(T) Q(T) Qi(T) + the integral of D (R q Qi + Ri qi Q): par, or what is recovered from the first to fail."""
    maturity, (times, weights) = contract.maturity, contract.default_times(reference, issuer)
    recovered = recovery * reference.density(times) * issuer.survival(times)
    recovered += issuers_recovery * issuer.density(times) * reference.survival(times)
    repaid = contract.discount_to(maturity) * reference.survival_to(maturity) * issuer.survival_to(maturity)
    return repaid + float((weights * contract.discount.discount(times)) @ recovered)
