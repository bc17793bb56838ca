"""Warnings that a simulated tail rests on so few draws that its standard errors cannot be trusted."""

import numpy as np

from riskmath.arrays import Floats
from riskmath.credit.book.portfolio import CreditPortfolio
from riskmath.credit.outcomes import CreditTail, LossDistribution
from riskmath.errors import quote
from riskmath.notices import Code, Notice, Notices, notice_if
from riskmath.tail import tail_probability, thin_tail_notices

_HANDFUL = 5
_ADVICE = "The figures may be further off than their standard errors say. Use more scenarios, with importance sampling."


def few_draws_notices(distribution: LossDistribution, losses: Floats, tail: CreditTail) -> Notices:
    """Count the draws behind the excess of CVaR over VaR as (sum of terms)^2 / sum of squared terms."""
    if not distribution.simulated:
        return ()
    if distribution.simulated.unshifted == len(losses) and (
        under_one := thin_tail_notices(len(losses), tail.confidence)
    ):
        return under_one
    if tail.cvar - tail.var <= 1e-9 * abs(tail.cvar):
        return ()
    terms = distribution.probabilities * np.maximum(losses - tail.var, 0)
    draws = 1 / np.square(terms / terms.sum()).sum()
    message = f"The losses beyond the VaR amount to {draws:.2g} draws of equal weight. {_ADVICE}"
    return notice_if(draws < _HANDFUL, Code.THIN_TAIL, message)


def rare_loss_notices(portfolio: CreditPortfolio, distribution: LossDistribution, tail: CreditTail) -> Notices:
    """Warn if losses of single obligors that were seldom or never drawn would add over a standard error to the CVaR."""
    if not distribution.simulated or not tail.standard_errors:
        return ()
    steps = portfolio.steps
    excess = steps.rare_losses + portfolio.expected_losses.sum() - tail.var
    is_left = (excess > 0) & (steps.rare_losses > 0) & ~np.isin(steps.obligor, distribution.simulated.targeted)
    largest = np.flatnonzero(is_left)[np.argsort(-excess[is_left], kind="stable")]
    seldom = largest[np.cumsum(steps.rarity[largest]) * distribution.simulated.unshifted < _HANDFUL]
    parts = steps.rarity[seldom] * excess[seldom] / tail_probability(tail.confidence)
    if parts.sum() <= max(tail.standard_errors.cvar, 1e-6 * abs(tail.cvar)):
        return ()
    step = seldom[parts.argmax()]
    message = (
        f"The obligor {quote(portfolio.obligors.names[steps.obligor[step]])} loses {steps.rare_losses[step]:.6g} with "
        f"a probability of {steps.rarity[step]:.2g}, which few scenarios draw, if any. {_ADVICE}"
    )
    return (Notice(Code.THIN_TAIL, message),)
