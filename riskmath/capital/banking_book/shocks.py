"""A currency's zero curve today and under the six shocks."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats
from riskmath.capital.banking_book.rules import SCENARIOS, SHOCK_DECAY_YEARS, RateFloor, ShockSizes
from riskmath.curves import ZeroCurve, continuous_rates


def rate_shocks(sizes: ShockSizes, times: Floats) -> Floats:
    """Give the change in the zero rate, [scenarios, times], by SRP31.91.

    Each scenario mixes the parallel size P, the short shock S exp(-t / 4) and the long shock L (1 - exp(-t / 4)).
    """
    fading = np.exp(-times / SHOCK_DECAY_YEARS)
    short, long = sizes.short * fading, sizes.long * (1 - fading)
    return np.array([mix.parallel * sizes.parallel + mix.short * short + mix.long * long for mix in SCENARIOS.values()])


@dataclass(frozen=True)
class ShockedCurve:
    today: ZeroCurve
    sizes: ShockSizes
    floor: RateFloor | None

    def rates(self, times: Floats) -> Floats:
        """Give continuous zero rates, [scenarios, times]: R = max(R0 + shock, min(R0, floor)).

        A rate that is already below the floor is not lifted to it (Delegated Regulation 2024/856, Article 3(7)).
        """
        base = continuous_rates(self.today.zero_rates(times), self.today.compounding)
        shocked = base + rate_shocks(self.sizes, times)
        if self.floor is None:
            return shocked
        floor = np.minimum(self.floor.overnight + self.floor.rise * times, 0)
        return np.maximum(shocked, np.minimum(base, floor))

    def discount(self, times: Floats) -> Floats:
        """Give [scenarios, times]."""
        return np.exp(-self.rates(times) * times)
