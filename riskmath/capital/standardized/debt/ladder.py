"""One ladder for every regime: longs matched against shorts within bands, within zones and between zones."""

from dataclasses import astuple, dataclass

import numpy as np

from riskmath.arrays import Floats, Integers, totals
from riskmath.capital.standardized.debt.ladder_rules import Ladder


@dataclass(frozen=True)
class Steps:
    """One figure for each step of the ladder, in the order in which they are taken."""

    within_bands: float
    within_zone_1: float
    within_zone_2: float
    within_zone_3: float
    zones_1_2: float
    zones_2_3: float
    zones_1_3: float
    unmatched: float


@dataclass(frozen=True)
class Bands:
    band: Integers
    zone: Integers
    upper_edge: Floats
    low_coupon_upper_edge: Floats | None
    weight: Floats
    long: Floats
    short: Floats
    matched: Floats
    net: Floats


@dataclass(frozen=True)
class Zones:
    """What the bands leave unmatched, added up by zone."""

    zone: Integers
    long: Floats
    short: Floats
    matched: Floats
    net: Floats


@dataclass(frozen=True)
class Matching:
    bands: Bands
    zones: Zones
    matched: Steps
    charges: Steps

    @property
    def general_risk(self) -> float:
        return float(sum(astuple(self.charges)))


def match(long: Floats, short: Floats, ladder: Ladder) -> Matching:
    """Work one currency's weighted longs and shorts by band, both positive, through the ladder."""
    zones, in_bands = np.array(ladder.zones), np.minimum(long, short) * (ladder.within_bands > 0)
    zone_long, zone_short = (totals(zones - 1, side - in_bands, 3) for side in (long, short))
    left, between = zone_long - zone_short, []
    for pair in ([0, 1], [1, 2], [0, 2]):
        between.append(np.abs(left[pair]).min() * (np.sign(left[pair]).prod() < 0))
        left[pair] -= np.sign(left[pair]) * between[-1]
    by_zone = Zones(np.arange(1, 4), zone_long, zone_short, np.minimum(zone_long, zone_short), zone_long - zone_short)
    matched = np.array([in_bands.sum(), *by_zone.matched, *between, np.abs(left).sum()])
    rates = (
        ladder.within_bands,
        *ladder.within_zones,
        ladder.adjacent_zones,
        ladder.adjacent_zones,
        ladder.zones_1_3,
        1,
    )
    bands = Bands(
        band=np.arange(len(zones)) + 1,
        zone=zones,
        upper_edge=_finite(ladder.edges),
        low_coupon_upper_edge=_finite(ladder.low_coupon_edges) if ladder.low_coupon_edges else None,
        weight=np.array(ladder.weights),
        long=long,
        short=short,
        matched=in_bands,
        net=long - short,
    )
    return Matching(bands, by_zone, Steps(*matched.tolist()), Steps(*(matched * rates).tolist()))


def _finite(edges: tuple[float, ...]) -> Floats:
    return np.where(np.isinf(edges), np.nan, edges)
