"""The rules for equities, currencies, commodities and options, and the factors on each class, as data."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from riskmath.capital.rule_terms import percent
from riskmath.capital.standardized.debt.ladder_rules import Regime

RiskClass = Literal["interest_rate", "equity", "fx", "commodity"]
CommodityMethod = Literal["simplified", "ladder", "extended_ladder"]

SCALING_FACTORS: Mapping[RiskClass, float] = {"interest_rate": 1.3, "equity": 3.5, "fx": 1.2, "commodity": 1.9}
"""CRR Article 325(2); MAR40.2."""
SCALED_FROM: Mapping[Regime, int] = {"crr": 2027, "basel": 2023}
"""The first year of those factors. For the EU: CRR Article 520a, as Regulation 2025/1496 amends it."""
EU_RELIEF, EU_RELIEF_YEARS = 0.9, range(2027, 2030)
"""CRR Article 495s(2)."""

CLASS_RULES: Mapping[RiskClass, tuple[str, str]] = {
    "equity": ("CRR Articles 341 to 344", "Basel Framework, MAR40.42 to MAR40.47"),
    "fx": ("CRR Articles 351 to 354", "Basel Framework, MAR40.60 to MAR40.62"),
    "commodity": ("CRR Articles 357 to 361", "Basel Framework, MAR40.67 to MAR40.73"),
}
"""The EU's and the Basel Committee's. The EU's also stand in for the Czech decree."""

EQUITY_SPECIFIC = EQUITY_GENERAL = 0.08
"""CRR Articles 342 and 343."""
INDEX_SPECIFIC: Mapping[Regime, float] = {"crr": 0, "cnb_2007": 0, "basel": 0.02}
"""For a diversified index: CRR Article 344(4); MAR40.46."""
ARBITRAGE_SPECIFIC = 0.02
"""On each side of an arbitrage between an index and its basket: MAR40.47."""
FUND_RATES = {"without_fx": 0.32, "with_fx": 0.4}
"""For specific and general risk together: CRR Article 348."""
EURO_AREA = frozenset("AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV MT NL PT SI SK".split())  # noqa: SIM905
"""The countries' codes, for a warning alone: the euro area is one market by Regulation 525/2014."""

GOLD = "XAU"
FX_RATE = 0.08
FX_THRESHOLD = 0.02
"""Of own funds: CRR Article 351."""
MATCHED_RATES = {"correlated": 0.04, "erm2": 0.016}
"""CRR Article 354(1) and (5)."""

COMMODITY_NET, COMMODITY_GROSS = 0.15, 0.03
"""The simplified method: CRR Article 360."""
COMMODITY_EDGES = (1 / 12, 3 / 12, 6 / 12, 1, 2, 3, math.inf)
"""Years, inclusive: CRR Article 359(1)."""
NETTING_YEARS = 10 / 365
"""Where delivery is daily, contracts that mature this close together may net: CRR Article 359(2)."""


@dataclass(frozen=True)
class CommodityRates:
    spread: float
    carry: float
    outright: float


LADDER_RATES = CommodityRates(*percent(1.5, 0.6, 15))
"""CRR Article 359(5)."""
EXTENDED_RATES: Mapping[str, CommodityRates] = {
    "precious_metal": CommodityRates(*percent(1, 0.3, 8)),
    "base_metal": CommodityRates(*percent(1.2, 0.5, 10)),
    "agricultural": CommodityRates(*percent(1.5, 0.6, 12)),
    "other": LADDER_RATES,
}
"""CRR Article 361. Energy is among the others."""

PRICE_MOVES: Mapping[RiskClass, float] = {"equity": 0.08, "fx": 0.08, "commodity": 0.15}
"""The move in the underlying that gamma is charged for: Regulation 528/2014, annex I; MAR40.80."""
VOLATILITY_MOVE = 0.25
"""A share of the implied volatility: Regulation 528/2014, Article 6."""
