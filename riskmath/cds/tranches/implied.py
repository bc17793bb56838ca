"""The correlations at which the model gives the market's quotes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from riskmath.cds.tranches.legs import Tranche, TranchePricer
from riskmath.cds.tranches.pool import HIGHEST_CORRELATION
from riskmath.notices import Code, Notice, Notices

BaseMethod = Literal["bootstrap", "expected_loss"]

TRIALS = (0.0, 0.05, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9, 0.97, HIGHEST_CORRELATION)
"""Every tranche is first priced at these, since one recursion serves them all."""

_ROUNDING = 1e-12
_SAME_EDGE = 1e-9


@dataclass(frozen=True)
class Search:
    roots: list[float]
    """Increasing."""
    lowest: float
    highest: float
    """The range of the prices that were found."""

    @property
    def is_flat(self) -> bool:
        return self.highest - self.lowest < 100 * _ROUNDING

    @property
    def why_none(self) -> str:
        if self.is_flat:
            return "its price does not depend on correlation"
        return f"correlations from 0 to {HIGHEST_CORRELATION} give only {self.lowest:.6g} to {self.highest:.6g}"


def search(price_at: Callable[[float], float], quote: float) -> Search:
    """Find every correlation that gives the quote.

    A mezzanine tranche's price rises and then falls. Two roots may lie between the same two trials, near the turn, so
    if no trial crosses the quote, the turn itself is found and tried.
    """
    prices = {trial: price_at(trial) for trial in TRIALS}
    found = Search([], min(prices.values()), max(prices.values()))
    if found.is_flat:
        return found
    if not found.lowest + _ROUNDING < quote < found.highest - _ROUNDING:
        sign = 1 if quote <= found.lowest + _ROUNDING else -1
        nearest = int(np.argmin([sign * price for price in prices.values()]))
        bounds = TRIALS[max(nearest - 1, 0)], TRIALS[min(nearest + 1, len(TRIALS) - 1)]
        turn = float(minimize_scalar(lambda trial: sign * price_at(trial), bounds=bounds, method="bounded").x)
        if sign * (price_at(turn) - prices[TRIALS[nearest]]) < -_ROUNDING:
            prices[turn] = price_at(turn)
    sides = {trial: np.sign(price - quote) * (abs(price - quote) > _ROUNDING) for trial, price in prices.items()}
    roots = [trial for trial, side in sides.items() if not side]
    for low, high in pairwise(sorted(sides)):
        if sides[low] * sides[high] < 0:
            roots.append(float(brentq(lambda trial: price_at(trial) - quote, low, high, xtol=1e-12)))
    return Search(sorted(roots), min(prices.values()), max(prices.values()))


def compound_correlations(pricer: TranchePricer, tranches: Sequence[Tranche]) -> tuple[dict[int, float], Notices]:
    """Give, by place, the one correlation at which each quoted tranche is worth its upfront. Of two, the lower."""
    correlations, notices = {}, []
    for place, tranche in enumerate(tranches):
        if tranche.upfront is None:
            continue
        found = _compound(pricer, tranche, tranche.upfront)
        if not found.roots:
            message = f"{label(place, tranche)} has no compound correlation at an upfront of {tranche.upfront:g}"
            notices.append(Notice(Code.NOT_APPLICABLE, f"{message}: {found.why_none}."))
            continue
        correlations[place] = found.roots[0]
        if len(found.roots) > 1:
            count = "two" if len(found.roots) == 2 else "several"
            roots = " and ".join(f"{root:.6g}" for root in found.roots)
            message = f"{label(place, tranche)} has {count} compound correlations, {roots}. The lowest is given."
            notices.append(Notice(Code.SUSPECT_VALUE, message))
    return correlations, tuple(notices)


@dataclass(frozen=True)
class BaseCorrelations:
    """Of the two equity tranches whose difference is a tranche."""

    attachment: float
    detachment: float


def base_correlations(
    pricer: TranchePricer, tranches: Sequence[Tranche], method: BaseMethod, compound: Mapping[int, float]
) -> tuple[dict[int, BaseCorrelations], Notices]:
    """From the equity tranche up, find the correlation of [0, detachment], given that of [0, attachment].

    `bootstrap` makes the difference of the two worth the tranche's quote. `expected_loss` is Hull's way: it makes the
    difference's protection leg that of the tranche at its compound correlation.
    """
    correlations, notices, known = {}, [], {0.0: 0.0}
    for place, tranche in sorted(enumerate(tranches), key=lambda entry: entry[1].attachment):
        if tranche.upfront is None:
            continue
        lower = next((base for edge, base in known.items() if abs(edge - tranche.attachment) < _SAME_EDGE), None)
        if lower is None:
            why = f"no quote gives the base correlation at its attachment, {tranche.attachment:g}"
        elif method == "expected_loss" and place not in compound:
            why = "the method `expected_loss` needs its compound correlation"
        else:
            matched = compound[place] if method == "expected_loss" else None
            found = _base(pricer, tranche, tranche.upfront, lower, matched)
            if found.roots:
                correlations[place] = BaseCorrelations(lower, found.roots[0])
                known.setdefault(tranche.detachment, found.roots[0])
                continue
            why = found.why_none
        notices.append(Notice(Code.NOT_APPLICABLE, f"{label(place, tranche)} has no base correlation: {why}."))
    return correlations, tuple(notices)


def label(place: int, tranche: Tranche) -> str:
    return f"Tranche {place}, from {tranche.attachment:g} to {tranche.detachment:g},"


def _compound(pricer: TranchePricer, tranche: Tranche, upfront: float) -> Search:
    return search(lambda trial: pricer.legs(tranche, trial).value_at(tranche.contract_spread), upfront)


def _base(pricer: TranchePricer, tranche: Tranche, upfront: float, lower: float, compound: float | None) -> Search:
    if compound is None:
        return search(lambda trial: pricer.base_legs(tranche, lower, trial).value_at(tranche.contract_spread), upfront)
    protection = pricer.legs(tranche, compound).protection_leg
    return search(lambda trial: pricer.base_legs(tranche, lower, trial).protection_leg, protection)
