"""The minimums, buffers, output floor and operational charge, as data."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from riskmath.capital.rule_terms import MINIMUM_RATIO

AdequacyRegime = Literal["basel2", "basel3", "crr3"]

ROUNDING = 1e-12
"""A ratio this close to an edge is on it."""


@dataclass(frozen=True)
class Minimums:
    rule: str
    ratios: Mapping[str, float]
    caps_tier2: bool


_THREE_RATIOS = {"common_equity_tier1": 0.045, "tier1": 0.06, "total": MINIMUM_RATIO}
MINIMUMS: Mapping[AdequacyRegime, Minimums] = {
    "basel2": Minimums("Basel II (June 2006), paragraphs 40 and 44", {"tier1": 0.04, "total": MINIMUM_RATIO}, True),
    "basel3": Minimums("Basel Framework, RBC20.1", _THREE_RATIOS, False),
    "crr3": Minimums("CRR Article 92", _THREE_RATIOS, False),
}
PILLAR_2_SHARES = {"common_equity_tier1": 0.5625, "tier1": 0.75, "total": 1.0}
"""The least part of the EU's Pillar 2 requirement in each kind of capital: CRD Article 104a(4)."""
EXCESS_PROVISIONS_CAP = 0.006
"""Of IRB risk-weighted assets: CRR Article 62(d)."""

INCOME_YEARS = 3
INCOME_SHARE = 0.15
"""The basic indicator approach: Basel II, paragraph 649."""
INDICATOR_RATES = {1e9: 0.12, 30e9: 0.15, math.inf: 0.18}
"""On the part of the business indicator up to each edge, in euros: OPE25.7; CRR Article 313."""
INTEREST_CAP = 0.0225
"""Of interest-earning assets: OPE25.5; CRR Article 314(2)."""
LOSS_MULTIPLE, LOSS_POWER, LEAST_LOSS_YEARS = 15, 0.8, 5
"""OPE25.8 to OPE25.11."""


@dataclass(frozen=True)
class OutputFloorRules:
    rule: str
    factors: Mapping[int, float]
    """From 1 January of each year."""
    last_capped_year: int


OUTPUT_FLOORS: Mapping[AdequacyRegime, OutputFloorRules] = {
    "basel3": OutputFloorRules(
        "Basel Framework, RBC20.4 and RBC90",
        {2023: 0.5, 2024: 0.55, 2025: 0.6, 2026: 0.65, 2027: 0.7, 2028: 0.725},
        last_capped_year=2027,
    ),
    "crr3": OutputFloorRules(
        "CRR Articles 92(3) and 465",
        {2025: 0.5, 2026: 0.55, 2027: 0.6, 2028: 0.65, 2029: 0.7, 2030: 0.725},
        last_capped_year=2029,
    ),
}
OUTPUT_FLOOR_CAP = 1.25
"""Times the modelled risk-weighted assets: RBC90.2; CRR Article 465(2)."""

CONSERVATION_BUFFER = 0.025
PAYOUT_SHARES = {0.25: 0.0, 0.5: 0.2, 0.75: 0.4, 1.0: 0.6, math.inf: 1.0}
"""By the inclusive upper edge of the share of the combined buffer that is held: RBC30.4; CRD Article 141(6)."""

LEVERAGE_MINIMUM = 0.03
LEVERAGE_BUFFER_SHARE = 0.5
"""Of a global systemic bank's buffer rate: LEV40; CRR Article 92(1a)."""
DERIVATIVE_MULTIPLE = 1.4
