"""What every rule table is written in: percentages, bands with inclusive edges, rating grades and calendar years."""

from collections.abc import Mapping, Sequence
from itertools import repeat

import numpy as np

from riskmath.arrays import Floats, Integers, Labels

MINIMUM_RATIO = 0.08
"""Capital per unit of risk-weighted assets. Its inverse is the 12.5 that turns a charge into such assets."""

_EDGE_ROUNDING = 1e-12

_NOTCHES_BY_GRADE = (
    "AAA AA+ AA AA-",
    "A+ A A-",
    "BBB+ BBB BBB-",
    "BB+ BB BB-",
    "B+ B B-",
    "CCC+ CCC CCC- CC C D",
    "unrated",
)
RATINGS: Mapping[str, int] = {
    rating: grade for grade, notches in enumerate(_NOTCHES_BY_GRADE) for rating in notches.split()
}
"""Each rating's column in a table by rating: AAA to AA, A, BBB, BB, B, below B, and unrated."""
UNRATED = RATINGS["unrated"]
GRADE_NAMES = ("AAA to AA-", "A+ to A-", "BBB+ to BBB-", "BB+ to BB-", "B+ to B-", "below B-", "unrated")


def percent(*values: float) -> tuple[float, ...]:
    return tuple(round(value / 100, 6) for value in values)


def slot(values: Floats, edges: Sequence[float] | Floats) -> Integers:
    """Give the index of each value's band. An upper edge is inclusive, also where rounding has just passed it."""
    return np.searchsorted(edges, values - _EDGE_ROUNDING)


def calendar_year(day: np.datetime64) -> int:
    return int(day.astype("datetime64[Y]").astype(int)) + 1970


def step_in_force(steps: Mapping[int, float], year: int) -> float | None:
    """Give the value of a schedule whose steps each start on 1 January of their year, or None before the first."""
    started = [first_year for first_year in steps if first_year <= year]
    return steps[max(started)] if started else None


def rating_columns(ratings: Labels) -> Integers:
    """Give each rating's column. No rating counts as unrated."""
    return np.fromiter(map(RATINGS.get, ratings.tolist(), repeat(UNRATED)), np.int64, len(ratings))
