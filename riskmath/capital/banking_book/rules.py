"""The rules for interest-rate risk in the banking book, as data.

Sources are chapter SRP31 of the Basel Framework and Delegated Regulation (EU) 2024/856. Each table says whether it was
compared with an official text or only with others' transcriptions.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

ShockRegime = Literal["basel", "basel_2016", "eu"]

# SRP31.96, Table 3, from transcriptions. Edges are inclusive, and the midpoints are used as printed.
UPPER_EDGES = (0.0028, 1 / 12, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, math.inf)
MIDPOINTS = (
    0.0028, 0.0417, 0.1667, 0.375, 0.625, 0.875, 1.25, 1.75, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5, 8.5, 9.5, 12.5, 17.5, 25,
)  # fmt: skip
LAST_BUCKET_YEARS = 10
"""The length that prepayment gives the bucket without an upper edge."""

SHOCK_DECAY_YEARS = 4
"""SRP31.91, compared with the text: the short shock fades as exp(-t / 4), and the long one takes its place."""
VOLATILITY_RISE = 1.25
"""SRP31.127, from transcriptions, and Article 13 of Delegated Regulation 2024/857. It holds in all six scenarios."""
VALUE_THRESHOLD = 0.15
"""Of Tier 1: SRP31.82 and 31.83, from transcriptions, and Article 98(5) of Directive 2013/36/EU."""


@dataclass(frozen=True)
class RateScenario:
    """How much of each shock it takes (SRP31.91), and how customers respond (SRP31.119 and 31.125).

    The multipliers are from transcriptions, and equal the text of Articles 9 and 10 of Delegated Regulation 2024/857.
    """

    parallel: float
    short: float
    long: float
    prepayment: float
    redemption: float


SHOCKS: Mapping[str, RateScenario] = {
    "parallel_up": RateScenario(parallel=1, short=0, long=0, prepayment=0.8, redemption=1.2),
    "parallel_down": RateScenario(parallel=-1, short=0, long=0, prepayment=1.2, redemption=0.8),
    "steepener": RateScenario(parallel=0, short=-0.65, long=0.9, prepayment=0.8, redemption=0.8),
    "flattener": RateScenario(parallel=0, short=0.8, long=-0.6, prepayment=1.2, redemption=1.2),
    "short_up": RateScenario(parallel=0, short=1, long=0, prepayment=0.8, redemption=1.2),
    "short_down": RateScenario(parallel=0, short=-1, long=0, prepayment=1.2, redemption=0.8),
}
SCENARIOS: Mapping[str, RateScenario] = {
    "base": RateScenario(parallel=0, short=0, long=0, prepayment=1, redemption=1),
    **SHOCKS,
}
"""The order of every array by scenario: today's curve, then the six shocks."""
INCOME_SHOCKS = ("parallel_up", "parallel_down")


@dataclass(frozen=True)
class CoreCap:
    share: float
    mean_years: float


CORE_CAPS: Mapping[str, CoreCap] = {
    "retail_transactional": CoreCap(share=0.9, mean_years=5),
    "retail_other": CoreCap(share=0.7, mean_years=4.5),
    "wholesale": CoreCap(share=0.5, mean_years=4),
}
"""SRP31.107 to 31.112, Table 4, from transcriptions. The text of Delegated Regulation 2024/857 has the same caps."""


@dataclass(frozen=True)
class ShockSizes:
    parallel: float
    short: float
    long: float


def _basis_points(**table: tuple[int, int, int]) -> dict[str, ShockSizes]:
    return {currency: ShockSizes(*(size / 10_000 for size in sizes)) for currency, sizes in table.items()}


# SRP31.90, Table 2, as of April 2016, from transcriptions.
_SIZES_2016 = _basis_points(
    ARS=(400, 500, 300), AUD=(300, 450, 200), BRL=(400, 500, 300), CAD=(200, 300, 150), CHF=(100, 150, 100),
    CNY=(250, 300, 150), EUR=(200, 250, 100), GBP=(250, 300, 150), HKD=(200, 250, 100), IDR=(400, 500, 350),
    INR=(400, 500, 300), JPY=(100, 100, 100), KRW=(300, 400, 200), MXN=(400, 500, 300), RUB=(400, 500, 300),
    SAR=(200, 300, 150), SEK=(200, 300, 150), SGD=(150, 200, 100), TRY=(400, 500, 300), USD=(200, 300, 150),
    ZAR=(400, 500, 300),
)  # fmt: skip

# The same table as of July 2024, compared with the Canadian supervisor's copy of the text.
_SIZES_2024 = _basis_points(
    ARS=(400, 500, 300), AUD=(350, 425, 300), BRL=(400, 500, 300), CAD=(200, 275, 175), CHF=(175, 250, 200),
    CNY=(225, 300, 150), EUR=(225, 350, 200), GBP=(275, 425, 250), HKD=(225, 375, 200), IDR=(400, 500, 300),
    INR=(325, 475, 225), JPY=(100, 100, 100), KRW=(225, 350, 225), MXN=(400, 500, 200), RUB=(400, 500, 300),
    SAR=(275, 375, 250), SEK=(275, 425, 200), SGD=(175, 250, 225), TRY=(400, 500, 300), USD=(200, 300, 225),
    ZAR=(325, 500, 300),
)  # fmt: skip

# Delegated Regulation 2024/856, Annex, Part A, from two transcriptions that agree.
_SIZES_EU = _SIZES_2016 | _basis_points(
    BGN=(250, 350, 150), CZK=(200, 250, 100), DKK=(200, 250, 150), HUF=(300, 450, 200), PLN=(250, 350, 150),
    RON=(350, 500, 250),
)  # fmt: skip


@dataclass(frozen=True)
class RateFloor:
    """No shock takes the rate for t years below min(0, `overnight` + `rise` t)."""

    overnight: float
    rise: float = 0.0


@dataclass(frozen=True)
class NarrowBand:
    """Two currencies that are tied so closely that a gain in one weighs more against a loss in the other."""

    currencies: tuple[str, str]
    gain_weight: float


@dataclass(frozen=True)
class OutlierRules:
    rule: str
    sizes: Mapping[str, ShockSizes]
    gain_weight: float = 0.0
    """The share of a gain in one currency that offsets losses in others."""
    narrow_band: NarrowBand | None = None
    floor: RateFloor | None = None
    income_threshold: float | None = None
    """Of Tier 1."""


REGIMES: Mapping[ShockRegime, OutlierRules] = {
    "basel": OutlierRules("Basel Framework, SRP31, with the sizes of July 2024, from 1 January 2026", _SIZES_2024),
    "basel_2016": OutlierRules("Basel Framework, SRP31, with the sizes of April 2016, until 2025", _SIZES_2016),
    # The articles were compared with the text. That the krone is the one currency in a narrow band is unchecked.
    "eu": OutlierRules(
        rule="Delegated Regulation (EU) 2024/856, from 14 May 2024",
        sizes=_SIZES_EU,
        gain_weight=0.5,  # Article 3(8)
        narrow_band=NarrowBand(("EUR", "DKK"), gain_weight=0.8),  # Article 3(8)
        floor=RateFloor(overnight=-0.015, rise=0.0003),  # Article 3(7)
        income_threshold=0.05,  # Article 5
    ),
}
