"""Haircuts and mismatches, as data. Basel III and the CRR agree on all of them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from riskmath.capital.rule_terms import percent

WITHOUT_RESTRUCTURING = 0.6
"""CRE22.75; CRR Article 233(2)."""
CURRENCY_HAIRCUT = 0.08
LEAST_REMAINING, LEAST_ORIGINAL, LONGEST_MATCH = 0.25, 1.0, 5.0
"""Years, where the cover ends before the exposure: CRE22.10 to CRE22.14; CRR Articles 237 to 239."""

HAIRCUT_DAYS = 10
"""The holding period that the haircuts are stated for."""
HOLDING_DAYS = {"loan": 20, "market": 10, "repo": 5}

TERM_EDGES = (1, 3, 5, 10, math.inf)
"""A debt security's years left, inclusive."""
_OTHER_AA, _OTHER_BBB = percent(1, 3, 4, 6, 12), percent(2, 4, 6, 12, 20)
_OTHER_DEBT = {0: _OTHER_AA, 1: _OTHER_BBB, 2: _OTHER_BBB}
DEBT_HAIRCUTS: Mapping[str, Mapping[int, tuple[float, ...]]] = {
    "sovereign_debt": {
        0: percent(0.5, 2, 2, 4, 4),
        **dict.fromkeys((1, 2), percent(1, 3, 3, 6, 6)),
        3: percent(15, 15, 15, 15, 15),
    },
    "bank_debt": _OTHER_DEBT | {6: _OTHER_BBB},
    "other_debt": _OTHER_DEBT,
    "securitisation": {0: percent(2, 8, 8, 16, 16), **dict.fromkeys((1, 2), percent(4, 12, 12, 24, 24))},
}
"""By the column in `RATINGS`, then by term. Debt in a column that is not here is ineligible. CRE22.49; Article 224."""
FLAT_HAIRCUTS = {"cash": 0.0, "gold": 0.2, "main_index_equity": 0.2, "listed_equity": 0.3}
INELIGIBLE_LENT = 0.3


@dataclass(frozen=True)
class SecuredLoss:
    foundation_lgd: float
    lgd_floor: float


FINANCIAL = SecuredLoss(0, 0)
PHYSICAL: Mapping[str, SecuredLoss] = {
    "receivables": SecuredLoss(0.2, 0.1),
    "property": SecuredLoss(0.2, 0.1),
    "other_physical": SecuredLoss(0.25, 0.15),
}
"""Under IRB alone, in the order in which they cover an exposure: CRE32.11 and CRE32.16; CRR Article 230."""
PHYSICAL_HAIRCUT = 0.4
