"""The legs of a contract on several names, by simulation with control variates.

Each name's own swap is priced in the same scenarios, and its true legs are known. Its sampling error is taken out of
the contract's, as far as the two move together. A contract that is just one name's swap then has no error at all.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, blocks
from riskmath.cds.contract import Contract, SwapLegs
from riskmath.errors import InputError
from riskmath.notices import Code, Notices, notice_if
from riskmath.parallel import in_order
from riskmath.random import generator

CELLS = 1 << 18
"""Names times scenarios in one block."""
_FEW_PAYOFFS = 30
_ROUNDING = 1e-12


@dataclass(frozen=True)
class SimulationSize:
    scenarios: int
    seed: int

    @property
    def settings(self) -> dict[str, object]:
        return {"scenarios": self.scenarios, "seed": self.seed}


@dataclass(frozen=True)
class ScenarioLegs:
    """Values today, one for each scenario."""

    protection: Floats
    premiums_lost: Floats
    """The riskless annuity less the premiums paid. Like `protection` it is mostly 0, which keeps sums precise."""
    control_protection: Floats
    control_premiums_lost: Floats
    events: Floats
    """[events, scenarios]: 1 where each of the events that the caller wants counted happens."""


@dataclass(frozen=True)
class SimulatedLegs(SwapLegs):
    covariance: Floats
    """Of the estimates of the protection leg and of the premiums lost."""
    frequencies: list[float]
    """Of the events."""
    warnings: Notices

    def error_of_value(self, spread: float) -> float:
        weights = np.array([1, spread])
        return float(np.sqrt(max(weights @ self.covariance @ weights, 0)))


def single_name(contract: Contract, times: Floats, recovery: float) -> tuple[Floats, Floats]:
    """Give the payoff, and the premiums lost, of a swap whose name defaults at each time."""
    protection, defaults = np.zeros(len(times)), np.flatnonzero(np.isfinite(times))
    protection[defaults] = contract.payoff(times[defaults], recovery)
    return protection, premiums_lost(contract, times)


def premiums_lost(contract: Contract, times: Floats, *, accrual: bool = True) -> Floats:
    lost, defaults = np.zeros(len(times)), np.flatnonzero(np.isfinite(times))
    paid, accrued = contract.premiums(times[defaults])
    lost[defaults] = contract.riskless_annuity - paid - accrual * accrued
    return lost


def simulate_legs(
    outcomes: Callable[[np.random.Generator, int], ScenarioLegs],
    *,
    controls: tuple[float, float],
    contract: Contract,
    names: int,
    simulation: SimulationSize,
    threads: int,
) -> SimulatedLegs:
    """Estimate both legs. `controls` are the true means of the control protection and the control premiums lost."""

    def moments(block: slice) -> Floats:
        """Sum the products of every two rows. A row of ones makes the plain sums come with them."""
        drawn = outcomes(generator(simulation.seed, block.start), block.stop - block.start)
        legs = [drawn.protection, drawn.premiums_lost, drawn.control_protection, drawn.control_premiums_lost]
        rows = np.vstack([*legs, np.ones_like(drawn.protection), drawn.protection != 0, drawn.events])
        return np.asarray(rows @ rows[:5].T)

    count = simulation.scenarios
    products = np.sum(list(in_order(moments, blocks(count, names, CELLS), threads)), axis=0) / count
    means, (paying, *frequencies) = products[:4, 4], products[5:, 4].tolist()
    (protection, lost), covariance = _controlled(means, products[:4, :4] - np.outer(means, means), controls)
    if lost >= contract.riskless_annuity * (1 - _ROUNDING):
        detail = "Defaults come so soon that this method finds no premium paid. Check the curves, or use the other."
        raise InputError(("method",), detail)
    payoffs = round(paying * count)
    message = f"Only {payoffs} of {count:,} scenarios pay. The spread and its standard error need more `scenarios`."
    return SimulatedLegs(
        protection_leg=float(protection),
        risky_annuity=contract.riskless_annuity - float(lost),
        covariance=covariance / (count - 1),
        frequencies=frequencies,
        warnings=notice_if(payoffs < _FEW_PAYOFFS and controls[0] > 0, Code.THIN_TAIL, message),
    )


def _controlled(means: Floats, covariance: Floats, true_controls: tuple[float, float]) -> tuple[Floats, Floats]:
    """Regress each of two legs on its own control. Give their corrected means, and the covariance that is left."""
    legs, controls, variances = means[:2], means[2:], covariance.diagonal()[2:]
    slopes = np.divide(covariance.diagonal(2), variances, out=np.zeros(2), where=variances > _ROUNDING * controls**2)
    residuals = np.hstack([np.eye(2), -np.diag(slopes)])
    return legs - slopes * (controls - true_controls), residuals @ covariance @ residuals.T
