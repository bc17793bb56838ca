"""The ladders for general interest-rate risk, as data: one place for each regime and method."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from riskmath.capital.rule_terms import percent

Regime = Literal["crr", "basel", "cnb_2007"]
Method = Literal["maturity", "duration"]

LOW_COUPON = 0.03
"""Below this, the maturity method slots by `low_coupon_edges`."""


@dataclass(frozen=True)
class Ladder:
    rule: str
    zones: tuple[int, ...]
    edges: tuple[float, ...]
    """Each band's upper edge in years, inclusive. The bands past an infinite one are for low coupons alone."""
    low_coupon_edges: tuple[float, ...] | None
    weights: tuple[float, ...]
    """Under the duration method, the assumed changes in the rate."""
    within_bands: float
    within_zones: tuple[float, float, float]
    adjacent_zones: float
    zones_1_3: float


_ZONES = (1, 1, 1, 1, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3)
_FIRST_YEAR = (1 / 12, 3 / 12, 6 / 12, 1)
_LOW_COUPON_EDGES = (*_FIRST_YEAR, 1.9, 2.8, 3.6, 4.3, 5.7, 7.3, 9.3, 10.6, 12, 20, math.inf)

YIELD_CHANGES = percent(1, 1, 1, 1, 0.9, 0.8, 0.75, 0.75, 0.7, 0.65, 0.6, 0.6, 0.6, 0.6, 0.6)
"""The change in yield that each of the fifteen bands assumes: CRR Article 339, table 2, and MAR40.29."""

_CRR_MATURITY = Ladder(
    rule="CRR Article 339",
    zones=_ZONES,
    edges=(*_FIRST_YEAR, 2, 3, 4, 5, 7, 10, 15, 20, math.inf, math.inf, math.inf),
    low_coupon_edges=_LOW_COUPON_EDGES,
    weights=percent(0, 0.2, 0.4, 0.7, 1.25, 1.75, 2.25, 2.75, 3.25, 3.75, 4.5, 5.25, 6, 8, 12.5),
    within_bands=0.10,
    within_zones=(0.40, 0.30, 0.30),
    adjacent_zones=0.40,
    zones_1_3=1.50,
)

_BASEL_DURATION = Ladder(
    rule="Basel Framework, MAR40.29",
    zones=_ZONES,
    edges=_LOW_COUPON_EDGES,
    low_coupon_edges=None,
    weights=YIELD_CHANGES,
    within_bands=0.05,
    within_zones=(0.40, 0.30, 0.30),
    adjacent_zones=0.40,
    zones_1_3=1.00,
)

LADDERS: Mapping[tuple[Regime, Method], Ladder] = {
    ("crr", "maturity"): _CRR_MATURITY,
    ("basel", "maturity"): replace(_CRR_MATURITY, rule="Basel Framework, MAR40.26 to MAR40.28", zones_1_3=1.00),
    ("cnb_2007", "maturity"): replace(_CRR_MATURITY, rule="Czech National Bank Decree 123/2007"),
    # Each zone is one band here, so all that a zone matches is charged at the zone's 2%.
    ("crr", "duration"): Ladder(
        rule="CRR Article 340",
        zones=(1, 2, 3),
        edges=(1, 3.6, math.inf),
        low_coupon_edges=None,
        weights=percent(1, 0.85, 0.7),
        within_bands=0,
        within_zones=(0.02, 0.02, 0.02),
        adjacent_zones=0.40,
        zones_1_3=1.50,
    ),
    ("basel", "duration"): _BASEL_DURATION,
    ("cnb_2007", "duration"): replace(
        _BASEL_DURATION,
        rule="Czech National Bank Decree 123/2007",
        edges=(*_FIRST_YEAR, 1.8, 2.6, 3.3, 4.0, 5.2, 6.8, 8.6, 9.9, 11.3, 16.6, math.inf),
        zones_1_3=1.50,
    ),
}
