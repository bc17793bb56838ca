"""What the tables of the standardised approach are written in."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from riskmath.arrays import Floats

Regime = Literal["basel", "crr"]

RISK_CLASSES = ("interest_rate", "credit_spread", "securitization", "correlation_trading", "equity", "commodity", "fx")
MEASURES = ("delta", "vega", "curvature")
SCENARIOS = ("low", "medium", "high")

RATING_GRADES: Mapping[str, str] = {
    notch: grade
    for grade, notches in (
        ("AAA", "AAA"),
        ("AA", "AA+ AA AA-"),
        ("A", "A+ A A-"),
        ("BBB", "BBB+ BBB BBB-"),
        ("BB", "BB+ BB BB-"),
        ("B", "B+ B B-"),
        ("CCC", "CCC+ CCC CCC- CC C"),
        ("unrated", "unrated"),
        ("defaulted", "D defaulted"),
    )
    for notch in notches.split()
}
"""The default risk charge tells AAA from AA, and default from CCC, which the other rule tables do not."""


@dataclass(frozen=True)
class Bucket:
    name: str
    weight: float
    name_correlation: float | None
    """None marks an other-sector bucket, in which nothing hedges or diversifies."""
    tenor_correlation: float | None = None
    vega_weight: float = 1.0
    best_rated_weight: float | None = None
    """For covered bonds alone: the weight at AA- or better."""
    outside_root: bool = False


@dataclass(frozen=True)
class BucketTable:
    """A risk class whose buckets the rule lists."""

    rule: str
    buckets: tuple[Bucket, ...]
    gamma: Floats
    """Between buckets. The diagonal holds what the two halves of a bucket would have, were it split."""
    tenors: tuple[float, ...]
    basis_correlation: float


@dataclass(frozen=True)
class RateRules:
    rule: str
    tenors: tuple[float, ...]
    weights: tuple[float, ...]
    flat_weight: float
    """Of inflation and cross-currency basis, which have no tenor."""
    liquid: frozenset[str]
    """These, and the reporting currency, have their weights divided by sqrt(2) under `relief`."""
    relief: bool
    tenor_decay: float
    least_tenor_correlation: float
    curve_correlation: float
    inflation_correlation: float
    gamma: float
    pair_gammas: Mapping[tuple[str, str], float]


@dataclass(frozen=True)
class FxRules:
    rule: str
    weight: float
    liquid: frozenset[str]
    """A pair of these has its weight divided by sqrt(2) under `relief`."""
    relief: bool
    pair_weights: Mapping[frozenset[str], float]
    gamma: float


@dataclass(frozen=True)
class Rules:
    rule: str
    rates: RateRules
    fx: FxRules
    tables: Mapping[str, BucketTable]
    """The five other risk classes."""
    default_weights: Mapping[str, float]
    residual_exemptions: Mapping[str, tuple[str, ...]]
    """The kinds of residual risk that each ground exempts."""
    one_inflation_curve: bool = False
    sensitivities_scale: float = 1.0
