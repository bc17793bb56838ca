"""From ten-day P&L to the charge for modellable risk factors, IMCC (MAR33.3 to 33.15)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats
from riskmath.capital.frtb.rules.internal import (
    BASE_HORIZON,
    BROAD_CLASSES,
    CONFIDENCE,
    DIVERSIFIED_WEIGHT,
    FACTOR_SETS,
    HORIZONS,
    LEAST_REDUCED_SHARE,
)
from riskmath.errors import InputError, Path
from riskmath.notices import Code, Notice, Notices, notice_if
from riskmath.tail import sample_tail, thin_tail_notices

ALL = "all"
SCOPES = (ALL, *BROAD_CLASSES)
HORIZON_WEIGHTS = np.diff(HORIZONS, prepend=0) / BASE_HORIZON
"""1, 1, 2, 2 and 6: the days that each horizon adds, in tens."""


@dataclass(frozen=True)
class PnlVector:
    """Ten-day P&L when only the factors of one set and class, with this liquidity horizon or a longer one, move."""

    factor_set: str
    risk_class: str
    liquidity_horizon: int
    values: Floats


@dataclass(frozen=True)
class PartialShortfall:
    factor_set: str
    risk_class: str
    liquidity_horizon: int
    scenarios: int
    expected_shortfall: float


@dataclass(frozen=True)
class StressedShortfall:
    risk_class: str
    full_current: float
    reduced_current: float
    reduced_stressed: float
    scaling: float
    imcc: float


@dataclass(frozen=True)
class ModellableCharge:
    imcc: float
    reduced_share: float | None
    risk_classes: tuple[StressedShortfall, ...]
    shortfalls: tuple[PartialShortfall, ...]
    warnings: Notices


def liquidity_adjusted(by_horizon: Floats) -> Floats:
    """ES = sqrt(ES_10^2 + ES_20^2 + 2 ES_40^2 + 2 ES_60^2 + 6 ES_120^2), with the horizons along the last axis.

    A negative shortfall is a sure gain. It counts as 0, since its square would pass for a loss.
    """
    return np.asarray(np.sqrt(np.maximum(by_horizon, 0) ** 2 @ HORIZON_WEIGHTS))


def modellable_charge(vectors: Sequence[PnlVector], origin: Path) -> ModellableCharge:
    """IMCC = 0.5 IMCC(C) + 0.5 sum IMCC(C_i), each being ES_R,S x max(1, ES_F,C / ES_R,C).

    A vector that is not there counts as 0. `origin` is where the caller chose the reduced set.
    """
    table, shortfalls = np.zeros((len(SCOPES), len(FACTOR_SETS), len(HORIZONS))), []
    for vector in vectors:
        factor_set, scope, horizon = vector.factor_set, vector.risk_class, vector.liquidity_horizon
        shortfall = float(sample_tail(-vector.values, CONFIDENCE).cvar)
        table[SCOPES.index(scope), FACTOR_SETS.index(factor_set), HORIZONS.index(horizon)] = shortfall
        shortfalls.append(PartialShortfall(factor_set, scope, horizon, len(vector.values), shortfall))
    scopes = [_stressed(scope, row, origin) for scope, row in zip(SCOPES, liquidity_adjusted(table), strict=True)]
    together, *apart = scopes
    share = together.reduced_current / together.full_current if together.full_current else None
    message = (
        f"Today the reduced set explains {share or 0:.1%} of the full expected shortfall. "
        f"The rule asks for {LEAST_REDUCED_SHARE:.0%}, on average over twelve weeks."
    )
    warnings = notice_if(share is not None and share < LEAST_REDUCED_SHARE, Code.NOT_REGULATORY, message)
    if gain := next((entry for entry in shortfalls if entry.expected_shortfall < 0), None):
        message = f"The `{gain.factor_set}` shortfall of `{gain.risk_class}` at {gain.liquidity_horizon} days is a gain"
        warnings += (Notice(Code.FLOOR_APPLIED, f"{message}. It counts as 0, like any other that is."),)
    warnings += thin_tail_notices(min(len(vector.values) for vector in vectors), CONFIDENCE)
    present = {ALL} | {vector.risk_class for vector in vectors}
    return ModellableCharge(
        imcc=DIVERSIFIED_WEIGHT * together.imcc + (1 - DIVERSIFIED_WEIGHT) * sum(scope.imcc for scope in apart),
        reduced_share=share,
        risk_classes=tuple(scope for scope in scopes if scope.risk_class in present),
        shortfalls=tuple(shortfalls),
        warnings=warnings,
    )


def _stressed(scope: str, by_factor_set: Floats, origin: Path) -> StressedShortfall:
    full, reduced, stressed = by_factor_set.tolist()
    if not reduced and (full or stressed):
        detail = f"The `reduced_current` shortfall of `{scope}` is 0, so its stressed one cannot be scaled by it."
        raise InputError(origin, f"{detail} The reduced set needs a factor of each class that the book has.")
    scaling = max(1.0, full / reduced) if reduced else 1.0
    return StressedShortfall(scope, full, reduced, stressed, scaling, stressed * scaling)
