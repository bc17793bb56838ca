"""The standardised approach's risk weights, as data: one place for each regime."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from riskmath.capital.credit.rules import CreditRegime
from riskmath.capital.rule_terms import percent

EarlyClass = Literal["cash", "sovereign", "bank", "corporate", "mortgage", "revolving", "other_retail", "other"]
"""The classes that are weighed under every regime."""
AssetClass = Literal[
    EarlyClass,
    "cash_in_collection",
    "covered_bond",
    "subordinated",
    "equity",
    "object_finance",
    "commodity_finance",
    "project_finance",
    "commercial_property",
    "land_development",
]


@dataclass(frozen=True)
class CounterpartyWeights:
    rule: str
    flat: Mapping[EarlyClass, float]
    """For sovereigns and banks, outside the OECD."""
    oecd: Mapping[EarlyClass, float]
    short_bank_years: float
    """A claim on any bank that is due within this time weighs as one on a bank in the OECD."""


BASEL_1 = CounterpartyWeights(
    rule="Basel Capital Accord of 1988, annex 2",
    flat={
        "cash": 0,
        "sovereign": 1,
        "bank": 1,
        "corporate": 1,
        "mortgage": 0.5,
        "revolving": 1,
        "other_retail": 1,
        "other": 1,
    },
    oecd={"sovereign": 0, "bank": 0.2},
    short_bank_years=1,
)


@dataclass(frozen=True)
class RatingWeights:
    rule: str
    flat: Mapping[AssetClass, float]
    by_rating: Mapping[AssetClass, tuple[float, ...]]
    """By the columns of `RATINGS`. NaN marks an unrated exposure that has a rule of its own."""
    short_banks: tuple[float, ...]
    articles: Mapping[str, str]
    """Where each class, or each finer row, is found."""


_ARTICLES = {
    "sovereign": ("CRE20.7", "114"),
    "bank": ("CRE20.18", "120"),
    "unrated_bank": ("CRE20.21", "121"),
    "sovereign_floor": ("CRE20.32", "121"),
    "covered_bond": ("CRE20.38", "129"),
    "corporate": ("CRE20.42", "122"),
    "sme": ("CRE20.47", "122"),
    "output_floor": ("RBC20", "465(3)"),
    **dict.fromkeys(("object_finance", "commodity_finance", "project_finance"), ("CRE20.50 and CRE20.51", "122a")),
    "equity": ("CRE20.57", "133"),
    "equity_phase_in": ("CRE90.1", "495a"),
    "subordinated": ("CRE20.60", "128"),
    **dict.fromkeys(("revolving", "other_retail"), ("CRE20.68", "123")),
    "mortgage": ("CRE20.82", "125(1)"),
    "split_mortgage": ("CRE20.83", "125(1)"),
    "income_mortgage": ("CRE20.84", "125(2)"),
    "commercial_property": ("CRE20.85", "126(1)"),
    "split_commercial_property": ("CRE20.86", "126(1)"),
    "income_commercial_property": ("CRE20.87", "126(2)"),
    "other_property": ("CRE20.89", "124(1)"),
    "junior_lien": ("CRE20.75", "124"),
    "land_development": ("CRE20.90 and CRE20.91", "126a"),
    "currency_mismatch": ("CRE20.92", "123a"),
    "default": ("CRE20.106 and CRE20.107", "127"),
    **dict.fromkeys(("cash", "cash_in_collection", "other"), ("CRE20.110", "134")),
}
"""The Basel Framework's paragraph and the CRR's article."""
_BASEL_2_PARAGRAPHS = {"sovereign": "53", "bank": "63", "corporate": "66", "mortgage": "72", "default": "75 and 78"}
_BASEL_2_PARAGRAPHS |= {"revolving": "69", "other_retail": "69", "cash": "81", "other": "81"}

RETAIL = 0.75
_SOVEREIGNS = percent(0, 20, 50, 100, 100, 150, 100)
_SHORT_BANKS = percent(20, 20, 20, 50, 50, 150)
_RATED_CORPORATES = percent(20, 50, 75, 100, 150, 150)

_BASEL_3 = RatingWeights(
    rule="Basel Framework (2023), CRE20",
    flat={
        "cash": 0,
        "cash_in_collection": 0.2,
        "revolving": RETAIL,
        "other_retail": RETAIL,
        "subordinated": 1.5,
        "land_development": 1.5,
        "other": 1,
    },
    by_rating={
        "sovereign": _SOVEREIGNS,
        "bank": (*percent(20, 30, 50, 100, 100, 150), math.nan),
        "covered_bond": (*percent(10, 20, 20, 50, 50, 100), math.nan),
        "corporate": (*_RATED_CORPORATES, 1),
        "object_finance": (*_RATED_CORPORATES, 1),
        "commodity_finance": (*_RATED_CORPORATES, 1),
        "project_finance": (*_RATED_CORPORATES, math.nan),
    },
    short_banks=(*_SHORT_BANKS, math.nan),
    articles={row: paragraph for row, (paragraph, _) in _ARTICLES.items()},
)

RATING_WEIGHTS: Mapping[CreditRegime, RatingWeights] = {
    "basel2": RatingWeights(
        rule="Basel II (June 2006), paragraphs 53 to 81",
        flat={"cash": 0, "mortgage": 0.35, "revolving": RETAIL, "other_retail": RETAIL, "other": 1},
        by_rating={
            "sovereign": _SOVEREIGNS,
            "bank": percent(20, 50, 50, 100, 100, 150, 50),
            "corporate": percent(20, 50, 100, 100, 150, 150, 100),
        },
        short_banks=(*_SHORT_BANKS, 0.2),
        articles={row: f"Basel II, paragraph {number}" for row, number in _BASEL_2_PARAGRAPHS.items()},
    ),
    "basel3": _BASEL_3,
    "crr3": replace(
        _BASEL_3,
        rule="CRR (2025), Articles 111 to 134",
        articles={row: f"CRR Article {article}" for row, (_, article) in _ARTICLES.items()},
    ),
}

AMPLE_PROVISIONS, DEFAULTED, DEFAULTED_BUT_COVERED = 0.2, 1.5, 1.0

SHORT_YEARS, SHORT_TRADE_YEARS = 0.25, 0.5
"""The longest original terms of a short claim on a bank."""

# The rest is Basel III's and, unless it says otherwise, the CRR's too.

BANK_GRADES = {"A": 0.4, "B": 0.75, "C": 1.5}
SHORT_BANK_GRADES = {"A": 0.2, "B": 0.5, "C": 1.5}
STRONG_BANK, STRONG_BANK_RATIOS = 0.3, (0.14, 0.05)
"""For grade A, from these common equity and leverage ratios."""

UNRATED_COVERED_BONDS = dict(
    zip(percent(20, 30, 40, 50, 75, 100, 150), percent(10, 15, 20, 25, 35, 50, 100), strict=True)
)
"""By the issuer's risk weight."""

BASEL_SME = 0.85
PROJECT_PHASES = {"pre_operational": 1.3, "operational": 1.0, "high_quality": 0.8}
FLOOR_CORPORATE, FLOOR_CORPORATE_PD, FLOOR_CORPORATE_LAST_YEAR = 0.65, 0.005, 2032
"""The EU's weight, within the output floor, for an unrated corporate up to that PD."""

TRANSACTOR, FAILED_RETAIL, EU_SALARY_BACKED = 0.45, 1.0, 0.35
CURRENCY_MISMATCH, CURRENCY_MISMATCH_CAP = 1.5, 1.5

EQUITY_STEPS = {
    "ordinary": percent(100, 130, 160, 190, 220, 250),
    "speculative": percent(100, 160, 220, 280, 340, 400),
    "legislated": percent(100, 100, 100, 100, 100, 100),
}
"""For each year from the regime's first. The last is the final weight."""

HOMES = {0.5: 0.2, 0.6: 0.25, 0.8: 0.3, 0.9: 0.4, 1: 0.5, math.inf: 0.7}
"""Basel's whole-loan weights, by the inclusive upper edge of the loan-to-value ratio."""
INCOME_PRODUCING: Mapping[AssetClass, Mapping[float, float]] = {
    "mortgage": {0.5: 0.3, 0.6: 0.35, 0.8: 0.45, 0.9: 0.6, 1: 0.75, math.inf: 1.05},
    "commercial_property": {0.6: 0.7, 0.8: 0.9, math.inf: 1.1},
}
SECURED_WEIGHTS: Mapping[AssetClass, float] = {"mortgage": 0.2, "commercial_property": 0.6}
SPLIT_AT = 0.55
"""The share of a property's value up to which a split loan has the secured weight."""
COMMERCIAL_EDGE = 0.6
"""The loan-to-value ratio up to which Basel gives a whole commercial loan the secured weight."""
BASEL_JUNIOR_LIEN = 1.25
FAILED_INCOME_PRODUCING, PRESOLD_HOUSING = 1.5, 1.0
