"""What every contract in the textbook's terms is answered with."""

from dataclasses import dataclass

from riskmath.cds.contract import SwapLegs
from riskmath.cds.simulation import SimulatedLegs


@dataclass(frozen=True)
class Holding:
    """Protection that was bought at a stated spread."""

    contract_spread: float
    notional: float

    @property
    def settings(self) -> dict[str, object]:
        return {"contract_spread": self.contract_spread, "notional": self.notional}


@dataclass(frozen=True)
class SpreadErrors:
    spread: float
    value: float | None


@dataclass(frozen=True)
class SwapFigures(SwapLegs):
    value: float | None
    standard_errors: SpreadErrors | None


def figures(legs: SwapLegs, holding: Holding | None) -> SwapFigures:
    errors = None
    if isinstance(legs, SimulatedLegs):
        # To first order, the fair spread is off by the value at that spread, over the annuity.
        errors = SpreadErrors(
            legs.error_of_value(legs.spread) / legs.risky_annuity,
            holding.notional * legs.error_of_value(holding.contract_spread) if holding else None,
        )
    value = holding.notional * legs.value_at(holding.contract_spread) if holding else None
    return SwapFigures(legs.protection_leg, legs.risky_annuity, value, errors)
