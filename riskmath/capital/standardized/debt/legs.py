"""Legs, the one form in which every instrument reaches the ladder, and their netting within an issue."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels, categories, given, or_else, totals
from riskmath.columns import Named
from riskmath.errors import quote

LegName = Literal["whole", "fixed", "floating", "underlying", "settlement", "reference", "premium"]

NO_ISSUER = -1

_SAME_TERMS = 1e-9
_SAME_DURATION = 0.05
"""Trades in one issue may be marked at slightly different prices, so their durations may be this far apart."""


@dataclass(frozen=True)
class LadderLegs(Named):
    """`rows` and `id` are those of the positions that the legs come from."""

    leg: Labels
    currency: Labels
    market_value: Floats
    notional: Floats
    """What a hedge must match. It is the market value where the position has no notional."""
    repricing: Floats
    """Years until the rate is next set: the maturity, unless the rate floats."""
    maturity: Floats
    coupon: Floats
    modified_duration: Floats
    issue: Labels
    category: Integers
    """Of specific risk."""


def no_legs() -> LadderLegs:
    numbers, labels, places = np.empty(0), np.empty(0, object), np.empty(0, np.int64)
    return LadderLegs(
        rows=places,
        id=labels,
        leg=labels,
        currency=labels,
        market_value=numbers,
        notional=numbers,
        repricing=numbers,
        maturity=numbers,
        coupon=numbers,
        modified_duration=numbers,
        issue=labels,
        category=places,
    )


def join(parts: Sequence[LadderLegs]) -> LadderLegs:
    """Put legs in the order of the caller's positions."""
    if len(parts) == 1:
        return parts[0]
    legs = parts[0].followed_by(*parts[1:])
    return legs.take(np.argsort(legs.rows, kind="stable"))


def net_issues(legs: LadderLegs) -> tuple[LadderLegs, Floats]:
    """Net opposite positions in each issue (CRR Article 327), and give what is left of each leg.

    The larger side shares the net position pro rata, and the issue takes its legs' mean duration, weighted by
    size. Neither depends on the order of the positions.
    """
    named = given(legs.issue)
    if not named.any():
        return legs, legs.market_value
    netted = legs.take(named)
    _, leaders, issue = np.unique(_netting_keys(netted), return_index=True, return_inverse=True)

    def issue_total(values: Floats) -> Floats:
        return totals(issue, values, len(leaders))[issue]

    _require_same_terms(netted, leaders[issue])
    value, size = netted.market_value, np.abs(netted.market_value)
    net, gross = issue_total(value), issue_total(size)
    net_value, duration = legs.market_value.copy(), legs.modified_duration.copy()
    survives = np.sign(value) * np.sign(net) > 0
    net_value[named] = net * np.divide(2 * size, gross + np.abs(net), out=np.zeros(len(netted)), where=survives)
    weighted = issue_total(size * netted.modified_duration)
    duration[named] = np.divide(weighted, gross, out=duration[named], where=gross > 0)
    return replace(legs, modified_duration=duration), net_value


def _netting_keys(legs: LadderLegs) -> Integers:
    """Tell apart what an issue's positions are made of: the security, a floating leg, and the payments of each day."""
    dated = (legs.leg == "settlement") | (legs.leg == "premium")
    day = np.unique(np.round(legs.repricing[dated] / _SAME_TERMS), return_inverse=True)[1]
    part = (legs.leg == "floating").astype(np.int64)
    part[dated] = 2 + day
    return np.asarray(categories(legs.issue)[1] * (part.max() + 1) + part, np.int64)


def _require_same_terms(legs: LadderLegs, leader: Integers) -> None:
    """Hold each leg to `leader`, the first of its issue: a mistyped name must not net unlike securities."""

    def apart(values: Floats, tolerance: Floats | float) -> Flags:
        filled = or_else(values, -1)
        return np.asarray(np.abs(filled - filled[leader]) > tolerance)

    kind = (legs.leg == "reference") + 2 * (legs.leg == "fixed")
    differences = {
        "type": kind != kind[leader],
        "currency": legs.currency != legs.currency[leader],
        "maturity": apart(legs.maturity, _SAME_TERMS),
        "next reset": apart(legs.repricing, _SAME_TERMS),
        "coupon": apart(legs.coupon, _SAME_TERMS),
        "category of specific risk": legs.category != legs.category[leader],
        "modified duration": apart(legs.modified_duration, _SAME_DURATION * (1 + or_else(legs.modified_duration, 0))),
    }
    legs.refuse(
        np.any(list(differences.values()), axis=0),
        "issue",
        lambda at: (
            f"Entry {legs.rows[leader[at]]} is also in the issue {quote(legs.issue[at])}, but has another "
            f"{next(term for term, differs in differences.items() if differs[at])}. Only identical securities net."
        ),
    )
