"""Forwards and European options on a CDS spread or on a bond's credit spread, by Black's formula."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.special import ndtr

from riskmath.cash_flows import TIME_TOLERANCE
from riskmath.cds.default_curve import DefaultCurve
from riskmath.cds.derivatives.single_name import SingleName
from riskmath.errors import InputError
from riskmath.notices import Notices

Underlying = Literal["cds", "bond_spread"]
OptionPayoff = Literal["call", "put", "forward"]

_NOTHING = 1e-200


@dataclass(frozen=True)
class SpreadOptionQuestion(SingleName):
    """The contract's maturity is that of the swap or bond underneath."""

    underlying: Underlying
    payoff: OptionPayoff
    expiry: float
    strike: float
    volatility: float | None = None
    knock_out: bool | None = None
    """Only of an option on a swap, where None means True."""
    risk_factor: float | None = None
    forward_spread: float | None = None


@dataclass(frozen=True)
class Forward:
    spread: float
    annuity: float
    """Today's value of the payoff for each unit by which the spread ends beyond the strike."""


@dataclass(frozen=True)
class SpreadOptionPrice:
    value: float
    forward_spread: float
    risky_annuity: float
    front_end_protection: float | None
    settings: Mapping[str, object]
    warnings: Notices


def price_spread_option(question: SpreadOptionQuestion) -> SpreadOptionPrice:
    """The value is the annuity times Black's formula. The annuity already holds discounting and survival to expiry.

    Without knock-out a payer also gains front-end protection, (1 - R) D(T) (1 - Q(T)), and a receiver nothing. A
    forward is a payer less a receiver, so it gains that too.
    """
    contract, expiry = question.contract, question.expiry
    if expiry > contract.maturity - TIME_TOLERANCE:
        raise InputError(("expiry",), f"Found {expiry:g}. Expected a time before `maturity`, {contract.maturity:g}.")
    if question.volatility is None and question.payoff != "forward":
        raise InputError(("volatility",), "This field is required when `payoff` is `call` or `put`.")
    curve, warnings = question.default_curve(contract.maturity)
    if contract.discount_to(expiry) * curve.survival_to(expiry) < _NOTHING:
        detail = f"Found {expiry:g}. On these curves a payment then is worth nothing, so there is no forward spread."
        raise InputError(("expiry",), detail)
    forward = _forward_swap(question, curve) if question.underlying == "cds" else _forward_bond(question, curve)
    front_end = None
    if question.knock_out is False and question.payoff != "put":
        front_end = question.notional * (1 - question.recovery) * contract.discount_to(expiry)
        front_end *= curve.probability_by(expiry)
    payoff = expected_payoff(question.payoff, forward.spread, question.strike, (question.volatility or 0) * expiry**0.5)
    return SpreadOptionPrice(
        value=question.notional * forward.annuity * payoff + (front_end or 0),
        forward_spread=forward.spread,
        risky_annuity=forward.annuity,
        front_end_protection=front_end,
        settings=_settings(question),
        warnings=warnings,
    )


def expected_payoff(payoff: OptionPayoff, forward: float, strike: float, deviation: float) -> float:
    """Black (1976): w [F N(w d) - K N(w (d - v))], with d = ln(F / K) / v + v / 2, and w = 1 for a call or else -1."""
    if payoff == "forward":
        return forward - strike
    sign = 1 if payoff == "call" else -1
    if min(forward, strike, deviation) < _NOTHING:
        return max(sign * (forward - strike), 0.0)
    score = math.log(forward / strike) / deviation + deviation / 2
    return max(sign * float(forward * ndtr(sign * score) - strike * ndtr(sign * (score - deviation))), 0.0)


def _forward_swap(question: SpreadOptionQuestion, curve: DefaultCurve) -> Forward:
    legs = replace(question.contract, start=question.expiry).legs(curve, question.recovery)
    return Forward(legs.spread, legs.risky_annuity)


def _forward_bond(question: SpreadOptionQuestion, curve: DefaultCurve) -> Forward:
    """F = -ln(R + (1 - R) Q(U) / Q(T)) / (U - T), with no convexity adjustment. It is paid at T, if the name lives."""
    contract, recovery, alive = question.contract, question.recovery, curve.survival_to(question.expiry)
    spread = question.forward_spread
    if spread is None:
        repaid = recovery + (1 - recovery) * curve.survival_to(contract.maturity) / alive
        if repaid == 0:
            detail = "On this curve the bond is certain to repay nothing, so it has no forward spread."
            raise InputError(("maturity",), f"Found {contract.maturity:g}. {detail}")
        spread = max(-float(np.log(repaid)), 0.0) / (contract.maturity - question.expiry)
    return Forward(spread, _risk_factor(question) * contract.discount_to(question.expiry) * alive)


def _risk_factor(question: SpreadOptionQuestion) -> float:
    return question.risk_factor or question.contract.maturity - question.expiry


def _settings(question: SpreadOptionQuestion) -> dict[str, object]:
    on_swap = question.underlying == "cds"
    return question.settings | {
        "underlying": question.underlying,
        "payoff": question.payoff,
        "strike": question.strike,
        "volatility": None if question.payoff == "forward" else question.volatility,
        "knock_out": question.knock_out is not False if on_swap else None,
        "risk_factor": None if on_swap else _risk_factor(question),
    }
