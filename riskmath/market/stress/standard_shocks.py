"""The standard set of shocks, after the Derivatives Policy Group (1995)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from riskmath.arrays import Floats
from riskmath.errors import InputError, choices, quote
from riskmath.market.data.factors import Factors

_DIRECTIONS = {"up": 1, "down": -1}
_TWISTS = {"steeper": 1, "flatter": -1}
_PARALLEL, _TWIST, _SWAP_SPREAD, _VOLATILITY = 0.01, 0.0025, 0.002, 0.2
_TWIST_TENORS = (2, 10)
_PRICE_MOVES = {"equities": 0.10, "major_currencies": 0.06, "other_currencies": 0.20, "unshocked": 0.0}


@dataclass(frozen=True)
class Shock:
    name: str
    prices: Mapping[str, float] = field(default_factory=dict)
    curves: Mapping[str, Floats] = field(default_factory=dict)
    volatility: float = 0.0


@dataclass(frozen=True)
class StandardSet:
    """What each price is, and which curves are swap curves: a name alone does not say."""

    equities: tuple[str, ...]
    major_currencies: tuple[str, ...]
    other_currencies: tuple[str, ...]
    unshocked: tuple[str, ...]
    swap_curves: tuple[str, ...]


def most_standard_shocks(classes: StandardSet) -> int:
    """Count the shocks if the book has both curves and options."""
    listed = sum(bool(getattr(classes, kind)) for kind in (*_PRICE_MOVES, "swap_curves"))
    return (len(_DIRECTIONS) + 1) * (len(_TWISTS) + 1) - 1 + len(_DIRECTIONS) * (1 + listed)


def standard_shocks(classes: StandardSet, factors: Factors, has_options: bool) -> list[Shock]:
    """Give the shocks that have something to move. A twist changes the slope from 2 to 10 years, half at each end."""
    _require_classified(classes, factors)
    shocks = []
    if factors.curves:
        moves = [(f"_{name}", sign, 0) for name, sign in _DIRECTIONS.items()]
        moves += [(f"_{name}", 0, sign) for name, sign in _TWISTS.items()]
        moves += [(a + b, parallel, twist) for (a, parallel, _), (b, _, twist) in product(moves[:2], moves[2:])]
        for name, parallel, twist in moves:
            ends = parallel * _PARALLEL + twist * _TWIST * np.array([-0.5, 0.5])
            shifts = {curve.name: np.interp(curve.tenors, _TWIST_TENORS, ends) for curve in factors.curves}
            shocks.append(Shock(f"rates{name}", curves=shifts))
    for way, sign in _DIRECTIONS.items():
        if has_options:
            shocks.append(Shock(f"volatility_{way}", volatility=sign * _VOLATILITY))
        for kind, size in _PRICE_MOVES.items():
            if size and getattr(classes, kind):
                shocks.append(Shock(f"{kind}_{way}", prices=dict.fromkeys(getattr(classes, kind), sign * size)))
        if classes.swap_curves:
            shift = np.array([sign * _SWAP_SPREAD])
            shocks.append(Shock(f"swap_spreads_{way}", curves=dict.fromkeys(classes.swap_curves, shift)))
    if not shocks:
        raise InputError((), "The standard set has nothing to move: there is no curve, option or shocked price.")
    return sorted(shocks, key=lambda shock: shock.name)


def _require_classified(classes: StandardSet, factors: Factors) -> None:
    seen: dict[str, str] = {}
    for kind in (*_PRICE_MOVES, "swap_curves"):
        known = factors.curve_places if kind == "swap_curves" else factors.prices
        for place, name in enumerate(getattr(classes, kind)):
            if name not in known:
                raise InputError((kind, place), f"{quote(name)} is not in `market`. {choices(name, known)}")
            if kind != "swap_curves" and seen.setdefault(name, kind) != kind:
                raise InputError((kind, place), f"{quote(name)} is already among `{seen[name]}`.")
    for name in factors.prices:
        if name not in seen:
            raise InputError((), f"Say what the price {quote(name)} is: list it in one of {', '.join(_PRICE_MOVES)}.")
