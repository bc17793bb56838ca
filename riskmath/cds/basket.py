"""Basket swaps: protection on the n-th default among several names, or on each of the first n."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from riskmath.arrays import Floats
from riskmath.cds.contract import Contract
from riskmath.cds.figures import Holding, SwapFigures, figures
from riskmath.cds.joint_defaults import CreditIndices, Dependence, GaussianCopula
from riskmath.cds.names import Name, default_curves, name_notices
from riskmath.cds.simulation import ScenarioLegs, SimulationSize, premiums_lost, simulate_legs, single_name
from riskmath.correlation import Correlation, checked_correlation, uniform_correlation
from riskmath.errors import InputError, within
from riskmath.notices import Notices

Payoff = Literal["nth_default", "first_n"]


@dataclass(frozen=True)
class BasketQuestion:
    contract: Contract
    names: tuple[Name, ...]
    n: int
    payoff: Payoff
    method: Dependence
    correlation: float | None
    correlation_matrix: Floats | None
    repair_correlation: bool
    simulation: SimulationSize
    holding: Holding | None


@dataclass(frozen=True)
class NameFigures:
    id: str
    spread: float
    default_probability: float


@dataclass(frozen=True)
class BasketPrice(SwapFigures):
    nth_default_probability: float
    names: Sequence[NameFigures]
    settings: Mapping[str, object]
    warnings: Notices


def price_basket(question: BasketQuestion, threads: int = 1) -> BasketPrice:
    contract, names = question.contract, question.names
    contract.check()
    if question.n > len(names):
        raise InputError(("n",), f"Found {question.n}. With {len(names)} names, it lies between 1 and {len(names)}.")
    correlation, curves = _correlation(question), default_curves(names, contract)
    dependence = CreditIndices if question.method == "credit_index" else GaussianCopula
    model = dependence.fitted(curves, correlation.root, contract.maturity)
    singles = [contract.legs(curve, name.recovery) for name, curve in zip(names, curves, strict=True)]
    legs = simulate_legs(
        lambda random, scenarios: _outcomes(question, model.draw(random, scenarios)),
        controls=(
            sum(single.protection_leg for single in singles),
            sum(contract.riskless_annuity - single.risky_annuity for single in singles),
        ),
        contract=contract,
        names=len(names),
        simulation=question.simulation,
        threads=threads,
    )
    priced = figures(legs, question.holding)
    return BasketPrice(
        protection_leg=priced.protection_leg,
        risky_annuity=priced.risky_annuity,
        value=priced.value,
        standard_errors=priced.standard_errors,
        nth_default_probability=legs.frequencies[0],
        names=[
            NameFigures(name.id, single.spread, curve.probability_by(contract.maturity))
            for name, single, curve in zip(names, singles, curves, strict=True)
        ],
        settings=_settings(question),
        warnings=correlation.warnings + name_notices(names, curves, contract.maturity) + legs.warnings,
    )


def _outcomes(question: BasketQuestion, times: Floats) -> ScenarioLegs:
    """Settle the basket on default times, [names, scenarios]. The whole premium runs until the n-th default."""
    contract, n = question.contract, question.n
    singles = [single_name(contract, row, name.recovery) for name, row in zip(question.names, times, strict=True)]
    payoffs, lost = (np.array(part) for part in zip(*singles, strict=True))
    end = np.partition(times, n - 1, axis=0)[n - 1]
    # Names that default together are in any order with equal probability, so each takes its share of the places.
    earlier, tied = times < end, times == end
    protection = (payoffs * tied).sum(axis=0) / tied.sum(axis=0)
    if question.payoff == "first_n":
        protection = (payoffs * earlier).sum(axis=0) + (n - earlier.sum(axis=0)) * protection
    ended = np.isfinite([end]).astype(np.float64)
    return ScenarioLegs(protection, premiums_lost(contract, end), payoffs.sum(axis=0), lost.sum(axis=0), ended)


def _correlation(question: BasketQuestion) -> Correlation:
    if question.correlation_matrix is None:
        if question.correlation is None and len(question.names) > 1:
            raise InputError(("correlation",), "With several names, give `correlation` or `correlation_matrix`.")
        with within("correlation"):
            return uniform_correlation(question.correlation or 0, len(question.names))
    with within("correlation_matrix"):
        return checked_correlation(question.correlation_matrix, len(question.names), question.repair_correlation)


def _settings(question: BasketQuestion) -> dict[str, object]:
    choices = {
        "n": question.n,
        "payoff": question.payoff,
        "method": question.method,
        "correlation": question.correlation,
        "repair_correlation": None if question.correlation_matrix is None else question.repair_correlation,
    }
    holding = question.holding.settings if question.holding else {}
    return question.contract.settings | choices | question.simulation.settings | holding
