"""Which of a portfolio's factors move in each P&L vector, and which of its positions feel them (MAR33.4 to 33.14)."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels
from riskmath.capital.frtb.internal.shortfall import ALL
from riskmath.capital.frtb.internal.vectors import require_liquidity_horizon
from riskmath.capital.frtb.rules.internal import BROAD_CLASSES, CALENDAR_YEAR, HORIZONS
from riskmath.columns import Book
from riskmath.errors import InputError, Path, quote
from riskmath.market.data.factors import RATE, SPREAD, VOLATILITY, Factors, Series
from riskmath.market.data.market_data import MarketData, ShortfallTerms
from riskmath.market.positions.base import DatedPositions, Positions


@dataclass(frozen=True)
class FactorSets:
    """Each array has an entry for every factor of the portfolio."""

    risk_class: Labels
    horizon: Integers
    full: Flags
    reduced: Flags

    def within(self, scope: str, horizon: int) -> Flags:
        """Mark the factors of a class, or of all, whose liquidity horizon is this one or longer."""
        return np.asarray((self.horizon >= horizon) & ((self.risk_class == scope) | (scope == ALL)))


def factor_sets(factors: Factors, offered: Factors, market: MarketData) -> FactorSets:
    """Read `market.factors`. A curve has one horizon, and is in or out of a set, with all its tenors."""
    first_named = {series.name: series for series in reversed(offered.series)}
    paths, terms = zip(*(_terms(series, first_named[series.name], market) for series in factors.series), strict=True)
    horizons = list(map(_horizon, factors.series, terms, paths))
    full = np.array([each.modellable for each in terms])
    reduced = full & np.array([each.reduced_set for each in terms])
    if not reduced.any():
        detail = "No series that the positions use is both `modellable` and in the `reduced_set`. At least one must be."
        raise InputError(("market", "factors"), detail)
    return FactorSets(
        factors.risk_classes, np.array(horizons)[factors.owners], full[factors.owners], reduced[factors.owners]
    )


def longest_horizons(book: Book[Positions]) -> Integers:
    """Give the horizon at which each position's maturity caps those of its factors: 30 days give 40 (MAR33.12)."""
    days = (book.join(map(_maturities, book)) * CALENDAR_YEAR).round(6)
    return np.asarray(np.array(HORIZONS)[np.searchsorted(HORIZONS[:-1], days)])


def _maturities(positions: Positions) -> Floats:
    return positions.maturity if isinstance(positions, DatedPositions) else np.full(len(positions), np.inf)


def _terms(series: Series, first_named: Series, market: MarketData) -> tuple[Path, ShortfallTerms]:
    """Give a series' terms and where they stand. Those of a shared name are its first series', held or not."""
    path, terms = ("market", "factors", series.name), market.terms(series.name)
    apart = {VOLATILITY: terms.volatility, RATE: terms.curve, SPREAD: terms.spread_curve}.get(series.kind)
    if apart is not None:
        if series is first_named and _are_set(terms):
            detail = f"This series also has terms directly under {quote(series.name)}. Give them in one place."
            raise InputError((*path, series.kind.name), detail)
        return (*path, series.kind.name), apart
    if series is not first_named:
        detail = (
            f"{quote(series.name)} also names {first_named.kind.use.value}, which the fields beside this one describe. "
            "Give this series its `liquidity_horizon` here."
        )
        raise InputError((*path, series.kind.name), detail)
    return path, terms


def _are_set(terms: ShortfallTerms) -> bool:
    return ShortfallTerms(terms.liquidity_horizon, terms.reduced_set, terms.modellable) != ShortfallTerms()


def _horizon(series: Series, terms: ShortfallTerms, path: Path) -> int:
    """Refuse a modellable series without a class or a horizon: any default would be a guess at the capital."""
    if not terms.modellable:
        return 0
    if series.risk_class not in BROAD_CLASSES:
        detail = f"Each series that the positions use needs one of the rule's classes: {', '.join(BROAD_CLASSES)}."
        raise InputError(("market", "factors", series.name, "risk_class"), detail)
    if terms.liquidity_horizon is None:
        detail = f"Each series that the positions use needs this field. Allowed: {', '.join(map(str, HORIZONS))}."
        raise InputError((*path, "liquidity_horizon"), detail)
    require_liquidity_horizon(terms.liquidity_horizon, (*path, "liquidity_horizon"))
    return terms.liquidity_horizon
