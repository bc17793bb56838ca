"""The residual risk add-on: a share of gross notional, with no netting (MAR23)."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Labels
from riskmath.capital.frtb.rules.basel import RESIDUAL_RATES
from riskmath.capital.frtb.rules.terms import Rules
from riskmath.capital.frtb.standardized.keys import encode
from riskmath.capital.frtb.standardized.rows import TradingRows

EXEMPTIONS = ("back_to_back", "listed_or_clearable", "hedge", "relieved_option")


@dataclass(frozen=True)
class ResidualRows(TradingRows):
    kind: Labels
    notional: Floats
    exemption: Labels


@dataclass(frozen=True)
class ResidualCharge:
    kind: str
    gross_notional: float
    exempt_notional: float
    rate: float
    charge: float


def residual_risk(rows: ResidualRows, rules: Rules) -> tuple[Floats, tuple[ResidualCharge, ...]]:
    """Give each row's add-on, and the totals by kind. A ground that the regime does not know exempts nothing."""
    kinds, grounds, size = encode(rows.kind), encode(rows.exemption), np.abs(rows.notional)
    charges, by_kind = np.zeros(len(rows)), []
    for kind, rate in RESIDUAL_RATES.items():
        marked = kinds.among(kind)
        exempt = grounds.among(*(ground for ground, spared in rules.residual_exemptions.items() if kind in spared))
        charges[marked & ~exempt] = rate * size[marked & ~exempt]
        gross, spared = float(size[marked].sum()), float(size[marked & exempt].sum())
        by_kind.append(ResidualCharge(kind, gross, spared, rate, float(charges[marked].sum())))
    return charges, tuple(by_kind)
