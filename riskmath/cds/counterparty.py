"""A swap whose seller may default too (Hull and White, 2001)."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtri

from riskmath.cds.contract import Contract, SwapLegs
from riskmath.cds.default_curve import DefaultCurve
from riskmath.cds.joint_defaults import CreditIndices
from riskmath.cds.simulation import (
    ScenarioLegs,
    SimulatedLegs,
    SimulationSize,
    premiums_lost,
    simulate_legs,
    single_name,
)
from riskmath.cds.sources import CurveSource
from riskmath.correlation import uniform_correlation
from riskmath.normal import bivariate_normal

Method = Literal["simulation", "approximation"]


@dataclass(frozen=True)
class Counterparty:
    curve: CurveSource
    recovery: float | None
    correlation: float
    method: Method
    simulation: SimulationSize | None


@dataclass(frozen=True)
class JointDefault:
    """The probabilities that the reference name, the seller, and both default by maturity."""

    reference: float
    seller: float
    both: float

    @property
    def deviations(self) -> float:
        """The product of the two default indicators' standard deviations."""
        return math.sqrt(self.reference * (1 - self.reference) * self.seller * (1 - self.seller))

    @property
    def correlation(self) -> float | None:
        if not self.deviations:
            return None
        return min(max((self.both - self.reference * self.seller) / self.deviations, -1), 1)


@dataclass(frozen=True)
class RiskySwap:
    contract: Contract
    recovery: float
    reference: DefaultCurve
    seller: DefaultCurve
    correlation: float

    def approximated(self) -> tuple[SwapLegs, JointDefault]:
        """Scale protection by 1 - Prc / (2 Pr), and the annuity by 1 - Pc / 2 + Prc / 3."""
        reference, seller = self._probabilities()
        both = float(bivariate_normal(ndtri([reference]), ndtri([seller]), self.correlation)[0])
        safe = self.contract.legs(self.reference, self.recovery)
        paid = 1 - both / (2 * reference) if reference else 1.0
        legs = SwapLegs(safe.protection_leg * paid, safe.risky_annuity * (1 - seller / 2 + both / 3))
        return legs, JointDefault(reference, seller, both)

    def simulated(self, simulation: SimulationSize, threads: int) -> tuple[SimulatedLegs, JointDefault]:
        """Protection is paid only if the reference defaults first. If the seller does, premiums stop unaccrued."""
        contract, root = self.contract, uniform_correlation(self.correlation, 2).root
        indices = CreditIndices.fitted([self.reference, self.seller], root, contract.maturity)

        def outcomes(random: np.random.Generator, scenarios: int) -> ScenarioLegs:
            reference, seller = indices.draw(random, scenarios)
            # Within one step either is as likely to be first, so such a scenario counts half each way.
            first = (reference < seller) + (reference == seller) / 2
            protection, lost = single_name(contract, reference, self.recovery)
            stopped = first * lost + (1 - first) * premiums_lost(contract, seller, accrual=False)
            events = np.isfinite([reference, seller, np.maximum(reference, seller)]).astype(np.float64)
            return ScenarioLegs(first * protection, stopped, protection, lost + premiums_lost(contract, seller), events)

        references, sellers = (contract.legs(curve, self.recovery) for curve in (self.reference, self.seller))
        lost = 2 * contract.riskless_annuity - references.risky_annuity - sellers.risky_annuity
        controls = references.protection_leg, lost
        legs = simulate_legs(
            outcomes, controls=controls, contract=contract, names=2, simulation=simulation, threads=threads
        )
        return legs, self._with_true_margins(JointDefault(*legs.frequencies))

    def _probabilities(self) -> tuple[float, float]:
        return self.reference.probability_by(self.contract.maturity), self.seller.probability_by(self.contract.maturity)

    def _with_true_margins(self, sample: JointDefault) -> JointDefault:
        """Keep the sample's default correlation, which scatters less than its count of joint defaults."""
        reference, seller = self._probabilities()
        both = reference * seller + (sample.correlation or 0) * JointDefault(reference, seller, 0).deviations
        return JointDefault(reference, seller, min(max(both, reference + seller - 1, 0), reference, seller))
