"""Shocks by name, and their translation into changes of the factors that a portfolio uses."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from riskmath.arrays import Floats, Integers, first, given
from riskmath.columns import Book
from riskmath.errors import InputError, choices, quote
from riskmath.market.data.factors import VOLATILITY, Factors, Series, Use
from riskmath.market.portfolio import Portfolio
from riskmath.market.positions.options import Options
from riskmath.market.positions.pricing import Pricing
from riskmath.market.positions.revaluation import prepare

_UNNAMED_VOLATILITY = Series("", VOLATILITY)
"""No caller's series has the empty name."""


@dataclass(frozen=True)
class Shock:
    name: str
    prices: Mapping[str, float] = field(default_factory=dict)
    price_changes: Mapping[str, float] = field(default_factory=dict)
    curves: Mapping[str, Floats] = field(default_factory=dict)
    spread_curves: Mapping[str, Floats] = field(default_factory=dict)
    volatilities: Mapping[str, float] = field(default_factory=dict)
    volatility: float = 0.0
    """Moves every implied volatility that `volatilities` does not name."""


def with_every_volatility_a_factor(portfolio: Portfolio) -> Portfolio:
    """Give the options that name no `volatility_factor` one that never moved, so that a shock can reach them too."""
    if not any(isinstance(batch, Options) and not given(batch.volatility_factor).all() for batch in portfolio.book):
        return portfolio
    book = Book(
        tuple(
            replace(batch, volatility_factor=np.where(given(batch.volatility_factor), batch.volatility_factor, ""))
            if isinstance(batch, Options)
            else batch
            for batch in portfolio.book
        )
    )
    history = portfolio.history.with_series((_UNNAMED_VOLATILITY,), np.zeros((len(portfolio.history.changes), 1)))
    pricing = Pricing(history.factors)
    return replace(portfolio, book=book, history=history, batches=tuple(prepare(batch, pricing) for batch in book))


@dataclass(frozen=True)
class ShockReader:
    """A shock may name any of the series that were sent. Only the `held` ones, at their `levels`, then move."""

    offered: Factors
    held: Factors
    levels: Floats

    def changes(self, shock: Shock) -> Floats:
        changes = shock.volatility * self._volatilities
        for group, use, moves in (
            ("prices", Use.PRICE, shock.prices),
            ("volatilities", Use.VOLATILITY, shock.volatilities),
        ):
            columns, sizes = self._named(group, use, moves)
            changes[columns] = sizes
        changes *= self._return_units
        if shock.price_changes:
            self._set_differences(changes, shock)
        for group, use, curves in (
            ("curves", Use.CURVE, shock.curves),
            ("spread_curves", Use.SPREAD_CURVE, shock.spread_curves),
        ):
            self._require_known(group, use, curves)
            for name, shifts in curves.items():
                if len(shifts) not in (1, tenors := self.offered.series_at(self.offered.starts(use)[name]).width):
                    detail = f"Found {len(shifts)} shifts. Give one, for a parallel shift, or {tenors}, one a tenor."
                    raise InputError((group, name), detail)
                if (start := self.held.starts(use).get(name)) is not None:
                    changes[start : start + tenors] = shifts
        return changes

    @cached_property
    def _volatilities(self) -> Floats:
        return self.held.of_kind(VOLATILITY).astype(float)

    @cached_property
    def _return_units(self) -> Floats:
        """A price that moves by differences takes a return on its size, so that a fall is one below zero too."""
        return np.where(self.held.are_absolute_prices, np.abs(self.levels), 1)

    def _set_differences(self, changes: Floats, shock: Shock) -> None:
        for name in sorted(shock.prices.keys() & shock.price_changes.keys()):
            raise InputError(("price_changes", name), "This price is also in `prices`. Give its return or its change.")
        columns, sizes = self._named("price_changes", Use.PRICE, shock.price_changes)
        by_ratio, names = self.held.by_ratio[columns], self.held.names[columns]
        if (at := first(by_ratio & ~self.held.has_level[columns])) is not None:
            raise InputError(
                ("price_changes", names[at]), f"Give today's price of {quote(names[at])} in `market.levels`."
            )
        changes[columns] = sizes / np.where(by_ratio, self.levels[columns], 1)
        if (at := first(by_ratio & (changes[columns] < -1))) is not None:
            detail = f"Found {sizes[at]:g}, which takes the price of {self.levels[columns[at]]:g} below zero."
            raise InputError(("price_changes", names[at]), f'{detail} That needs `"change": "absolute"` for it.')

    def _named(self, group: str, use: Use, moves: Mapping[str, float]) -> tuple[Integers, Floats]:
        """Give the columns and the moves of those names that are held."""
        self._require_known(group, use, moves)
        starts = self.held.starts(use)
        names = [name for name in moves if name in starts]
        return np.fromiter(map(starts.__getitem__, names), np.int64), np.fromiter(map(moves.__getitem__, names), float)

    def _require_known(self, group: str, use: Use, moves: Mapping[str, object]) -> None:
        if not moves.keys() <= (known := self.offered.starts(use)).keys():
            name = next(name for name in moves if name not in known)
            raise InputError((group, name), f"This is not {use.value}. {choices(name, known)}")
