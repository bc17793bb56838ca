"""A total return swap: a bond's coupons and change in price, against a floating rate plus a spread."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from riskmath.cash_flows import TIME_TOLERANCE, bullet_flows
from riskmath.cds.contract import Contract
from riskmath.cds.default_curve import DefaultCurve
from riskmath.cds.derivatives.single_name import SingleName
from riskmath.errors import InputError
from riskmath.notices import Notices


@dataclass(frozen=True)
class Bond:
    maturity: float
    coupon: float
    frequency: int


@dataclass(frozen=True)
class TotalReturnQuestion(SingleName):
    bond: Bond
    contract_spread: float
    initial_price: float | None = None


@dataclass(frozen=True)
class TotalReturnPrice:
    value: float
    spread: float
    bond_price: float
    risky_annuity: float
    settings: Mapping[str, object]
    warnings: Notices


def price_total_return_swap(question: TotalReturnQuestion) -> TotalReturnPrice:
    """To the receiver it is worth P - N - N s Ann, with P the bond's price today and N the agreed one.

    The coupons, with the bond's final price or its recovery, are the bond itself, which is worth P. The floating rate
    on N, with N itself paid at the end or on default, is a floating-rate note, which is worth N. That leaves the
    spread s, so the fair one is (P - N) / (N Ann): exactly 0 at N = P, on any curves.
    """
    contract, bond = question.contract, question.bond
    if bond.maturity < contract.maturity - TIME_TOLERANCE:
        detail = f"Found {bond.maturity:g}. The bond must last until the swap's `maturity`, {contract.maturity:g}."
        raise InputError(("bond", "maturity"), detail)
    curve, warnings = question.default_curve(bond.maturity)
    price = bond_price(bond, contract, curve, question.recovery)
    agreed = price if question.initial_price is None else question.initial_price
    annuity = contract.legs(curve, question.recovery).risky_annuity
    return TotalReturnPrice(
        value=question.notional * (price - agreed - agreed * question.contract_spread * annuity),
        spread=(price - agreed) / (agreed * annuity),
        bond_price=price,
        risky_annuity=annuity,
        settings=question.settings | {"contract_spread": question.contract_spread, "initial_price": agreed},
        warnings=warnings,
    )


def bond_price(bond: Bond, contract: Contract, curve: DefaultCurve, recovery: float) -> float:
    """The full price per unit of face: the sum of flows x D Q, and R times the integral of D q."""
    flows = bullet_flows(np.ones(1), np.array([bond.coupon]), np.array([bond.maturity]), np.array([bond.frequency]))
    promised = flows.amount @ (contract.discount.discount(flows.time) * curve.survival(flows.time))
    paid_on_default = replace(contract, maturity=bond.maturity, digital_payout=1.0)
    return float(promised) + recovery * paid_on_default.legs(curve, recovery).protection_leg
