"""The charge for operational risk: by the standardised approach, or by Basel II's basic indicator."""

import math
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats
from riskmath.capital.adequacy import rules
from riskmath.notices import Code, Notices, notice_if


@dataclass(frozen=True)
class IndicatorItems:
    """Each holds the last three years."""

    interest_income: Floats
    interest_expense: Floats
    interest_earning_assets: Floats
    dividend_income: Floats
    fee_income: Floats
    fee_expense: Floats
    other_operating_income: Floats
    other_operating_expense: Floats
    trading_book_pnl: Floats
    banking_book_pnl: Floats


@dataclass(frozen=True)
class IndicatorParts:
    interest: float
    services: float
    financial: float

    @property
    def total(self) -> float:
        return self.interest + self.services + self.financial


@dataclass(frozen=True)
class OperationalCharge:
    business_indicator: float
    parts: IndicatorParts | None
    indicator_component: float
    loss_multiplier: float

    @property
    def charge(self) -> float:
        return self.indicator_component * self.loss_multiplier


def indicator_parts(items: IndicatorItems) -> IndicatorParts:
    """Take each year's absolute value before the mean, and each minimum or maximum after it (OPE25.5)."""
    net_interest = np.abs(items.interest_income - items.interest_expense).mean()
    interest = min(net_interest, rules.INTEREST_CAP * items.interest_earning_assets.mean())
    fees = max(items.fee_income.mean(), items.fee_expense.mean())
    other = max(items.other_operating_income.mean(), items.other_operating_expense.mean())
    return IndicatorParts(
        interest=float(interest + items.dividend_income.mean()),
        services=float(fees + other),
        financial=float(np.abs(items.trading_book_pnl).mean() + np.abs(items.banking_book_pnl).mean()),
    )


def indicator_component(indicator: float, units_per_euro: float = 1.0) -> float:
    """Give 12% of the indicator up to 1 billion euros, 15% of the part up to 30 billion, and 18% of the rest."""
    reached = np.minimum(indicator, np.array([0, *rules.INDICATOR_RATES]) * units_per_euro)
    return float(np.diff(reached) @ list(rules.INDICATOR_RATES.values()))


def loss_multiplier(mean_losses: float, component: float) -> float:
    """Give ln(e - 1 + (15 x mean losses / the indicator component)^0.8), which is 1 when the two are equal."""
    return math.log(math.e - 1 + (rules.LOSS_MULTIPLE * mean_losses / component) ** rules.LOSS_POWER)


def why_losses_do_not_count(indicator: float, units_per_euro: float, years: int, in_the_eu: bool) -> str | None:
    if in_the_eu:
        return "the EU's charge is the indicator component alone"
    if indicator <= min(rules.INDICATOR_RATES) * units_per_euro * (1 + rules.ROUNDING):
        return "the business indicator is at most 1 billion euros, by `units_per_euro`"
    return f"there are under {rules.LEAST_LOSS_YEARS} years of them" if years < rules.LEAST_LOSS_YEARS else None


def basic_indicator_charge(gross_income: Floats, regime: rules.AdequacyRegime) -> tuple[float, Notices]:
    """A year without a positive income counts neither in the sum nor in the number of years."""
    positive = gross_income[gross_income > 0]
    none = "No year has a positive gross income, so the basic indicator approach gives no operational charge."
    withdrawn = (
        f"`gross_income` gives the charge of the basic indicator approach, which `{regime}` has withdrawn. "
        "Send `business_indicator`."
    )
    return rules.INCOME_SHARE * float(positive.sum()) / max(1, len(positive)), (
        *notice_if(not len(positive), Code.NOT_APPLICABLE, none),
        *notice_if(regime != "basel2", Code.NOT_REGULATORY, withdrawn),
    )
