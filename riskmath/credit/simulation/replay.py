"""The compiled loops that draw scenarios again, to split the tail among the exposures.

The factors and the rest of the book stay as they were drawn. The obligor at hand is then put in each of its states in
turn, with that state's probability given the factors, so that its own draw adds no noise to its contribution.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32

from riskmath.arrays import Floats, Integers
from riskmath.compiled import aligned_zeros, kernel, summing_kernel
from riskmath.credit.simulation.kernels import (
    add_jump,
    add_jumps,
    add_multiple,
    draw_assets,
    draw_factors,
    fill_shortfalls,
)
from riskmath.credit.simulation.layout import LANES, AssetModel, Block, DefaultTerms, Draws
from riskmath.random import Singles, fill_normals, normal_probability


class Regions(NamedTuple):
    """The tail, and the window around the VaR, by a loss's distance above the VaR."""

    tie: float
    """Losses this close count as equal. Distances are compared in this unit, which keeps them in single precision."""
    tie_share: float
    """How much of a loss equal to the VaR lies in the tail."""
    window: float


class Sums(NamedTuple):
    """Probabilities and amounts, in the tail in the first row and in the window in the second."""

    total: Floats
    """[2, obligors]: over all of an obligor's states."""
    below: Floats
    """[2, steps]: over the states below each step."""
    shortfalls: Floats
    """[2, default terms]: the mean shortfall of each drawn recovery."""


class Walk(NamedTuple):
    """Scratch space for going through an obligor's states, from the worst up."""

    distance: Floats
    """The book's loss less the VaR, with the obligor in the state at hand."""
    systematic: Singles
    reached: Singles
    """The probability of the state at hand or a worse one."""
    passed: Singles
    """The probability of a worse one."""
    tail: Singles
    window: Singles


def new_walk() -> Walk:
    return Walk(aligned_zeros((LANES,), np.float64), *aligned_zeros((5, LANES), np.float32))


@kernel
def replay(
    model: AssetModel,
    terms: DefaultTerms,
    draws: Draws,
    block: Block,
    walk: Walk,
    obligors: Integers,
    distances: Floats,
    weights: Singles,
    regions: Regions,
    sums: Sums,
) -> None:
    """Add to `sums`. Each lane has a weight, and the distance of its loss above the VaR."""
    for start in range(0, len(draws.along), LANES):
        draw_factors(model, draws, block, start)
        weight = weights[start : start + LANES]
        for obligor in obligors:
            first, last = model.step_starts[obligor], model.step_starts[obligor + 1]
            _start_from_worst(model, terms, block, walk, obligor, distances[start : start + LANES])
            for step in range(last - 1, first - 1, -1):
                _reach(walk, block.scale, model.thresholds[step], model.specific[obligor], len(model.mixing) > 0)
                _add_state(walk, weight, regions)
                sums.below[0, step] += _sum(walk.tail)
                sums.below[1, step] += _sum(walk.window)
                for term in range(terms.starts[step], terms.starts[step + 1]):
                    if terms.starts[last] - terms.starts[first] > 1:  # A single recovery is still at hand.
                        _draw_all_shortfalls(terms, block, term)
                    sums.shortfalls[0, term] += _dot(walk.tail, block.shortfalls)
                    sums.shortfalls[1, term] += _dot(walk.window, block.shortfalls)
                    _add_shortfalls(walk.distance, block, float32(np.inf), -1.0)
                _add_constant(walk.distance, -model.jumps[step])
            for lane in range(LANES):
                walk.reached[lane] = 1
            _add_state(walk, weight, regions)
            sums.total[0, obligor] += _sum(walk.tail)
            sums.total[1, obligor] += _sum(walk.window)


@kernel
def _start_from_worst(
    model: AssetModel, terms: DefaultTerms, block: Block, walk: Walk, obligor: int, distances: Floats
) -> None:
    """Take the obligor's drawn loss out of each scenario, and put its loss below all its thresholds in."""
    first, last, distance = model.step_starts[obligor], model.step_starts[obligor + 1], walk.distance
    draw_assets(model, block, obligor)
    for lane in range(LANES):
        distance[lane] = 0.0
    for lane in range(LANES):
        walk.systematic[lane] = walk.passed[lane] = walk.tail[lane] = walk.window[lane] = 0
    for entry in range(model.loading_starts[obligor], model.loading_starts[obligor + 1]):
        add_multiple(walk.systematic, model.loadings[entry], block.factors[model.loading_factors[entry]])
    if last - first == 1:
        add_jump(distance, block.assets, model.thresholds[first], model.jumps[first])
    else:
        add_jumps(distance, model, block, first, last)
    worst = 0.0
    for step in range(first, last):
        worst += model.jumps[step]
    for lane in range(LANES):
        distance[lane] = distances[lane] + (worst - distance[lane])
    for step in range(first, last):
        for term in range(terms.starts[step], terms.starts[step + 1]):
            _draw_all_shortfalls(terms, block, term)
            _add_shortfalls(distance, block, float32(np.inf), 1.0)
            _add_shortfalls(distance, block, model.thresholds[step], -1.0)


@kernel
def _reach(walk: Walk, scale: Singles, threshold: float32, specific: float32, is_scaled: bool) -> None:
    reached, systematic, sharpness = walk.reached, walk.systematic, float32(1) / max(specific, float32(1e-12))
    for lane in range(len(reached)):
        level = threshold / scale[lane] if is_scaled else threshold
        reached[lane] = normal_probability((level - systematic[lane]) * sharpness)


@kernel
def _add_state(walk: Walk, weights: Singles, regions: Regions) -> None:
    distance, reached, passed, tail, window = walk.distance, walk.reached, walk.passed, walk.tail, walk.window
    per_tie, tie_share, reach = 1 / regions.tie, float32(regions.tie_share), float32(1 + regions.window / regions.tie)
    for lane in range(len(weights)):
        mass, ties = weights[lane] * (reached[lane] - passed[lane]), float32(distance[lane] * per_tie)
        passed[lane] = reached[lane]
        share = float32(1) if ties > float32(1) else tie_share
        tail[lane] += mass * share if ties >= float32(-1) else float32(0)
        window[lane] += mass if abs(ties) <= reach else float32(0)


@kernel
def _draw_all_shortfalls(terms: DefaultTerms, block: Block, term: int) -> None:
    fill_normals(block.scores, block.keys[0], block.keys[1], terms.streams[term], block.bits)
    fill_shortfalls(terms, block, term, len(block.scores))


@kernel
def _add_shortfalls(total: Floats, block: Block, threshold: float32, sign: float) -> None:
    assets, shortfalls = block.assets, block.shortfalls
    for lane in range(len(total)):
        shortfall = sign * shortfalls[lane]
        total[lane] += shortfall if assets[lane] < threshold else 0.0


@kernel
def _add_constant(total: Floats, constant: float) -> None:
    for lane in range(len(total)):
        total[lane] += constant


@summing_kernel
def _sum(values: Singles) -> float32:
    total = float32(0)
    for lane in range(len(values)):
        total += values[lane]
    return total


@summing_kernel
def _dot(weights: Singles, values: Floats) -> float:
    total = 0.0
    for lane in range(len(values)):
        total += weights[lane] * values[lane]
    return total
