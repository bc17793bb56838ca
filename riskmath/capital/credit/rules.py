"""The rules for credit risk-weighted assets, as data: one place for each regime and approach."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from riskmath.capital.rule_terms import percent

CreditRegime = Literal["basel1", "basel2", "basel3"]
IrbRegime = Literal["basel2", "basel3"]
AssetClass = Literal["cash", "sovereign", "bank", "corporate", "mortgage", "revolving", "other_retail", "other"]
IrbClass = Literal["corporate", "mortgage", "revolving", "other_retail"]

SME_SALES = (5.0, 50.0)
"""Millions of euros a year. A firm up to the second is an SME, and the IRB relief is greatest at the first."""


@dataclass(frozen=True)
class CounterpartyWeights:
    rule: str
    flat: Mapping[AssetClass, float]
    """For sovereigns and banks, outside the OECD."""
    oecd: Mapping[AssetClass, float]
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
    """What a regime does not tell apart is None."""

    rule: str
    flat: Mapping[AssetClass, float]
    by_rating: Mapping[AssetClass, tuple[float, ...]]
    """By the columns of `RATINGS`."""
    unrated_banks: Mapping[str, float] | None = None
    unrated_sme: float | None = None
    transactor: float | None = None
    mortgages: Mapping[float, float] | None = None
    """By the inclusive upper edge of the loan-to-value ratio."""
    ample_provisions: float = 0.2
    defaulted: float = 1.5
    defaulted_but_covered: float = 1.0
    """For a mortgage, or with ample provisions."""


_SOVEREIGNS = percent(0, 20, 50, 100, 100, 150, 100)
BANK_GRADES = {"A": 0.4, "B": 0.75, "C": 1.5}

RATING_WEIGHTS: Mapping[CreditRegime, RatingWeights] = {
    "basel2": RatingWeights(
        rule="Basel II (June 2006), paragraphs 53 to 81",
        flat={"cash": 0, "mortgage": 0.35, "revolving": 0.75, "other_retail": 0.75, "other": 1},
        by_rating={
            "sovereign": _SOVEREIGNS,
            "bank": percent(20, 50, 50, 100, 100, 150, 50),
            "corporate": percent(20, 50, 100, 100, 150, 150, 100),
        },
    ),
    "basel3": RatingWeights(
        rule="Basel Framework (2023), CRE20",
        flat={"cash": 0, "revolving": 0.75, "other_retail": 0.75, "other": 1},
        by_rating={
            "sovereign": _SOVEREIGNS,  # CRE20.7
            "bank": (*percent(20, 30, 50, 100, 100, 150), math.nan),  # CRE20.18
            "corporate": percent(20, 50, 75, 100, 150, 150, 100),  # CRE20.42
        },
        unrated_banks=BANK_GRADES,  # CRE20.21
        unrated_sme=0.85,  # CRE20.47
        transactor=0.45,  # CRE20.68
        mortgages={0.5: 0.2, 0.6: 0.25, 0.8: 0.3, 0.9: 0.4, 1: 0.5, math.inf: 0.7},  # CRE20.82
    ),
}


@dataclass(frozen=True)
class AssetCorrelation:
    """Falls from `safest` to `riskiest` as the PD goes from 0 to 1, the sooner the greater the `pace`."""

    safest: float
    riskiest: float
    pace: float = 1


# These are the same in both regimes: Basel II, paragraphs 272, 273 and 328 to 330, and CRE31.
CORRELATIONS: Mapping[IrbClass, AssetCorrelation] = {
    "corporate": AssetCorrelation(0.24, 0.12, 50),
    "mortgage": AssetCorrelation(0.15, 0.15),
    "revolving": AssetCorrelation(0.04, 0.04),
    "other_retail": AssetCorrelation(0.16, 0.03, 35),
}
SME_RELIEF = 0.04
IRB_CONFIDENCE = 0.999
USUAL_MATURITY = 2.5
MATURITY_BOUNDS = (1.0, 5.0)
MATURITY_SLOPE = (0.11852, 0.05478)


@dataclass(frozen=True)
class IrbRules:
    rule: str
    pd_floor: float
    revolver_pd_floor: float
    lgd_floors: Mapping[IrbClass, float]
    """Only those that hold whatever the collateral."""
    scaling_factor: float


IRB_RULES: Mapping[IrbRegime, IrbRules] = {
    "basel2": IrbRules(
        rule="Basel II (June 2006), paragraphs 44, 272, 273, 285 and 328 to 331",
        pd_floor=0.0003,
        revolver_pd_floor=0.0003,
        lgd_floors={"mortgage": 0.1},
        scaling_factor=1.06,
    ),
    "basel3": IrbRules(
        rule="Basel Framework (2023), CRE31 and CRE32",
        pd_floor=0.0005,
        revolver_pd_floor=0.001,
        lgd_floors={"mortgage": 0.05, "revolving": 0.5},
        scaling_factor=1,
    ),
}
