"""Deltas and gammas by the factors' changes, as central differences of each position's one valuation."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers, blocks
from riskmath.errors import within
from riskmath.market.data.factors import Covariance, Move
from riskmath.market.models.choices import Parametric
from riskmath.market.portfolio import Portfolio
from riskmath.market.positions.pricing import Pricing
from riskmath.market.positions.revaluation import Part, market_fields, prepare, used_columns

# Each balances truncation against rounding: deltas come out to about 1e-9, and gammas to about 1e-7.
_DELTA_STEP = 2.0**-20
_GAMMA_STEP = 2.0**-13


@dataclass(frozen=True)
class Expansion:
    """A portfolio about one day's levels. `parts` are its positions as `pricing` values them, mapped or not."""

    portfolio: Portfolio
    parts: tuple[Part, ...]
    pricing: Pricing
    levels: Floats
    covariance: Covariance
    model: Parametric


@dataclass(frozen=True)
class Greeks:
    """Of positions that depend on the same few factors, `columns`."""

    rows: Integers
    columns: Integers
    delta: Floats
    """[columns, positions]"""
    gamma: Floats
    """[columns, columns, positions]"""


def deltas(part: Part, levels: Floats, columns: Integers) -> Floats:
    """Give [columns, positions]."""
    up, down = (_bumped(part, levels, columns, columns, step, 0) for step in (_DELTA_STEP, -_DELTA_STEP))
    return (up - down) / (2 * _DELTA_STEP)


def greeks(parts: Iterable[Part], pricing: Pricing, levels: Floats) -> Iterator[Greeks]:
    """Group positions by the market data that they name, so that gammas are taken only where they can be."""
    for positions in (part.positions for part in parts):
        groups = defaultdict(list)
        for place, names in enumerate(
            zip(*(getattr(positions, name) for name in market_fields(positions)), strict=True)
        ):
            groups[names].append(place)
        for places in map(np.array, groups.values()):
            columns = used_columns(positions.take(places[:1]), pricing.factors)
            for run in blocks(len(places), len(columns) ** 2):
                part = prepare(positions.take(places[run]), pricing)
                yield Greeks(
                    part.positions.rows, columns, deltas(part, levels, columns), _gammas(part, pricing, levels, columns)
                )


def _gammas(part: Part, pricing: Pricing, levels: Floats, columns: Integers) -> Floats:
    with within("positions"):
        part.positions.require_smooth(pricing, levels, 8 * _GAMMA_STEP)
    first, second = np.triu_indices(len(columns))

    def differences(step: float) -> Floats:
        corners = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
        terms = (a * b * _bumped(part, levels, columns[first], columns[second], a * step, b * step) for a, b in corners)
        return np.asarray(sum(terms) / (2 * step) ** 2)

    near, far = differences(_GAMMA_STEP / 2), differences(_GAMMA_STEP)
    gamma = np.empty((len(columns), len(columns), len(part.positions)))
    gamma[first, second] = gamma[second, first] = (4 * near - far) / 3
    return gamma


def _bumped(part: Part, levels: Floats, first: Integers, second: Integers, by: float, second_by: float) -> Floats:
    """Give the P&L, [pairs, positions], of moving each pair of factors."""
    pnl = np.empty((len(first), len(part.positions)))
    for run in blocks(len(first), part.width):
        pairs = np.arange(run.stop - run.start)
        changes = np.zeros((len(pairs), len(levels)))
        changes[pairs, first[run]] += by
        changes[pairs, second[run]] += second_by
        pnl[run] = part.pnl(Move(levels, changes))
    return pnl
