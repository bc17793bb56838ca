"""The frontier of risk against return as more of a book's loans are hedged with one-year CDS."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.optimize import brentq

from riskmath.arrays import Floats, Integers, Labels, first
from riskmath.credit.book.loans import by_time
from riskmath.credit.book.portfolio import CreditPortfolio, LoanBook, assemble, hedge_terms
from riskmath.credit.creditmetrics import MigrationQuestion
from riskmath.credit.outcomes import Hedges, LossDistribution
from riskmath.credit.simulation.thin_tails import few_draws_notices, rare_loss_notices
from riskmath.errors import InputError
from riskmath.notices import Notices
from riskmath.parallel import in_order
from riskmath.sampling_error import StandardErrors

Selection = Literal["expected_loss", "exposure"]

DEFAULT_POINTS = 11
_RETURN_BOUNDS = (-0.99, 100.0)


@dataclass(frozen=True)
class HedgeQuestion(MigrationQuestion):
    hedge_counts: Integers | None
    selections: tuple[Selection, ...]
    proportional_cost: float
    fixed_cost: float

    def settings(self, distribution: LossDistribution) -> dict[str, object]:
        costs = {"proportional_cost": self.proportional_cost, "fixed_cost": self.fixed_cost}
        return super().settings(distribution) | costs | {"selections": self.selections}


@dataclass(frozen=True)
class FrontierPoint:
    var: float
    cvar: float
    standard_errors: StandardErrors | None
    selection: Selection
    hedged: int
    hedged_notional: float
    premium: float
    cost: float
    unexpected_loss: float
    risk: float
    expected_return: float
    efficient: bool = False


@dataclass(frozen=True)
class HedgeOrder:
    selection: Selection
    ids: Labels


@dataclass(frozen=True)
class Frontier:
    total_notional: float
    expected_value: float
    points: tuple[FrontierPoint, ...]
    least_risky: FrontierPoint
    rankings: tuple[HedgeOrder, ...]
    settings: Mapping[str, object]
    warnings: Notices


def hedge_frontier(question: HedgeQuestion, threads: int) -> Frontier:
    """One simulation serves every point: it adds up the payouts of the loans that each point hedges anew."""
    portfolio = assemble(question.book)
    lent, expected_loss = _total_lent(portfolio), float(portfolio.expected_losses.sum())
    counts = _counts(question, int((~portfolio.hedged).sum()))
    orders = [_ranked(portfolio, selection)[: counts[-1]] for selection in question.selections]
    payout, premiums = hedge_terms(portfolio.notional - portfolio.default_value, portfolio.default_probability)
    payout_rows = np.full((len(payout), len(orders)), -1)
    for frontier, order in enumerate(orders):
        payout_rows[order, frontier] = frontier * len(counts) + np.searchsorted(counts, np.arange(counts[-1]), "right")
    distribution = question.distribution(portfolio, Hedges(payout, payout_rows, len(orders) * len(counts)), threads)
    paid = distribution.payouts.reshape(len(orders), len(counts), -1)
    for step in range(1, len(counts)):
        paid[:, step] += paid[:, step - 1]
    times, amounts = _expected_flows(question.book, portfolio)

    def measure(place: tuple[int, ...]) -> tuple[FrontierPoint, Notices]:
        chosen, losses = orders[place[0]][: counts[place[1]]], distribution.losses - paid[place]
        notional, premium = float(portfolio.notional[chosen].sum()), float(premiums[chosen].sum())
        cost = question.proportional_cost * notional + question.fixed_cost * len(chosen)
        tail = distribution.tail(losses, question.confidence)
        # A fair premium keeps the expected value, so it comes off the unchanged value and the expected loss alike.
        unexpected = tail.var - (expected_loss - premium)
        point = FrontierPoint(
            var=tail.var,
            cvar=tail.cvar,
            standard_errors=tail.standard_errors,
            selection=question.selections[place[0]],
            hedged=len(chosen),
            hedged_notional=notional,
            premium=premium,
            cost=cost,
            unexpected_loss=unexpected,
            risk=(unexpected + cost) / lent,
            expected_return=_internal_rate(lent + cost, times, amounts),
        )
        rare = () if len(chosen) else rare_loss_notices(portfolio, distribution, tail)
        return point, _at_point(point, rare or few_draws_notices(distribution, losses, tail))

    found, thin = zip(*in_order(measure, np.ndindex(paid.shape[:2]), threads), strict=True)
    points = [replace(point, efficient=not any(_dominates(other, point) for other in found)) for point in found]
    return Frontier(
        total_notional=lent,
        expected_value=float(portfolio.unchanged.sum()) - expected_loss,
        points=tuple(points),
        least_risky=min(points, key=lambda point: (point.risk, -point.expected_return)),
        rankings=tuple(
            HedgeOrder(selection, portfolio.ids[order])
            for selection, order in zip(question.selections, orders, strict=True)
        ),
        settings=question.settings(distribution) | {"hedge_counts": counts},
        warnings=portfolio.warnings + next(filter(None, thin), ()),
    )


def _total_lent(portfolio: CreditPortfolio) -> float:
    """A line with nothing drawn, or a loan that is repaid, may stand among the others."""
    row = first(~(portfolio.notional >= 0))
    if row is not None or not portfolio.notional.any():
        field = "notional" if portfolio.rating[row or 0] >= 0 else "ead"
        detail = "Risk and return are per unit lent, so each exposure needs a notional of 0 or more, and one above 0."
        raise InputError(("exposures", row or 0, field), detail)
    return float(portfolio.notional.sum())


def _at_point(point: FrontierPoint, warnings: Notices) -> Notices:
    where = f"The first point with a thin tail hedges {point.hedged} loans by `{point.selection}`."
    return tuple(replace(notice, message=f"{where} {notice.message}") for notice in warnings)


def _counts(question: HedgeQuestion, candidates: int) -> Integers:
    counts = question.hedge_counts
    if counts is None:
        return np.unique(np.linspace(0, candidates, DEFAULT_POINTS).round().astype(np.int64))
    if (place := first(counts > candidates)) is not None:
        raise InputError(
            ("hedge_counts", place), f"Found {counts[place]}, but only {candidates} exposures are not hedged yet."
        )
    return counts


def _ranked(portfolio: CreditPortfolio, selection: Selection) -> Integers:
    """Give the unhedged exposures, largest first. Ties go by id, so that the order of the request does not matter."""
    size = portfolio.expected_losses if selection == "expected_loss" else portfolio.notional
    by_id = np.argsort(portfolio.ids, kind="stable")
    order = by_id[np.argsort(-size[by_id], kind="stable")]
    return order[~portfolio.hedged[order]]


def _expected_flows(book: LoanBook, portfolio: CreditPortfolio) -> tuple[Floats, Floats]:
    """Give the book's expected payments by time. A fair hedge leaves them as they are."""
    flows = [batch.expected_flows(portfolio.revaluation, portfolio.rating[batch.rows]) for batch in book.exposures]
    return by_time(*np.concatenate(flows, axis=1))


def _internal_rate(outlay: float, times: Floats, amounts: Floats) -> float:
    def surplus(rate: float) -> float:
        return float(amounts @ (1 + rate) ** -times) - outlay

    if surplus(_RETURN_BOUNDS[0]) < 0 or surplus(_RETURN_BOUNDS[1]) > 0:
        detail = f"No rate of return within {_RETURN_BOUNDS} turns an outlay of {outlay:g} into the expected payments."
        raise InputError(("exposures",), detail)
    return float(brentq(surplus, *_RETURN_BOUNDS, xtol=1e-14, maxiter=500))


def _dominates(one: FrontierPoint, other: FrontierPoint) -> bool:
    ours, theirs = (one.risk, -one.expected_return), (other.risk, -other.expected_return)
    return ours != theirs and ours[0] <= theirs[0] and ours[1] <= theirs[1]
