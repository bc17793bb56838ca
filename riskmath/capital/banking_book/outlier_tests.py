"""The supervisory outlier tests: economic value under six shocks, and a year's net interest income under two."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats
from riskmath.capital.banking_book.book import RateRiskBook, assumptions_of, by_currency, shocked_curve
from riskmath.capital.banking_book.buckets import BUCKETS, EDGES, MIDPOINTS
from riskmath.capital.banking_book.positions import Assumptions, BankPositions
from riskmath.capital.banking_book.rules import (
    INCOME_SHOCKS,
    REGIMES,
    SCENARIOS,
    SHOCKS,
    VALUE_THRESHOLD,
    OutlierRules,
    ShockSizes,
)
from riskmath.capital.banking_book.shocks import ShockedCurve
from riskmath.capital.banking_book.slips import book_notices, curve_notices, unit_notices
from riskmath.errors import within
from riskmath.notices import Notices

Losses = Mapping[str, float]
"""By the name of the scenario. A gain is negative."""


@dataclass(frozen=True)
class CurrencyValue:
    base: float
    losses: Losses
    option_value: float
    option_losses: Losses


@dataclass(frozen=True)
class CurrencyIncome:
    losses: Losses


@dataclass(frozen=True)
class CurrencyRateRisk:
    currency: str
    shock_sizes: ShockSizes
    economic_value: CurrencyValue
    net_interest_income: CurrencyIncome
    flows: Mapping[str, Floats]
    rates: Mapping[str, Floats]


@dataclass(frozen=True)
class OutlierTest:
    losses: Losses
    worst: str
    ratio: float
    threshold: float | None
    outlier: bool | None
    base: float | None


@dataclass(frozen=True)
class TimeBuckets:
    upper_edge: Floats
    midpoint: Floats


@dataclass(frozen=True)
class BankingBookRisk:
    economic_value: OutlierTest
    net_interest_income: OutlierTest
    currencies: tuple[CurrencyRateRisk, ...]
    buckets: TimeBuckets
    rule: str
    settings: RateRiskBook
    warnings: Notices


def outlier_tests(book: RateRiskBook) -> BankingBookRisk:
    """Find each currency's losses, add them up scenario by scenario, and set the worst sum against Tier 1."""
    rules, assumptions = REGIMES[book.regime], assumptions_of(book)
    with within("positions"):
        notices = tuple(notice for positions in book.positions for notice in positions.check(assumptions))
        holdings = by_currency(book)
    curves = {currency: shocked_curve(book, currency) for currency in holdings}
    currencies = tuple(currency_risk(name, holdings[name], curves[name], assumptions) for name in holdings)
    value_losses = {risk.currency: risk.economic_value.losses for risk in currencies}
    income_losses = {risk.currency: risk.net_interest_income.losses for risk in currencies}
    base = sum(risk.economic_value.base for risk in currencies)
    value_test = _test(_add_up(value_losses, SHOCKS, rules), book.tier1, VALUE_THRESHOLD, base)
    for risk in currencies:
        notices += curve_notices(risk.currency, book.curves[risk.currency], risk.flows["base"], holdings[risk.currency])
    return BankingBookRisk(
        economic_value=value_test,
        net_interest_income=_test(_add_up(income_losses, INCOME_SHOCKS, rules), book.tier1, rules.income_threshold),
        currencies=currencies,
        buckets=TimeBuckets(np.append(EDGES, np.nan), MIDPOINTS),
        rule=rules.rule,
        settings=book,
        warnings=notices + book_notices(book, list(holdings)) + unit_notices(value_test.ratio),
    )


def currency_risk(
    currency: str, holdings: Iterable[BankPositions], curve: ShockedCurve, assumptions: Assumptions
) -> CurrencyRateRisk:
    """Give one currency's losses, from its flows CF and rates R at the midpoints t.

    Value (SRP31.129): EVE(i) = sum of CF(i) exp(-R(i) t), and the loss is EVE(0) - EVE(i) plus what the options lose.
    Income, for which the rules give no formula: what reprices within a year earns the shock for the rest of that year,
    so the loss is - sum of CF(0) (R(i) - R(0)) max(1 - t, 0).
    """
    flows, options = np.zeros((len(SCENARIOS), BUCKETS)), np.zeros(len(SCENARIOS))
    for positions in holdings:
        flows += positions.flows(assumptions)
        options += positions.option_values(curve)
    rates = curve.rates(MIDPOINTS)
    values = (flows * curve.discount(MIDPOINTS)).sum(axis=1)
    income = (rates - rates[0]) @ (flows[0] * np.maximum(1 - MIDPOINTS, 0))
    return CurrencyRateRisk(
        currency=currency,
        shock_sizes=curve.sizes,
        economic_value=CurrencyValue(
            base=float(values[0]),
            losses=_falls(values + options, SHOCKS),
            option_value=float(options[0]),
            option_losses=_falls(options, SHOCKS),
        ),
        net_interest_income=CurrencyIncome(_falls(income, INCOME_SHOCKS)),
        flows=dict(zip(SCENARIOS, flows, strict=True)),
        rates=dict(zip(SCENARIOS, rates, strict=True)),
    )


def weighted_loss(losses: Mapping[str, float], rules: OutlierRules) -> float:
    """Add up one scenario's losses by currency: losses in full, and gains at the regime's weight.

    In a narrow band, a gain G counts as min(0.8 G, max(the other currency's loss, 0.5 G)), which is this module's
    reading of Delegated Regulation 2024/856, Article 3(8).
    """
    weighted = {currency: loss if loss > 0 else rules.gain_weight * loss for currency, loss in losses.items()}
    if band := rules.narrow_band:
        for currency, partner in (band.currencies, band.currencies[::-1]):
            if (gain := -losses.get(currency, 0)) > 0:
                weighted[currency] = -min(band.gain_weight * gain, max(losses.get(partner, 0), -weighted[currency]))
    return sum(weighted.values())


def _falls(figures: Floats, shocks: Iterable[str]) -> Losses:
    """Turn a figure by scenario into its fall from the base under each of `shocks`."""
    falls = dict(zip(SCENARIOS, (figures[0] - figures).tolist(), strict=True))
    return {shock: falls[shock] for shock in shocks}


def _add_up(losses: Mapping[str, Losses], shocks: Iterable[str], rules: OutlierRules) -> Losses:
    return {shock: weighted_loss({name: loss[shock] for name, loss in losses.items()}, rules) for shock in shocks}


def _test(losses: Losses, tier1: float, threshold: float | None, base: float | None = None) -> OutlierTest:
    worst = max(losses, key=losses.__getitem__)
    ratio = losses[worst] / tier1
    return OutlierTest(losses, worst, ratio, threshold, None if threshold is None else ratio > threshold, base)
