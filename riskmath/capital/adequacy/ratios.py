"""A bank's capital ratios against their minimums."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats
from riskmath.capital.adequacy import operational, rules, slips
from riskmath.capital.adequacy.buffers import BufferRates, CombinedBuffer, combined_buffer
from riskmath.capital.adequacy.leverage import Leverage, LeverageExposures, leverage_ratio
from riskmath.capital.adequacy.operational import IndicatorItems, OperationalCharge
from riskmath.capital.adequacy.output_floor import OutputFloor, output_floor
from riskmath.capital.rule_terms import MINIMUM_RATIO
from riskmath.errors import InputError
from riskmath.notices import Code, Notices, notice_if


@dataclass(frozen=True)
class IrbProvisions:
    expected_loss: float
    provisions: float
    risk_weighted_assets: float


@dataclass(frozen=True, kw_only=True)
class Bank:
    regime: rules.AdequacyRegime = "basel3"
    common_equity_tier1: float | None = None
    tier1: float
    tier2: float = 0.0
    irb_provisions: IrbProvisions | None = None
    credit_risk_weighted_assets: float
    market_risk_capital: float = 0.0
    operational_risk_capital: float | None = None
    gross_income: Floats | None = None
    business_indicator: float | None = None
    business_indicator_items: IndicatorItems | None = None
    mean_losses: float | None = None
    loss_years: int = 10
    units_per_euro: float = 1.0
    standardized_risk_weighted_assets: float | None = None
    reporting_date: np.datetime64 | None = None
    cap_output_floor: bool = False
    pillar2_requirement: float | None = None
    buffers: BufferRates | None = None
    leverage: LeverageExposures | None = None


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
    operational_risk: OperationalCharge | None
    output_floor: OutputFloor | None
    buffers: CombinedBuffer | None
    leverage: Leverage | None
    eligible_tier2: float
    provision_shortfall: float | None
    rule: str
    settings: Bank
    warnings: Notices


def assess_adequacy(bank: Bank) -> Adequacy:
    """Each ratio is capital / (credit risk-weighted assets + 12.5 x the market and operational charges), floored."""
    minimums = rules.MINIMUMS[bank.regime]
    charge, standardized_charge, charge_notices = _operational_charge(bank)
    parts = (bank.credit_risk_weighted_assets, bank.market_risk_capital / MINIMUM_RATIO, charge / MINIMUM_RATIO)
    floor, floor_notices = _output_floor(bank, sum(parts))
    if (total := sum(parts) + (floor.add_on if floor else 0)) < rules.ROUNDING:
        detail = f"Found risk-weighted assets of {total:g} in all. A ratio needs more than none."
        raise InputError(("credit_risk_weighted_assets",), detail)
    shortfall, excess = _provisions(bank.irb_provisions)
    tier1 = bank.tier1 - shortfall
    if bank.common_equity_tier1 is not None and bank.common_equity_tier1 > bank.tier1:
        detail = f"Found {bank.common_equity_tier1:g}. Expected at most `tier1`, {bank.tier1:g}, of which it is a part."
        raise InputError(("common_equity_tier1",), detail)
    tier2 = min(bank.tier2, max(tier1, 0)) if minimums.caps_tier2 else bank.tier2 + excess
    equity = (bank.common_equity_tier1 or 0) - shortfall
    capital = {"common_equity_tier1": equity, "tier1": tier1, "total": tier1 + tier2}
    pillar2 = bank.pillar2_requirement or 0
    ratios = {
        name: _ratio(capital[name], total, minimum + rules.PILLAR_2_SHARES[name] * pillar2)
        for name, minimum in minimums.ratios.items()
    }
    leverage = _leverage(bank, tier1)
    capped = f"Tier 2 counts only up to Tier 1: {tier2:g} of {bank.tier2:g}."
    return Adequacy(
        capital_ratio=ratios["total"].ratio,
        adequate=all(ratio.met for ratio in ratios.values()) and (leverage is None or leverage.met),
        ratios=ratios,
        risk_weighted_assets=WeightedAssets(*parts, total),
        operational_risk_capital=charge,
        operational_risk=standardized_charge,
        output_floor=floor,
        buffers=_buffers(bank, ratios, total, leverage),
        leverage=leverage,
        eligible_tier2=tier2,
        provision_shortfall=shortfall if bank.irb_provisions else None,
        rule=minimums.rule,
        settings=bank,
        warnings=(
            *charge_notices,
            *notice_if(tier2 < bank.tier2, Code.FLOOR_APPLIED, capped),
            *floor_notices,
            *slips.tier1_notices(bank.tier1, total, leverage),
            *slips.floor_notices(bank.standardized_risk_weighted_assets, sum(parts)),
            *slips.indicator_notices(standardized_charge, bank.units_per_euro),
        ),
    )


def _operational_charge(bank: Bank) -> tuple[float, OperationalCharge | None, Notices]:
    if bank.gross_income is not None:
        charge, notices = operational.basic_indicator_charge(bank.gross_income, bank.regime)
        return charge, None, notices
    parts = operational.indicator_parts(bank.business_indicator_items) if bank.business_indicator_items else None
    if (indicator := parts.total if parts else bank.business_indicator) is None:
        return bank.operational_risk_capital or 0.0, None, ()
    component = operational.indicator_component(indicator, bank.units_per_euro)
    multiplier, notices = 1.0, Notices()
    if bank.mean_losses is not None:
        in_the_eu = bank.regime == "crr3"
        reason = operational.why_losses_do_not_count(indicator, bank.units_per_euro, bank.loss_years, in_the_eu)
        multiplier = 1.0 if reason else operational.loss_multiplier(bank.mean_losses, component)
        notices = notice_if(reason, Code.NOT_APPLICABLE, f"`mean_losses` does not change the charge: {reason}.")
    standardized = OperationalCharge(indicator, parts, component, multiplier)
    return standardized.charge, standardized, notices


def _output_floor(bank: Bank, modelled: float) -> tuple[OutputFloor | None, Notices]:
    if bank.standardized_risk_weighted_assets is None:
        return None, ()
    if bank.reporting_date is None:
        raise InputError(("reporting_date",), "This field is required for the output floor, which rises by the year.")
    standardized = bank.standardized_risk_weighted_assets
    return output_floor(modelled, standardized, bank.regime, bank.reporting_date, bank.cap_output_floor)


def _provisions(irb: IrbProvisions | None) -> tuple[float, float]:
    """Give the shortfall, which comes off common equity, and the excess that counts as Tier 2 (CRR Article 159)."""
    if irb is None:
        return 0.0, 0.0
    excess = irb.provisions - irb.expected_loss
    return max(-excess, 0), min(max(excess, 0), rules.EXCESS_PROVISIONS_CAP * irb.risk_weighted_assets)


def _ratio(capital: float, assets: float, minimum: float) -> Ratio:
    ratio = capital / assets
    return Ratio(capital, ratio, minimum, capital - minimum * assets, ratio >= minimum - rules.ROUNDING)


def _buffers(
    bank: Bank, ratios: Mapping[str, Ratio], assets: float, leverage: Leverage | None
) -> CombinedBuffer | None:
    if bank.buffers is None:
        return None
    if bank.buffers.systemic_risk and bank.regime != "crr3":
        raise InputError(("buffers", "systemic_risk"), "This buffer is the EU's, and is used only under `crr3`.")
    return combined_buffer(bank.buffers, {name: ratio.surplus for name, ratio in ratios.items()}, assets, leverage)


def _leverage(bank: Bank, tier1: float) -> Leverage | None:
    if bank.leverage is None:
        return None
    global_systemic = bank.buffers.global_systemic if bank.buffers else 0.0
    return leverage_ratio(bank.leverage, tier1, global_systemic, bank.regime == "crr3")
