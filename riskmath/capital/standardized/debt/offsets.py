"""What credit derivatives take off specific risk: caps, baskets and hedges (CRR Articles 332, 335, 346 and 347)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats, Labels, given
from riskmath.capital.standardized.debt.credit_derivatives import DefaultSwaps, TotalReturnSwaps
from riskmath.capital.standardized.debt.legs import NO_ISSUER, LadderLegs
from riskmath.capital.standardized.debt.specific_rules import EXACT_HEDGE
from riskmath.cash_flows import TIME_TOLERANCE
from riskmath.errors import InputError, choices, quote
from riskmath.notices import Code, Notice, Notices


@dataclass(frozen=True)
class _Hedge:
    leg: int
    issue: str
    on_the_obligation: bool
    """Whether it is a CDS whose reference obligation is that of the issue."""
    recognised: bool


def charged_shares(
    legs: LadderLegs, net_value: Floats, rate: Floats, derivatives: Sequence[DefaultSwaps | TotalReturnSwaps]
) -> tuple[Floats, Notices]:
    """Give the share of each leg's net position on which specific risk is still charged."""
    charge, share, hedges = np.abs(net_value) * rate, np.ones(len(legs)), []
    unnetted = np.divide(net_value, legs.market_value, out=np.zeros(len(legs)), where=legs.market_value != 0)
    for batch in derivatives:
        places = np.searchsorted(legs.rows, batch.rows)  # A position's first leg is the one with the issuer.
        exact, recognised = np.zeros(len(batch), bool), np.ones(len(batch), bool)
        if isinstance(batch, DefaultSwaps):
            share[places] = _capped_shares(batch, charge[places], unnetted[places])
            exact, recognised = ~batch.deliverable, _may_hedge(batch, rate[places])
        hedges += [
            _Hedge(places[at], batch.hedges[at], exact[at], recognised[at])
            for at in np.flatnonzero(given(batch.hedges))
        ]
    hedges.sort(key=lambda hedge: hedge.leg)
    left, notices = _offset(legs, legs.notional * unnetted, charge * share, hedges)
    return share * left, notices


def _capped_shares(swaps: DefaultSwaps, charge: Floats, unnetted: Floats) -> Floats:
    """No charge exceeds the largest loss from default. An nth-to-default swap drops its n - 1 cheapest names."""
    cap = swaps.largest_loss * unnetted
    share = np.divide(cap, charge, out=np.ones(len(swaps)), where=cap < charge)
    for names in _members(swaps.basket, given(swaps.basket)).values():
        counted = np.array(names)[np.argsort(charge[names], kind="stable")[swaps.nth[names[0]] - 1 :]]
        stated = swaps.largest_loss[names]
        largest_payment = np.where(given(stated), stated, np.abs(swaps.notional[names])).max()
        total = charge[counted].sum()
        share[names] = 0
        share[counted] = largest_payment / total if total > largest_payment else 1
    return share


def _may_hedge(swaps: DefaultSwaps, rate: Floats) -> Flags:
    """Of a basket, only bought first-to-default protection hedges, and only the name with the lowest rate."""
    allowed = ~given(swaps.basket)
    for names in _members(swaps.basket, ~allowed).values():
        cheapest = min(names, key=lambda name: (rate[name], swaps.hedges[name] is None))
        allowed[cheapest] = swaps.nth[cheapest] == 1 and swaps.notional[cheapest] > 0
    return allowed


def _offset(legs: LadderLegs, notional: Floats, charge: Floats, hedges: Sequence[_Hedge]) -> tuple[Floats, Notices]:
    """Match equal notionals, in the caller's order. Of each match only the side with the larger charge pays."""
    issues = _members(legs.issue, given(legs.issue) & (legs.category != NO_ISSUER))
    size, unmatched, paying, idle = np.abs(notional), np.ones(len(legs)), np.zeros(len(legs)), []
    for hedge in hedges:
        at, hedged = hedge.leg, _hedged_legs(legs, hedge, issues)
        if not hedge.recognised or np.sign(notional[at]) * np.sign(notional[hedged].sum()) > 0:
            idle.append(at)
            continue
        available = size[hedged] @ unmatched[hedged]
        if (matched := min(size[at] * unmatched[at], available)) <= 0:
            continue
        used, used_of_hedged = matched / size[at], unmatched[hedged] * matched / available
        unmatched[at] -= used
        unmatched[hedged] -= used_of_hedged
        kept = EXACT_HEDGE if hedge.on_the_obligation and _matches_a_bond(legs, at, hedged[0]) else 1
        if charge[at] * used > charge[hedged] @ used_of_hedged:
            paying[at] += kept * used
        else:
            paying[hedged] += kept * used_of_hedged
    return np.maximum(unmatched, 0) + paying, _idle_notices(legs, idle)


def _hedged_legs(legs: LadderLegs, hedge: _Hedge, issues: dict[str, list[int]]) -> list[int]:
    path, name = (int(legs.rows[hedge.leg]), "hedges"), quote(hedge.issue)
    if hedge.issue not in issues:
        raise InputError(
            path, f"{name} is not the `issue` of a position with an issuer. {choices(hedge.issue, issues)}"
        )
    hedged = issues[hedge.issue]
    if hedge.issue == legs.issue[hedge.leg]:
        raise InputError(path, f"{name} is this position's own `issue`, within which it is netted already.")
    if hedge.on_the_obligation and legs.category[hedged[0]] != legs.category[hedge.leg]:
        raise InputError(path, f"{name} has another category of specific risk, so it is not the same obligation.")
    return hedged


def _matches_a_bond(legs: LadderLegs, swap: int, bond: int) -> bool:
    same_maturity = abs(legs.maturity[swap] - legs.maturity[bond]) <= TIME_TOLERANCE
    return bool(legs.leg[bond] != "reference" and same_maturity and legs.currency[swap] == legs.currency[bond])


def _members(labels: Labels, marked: Flags) -> dict[str, list[int]]:
    members = defaultdict(list)
    for at in np.flatnonzero(marked).tolist():
        members[labels[at]].append(at)
    return dict(members)


def _idle_notices(legs: LadderLegs, idle: list[int]) -> Notices:
    if not idle:
        return ()
    message = (
        f"`hedges` gives no offset for {len(idle)} of the positions, first for {quote(legs.id[idle[0]])}. A hedge is "
        "on the other side from its issue, and a basket hedges only its cheapest name against the first default."
    )
    return (Notice(Code.NOT_APPLICABLE, message),)
