"""The default risk charge: three portfolios that do not offset one another (MAR22). Many desks go through at once."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels, totals
from riskmath.capital.frtb.rules.basel import INDEX_OFFSET
from riskmath.capital.frtb.standardized.default_exposures import CORRELATION_TRADING, PORTFOLIOS, SENIORITIES, Jumps
from riskmath.capital.frtb.standardized.keys import partition, ratio


@dataclass(frozen=True)
class DefaultBuckets:
    portfolio: Labels
    bucket: Labels
    net_long: Floats
    net_short: Floats
    weighted_long: Floats
    weighted_short: Floats
    hedge_benefit_ratio: Floats
    charge: Floats
    position_count: Integers


@dataclass(frozen=True)
class DefaultPositions:
    portfolio: Labels
    bucket: Labels
    name: Labels
    tranche: Labels
    risk_weight: Floats
    net_long: Floats
    net_short: Floats


@dataclass(frozen=True)
class DefaultParts:
    non_securitization: float
    securitization: float
    correlation_trading: float


@dataclass(frozen=True)
class DefaultRisk:
    charges: Floats
    """Desks by portfolios."""
    contributions: Floats
    buckets: DefaultBuckets
    positions: DefaultPositions


def default_risk(jumps: Jumps, desk: Integers, desks: int, detail_limit: int = 0) -> DefaultRisk:
    """DRC_b = sum RW long - HBR sum RW |short|, where HBR = sum long / (sum long + sum |short|), unweighted.

    A bucket's charge is floored at 0 (MAR22.25). Correlation trading differs: it has one HBR for all its indices, half
    of a negative bucket counts, and only the total is floored (MAR22.44 and 22.45).
    """
    positions = partition(desk, jumps.position)
    long, short, ends_short = _net(jumps, positions.index, len(positions))
    weight = jumps.risk_weight[positions.first]

    buckets = partition(desk[positions.first], jumps.bucket[positions.first])
    row = positions.first[buckets.first]
    portfolio, trading = jumps.portfolio[row], jumps.portfolio[row] == CORRELATION_TRADING
    net_long, net_short = buckets.sums(long), buckets.sums(short)
    weighted_long, weighted_short = buckets.sums(weight * long), buckets.sums(weight * short)

    # A pool is what shares one hedge benefit ratio and one floor.
    pools = partition(desk[row], portfolio, np.where(trading, 0, jumps.bucket[row]))
    gross = pools.sums(net_long + net_short)[pools.index]
    benefit = ratio(pools.sums(net_long)[pools.index], gross)
    unfloored = weighted_long - benefit * weighted_short
    counted = np.where(trading & (unfloored < 0), INDEX_OFFSET, 1.0)
    counted *= (pools.sums(counted * unfloored) > 0)[pools.index]
    cells = desk[row] * len(PORTFOLIOS) + portfolio
    charges = totals(cells, counted * unfloored, desks * len(PORTFOLIOS)).reshape(desks, -1)

    # A row moves the charge through its own weight, and through the ratio that all the pool's shorts are given.
    through_ratio = ratio(pools.sums(counted * weighted_short)[pools.index], gross)
    at = buckets.index[positions.index]
    weighted = counted[at] * jumps.risk_weight - through_ratio[at]
    slope = np.where(ends_short, benefit[at] * weighted, weighted + benefit[at] * through_ratio[at])

    source, listed = jumps.source, (buckets.sizes() <= detail_limit)[buckets.index]
    shown = positions.first[listed]
    return DefaultRisk(
        charges=charges,
        contributions=slope * jumps.scaled,
        buckets=DefaultBuckets(
            portfolio=source.portfolio[row],
            bucket=source.bucket[row],
            net_long=net_long,
            net_short=net_short,
            weighted_long=weighted_long,
            weighted_short=weighted_short,
            hedge_benefit_ratio=benefit,
            charge=np.where(trading, unfloored, np.maximum(unfloored, 0)),
            position_count=buckets.sizes(),
        ),
        positions=DefaultPositions(
            portfolio=source.portfolio[shown],
            bucket=source.bucket[shown],
            name=source.name[shown],
            tranche=source.tranche[shown],
            risk_weight=weight[listed],
            net_long=long[listed],
            net_short=short[listed],
        ),
    )


def _net(jumps: Jumps, position: Integers, count: int) -> tuple[Floats, Floats, Flags]:
    """Give each position's net long and the size of its net short, and mark the rows that end up in the short.

    A short offsets only longs that are at least as senior (MAR22.19). So the balance is carried down from the most
    senior level, and whenever it turns negative it is booked as short and starts again from 0.
    """
    levels = totals(jumps.seniority * count + position, jumps.scaled, len(SENIORITIES) * count).reshape(-1, count)
    balance, short, last_booked = np.zeros(count), np.zeros(count), np.full(count, -1)
    for level, amounts in enumerate(levels):
        balance += amounts
        last_booked[balance < 0] = level
        short -= np.minimum(balance, 0)
        balance = np.maximum(balance, 0)
    return balance, short, jumps.seniority <= last_booked[position]
