"""A bank's capital ratios against their minimums."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from riskmath.arrays import Floats
from riskmath.capital.rule_terms import MINIMUM_RATIO
from riskmath.errors import InputError
from riskmath.notices import Code, Notices, notice_if

AdequacyRegime = Literal["basel2", "basel3"]

INCOME_YEARS = 3
_INCOME_SHARE = 0.15
"""The basic indicator approach: Basel II, paragraph 649."""
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Minimums:
    rule: str
    ratios: Mapping[str, float]
    caps_tier2: bool


MINIMUMS: Mapping[AdequacyRegime, Minimums] = {
    "basel2": Minimums("Basel II (June 2006), paragraphs 40 and 44", {"tier1": 0.04, "total": MINIMUM_RATIO}, True),
    "basel3": Minimums(
        "Basel Framework, RBC20.1", {"common_equity_tier1": 0.045, "tier1": 0.06, "total": MINIMUM_RATIO}, False
    ),
}


@dataclass(frozen=True)
class Bank:
    regime: AdequacyRegime
    common_equity_tier1: float | None
    tier1: float
    tier2: float
    credit_risk_weighted_assets: float
    market_risk_capital: float
    operational_risk_capital: float | None
    gross_income: Floats | None


@dataclass(frozen=True)
class Ratio:
    capital: float
    ratio: float
    minimum: float
    surplus: float
    met: bool


@dataclass(frozen=True)
class WeightedAssets:
    credit: float
    market: float
    operational: float
    total: float


@dataclass(frozen=True)
class Adequacy:
    capital_ratio: float
    adequate: bool
    ratios: Mapping[str, Ratio]
    risk_weighted_assets: WeightedAssets
    operational_risk_capital: float
    eligible_tier2: float
    rule: str
    settings: Mapping[str, object]
    warnings: Notices


def assess_adequacy(bank: Bank) -> Adequacy:
    """Each ratio is capital / (credit risk-weighted assets + 12.5 x the market and operational charges)."""
    minimums, equity = MINIMUMS[bank.regime], bank.common_equity_tier1
    if equity is not None and equity > bank.tier1:
        detail = f"Found {equity:g}. Expected at most `tier1`, {bank.tier1:g}, of which it is a part."
        raise InputError(("common_equity_tier1",), detail)
    operational, warnings = _operational_charge(bank)
    parts = (bank.credit_risk_weighted_assets, bank.market_risk_capital / MINIMUM_RATIO, operational / MINIMUM_RATIO)
    if (total := sum(parts)) < _ROUNDING:
        detail = f"Found risk-weighted assets of {total:g} in all. A ratio needs more than none."
        raise InputError(("credit_risk_weighted_assets",), detail)
    tier2 = min(bank.tier2, max(bank.tier1, 0)) if minimums.caps_tier2 else bank.tier2
    capital = {"common_equity_tier1": equity or 0, "tier1": bank.tier1, "total": bank.tier1 + tier2}
    ratios = {name: _ratio(capital[name], total, minimum) for name, minimum in minimums.ratios.items()}
    capped = f"Tier 2 counts only up to Tier 1: {tier2:g} of {bank.tier2:g}."
    return Adequacy(
        capital_ratio=ratios["total"].ratio,
        adequate=all(ratio.met for ratio in ratios.values()),
        ratios=ratios,
        risk_weighted_assets=WeightedAssets(*parts, total),
        operational_risk_capital=operational,
        eligible_tier2=tier2,
        rule=minimums.rule,
        settings=vars(bank),
        warnings=warnings + notice_if(tier2 < bank.tier2, Code.FLOOR_APPLIED, capped),
    )


def _operational_charge(bank: Bank) -> tuple[float, Notices]:
    """A year without a positive income counts neither in the sum nor in the number of years."""
    if bank.gross_income is None:
        return bank.operational_risk_capital or 0.0, ()
    positive = bank.gross_income[bank.gross_income > 0]
    message = "No year has a positive gross income, so the basic indicator approach gives no operational charge."
    charge = _INCOME_SHARE * float(positive.sum()) / max(1, len(positive))
    return charge, notice_if(not len(positive), Code.NOT_APPLICABLE, message)


def _ratio(capital: float, assets: float, minimum: float) -> Ratio:
    ratio = capital / assets
    return Ratio(capital, ratio, minimum, capital - minimum * assets, ratio >= minimum - _ROUNDING)
