"""A banking book as it is sent, and how its positions find their curves and shocks."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from riskmath.capital.banking_book.buckets import Slotting
from riskmath.capital.banking_book.deposits import CoreProfile
from riskmath.capital.banking_book.positions import Assumptions, BankPositions
from riskmath.capital.banking_book.rules import REGIMES, RateFloor, ShockRegime, ShockSizes
from riskmath.capital.banking_book.shocks import ShockedCurve
from riskmath.columns import Book
from riskmath.curves import ZeroCurve
from riskmath.errors import InputError, choices, quote, require_one_each, within


@dataclass(frozen=True)
class RateRiskBook:
    regime: ShockRegime
    tier1: float
    positions: Book[BankPositions]
    curves: Mapping[str, ZeroCurve]
    shock_sizes: Mapping[str, ShockSizes] | None = None
    core_profiles: Mapping[str, CoreProfile] | None = None
    slotting: Slotting = "bucket"
    rate_floor: float | None = None

    def __post_init__(self) -> None:
        for currency, curve in self.curves.items():
            with within("curves", currency):
                require_one_each(curve.rates, "rates", curve.tenors, "tenors")


def assumptions_of(book: RateRiskBook) -> Assumptions:
    profiles = {}
    for name, profile in (book.core_profiles or {}).items():
        with within("core_profiles", name):
            profiles[name] = profile.by_bucket(book.slotting)
    return Assumptions(book.slotting, profiles)


def by_currency(book: RateRiskBook) -> dict[str, list[BankPositions]]:
    """Sort the positions by currency, in alphabetical order, and refuse a currency that has no curve."""
    names = list(book.curves)
    known = {name: place for place, name in enumerate(names)}
    holdings: dict[str, list[BankPositions]] = {}
    for positions in book.positions:
        places = positions.look_up("currency", known, "in `curves`")
        used = np.flatnonzero(np.bincount(places)).tolist()
        for place in used:
            held = positions if len(used) == 1 else positions.take(np.flatnonzero(places == place))
            holdings.setdefault(names[place], []).append(held)
    return dict(sorted(holdings.items()))


def shocked_curve(book: RateRiskBook, currency: str) -> ShockedCurve:
    """The caller's sizes come before the regime's. Basel has no floor, but lets a supervisor set one (SRP31.93)."""
    rules = REGIMES[book.regime]
    sizes = {**rules.sizes, **(book.shock_sizes or {})}
    if currency not in sizes:
        detail = (
            f"`{book.regime}` has no shock sizes for {quote(currency)}. Give its `parallel`, `short` and `long` here, "
            f"or use a currency that has them. {choices(currency, sizes)}"
        )
        raise InputError(("shock_sizes", currency), detail)
    floor = rules.floor if book.rate_floor is None else RateFloor(book.rate_floor)
    return ShockedCurve(book.curves[currency], sizes[currency], floor)
