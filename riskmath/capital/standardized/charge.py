"""The whole charge for market risk: each risk class by itself, scaled, and added up."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from riskmath.capital.rule_terms import MINIMUM_RATIO, calendar_year
from riskmath.capital.standardized import rules
from riskmath.capital.standardized.commodities import Commodities, CommodityCharges, commodity_risk
from riskmath.capital.standardized.currencies import CurrencyPair, FxPositions, FxRisk, fx_risk
from riskmath.capital.standardized.debt.charge import CurrencyCapital, SlottedLegs, rate_risk
from riskmath.capital.standardized.debt.instruments import Instruments
from riskmath.capital.standardized.debt.ladder_rules import LADDERS, Method, Regime
from riskmath.capital.standardized.debt.specific import SpecificClasses
from riskmath.capital.standardized.debt.specific_rules import SPECIFIC_RULES
from riskmath.capital.standardized.deltas import then_options, with_deltas
from riskmath.capital.standardized.equities import Equities, EquityMarkets, equity_risk
from riskmath.capital.standardized.options import (
    CommodityOptions,
    DebtOptions,
    DeltaPlusOptions,
    EquityOptions,
    FxOptions,
    OptionCharges,
    non_delta_risk,
)
from riskmath.columns import Book, duplicate_notices
from riskmath.errors import InputError, within
from riskmath.notices import Code, Notice, Notices, notice_if

TradedList = Book[Instruments] | Book[DeltaPlusOptions] | Equities | FxPositions | Commodities
OptionsT = TypeVar("OptionsT", bound=DeltaPlusOptions)


@dataclass(frozen=True, kw_only=True)
class TradingBook:
    regime: Regime = "crr"
    method: Method | None = None
    positions: Book[Instruments] | None = None
    equities: Equities | None = None
    fx_positions: FxPositions | None = None
    currency_pairs: tuple[CurrencyPair, ...] | None = None
    own_funds: float | None = None
    commodities: Commodities | None = None
    commodity_method: rules.CommodityMethod | None = None
    net_same_day: bool = False
    options: Book[DeltaPlusOptions] | None = None
    scaling_factor: float = 1.0
    reporting_date: np.datetime64 | None = None
    eu_relief: bool | None = None
    slots: bool = False

    def lists(self) -> dict[str, TradedList]:
        """Give the lists that were sent, by their names."""
        lists: dict[str, TradedList | None] = {
            "positions": self.positions,
            "equities": self.equities,
            "fx_positions": self.fx_positions,
            "commodities": self.commodities,
            "options": self.options,
        }
        return {name: entries for name, entries in lists.items() if entries is not None}

    def options_of(self, kind: type[OptionsT]) -> OptionsT | None:
        return next((batch for batch in self.options or () if isinstance(batch, kind)), None)


@dataclass(frozen=True)
class ScaledClass:
    risk_class: rules.RiskClass
    charge: float
    scaling_factor: float
    rule: str

    @property
    def capital(self) -> float:
        return self.charge * self.scaling_factor


@dataclass(frozen=True)
class StandardizedCapital:
    capital: float
    risk_weighted_assets: float | None
    general_risk: float
    specific_risk: float
    equity_risk: float | None
    fx_risk: float | None
    commodity_risk: float | None
    risk_classes: tuple[ScaledClass, ...] | None
    rule: str
    specific_rule: str
    currencies: tuple[CurrencyCapital, ...]
    specific_classes: SpecificClasses
    equity_markets: EquityMarkets | None
    fx: FxRisk | None
    commodities: CommodityCharges | None
    option_underlyings: tuple[OptionCharges, ...] | None
    slots: SlottedLegs | None
    settings: TradingBook
    warnings: Notices


def standardized_capital(book: TradingBook) -> StandardizedCapital:
    """Add up factor x charge over the risk classes (CRR Article 325(2)). Gamma and vega are scaled with their class."""
    if not book.lists():
        detail = "One of `positions`, `equities`, `fx_positions`, `commodities` or `options` is required."
        raise InputError(("positions",), detail)
    debt_options = book.options_of(DebtOptions)
    has_debt = book.positions is not None or debt_options is not None
    if has_debt and book.method is None:
        raise InputError(("method",), "This field is required with `positions`, or with options on debt.")
    method = book.method or "maturity"
    ladder_rule = LADDERS[book.regime, method].rule
    deltas = debt_options.positions() if debt_options else None
    rates = rate_risk(book.positions or Book(()), deltas, method, book.regime)
    with within("options"):
        non_delta, option_notices = non_delta_risk(book.options or Book(()), book.regime)
    markets, equity_notices = _equities(book)
    fx, fx_notices = _currencies(book)
    commodities, commodity_notices = _commodities(book)
    by_delta: Mapping[rules.RiskClass, float | None] = {
        "interest_rate": rates.general_risk + rates.specific_risk if has_debt else None,
        "equity": None if markets is None else markets.charge,
        "fx": None if fx is None else fx.charge,
        "commodity": None if commodities is None else float(commodities.charge.sum()),
    }
    charges = {
        name: charge + sum(options.charge for options in non_delta if options.risk_class == name)
        for name, charge in by_delta.items()
        if charge is not None
    }
    factors, scaling_notices = scaling_factors(book, charges)
    classes = tuple(
        ScaledClass(name, charge, factors[name], _class_rule(name, book.regime) or ladder_rule)
        for name, charge in charges.items()
    )
    capital = sum(scaled.capital for scaled in classes)
    ladder_alone = list(book.lists()) == ["positions"] and book.reporting_date is None
    return StandardizedCapital(
        capital=capital,
        risk_weighted_assets=None if ladder_alone else capital / MINIMUM_RATIO,
        general_risk=rates.general_risk,
        specific_risk=rates.specific_risk,
        equity_risk=charges.get("equity"),
        fx_risk=charges.get("fx"),
        commodity_risk=charges.get("commodity"),
        risk_classes=None if ladder_alone else classes,
        rule=classes[0].rule,
        specific_rule=SPECIFIC_RULES[book.regime].rule,
        currencies=rates.currencies,
        specific_classes=rates.specific_classes,
        equity_markets=markets,
        fx=fx,
        commodities=commodities,
        option_underlyings=non_delta or None,
        slots=rates.slots if book.slots else None,
        settings=replace(book, method=method),
        warnings=(
            *_duplicate_notices(book),
            *rates.warnings,
            *equity_notices,
            *fx_notices,
            *commodity_notices,
            *option_notices,
            *scaling_notices,
        ),
    )


def scaling_factors(
    book: TradingBook, classes: Iterable[rules.RiskClass]
) -> tuple[dict[rules.RiskClass, float], Notices]:
    """Give each class the factor in force on the reporting date or, without a date, the caller's one factor."""
    if book.reporting_date is None:
        factors = dict.fromkeys(classes, book.scaling_factor)
        wrong = book.scaling_factor != 1 and any(
            name != "interest_rate" and rules.SCALING_FACTORS[name] != book.scaling_factor for name in factors
        )
        message = "`scaling_factor` multiplies every risk class, but each has its own factor. Send `reporting_date`."
        return factors, notice_if(wrong, Code.NOT_REGULATORY, message)
    year = calendar_year(book.reporting_date)
    scaled, relieved = year >= rules.SCALED_FROM[book.regime], year in rules.EU_RELIEF_YEARS
    relief = rules.EU_RELIEF if book.eu_relief and relieved else 1
    message = f"`eu_relief` is left out: it holds from {rules.EU_RELIEF_YEARS[0]} to {rules.EU_RELIEF_YEARS[-1]}."
    factors = {name: round(rules.SCALING_FACTORS[name] * relief, 6) if scaled else 1.0 for name in classes}
    return factors, notice_if(book.eu_relief and not relieved, Code.NOT_APPLICABLE, message)


def _equities(book: TradingBook) -> tuple[EquityMarkets | None, Notices]:
    options = book.options_of(EquityOptions)
    if (equities := with_deltas(book.equities, options.positions() if options else None)) is None:
        return None, ()
    with then_options("equities", len(book.equities or ())):
        return equity_risk(equities, book.regime)


def _currencies(book: TradingBook) -> tuple[FxRisk | None, Notices]:
    options = book.options_of(FxOptions)
    with within("options"):
        positions = with_deltas(book.fx_positions, options.positions() if options else None)
    return (None, ()) if positions is None else fx_risk(positions, book.currency_pairs or (), book.own_funds)


def _commodities(book: TradingBook) -> tuple[CommodityCharges | None, Notices]:
    options = book.options_of(CommodityOptions)
    if (positions := with_deltas(book.commodities, options.positions() if options else None)) is None:
        return None, ()
    if book.commodity_method is None:
        raise InputError(("commodity_method",), "This field is required with `commodities`, or with options on them.")
    if book.commodity_method == "extended_ladder" and book.regime == "basel":
        raise InputError(("commodity_method",), "The extended ladder is the EU's, and `regime` is `basel`.")
    with then_options("commodities", len(book.commodities or ())):
        return commodity_risk(positions, book.commodity_method, book.net_same_day)


def _class_rule(name: rules.RiskClass, regime: Regime) -> str | None:
    return rules.CLASS_RULES[name][regime == "basel"] if name in rules.CLASS_RULES else None


def _duplicate_notices(book: TradingBook) -> Notices:
    return tuple(
        Notice(notice.code, notice.message if name == "positions" else f"In `{name}`: {notice.message}")
        for name, entries in book.lists().items()
        for notice in duplicate_notices(entries.column("id") if isinstance(entries, Book) else entries.id)
    )
