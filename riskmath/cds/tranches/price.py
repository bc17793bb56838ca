"""Tranches of one pool: their prices at a correlation, and the correlations in their quotes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskmath.arrays import Floats, Integers
from riskmath.cds.contract import Contract
from riskmath.cds.names import Name, default_curves, name_notices
from riskmath.cds.tranches.implied import BaseCorrelations, BaseMethod, base_correlations, compound_correlations, label
from riskmath.cds.tranches.legs import Tranche, TrancheLegs, TranchePricer
from riskmath.cds.tranches.pool import Pool
from riskmath.cds.tranches.units import LossGrid, loss_grid
from riskmath.errors import InputError, quote, within
from riskmath.notices import Code, Notices, notice_if

_THINNEST = 1e-6
_ROUNDING = 1e-9
_WEIGHT_IN_MONEY = 10_000


@dataclass(frozen=True)
class PoolName(Name):
    """Stands for `count` names that are alike, each with a notional of `weight`."""

    weight: float = 1.0
    count: int = 1


@dataclass(frozen=True)
class TrancheQuestion:
    contract: Contract
    names: tuple[PoolName, ...]
    tranches: tuple[Tranche, ...]
    correlation: float | None
    notional: float = 1.0
    base_method: BaseMethod = "bootstrap"

    @property
    def counts(self) -> Integers:
        return np.array([name.count for name in self.names])

    @property
    def losses(self) -> Floats:
        """What each name loses in default, as a share of the pool."""
        weights, recoveries = np.array([(name.weight, name.recovery) for name in self.names]).T
        return np.asarray(weights * (1 - recoveries) / (weights @ self.counts))

    @property
    def edges(self) -> Floats:
        return np.unique([(tranche.attachment, tranche.detachment) for tranche in self.tranches])

    @cached_property
    def grid(self) -> LossGrid:
        """Reaches the highest edge that the pool's loss can pass."""
        losses, edges = self.losses, self.edges
        return loss_grid(losses, self.counts, max(edges[edges < losses @ self.counts].max(initial=0), losses.min()))


@dataclass(frozen=True)
class TrancheFigures:
    """The prices are None if the request gives no correlation and the tranche's quote implies none."""

    attachment: float
    detachment: float
    compound_correlation: float | None
    base_correlation: float | None
    spread: float | None = None
    upfront: float | None = None
    value: float | None = None
    expected_loss: float | None = None
    protection_leg: float | None = None
    risky_annuity: float | None = None


@dataclass(frozen=True)
class TranchePrices:
    tranches: Sequence[TrancheFigures]
    expected_loss: float
    settings: Mapping[str, object]
    warnings: Notices


def price_tranches(question: TrancheQuestion, threads: int = 1) -> TranchePrices:
    contract, tranches, grid = question.contract, question.tranches, question.grid
    contract.check()
    for place, tranche in enumerate(tranches):
        with within("tranches", place):
            _check(tranche, question.correlation)
    curves = default_curves(question.names, contract)
    probabilities = np.clip([1 - curve.survival(contract.premium_times) for curve in curves], 0, 1).T
    pool = Pool(probabilities, question.losses, question.counts, grid)
    pricer = TranchePricer(contract, pool, question.edges, threads)
    compound, compound_notices = compound_correlations(pricer, tranches)
    base, base_notices = base_correlations(pricer, tranches, question.base_method, compound)
    figures = []
    for place, tranche in enumerate(tranches):
        legs = _legs(pricer, tranche, question.correlation, compound.get(place), base.get(place))
        figures.append(_figures(tranche, legs, question.notional, compound.get(place), base.get(place)))
    rounded = (
        f"No unit that is coarse enough divides every name's loss. Losses were rounded to units of {grid.unit:.3g} of "
        "the pool, in a way that keeps each name's expected loss."
    )
    quoted = any(tranche.upfront is not None for tranche in tranches)
    return TranchePrices(
        tranches=figures,
        expected_loss=float(probabilities[-1] @ (pool.losses * pool.counts)),
        settings={
            "frequency": contract.frequency,
            "notional": question.notional,
            "correlation": question.correlation,
            "base_method": question.base_method if quoted else None,
        },
        warnings=name_notices(question.names, curves, contract.maturity)
        + _weight_notices(question.names)
        + notice_if(grid.is_rounded, Code.SUSPECT_VALUE, rounded)
        + compound_notices
        + base_notices
        + _arbitrage_notices(tranches, figures),
    )


def _weight_notices(names: Sequence[PoolName]) -> Notices:
    """Among weights in money, an empty cell takes the default of 1 and all but drops its name from the pool."""
    bare, largest = [name.id for name in names if name.weight == 1], max(name.weight for name in names)
    if not bare:
        return ()
    message = f"{quote(bare[0])} has the default `weight` of 1 beside one of {largest:,.0f}, so it hardly counts."
    return notice_if(largest >= _WEIGHT_IN_MONEY, Code.SUSPECT_VALUE, message)


def _check(tranche: Tranche, correlation: float | None) -> None:
    if tranche.width < _THINNEST:
        detail = f"Expected a number above the `attachment`, {tranche.attachment:g}, by at least {_THINNEST:g}."
        raise InputError(("detachment",), f"Found {tranche.detachment:g}. {detail}")
    if tranche.detachment_correlation is not None and tranche.attachment and tranche.attachment_correlation is None:
        detail = "This field is required with `detachment_correlation`, unless `attachment` is 0."
        raise InputError(("attachment_correlation",), detail)
    if correlation is None and tranche.upfront is None and tranche.detachment_correlation is None:
        detail = "With no top-level `correlation`, each tranche needs its `upfront` or its base correlations."
        raise InputError((), detail)


def _legs(
    pricer: TranchePricer,
    tranche: Tranche,
    correlation: float | None,
    compound: float | None,
    base: BaseCorrelations | None,
) -> TrancheLegs | None:
    """Price at the tranche's own base correlations, or else at the request's correlation, or else at its quote's."""
    if tranche.detachment_correlation is not None:
        return pricer.base_legs(tranche, tranche.attachment_correlation or 0.0, tranche.detachment_correlation)
    if (single := compound if correlation is None else correlation) is not None:
        return pricer.legs(tranche, single)
    return pricer.base_legs(tranche, base.attachment, base.detachment) if base else None


def _figures(
    tranche: Tranche, legs: TrancheLegs | None, notional: float, compound: float | None, base: BaseCorrelations | None
) -> TrancheFigures:
    implied = tranche.attachment, tranche.detachment, compound, base.detachment if base else None
    if legs is None:
        return TrancheFigures(*implied)
    upfront = legs.value_at(tranche.contract_spread)
    return TrancheFigures(
        *implied,
        spread=legs.spread,
        upfront=upfront,
        value=notional * upfront,
        expected_loss=legs.expected_loss,
        protection_leg=legs.protection_leg,
        risky_annuity=legs.risky_annuity,
    )


def _arbitrage_notices(tranches: Sequence[Tranche], figures: Sequence[TrancheFigures]) -> Notices:
    """Two base correlations describe two different pools, so their difference need not be a possible tranche."""
    notices: Notices = ()
    for place, (tranche, priced) in enumerate(zip(tranches, figures, strict=True)):
        loss = priced.expected_loss or 0.0
        message = f"{label(place, tranche)} has an expected loss of {loss:.6g}. Its base correlations allow arbitrage."
        notices += notice_if(not -_ROUNDING <= loss <= 1 + _ROUNDING, Code.SUSPECT_VALUE, message)
    return notices
