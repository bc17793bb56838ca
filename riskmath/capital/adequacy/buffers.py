"""The combined buffer, and how much of its earnings a bank may pay out."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Labels
from riskmath.capital.adequacy import rules
from riskmath.capital.adequacy.leverage import Leverage
from riskmath.capital.rule_terms import slot
from riskmath.columns import Batch
from riskmath.errors import InputError


@dataclass(frozen=True)
class CountryRates(Batch):
    country: Labels
    rate: Floats
    credit_charge: Floats


@dataclass(frozen=True)
class BufferRates:
    countercyclical: float = 0.0
    countries: CountryRates | None = None
    global_systemic: float = 0.0
    domestic_systemic: float = 0.0
    systemic_risk: float = 0.0
    earnings: float | None = None


@dataclass(frozen=True)
class CombinedBuffer:
    conservation: float
    countercyclical: float
    systemic: float
    combined: float
    available: float
    surplus: float
    met: bool
    payout_share: float
    distributable: float | None


def combined_buffer(
    rates: BufferRates, surpluses: Mapping[str, float], assets: float, leverage: Leverage | None
) -> CombinedBuffer:
    """Hold the common equity that the minimums leave free against the buffers (RBC30; CRD Articles 128 to 141).

    Common equity fills any gap in Tier 1 or in total capital first, so what is free is the least of the surpluses:
    CET1 - max(4.5%, 6% - AT1, 8% - AT1 - T2). A global systemic bank's leverage buffer limits its payout in the
    same way, and the stricter limit holds (LEV40.4).
    """
    countercyclical = rates.countercyclical if rates.countries is None else _countercyclical(rates.countries)
    systemic = max(rates.global_systemic, rates.domestic_systemic) + rates.systemic_risk
    combined, available = rules.CONSERVATION_BUFFER + countercyclical + systemic, min(surpluses.values()) / assets
    payout = _payout_share(available / combined)
    if leverage is not None and leverage.buffer:
        payout = min(payout, _payout_share((leverage.ratio - leverage.minimum) / leverage.buffer))
    return CombinedBuffer(
        conservation=rules.CONSERVATION_BUFFER,
        countercyclical=countercyclical,
        systemic=systemic,
        combined=combined,
        available=available,
        surplus=(available - combined) * assets,
        met=available >= combined - rules.ROUNDING,
        payout_share=payout,
        distributable=None if rates.earnings is None else payout * max(rates.earnings, 0),
    )


def _payout_share(held: float) -> float:
    """Go by the share of a buffer that the bank holds."""
    return list(rules.PAYOUT_SHARES.values())[int(slot(np.array([held]), list(rules.PAYOUT_SHARES))[0])]


def _countercyclical(countries: CountryRates) -> float:
    if not (total := countries.credit_charge.sum()):
        detail = "Found no credit charge in any country, and the rates are averaged by it."
        raise InputError(("buffers", "countries"), detail)
    return float(countries.rate @ countries.credit_charge / total)
