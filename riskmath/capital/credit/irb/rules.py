"""The IRB approach's parameters and floors, as data."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from riskmath.capital.credit.rules import CreditRegime

IrbRegime = Literal["basel2", "basel3", "crr3"]
RetailClass = Literal["mortgage", "revolving", "other_retail"]
IrbClass = Literal["corporate", RetailClass, "sovereign", "bank", "public_body"]


@dataclass(frozen=True)
class CorrelationCurve:
    """Falls from `safest` to `riskiest` as the PD goes from 0 to 1, the sooner the greater the `pace`."""

    safest: float
    riskiest: float
    pace: float = 1


# These are the same in every regime: Basel II, paragraphs 272, 273 and 328 to 330; CRE31; CRR Articles 153 and 154.
WHOLESALE = CorrelationCurve(0.24, 0.12, 50)
RETAIL_CORRELATIONS: Mapping[RetailClass, CorrelationCurve] = {
    "mortgage": CorrelationCurve(0.15, 0.15),
    "revolving": CorrelationCurve(0.04, 0.04),
    "other_retail": CorrelationCurve(0.16, 0.03, 35),
}
SME_RELIEF = 0.04
IRB_CONFIDENCE = 0.999
USUAL_MATURITY = 2.5
MATURITY_BOUNDS = (1.0, 5.0)
MATURITY_SLOPE = (0.11852, 0.05478)

HIGH_VOLATILITY = CorrelationCurve(0.30, 0.12, 50)
"""For such commercial property, which the CRR does not tell apart: CRE31.11."""
LARGE_FINANCIAL = 1.25
"""Multiplies the correlation: CRE31.7; CRR Article 153(2)."""
REPO_MATURITY, ONE_DAY = 0.5, 1 / 365
"""A repo's maturity under the foundation approach, and the least of any: CRE32.44 and CRE32.51."""
LARGE_SALES = 500
"""Millions of euros a year, beyond which a group has no own LGD or conversion factor: CRE30.34."""
OWN_CONVERSION_FLOOR = 0.5
"""A share of the standard conversion factor: CRE32.36."""

SENIOR_LGD = 0.45
JUNIOR_AND_COVERED_LGDS = {"subordinated": 0.75, "covered_bond": 0.1125}
"""CRE32.6 and CRE32.7. Covered bonds are the EU's: CRR Article 161(1)."""


@dataclass(frozen=True)
class IrbRules:
    rule: str
    pd_floors: Mapping[IrbClass, float]
    """A class that is not here is not in the regime."""
    revolver_pd_floor: float
    lgd_floors: Mapping[IrbClass, float]
    """For an unsecured exposure. Those of `mortgage` and `revolving` hold whatever the collateral."""
    corporate_lgd: float
    """Under the foundation approach, for a senior claim on a corporate that is not a financial."""
    scaling_factor: float
    wholesale_article: str
    retail_article: str
    lgd_article: str


_FLOORED: tuple[IrbClass, ...] = ("corporate", "bank", "mortgage", "revolving", "other_retail")

_BASEL_3 = IrbRules(
    rule="Basel Framework (2023), CRE31 and CRE32",
    pd_floors={**dict.fromkeys(_FLOORED, 0.0005), "sovereign": 0},
    revolver_pd_floor=0.001,
    lgd_floors={"mortgage": 0.05, "revolving": 0.5, "corporate": 0.25, "other_retail": 0.3},
    corporate_lgd=0.4,
    scaling_factor=1,
    wholesale_article="CRE31.5",
    retail_article="CRE31",
    lgd_article="CRE32",
)

IRB_RULES: Mapping[CreditRegime, IrbRules] = {
    "basel2": IrbRules(
        rule="Basel II (June 2006), paragraphs 44, 272, 273, 285 and 328 to 331",
        pd_floors={**dict.fromkeys(_FLOORED, 0.0003), "sovereign": 0},
        revolver_pd_floor=0.0003,
        lgd_floors={"mortgage": 0.1},
        corporate_lgd=SENIOR_LGD,
        scaling_factor=1.06,
        wholesale_article="Basel II, paragraph 272",
        retail_article="Basel II, paragraphs 328 to 330",
        lgd_article="Basel II, paragraphs 266, 287 and 288",
    ),
    "basel3": _BASEL_3,
    "crr3": replace(
        _BASEL_3,
        rule="CRR (2025), Articles 153, 154 and 160 to 164",
        pd_floors={**_BASEL_3.pd_floors, "public_body": 0.0003},
        lgd_floors={**_BASEL_3.lgd_floors, "public_body": 0.05},
        wholesale_article="CRR Article 153",
        retail_article="CRR Article 154",
        lgd_article="CRR Articles 161 and 164",
    ),
}
