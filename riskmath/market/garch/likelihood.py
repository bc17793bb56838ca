"""The compiled search for the GARCH parameters of greatest Gaussian likelihood.

A point of the search is (omega, rise, fall, beta, slack), and the variance follows

    s[t+1] = omega + rise x[t] + fall y[t] + beta s[t].

With leverage, x is twice the squared change after a rise and y after a fall. Without, x is the squared change and y
is 0. Either way the persistence is rise + fall + beta, and `slack` is what that leaves of 1. So every constraint is
a lower bound on one coordinate, and the last four add up to 1.
"""

import math
from typing import NamedTuple

import numpy as np

from riskmath.arrays import Flags, Floats
from riskmath.compiled import kernel

OMEGA, RISE, FALL, BETA, SLACK = range(5)
SIZE = 5
LOWEST = (1e-8, 0.0, 0.0, 0.0, 0.0)
"""Omega stays above zero, so that the variance does."""

_MOST_STEPS = 200
_LEAST_GAIN = 1e-10
"""In twice the log-likelihood, where a standard error of the parameters is worth 1."""

Derivatives = tuple[float, float, float, float]
"""By omega, rise, fall and beta. The slack moves nothing."""


class ScaledChanges(NamedTuple):
    """One factor's changes, in units of their root mean square."""

    squares: Floats
    rises: Floats
    falls: Floats
    first_variance: float
    has_leverage: bool


class Scratch(NamedTuple):
    trial: Floats
    slopes: Floats
    """[SIZE, SIZE + 1]: the second derivatives at the search's point, and in the last column the first."""
    trial_slopes: Floats
    system: Floats
    pinned: Flags


def new_scratch() -> Scratch:
    shape = (SIZE, SIZE + 1)
    return Scratch(np.zeros(SIZE), np.zeros(shape), np.zeros(shape), np.zeros(shape), np.zeros(SIZE, bool))


@kernel
def descend(sample: ScaledChanges, point: Floats, scratch: Scratch) -> float:
    """Move `point` to a minimum of the deviance and give that, by Newton's method with Marquardt's damping."""
    slopes, trial_slopes = scratch.slopes, scratch.trial_slopes
    best, damping = deviance(sample, point, slopes), 0.3
    for _ in range(_MOST_STEPS):
        gain = -1.0
        if _propose(point, slopes, damping, sample.has_leverage, scratch):
            gain = best - deviance(sample, scratch.trial, trial_slopes)
        if gain > 0:
            for place in range(SIZE):
                point[place] = scratch.trial[place]
            best, slopes, trial_slopes = best - gain, trial_slopes, slopes
        if abs(gain) < _LEAST_GAIN:
            break
        damping *= 0.1 if gain > 0 else 10.0
    return best


@kernel
def deviance(sample: ScaledChanges, point: Floats, slopes: Floats) -> float:
    """Give the sum of ln s + r^2 / s, which is -2 times the log-likelihood less a constant, and fill in its `slopes`.

    The derivatives of s follow recursions of their own. s is linear in all but beta, so only the second derivatives
    by beta and another are not zero.
    """
    omega, on_rise, on_fall, beta = point[OMEGA], point[RISE], point[FALL], point[BETA]
    variance, product, total = sample.first_variance, 1.0, 0.0
    first = second = gradient = by_omega = by_rise = by_fall = by_beta = (0.0, 0.0, 0.0, 0.0)
    for day in range(len(sample.squares)):
        inverse = 1 / variance
        ratio = sample.squares[day] * inverse
        # A logarithm a day would cost as much as all the rest.
        total, product = total + ratio, product * variance
        if not 1e-200 < product < 1e200:
            total, product = total + math.log(product), 1.0
        slope, curvature = (1 - ratio) * inverse, (2 * ratio - 1) * inverse * inverse
        gradient = _plus(gradient, slope, first)
        by_omega = _plus(by_omega, curvature * first[OMEGA], first)
        by_rise = _plus(by_rise, curvature * first[RISE], first)
        by_fall = _plus(by_fall, curvature * first[FALL], first)
        by_beta = _plus(_plus(by_beta, curvature * first[BETA], first), slope, second)
        rise, fall = sample.rises[day], sample.falls[day]
        second = _plus((first[OMEGA], first[RISE], first[FALL], 2 * first[BETA]), beta, second)
        first = _plus((1.0, rise, fall, variance), beta, first)
        variance = omega + on_rise * rise + on_fall * fall + beta * variance
    rows = (by_omega, by_rise, by_fall, by_beta)
    for row in range(SLACK):
        slopes[row, SIZE] = gradient[row]
        for column in range(row + 1):
            slopes[row, column] = slopes[column, row] = rows[row][column]
    return total + math.log(product)


@kernel
def _plus(base: Derivatives, multiple: float, more: Derivatives) -> Derivatives:
    """Tuples stay in the processor's registers, where arrays would go through memory."""
    return (
        base[0] + multiple * more[0],
        base[1] + multiple * more[1],
        base[2] + multiple * more[2],
        base[3] + multiple * more[3],
    )


@kernel
def _propose(point: Floats, slopes: Floats, damping: float, has_leverage: bool, scratch: Scratch) -> bool:
    """Put a damped Newton step within the bounds into `scratch.trial`, unless more damping is needed for one.

    The largest of the four shares, being far from its bound, takes up the others' steps. A coordinate that a step
    would take past its bound is pinned there, and the step is found again for the rest.
    """
    system, pinned, trial = scratch.system, scratch.pinned, scratch.trial
    largest = RISE
    for place in range(FALL, SIZE):
        largest = place if point[place] > point[largest] else largest
    for place in range(SIZE):
        presses_bound = point[place] == LOWEST[place] and _along(slopes, place, largest, SIZE) > 0
        pinned[place] = place == largest or presses_bound or (place == FALL and not has_leverage)
        trial[place] = point[place]
    is_outside = True
    while is_outside:
        for row in range(SIZE):
            for column in range(SIZE + 1):
                system[row, column] = 0.0 if pinned[row] else _along(slopes, row, largest, column)
            for column in range(RISE, SIZE):
                system[row, column] -= 0.0 if pinned[row] else _along(slopes, row, largest, largest)
            system[row, row] += 1.0 if pinned[row] else damping * (abs(system[row, row]) + 1)
            system[row, SIZE] += point[row] - trial[row] if pinned[row] else 0.0
        if not _solve(system):
            return False
        is_outside = False
        for place in range(SIZE):
            if not pinned[place]:
                trial[place] = max(point[place] - system[place, SIZE], LOWEST[place])
                pinned[place] = trial[place] == LOWEST[place]
                is_outside |= pinned[place]
    trial[largest] = 0.0
    trial[largest] = 1 - (trial[RISE] + trial[FALL] + trial[BETA] + trial[SLACK])
    return bool(trial[largest] >= 0)


@kernel
def _along(slopes: Floats, place: int, largest: int, column: int) -> float:
    """Give a column's slope as one coordinate rises, and the `largest` share falls to make room for it."""
    return float(slopes[place, column] - (0.0 if place == OMEGA else slopes[largest, column]))


@kernel
def _solve(system: Floats) -> bool:
    """Leave the solution in the last column, by Gauss and Jordan. Fail unless the matrix is positive definite."""
    for pivot in range(SIZE):
        diagonal = system[pivot, pivot]
        if not diagonal > 0:
            return False
        for column in range(SIZE + 1):
            system[pivot, column] /= diagonal
        for row in range(SIZE):
            multiple = 0.0 if row == pivot else system[row, pivot]
            for column in range(SIZE + 1):
                system[row, column] -= multiple * system[pivot, column]
    return True
