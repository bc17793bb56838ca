"""The fair spread and the value of one credit default swap, by the model of Hull and White."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from riskmath.cds.contract import Contract, SwapLegs
from riskmath.cds.counterparty import Counterparty, RiskySwap
from riskmath.cds.default_curve import DefaultCurve
from riskmath.cds.figures import Holding, SwapFigures, figures
from riskmath.cds.simulation import SimulatedLegs
from riskmath.cds.sources import CurveForms, CurveSource, curve_forms, curve_notices
from riskmath.errors import InputError, within
from riskmath.notices import Code, Notices, notice_if


@dataclass(frozen=True)
class HullWhiteQuestion:
    contract: Contract
    recovery: float
    reference: CurveSource
    holding: Holding | None
    counterparty: Counterparty | None


@dataclass(frozen=True)
class CounterpartyRisk:
    spread_without_risk: float
    reference_default_probability: float
    default_probability: float
    joint_default_probability: float
    default_correlation: float | None
    default_curve: CurveForms


@dataclass(frozen=True)
class HullWhitePrice(SwapFigures):
    model: ClassVar[str] = "hull_white"
    default_curve: CurveForms
    counterparty: CounterpartyRisk | None
    settings: Mapping[str, object]
    warnings: Notices


def price_hull_white(question: HullWhiteQuestion, threads: int = 1) -> HullWhitePrice:
    contract, recovery, seller = question.contract, question.recovery, question.counterparty
    contract.check()
    contract.check_recovery(recovery)
    with within("reference"):
        curve = question.reference.curve(contract, recovery)
    legs, risk = contract.legs(curve, recovery), None
    warnings = curve_notices(question.reference, curve, contract.maturity, "the reference name")
    settings = contract.settings | {"model": HullWhitePrice.model, "recovery": recovery}
    if question.holding:
        settings |= question.holding.settings
    if seller:
        with within("counterparty"):
            legs, risk, notices = _with_sellers_risk(question, seller, curve, threads)
        warnings += notices
        settings["counterparty"] = _sellers_settings(question, seller)
    priced = figures(legs, question.holding)
    return HullWhitePrice(
        protection_leg=priced.protection_leg,
        risky_annuity=priced.risky_annuity,
        value=priced.value,
        standard_errors=priced.standard_errors,
        default_curve=curve_forms(curve, contract, recovery),
        counterparty=risk,
        settings=settings,
        warnings=warnings,
    )


def _sellers_settings(question: HullWhiteQuestion, seller: Counterparty) -> dict[str, object]:
    recovery = _sellers_recovery(question, seller) if seller.curve.uses_recovery else None
    simulation = seller.simulation.settings if seller.simulation else {}
    return {"recovery": recovery, "correlation": seller.correlation, "method": seller.method, **simulation}


def _sellers_recovery(question: HullWhiteQuestion, seller: Counterparty) -> float:
    if seller.recovery is None:
        return question.recovery
    if not seller.curve.uses_recovery:
        raise InputError(("recovery",), "This field is used only with a `curve` of bonds or of spreads.")
    question.contract.check_recovery(seller.recovery)
    return seller.recovery


def _with_sellers_risk(
    question: HullWhiteQuestion, seller: Counterparty, reference: DefaultCurve, threads: int
) -> tuple[SwapLegs, CounterpartyRisk, Notices]:
    contract, recovery = question.contract, _sellers_recovery(question, seller)
    with within("curve"):
        curve = seller.curve.curve(contract, recovery)
    swap = RiskySwap(contract, question.recovery, reference, curve, seller.correlation)
    legs, joint = swap.simulated(seller.simulation, threads) if seller.simulation else swap.approximated()
    risk = CounterpartyRisk(
        spread_without_risk=contract.legs(reference, question.recovery).spread,
        reference_default_probability=joint.reference,
        default_probability=joint.seller,
        joint_default_probability=joint.both,
        default_correlation=joint.correlation,
        default_curve=curve_forms(curve, contract, recovery),
    )
    message = "There is no default correlation, because one of the two names is certain to survive or to default."
    warnings = curve_notices(seller.curve, curve, contract.maturity, "the seller")
    warnings += notice_if(joint.correlation is None, Code.NOT_APPLICABLE, message)
    return legs, risk, warnings + (legs.warnings if isinstance(legs, SimulatedLegs) else ())
