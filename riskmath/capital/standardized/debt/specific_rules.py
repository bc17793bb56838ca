"""The charges for specific risk, the risk of the issuer, as data."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum

from riskmath.capital.rule_terms import percent
from riskmath.capital.standardized.debt.ladder_rules import Regime


class Category(IntEnum):
    ZERO = 0
    COVERED = 1
    QUALIFYING = 2
    STANDARD = 3
    HIGH = 4


TERM_EDGES = (0.5, 2.0)
"""Years to final maturity, inclusive."""

RATES: Mapping[Category, tuple[float, ...]] = {
    Category.ZERO: percent(0, 0, 0),
    Category.COVERED: percent(0.125, 0.5, 0.8),  # Half the qualifying rates: CRR Article 336(3).
    Category.QUALIFYING: percent(0.25, 1, 1.6),
    Category.STANDARD: percent(8, 8, 8),
    Category.HIGH: percent(12, 12, 12),
}
"""For each term."""


@dataclass(frozen=True)
class ByRiskWeight:
    rule: str
    categories: Mapping[float, Category]


@dataclass(frozen=True)
class ByRating:
    rule: str
    categories: Mapping[str, tuple[Category, ...]]
    """For each type of issuer, by the columns of `RATINGS`."""


_ZERO, _COVERED, _QUALIFYING, _STANDARD, _HIGH = Category
_BY_RISK_WEIGHT = {0.0: _ZERO, 0.1: _COVERED, 0.2: _QUALIFYING, 0.5: _QUALIFYING, 1.0: _STANDARD, 1.5: _HIGH}

_CRR3_WEIGHTS = dict.fromkeys((0.15, 0.25, 0.3, 0.35, 0.4), _QUALIFYING) | {0.75: _STANDARD}
"""Article 336 does not list the weights that came in 2025. Its paragraph 4(c) makes a bank of step 2, at 30%,
qualifying. It is silent on a corporate at 75%, which stays where it stood at 100%."""

EXACT_HEDGE = 0.2
"""What is left of the larger side's charge when a CDS matches a bond: CRR Article 346(4)."""

BASEL_SPECIFIC = ByRating(
    "Basel Framework, MAR40.6, table 1",
    {
        "government": (_ZERO, _QUALIFYING, _QUALIFYING, _STANDARD, _STANDARD, _HIGH, _STANDARD),
        "other": (_QUALIFYING, _QUALIFYING, _QUALIFYING, _STANDARD, _HIGH, _HIGH, _STANDARD),
    },
)

SPECIFIC_RULES: Mapping[Regime, ByRiskWeight | ByRating] = {
    "crr": ByRiskWeight("CRR Article 336, table 1", _BY_RISK_WEIGHT | _CRR3_WEIGHTS),
    "basel": BASEL_SPECIFIC,
    "cnb_2007": ByRiskWeight("CRR Article 336, table 1, standing in for Decree 123/2007", _BY_RISK_WEIGHT),
}
