"""The standard set of shocks, after the Derivatives Policy Group (1995)."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from riskmath.errors import InputError, choices, quote
from riskmath.market.data.factors import Factors, Use
from riskmath.market.stress.shocks import Shock

_DIRECTIONS = {"up": 1, "down": -1}
_TWISTS = {"steeper": 1, "flatter": -1}
_PARALLEL, _TWIST, _SWAP_SPREAD, _VOLATILITY = 0.01, 0.0025, 0.002, 0.2
_TWIST_TENORS = (2, 10)
_PRICE_MOVES = {"equities": 0.10, "major_currencies": 0.06, "other_currencies": 0.20, "unshocked": 0.0}


@dataclass(frozen=True)
class StandardSet:
    """What each price is, and which curves are swap curves: a name alone does not say."""

    equities: tuple[str, ...] = ()
    major_currencies: tuple[str, ...] = ()
    other_currencies: tuple[str, ...] = ()
    unshocked: tuple[str, ...] = ()
    swap_curves: tuple[str, ...] = ()

    def prices(self) -> dict[str, tuple[str, ...]]:
        return {
            "equities": self.equities,
            "major_currencies": self.major_currencies,
            "other_currencies": self.other_currencies,
            "unshocked": self.unshocked,
        }


def standard_shocks(classes: StandardSet, offered: Factors, held: Factors) -> list[Shock]:
    """Give the shocks that have something to move. A twist changes the slope from 2 to 10 years, half at each end."""
    _require_classified(classes, offered, held)
    shocks = []
    if curves := offered.curves():
        moves = [(f"_{name}", sign, 0) for name, sign in _DIRECTIONS.items()]
        moves += [(f"_{name}", 0, sign) for name, sign in _TWISTS.items()]
        moves += [(a + b, parallel, twist) for (a, parallel, _), (b, _, twist) in product(moves[:2], moves[2:])]
        for name, parallel, twist in moves:
            ends = parallel * _PARALLEL + twist * _TWIST * np.array([-0.5, 0.5])
            shifts = {curve.name: np.interp(curve.tenors, _TWIST_TENORS, ends) for curve in curves}
            shocks.append(Shock(f"rates{name}", curves=shifts))
    for way, sign in _DIRECTIONS.items():
        if held.starts(Use.VOLATILITY):
            shocks.append(Shock(f"volatility_{way}", volatility=sign * _VOLATILITY))
        for kind, names in classes.prices().items():
            if names and (size := _PRICE_MOVES[kind]):
                shocks.append(Shock(f"{kind}_{way}", prices=dict.fromkeys(names, sign * size)))
        if classes.swap_curves:
            shift = np.array([sign * _SWAP_SPREAD])
            shocks.append(Shock(f"swap_spreads_{way}", curves=dict.fromkeys(classes.swap_curves, shift)))
    if not shocks:
        raise InputError((), "The standard set has nothing to move: there is no curve, option or shocked price.")
    return sorted(shocks, key=lambda shock: shock.name)


def _require_classified(classes: StandardSet, offered: Factors, held: Factors) -> None:
    seen: dict[str, str] = {}
    for kind, names in (classes.prices() | {"swap_curves": classes.swap_curves}).items():
        known = offered.starts(Use.CURVE if kind == "swap_curves" else Use.PRICE)
        for place, name in enumerate(names):
            if name not in known:
                raise InputError((kind, place), f"{quote(name)} is not in `market`. {choices(name, known)}")
            if kind != "swap_curves" and seen.setdefault(name, kind) != kind:
                raise InputError((kind, place), f"{quote(name)} is already among `{seen[name]}`.")
    for name in held.starts(Use.PRICE):
        if name not in seen:
            raise InputError((), f"Say what the price {quote(name)} is: list it in one of {', '.join(_PRICE_MOVES)}.")
