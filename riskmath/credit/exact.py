"""Every joint state of one or two obligors, with its probability."""

from itertools import pairwise

import numpy as np

from riskmath.arrays import Floats, first, totals
from riskmath.credit.book.dependence import mixing_nodes
from riskmath.credit.book.portfolio import CreditPortfolio
from riskmath.credit.outcomes import CreditTail, Hedges, LossDistribution, TailParts
from riskmath.normal import bivariate_normal
from riskmath.tail import cvar_shares, tie_shares

MOST_OBLIGORS = 2

_MOST_STATES = 10_000
"""Ratings alone never come near this. Under `repay_at_maturity`, each early maturity adds a state."""


def obstacle_to_enumeration(portfolio: CreditPortfolio) -> str | None:
    """Say what the exact method needs that this portfolio lacks."""
    if len(portfolio.obligors) > MOST_OBLIGORS:
        return f"takes at most {MOST_OBLIGORS} obligors, and there are {len(portfolio.obligors)}"
    if (row := first(portfolio.recoveries.deviation > 0)) is not None:
        return f"needs fixed recoveries, and that of exposure {row} is uncertain"
    if (states := np.prod(np.diff(portfolio.steps.starts) + 1)) > _MOST_STATES:
        return f"takes at most {_MOST_STATES:,} joint states, and the early maturities make {states:,}"
    return None


def enumerate_outcomes(portfolio: CreditPortfolio, hedges: Hedges) -> LossDistribution:
    """An obligor's state is the number of its thresholds that its asset return is below."""
    steps = portfolio.steps
    runs = [slice(start, stop) for start, stop in pairwise(steps.starts)]
    alone = [-np.diff(steps.probability[run], prepend=1, append=0) for run in runs]
    joint = alone[0] if len(runs) == 1 else _joint_probabilities(portfolio, runs) * np.outer(alone[0] > 0, alone[1] > 0)
    states, probabilities = np.nonzero(joint > 0), joint[joint > 0]

    def crossed(by_step: Floats) -> Floats:
        """Add up, in each outcome, the values of the steps that it is below."""
        by_obligor = [np.append(0, np.cumsum(by_step[run]))[state] for run, state in zip(runs, states, strict=True)]
        return np.asarray(np.sum(by_obligor, axis=0))

    def mean_losses(shares: Floats) -> Floats:
        by_state = (totals(state, shares, len(states_of)) for state, states_of in zip(states, alone, strict=True))
        return steps.exposure_losses(np.concatenate([np.cumsum(part[:0:-1])[::-1] for part in by_state]))

    def tail_parts(tail: CreditTail) -> TailParts:
        return TailParts(
            var=mean_losses(tie_shares(losses, probabilities, tail.var)),
            cvar=mean_losses(cvar_shares(losses, probabilities, tail.var, tail.confidence)),
        )

    losses = steps.book_losses(crossed(steps.jumps))
    # The spare last row and column take the payouts that go nowhere, and those that never fall due.
    by_step = np.zeros((hedges.rows + 1, len(steps) + 1))
    for rows in hedges.payout_rows.T:
        np.add.at(by_step, (rows, steps.default_step), hedges.payouts)
    payouts = np.array([crossed(row) for row in by_step[:-1]]).reshape(hedges.rows, len(losses))
    return LossDistribution(losses, probabilities, payouts, tail_parts)


def _joint_probabilities(portfolio: CreditPortfolio, runs: list[slice]) -> Floats:
    """Give [states, states]. The t copula is the Gaussian one, averaged over its mixing variable."""
    dependence, (scales, weights) = portfolio.dependence, mixing_nodes(portfolio.freedom)
    systematic, deviations = dependence.loadings @ dependence.root, dependence.asset_deviations()
    correlation = float(systematic[0] @ systematic[1] / deviations.prod())
    thresholds = (np.pad(portfolio.steps.threshold[run], 1, constant_values=(np.inf, -np.inf)) for run in runs)
    one, other = (
        (np.outer(scales, levels) - mean) / deviation
        for levels, mean, deviation in zip(thresholds, dependence.asset_means, deviations, strict=True)
    )
    cumulative = bivariate_normal(one[:, :, None], other[:, None, :], correlation)
    return np.diff(np.diff(np.average(cumulative, axis=0, weights=weights), axis=0), axis=1)
