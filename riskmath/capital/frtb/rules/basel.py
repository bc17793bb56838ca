"""The standardised approach of the Basel Framework. Numbers such as 21.42 are paragraphs of its MAR chapters."""

import math
from collections.abc import Mapping

import numpy as np

from riskmath.arrays import Floats
from riskmath.capital.frtb.rules.terms import Bucket, BucketTable, FxRules, RateRules, Rules
from riskmath.capital.rule_terms import percent

FIVE_TENORS = (0.5, 1.0, 3.0, 5.0, 10.0)
"""The vertices of credit spreads (21.9 to 21.11), and of every option's expiry."""
TEN_TENORS = (0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 15.0, 20.0, 30.0)
"""The vertices of interest rates (21.8)."""
LIQUIDITY_RELIEF = math.sqrt(2)
"""21.44 and 21.88."""
REPO_SHARE = 0.01
"""An equity repo rate's weight, as a share of the spot price's (21.77)."""
EXPIRY_DECAY = 0.01
"""The alpha in the correlation of two options' expiries (21.93)."""
BEST_GRADES = ("AAA", "AA")
"""The covered bonds that may take a lower weight (21.53)."""

LOSS_GIVEN_DEFAULT: Mapping[str, float] = {"covered": 0.25, "senior": 0.75, "non_senior": 1.0, "equity": 1.0}
"""22.12, most senior first."""
SHORTEST_MATURITY, FULL_MATURITY = 0.25, 1.0
"""22.15 to 22.18."""
ISSUER_BUCKETS = ("corporate", "sovereign", "local_government")
"""22.22."""
INDEX_OFFSET = 0.5
"""The share of one index's negative charge that offsets the other indices (22.45)."""

RESIDUAL_RATES: Mapping[str, float] = {"exotic": 0.01, "other": 0.001}
"""23.8."""

_RATES = RateRules(
    rule="MAR21.41 to 21.50",
    tenors=TEN_TENORS,
    weights=percent(1.7, 1.7, 1.6, 1.3, 1.2, 1.1, 1.1, 1.1, 1.1, 1.1),
    flat_weight=0.016,
    liquid=frozenset({"EUR", "USD", "GBP", "AUD", "JPY", "SEK", "CAD"}),
    relief=True,
    tenor_decay=0.03,
    least_tenor_correlation=0.4,
    curve_correlation=0.999,
    inflation_correlation=0.4,
    gamma=0.5,
    pair_gammas={},
)

_LIQUID_FX = "USD EUR JPY GBP AUD CAD CHF MXN CNY NZD RUB HKD SGD TRY KRW SEK ZAR INR NOK BRL"
_FX = FxRules(
    rule="MAR21.86 to 21.89", weight=0.15, liquid=frozenset(_LIQUID_FX.split()), relief=True, pair_weights={}, gamma=0.6
)

# 21.57. Sovereigns, local government, financials, materials, consumer, technology, health, covered bonds.
_SECTOR_GAMMA = (
    percent(100, 75, 10, 20, 25, 20, 15, 10),
    percent(75, 100, 5, 15, 20, 15, 10, 10),
    percent(10, 5, 100, 5, 15, 20, 5, 20),
    percent(20, 15, 5, 100, 20, 25, 5, 5),
    percent(25, 20, 15, 20, 100, 25, 5, 15),
    percent(20, 15, 20, 25, 25, 100, 5, 20),
    percent(15, 10, 5, 5, 5, 5, 100, 5),
    percent(10, 10, 20, 5, 15, 20, 5, 100),
)
ACROSS_QUALITY = 0.5
"""Multiplies gamma if one bucket is investment grade and the other is not (21.57)."""


def _credit_gamma() -> Floats:
    """Buckets 1 to 8 are investment grade, 9 to 15 repeat the first seven sectors, 16 is other, 17 and 18 indices."""
    sector, high_yield = np.arange(15) % 8, np.arange(15) >= 8
    gamma = np.zeros((18, 18))
    gamma[:15, :15] = np.array(_SECTOR_GAMMA)[np.ix_(sector, sector)]
    gamma[:15, :15] *= np.where(high_yield[:, None] == high_yield, 1, ACROSS_QUALITY)
    gamma[16:, :15] = gamma[:15, 16:] = 0.45
    gamma[16:, 16:] = 0.75
    return gamma


def _equity_gamma() -> Floats:
    """21.80. Bucket 11 is other, and 12 and 13 are indices."""
    gamma = np.full((13, 13), 0.45)
    gamma[:10, :10] = 0.15
    gamma[11:, 11:] = 0.75
    gamma[10] = gamma[:, 10] = 0
    return gamma


def _commodity_gamma() -> Floats:
    """21.85. Bucket 11 is other."""
    gamma = np.full((11, 11), 0.2)
    gamma[10] = gamma[:, 10] = 0
    return gamma


def _sectors(first: int, weights: tuple[float, ...], names: float, tenors: float) -> tuple[Bucket, ...]:
    return tuple(Bucket(str(number), weight, names, tenors) for number, weight in enumerate(weights, first))


_CREDIT_SPREAD = BucketTable(
    rule="MAR21.51 to 21.57",
    buckets=(
        *_sectors(1, percent(0.5, 1, 5, 3, 3, 2, 1.5), names=0.35, tenors=0.65),
        Bucket("8", 0.025, 0.35, 0.65, best_rated_weight=0.015),
        *_sectors(9, percent(2, 4, 12, 7, 8.5, 5.5, 5), names=0.35, tenors=0.65),
        Bucket("16", 0.12, None),
        *_sectors(17, percent(1.5, 5), names=0.8, tenors=0.65),
    ),
    gamma=_credit_gamma(),
    tenors=FIVE_TENORS,
    basis_correlation=0.999,
)

_CORRELATION_TRADING = BucketTable(
    rule="MAR21.58 to 21.61",
    buckets=(
        *_sectors(1, percent(4, 4, 8, 5, 4, 3, 2, 6, 13, 13, 16, 10, 12, 12, 12), names=0.35, tenors=0.65),
        Bucket("16", 0.13, None),
    ),
    gamma=_credit_gamma()[:16, :16],
    tenors=FIVE_TENORS,
    basis_correlation=0.99,
)

_SENIOR_TRANCHES = (0.9, 1.5, 2, 2, 0.8, 1.2, 1.2, 1.4)
_TRANCHE_WEIGHTS = percent(*(scale * weight for scale in (1, 1.25, 1.75) for weight in _SENIOR_TRANCHES))
_SECURITIZATION = BucketTable(
    rule="MAR21.62 to 21.71",
    buckets=(*_sectors(1, _TRANCHE_WEIGHTS, names=0.4, tenors=0.8), Bucket("25", 0.035, None, outside_root=True)),
    gamma=np.zeros((25, 25)),
    tenors=FIVE_TENORS,
    basis_correlation=0.999,
)

_LARGE_CAP_VEGA = 0.55 * math.sqrt(2)  # 21.92, at a liquidity horizon of 20 days. Every other horizon reaches the cap.
_EQUITY = BucketTable(
    rule="MAR21.72 to 21.80",
    buckets=(
        Bucket("1", 0.55, 0.15, vega_weight=_LARGE_CAP_VEGA),
        Bucket("2", 0.60, 0.15, vega_weight=_LARGE_CAP_VEGA),
        Bucket("3", 0.45, 0.15, vega_weight=_LARGE_CAP_VEGA),
        Bucket("4", 0.55, 0.15, vega_weight=_LARGE_CAP_VEGA),
        Bucket("5", 0.30, 0.25, vega_weight=_LARGE_CAP_VEGA),
        Bucket("6", 0.35, 0.25, vega_weight=_LARGE_CAP_VEGA),
        Bucket("7", 0.40, 0.25, vega_weight=_LARGE_CAP_VEGA),
        Bucket("8", 0.50, 0.25, vega_weight=_LARGE_CAP_VEGA),
        Bucket("9", 0.70, 0.075),
        Bucket("10", 0.50, 0.125),
        Bucket("11", 0.70, None),
        Bucket("12", 0.15, 0.8, vega_weight=_LARGE_CAP_VEGA),
        Bucket("13", 0.25, 0.8, vega_weight=_LARGE_CAP_VEGA),
    ),
    gamma=_equity_gamma(),
    tenors=(),
    basis_correlation=0.999,
)

_COMMODITY = BucketTable(
    rule="MAR21.81 to 21.85",
    buckets=tuple(
        Bucket(str(number), weight, names, tenor_correlation=0.99)
        for number, weight, names in zip(
            range(1, 12),
            percent(30, 35, 60, 80, 40, 45, 20, 35, 25, 35, 50),
            percent(55, 95, 40, 80, 60, 65, 55, 45, 15, 40, 15),
            strict=True,
        )
    ),
    gamma=_commodity_gamma(),
    tenors=(0.0, *TEN_TENORS),
    basis_correlation=0.999,
)

BASEL = Rules(
    rule="Basel Framework, MAR20 to MAR23",
    rates=_RATES,
    fx=_FX,
    tables={
        "credit_spread": _CREDIT_SPREAD,
        "securitization": _SECURITIZATION,
        "correlation_trading": _CORRELATION_TRADING,
        "equity": _EQUITY,
        "commodity": _COMMODITY,
    },
    # 22.24.
    default_weights={
        "AAA": 0.005,
        "AA": 0.02,
        "A": 0.03,
        "BBB": 0.06,
        "BB": 0.15,
        "B": 0.30,
        "CCC": 0.50,
        "unrated": 0.15,
        "defaulted": 1.0,
    },
    # 23.7.
    residual_exemptions={"back_to_back": ("exotic", "other"), "listed_or_clearable": ("other",)},
)
