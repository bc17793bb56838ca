"""From the modellable charge to a bank's capital: the other factors, the multiplier and the surcharge (MAR33)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Labels
from riskmath.capital.frtb.internal.modellability import Modellability, RealPrices, modellability
from riskmath.capital.frtb.internal.shortfall import ModellableCharge, PartialShortfall, PnlVector, StressedShortfall
from riskmath.capital.frtb.rules.internal import (
    AVERAGE_DAYS,
    LEAST_MODELLED_SHARE,
    MULTIPLIERS,
    NON_MODELLABLE_CORRELATION,
    RULE,
    SURCHARGE_WEIGHT,
)
from riskmath.capital.internal.stress_period import StressWindow
from riskmath.capital.rule_terms import MINIMUM_RATIO
from riskmath.columns import Batch
from riskmath.errors import InputError, within
from riskmath.notices import Code, Notices, notice_if

NON_MODELLABLE_KINDS = ("credit", "equity", "other")


@dataclass(frozen=True)
class StressLosses(Batch):
    kind: Labels
    loss: Floats


@dataclass(frozen=True)
class ChargeHistory:
    """The days before today, oldest first."""

    imcc: Floats
    ses: Floats


@dataclass(frozen=True)
class ModelledDesk:
    zone: str
    capital: float


@dataclass(frozen=True)
class StandardizedCharges:
    all_desks: float
    other_desks: float
    modelled_desks: float
    desks: Sequence[ModelledDesk]


@dataclass(frozen=True)
class BankFigures:
    """What the capital needs besides today's P&L."""

    exceptions: int = 0
    qualitative_add_on: float = 0.0
    non_modellable: StressLosses | None = None
    history: ChargeHistory | None = None
    default_risk: Floats | None = None
    standardized: StandardizedCharges | None = None
    real_prices: RealPrices | None = None
    valuation_date: np.datetime64 | None = None


@dataclass(frozen=True)
class NonModellableCharges:
    credit: float
    equity: float
    other: float


@dataclass(frozen=True)
class ShortfallCapital:
    capital: float
    risk_weighted_assets: float
    imcc: float
    ses: float
    average_imcc: float
    average_ses: float
    multiplier: float
    shortfall_charge: float
    default_risk: float
    internal_charge: float
    surcharge_factor: float
    surcharge: float
    reduced_share: float | None
    risk_classes: tuple[StressedShortfall, ...]
    shortfalls: tuple[PartialShortfall, ...]
    non_modellable: NonModellableCharges
    modellability: Modellability | None
    settings: Mapping[str, object]
    warnings: Notices
    rule: str = RULE
    stress_period: StressWindow | None = None
    pnl: Sequence[PnlVector] | None = None


def non_modellable_charges(losses: StressLosses | None) -> NonModellableCharges:
    """SES = sqrt(sum I^2) + sqrt(sum J^2) + sqrt((0.6 sum K)^2 + 0.64 sum K^2) (MAR33.17)."""
    if losses is None:
        return NonModellableCharges(0.0, 0.0, 0.0)
    credit, equity, other = (losses.loss[losses.kind == kind] for kind in NON_MODELLABLE_KINDS)
    rho = NON_MODELLABLE_CORRELATION
    correlated = math.sqrt((rho * other.sum()) ** 2 + (1 - rho**2) * (other @ other))
    return NonModellableCharges(math.sqrt(credit @ credit), math.sqrt(equity @ equity), correlated)


def shortfall_capital(modellable: ModellableCharge, bank: BankFigures, source: str) -> ShortfallCapital:
    """C_A = max(IMCC + SES, m_c x mean IMCC + mean SES). The multiplier does not touch SES (MAR33.41).

    Capital = min(IMA + surcharge + C_U, SA of all desks) + max(0, IMA - SA of the modelled desks), where IMA is C_A
    plus the default risk charge (MAR33.43). With every desk modelled and green, that is IMA.
    """
    parts = non_modellable_charges(bank.non_modellable)
    imcc, ses = modellable.imcc, parts.credit + parts.equity + parts.other
    average_imcc = float(np.append(bank.history.imcc, imcc).mean()) if bank.history else imcc
    average_ses = float(np.append(bank.history.ses, ses).mean()) if bank.history else ses
    message = f"Without `history`, today's figures stand for the means of the last {AVERAGE_DAYS} days."
    warnings = modellable.warnings + notice_if(not bank.history, Code.NOT_REGULATORY, message)

    multiplier = MULTIPLIERS[min(bank.exceptions, len(MULTIPLIERS) - 1)] + bank.qualitative_add_on
    shortfall_charge = max(imcc + ses, multiplier * average_imcc + average_ses)
    default_risk = 0.0 if bank.default_risk is None else float(max(bank.default_risk[-1], bank.default_risk.mean()))
    capital = internal = shortfall_charge + default_risk
    factor = surcharge = 0.0
    if charges := bank.standardized:
        factor = _surcharge_factor(charges.desks)
        surcharge = factor * max(0.0, charges.modelled_desks - internal)
        capped = min(internal + surcharge + charges.other_desks, charges.all_desks)
        capital = capped + max(0.0, internal - charges.modelled_desks)
        message = f"The modelled desks carry less than the {LEAST_MODELLED_SHARE:.0%} of the capital that they must."
        warnings += notice_if(internal + surcharge < LEAST_MODELLED_SHARE * capital, Code.NOT_REGULATORY, message)
    return ShortfallCapital(
        capital=capital,
        risk_weighted_assets=capital / MINIMUM_RATIO,
        imcc=imcc,
        ses=ses,
        average_imcc=average_imcc,
        average_ses=average_ses,
        multiplier=multiplier,
        shortfall_charge=shortfall_charge,
        default_risk=default_risk,
        internal_charge=internal,
        surcharge_factor=factor,
        surcharge=surcharge,
        reduced_share=modellable.reduced_share,
        risk_classes=modellable.risk_classes,
        shortfalls=modellable.shortfalls,
        non_modellable=parts,
        modellability=_modellability(bank),
        settings={"source": source, "exceptions": bank.exceptions, "qualitative_add_on": bank.qualitative_add_on},
        warnings=warnings,
    )


def _surcharge_factor(desks: Sequence[ModelledDesk]) -> float:
    """k = 0.5 x the amber desks' stand-alone standardised capital over that of all modelled desks (MAR33.45)."""
    amber = sum(desk.capital for desk in desks if desk.zone == "amber")
    return SURCHARGE_WEIGHT * amber / sum(desk.capital for desk in desks) if amber else 0.0


def _modellability(bank: BankFigures) -> Modellability | None:
    if bank.real_prices is None:
        return None
    if bank.valuation_date is None:
        raise InputError(("valuation_date",), "This field is required with `real_prices`: it ends their year.")
    with within("real_prices"):
        return modellability(bank.real_prices, bank.valuation_date)
