"""Options by the delta-plus method: delta joins its risk class as a position, and gamma and vega are charged apart."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels, categories, first, given, or_else, totals
from riskmath.capital.standardized import rules
from riskmath.capital.standardized.commodities import Commodities
from riskmath.capital.standardized.currencies import FxPositions
from riskmath.capital.standardized.debt.charge import maturity_bands
from riskmath.capital.standardized.debt.instruments import DeltaPositions
from riskmath.capital.standardized.debt.ladder_rules import LADDERS, YIELD_CHANGES, Regime
from riskmath.capital.standardized.debt.specific import Issued, specific_rates
from riskmath.capital.standardized.equities import Equities
from riskmath.capital.standardized.equities import specific_rates as equity_rates
from riskmath.columns import Book, Named
from riskmath.errors import quote
from riskmath.notices import Code, Notice, Notices

_POINT = 0.01


@dataclass(frozen=True)
class DeltaPlusOptions(Named, ABC):
    """The sensitivities are those of one unit, and `quantity` multiplies each."""

    risk_class: ClassVar[rules.RiskClass]

    quantity: Floats
    spot: Floats
    delta: Floats
    gamma: Floats
    vega: Floats
    volatility: Floats
    discontinuous: Flags
    market_value: Floats
    largest_payment: Floats

    @property
    def delta_equivalent(self) -> Floats:
        return self.quantity * self.delta * self.spot

    @abstractmethod
    def underlyings(self) -> Labels:
        """Name what each option is on, as far as the rules tell underlyings apart."""

    def delta_weights(self, regime: Regime) -> Floats | float:
        """Give what the delta equivalent would be charged by itself, per unit."""
        return rules.PRICE_MOVES[self.risk_class]

    def gamma_impacts(self, regime: Regime, needed: Flags) -> Floats:
        """Give quantity x gamma x move^2 / 2."""
        self.require("gamma", self.gamma, needed)
        return self.quantity * self.gamma * np.square(self.spot * rules.PRICE_MOVES[self.risk_class]) / 2

    def require(self, field: str, column: Floats, needed: Flags, why: str = "by the delta-plus method") -> None:
        self.refuse(needed & ~given(column), field, f"This field is required {why}.")


@dataclass(frozen=True)
class EquityOptions(DeltaPlusOptions):
    risk_class = "equity"

    name: Labels
    market: Labels
    index: Flags

    def underlyings(self) -> Labels:
        return self.market

    def delta_weights(self, regime: Regime) -> Floats:
        return equity_rates(self.positions(), regime) + rules.EQUITY_GENERAL

    def positions(self) -> Equities:
        arbitrage, fund = np.zeros(len(self), bool), np.full(len(self), None, object)
        return Equities(self.rows, self.id, self.name, self.market, self.delta_equivalent, self.index, arbitrage, fund)


@dataclass(frozen=True)
class FxOptions(DeltaPlusOptions):
    risk_class = "fx"

    currency: Labels
    against: Labels

    def underlyings(self) -> Labels:
        pairs = zip(self.currency.tolist(), self.against.tolist(), strict=True)
        return np.array(["/".join(sorted(filter(None, pair))) for pair in pairs], object)

    def positions(self) -> FxPositions:
        """An option between two foreign currencies is long one and short the other."""
        self.refuse(self.against == self.currency, "against", "Found the option's own `currency`. Expected another.")
        crosses = self.take(given(self.against))
        return FxPositions(
            rows=np.concatenate([self.rows, crosses.rows]),
            id=np.concatenate([self.id, crosses.id]),
            currency=np.concatenate([self.currency, crosses.against]),
            market_value=np.concatenate([self.delta_equivalent, -crosses.delta_equivalent]),
        )


@dataclass(frozen=True)
class CommodityOptions(DeltaPlusOptions):
    risk_class = "commodity"

    commodity: Labels
    maturity: Floats
    group: Labels
    daily_delivery: Flags

    def underlyings(self) -> Labels:
        return self.commodity

    def positions(self) -> Commodities:
        value = self.delta_equivalent
        return Commodities(self.rows, self.id, self.commodity, value, self.maturity, self.group, self.daily_delivery)


@dataclass(frozen=True)
class DebtOptions(DeltaPlusOptions, Issued):
    """Gamma and vega go by the bands of the maturity method, which all regimes share, under either method."""

    risk_class = "interest_rate"

    currency: Labels
    maturity: Floats
    coupon: Floats
    settlement: Floats
    modified_duration: Floats
    issue: Labels
    yield_gamma: Floats

    def underlyings(self) -> Labels:
        pairs = zip(self.currency.tolist(), self._bands().tolist(), strict=True)
        return np.array([f"{currency} band {band + 1:02}" for currency, band in pairs], object)

    def delta_weights(self, regime: Regime) -> Floats:
        underlying, _ = self.positions().legs("maturity", regime)
        return self._band_weights() + specific_rates(underlying)

    def gamma_impacts(self, regime: Regime, needed: Flags) -> Floats:
        """Basel moves the bond's price by its band's weight, and the EU its yield by the band's assumed change."""
        if regime == "basel":
            self.require("gamma", self.gamma, needed)
            return self.quantity * self.gamma * np.square(self.spot * self._band_weights()) / 2
        self.require(
            "yield_gamma",
            self.yield_gamma,
            needed,
            f"when `regime` is `{regime}`, which moves the yield and not the price",
        )
        return np.asarray(self.quantity * self.yield_gamma * np.square(np.take(YIELD_CHANGES, self._bands())) / 2)

    def positions(self) -> DeltaPositions:
        return DeltaPositions(
            rows=self.rows,
            id=self.id,
            currency=self.currency,
            maturity=self.maturity,
            issue=self.issue,
            risk_weight=self.risk_weight,
            issuer_type=self.issuer_type,
            rating=self.rating,
            qualifying=self.qualifying,
            market_value=self.delta_equivalent,
            modified_duration=self.modified_duration,
            coupon=self.coupon,
            settlement=self.settlement,
        )

    def _bands(self) -> Integers:
        return maturity_bands(self.maturity, self.coupon, LADDERS["crr", "maturity"])

    def _band_weights(self) -> Floats:
        return np.take(LADDERS["crr", "maturity"].weights, self._bands())


@dataclass(frozen=True)
class OptionCharges:
    risk_class: str
    underlying: str
    gamma_impact: float
    vega_impact: float
    discontinuous_charge: float

    @property
    def gamma_charge(self) -> float:
        return max(-self.gamma_impact, 0)

    @property
    def vega_charge(self) -> float:
        return abs(self.vega_impact)

    @property
    def charge(self) -> float:
        return self.gamma_charge + self.vega_charge + self.discontinuous_charge


def non_delta_risk(book: Book[DeltaPlusOptions], regime: Regime) -> tuple[tuple[OptionCharges, ...], Notices]:
    """Net gamma and vega within each underlying. Charge a negative gamma impact, and a vega impact of either sign.

    Regulation 528/2014, Articles 4 to 6, and MAR40.77 to MAR40.80.
    """
    charges: list[OptionCharges] = []
    notices: Notices = ()
    for options in book:
        smooth = ~options.discontinuous | (regime == "basel")
        gamma = np.where(smooth, options.gamma_impacts(regime, smooth), 0)
        options.require("vega", options.vega, smooth)
        options.require("volatility", options.volatility, smooth)
        vega = np.where(
            smooth, options.quantity * options.vega / _POINT * rules.VOLATILITY_MOVE * options.volatility, 0
        )
        names, underlying = categories(options.underlyings())
        parts = (gamma, vega, _discontinuous_charges(options, ~smooth, regime))
        sums = zip(names, *(totals(underlying, part, len(names)).tolist() for part in parts), strict=True)
        charges += [OptionCharges(options.risk_class, *row) for row in sums]
        notices += _sign_notices(options, gamma, vega)
    return tuple(charges), notices


def _discontinuous_charges(options: DeltaPlusOptions, marked: Flags, regime: Regime) -> Floats:
    """Charge the most that can be lost, less what the delta is charged: Regulation 528/2014, Article 4(3)."""
    bought, count = options.quantity > 0, np.abs(options.quantity)
    options.require(
        "market_value", options.market_value, marked & bought, "for a bought option that is `discontinuous`"
    )
    at_stake = np.where(bought, options.market_value, or_else(options.largest_payment, count * options.spot))
    charged = np.abs(options.delta_equivalent) * options.delta_weights(regime)
    return np.where(marked, np.maximum(at_stake - charged, 0), 0)


def _sign_notices(options: DeltaPlusOptions, gamma: Floats, vega: Floats) -> Notices:
    """A plain option's gamma and vega have the sign of its quantity, so others were most often signed twice."""
    written_twice = (options.quantity < 0) & (gamma > 0) & (vega > 0)
    odd = (written_twice | (np.sign(gamma) * np.sign(vega) < 0)) & ~options.discontinuous
    if (at := first(odd)) is None:
        return ()
    message = (
        f"The signs of `quantity`, gamma and vega are unusual for {quote(options.id[at])}. A written option has a "
        "negative quantity, or else negative gamma and vega, but not both."
    )
    return (Notice(Code.SUSPECT_VALUE, message),)
