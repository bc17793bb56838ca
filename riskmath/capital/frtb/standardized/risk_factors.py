"""Sensitivities placed on the rule's risk factors, each with its weight and its bucket's correlations."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers, or_else
from riskmath.capital.frtb.rules.basel import BEST_GRADES, FIVE_TENORS, REPO_SHARE
from riskmath.capital.frtb.rules.terms import MEASURES, RATING_GRADES, BucketTable, RateRules, Rules
from riskmath.capital.frtb.standardized.buckets import Bucketing, fx_buckets, listed_buckets, rate_buckets
from riskmath.capital.frtb.standardized.correlations import (
    Correlations,
    product_correlations,
    rate_delta_correlations,
    rate_vega_correlations,
    vega_correlations,
)
from riskmath.capital.frtb.standardized.keys import encode, partition
from riskmath.capital.frtb.standardized.sensitivities import RATE_KINDS, SensitivityRows, by_risk_class
from riskmath.errors import quote


@dataclass(frozen=True)
class Split:
    """Rows cut into pieces, each on one vertex. A row between two vertices makes two."""

    row: Integers
    share: Floats
    vertex: Integers
    tenors: Floats
    """Each vertex's tenor, or NaN."""
    underlying_tenors: Floats


@dataclass(frozen=True)
class Placement:
    """The pieces of one risk class and measure. Those with one bucket, name, basis and vertex are one risk factor."""

    risk_class: str
    measure: str
    source: SensitivityRows
    """The rows of the whole class."""
    bucketing: Bucketing
    split: Split
    row: Integers
    """Each piece's place in `source`."""
    name: Integers
    basis: Integers
    weight: Floats
    correlations: tuple[Correlations | None, ...] = ()
    """Each bucket's, for delta and vega. Buckets with equal parameters share one object."""

    @property
    def bucket(self) -> Integers:
        return self.bucketing.bucket[self.row]

    @property
    def amounts(self) -> Floats:
        """Give the pieces' sensitivities as one row, or for curvature as two: up and down."""
        sides = (self.source.up, self.source.down) if self.measure == "curvature" else (self.source.amount,)
        return np.array([side[self.row] * self.split.share for side in sides])


def place_on_risk_factors(rows: SensitivityRows, rules: Rules, reporting_currency: str) -> Iterator[Placement]:
    for risk_class, source, measures in by_risk_class(rows):
        if risk_class == "interest_rate":
            bucketing = rate_buckets(source, rules.rates, reporting_currency)
        elif risk_class == "fx":
            bucketing = fx_buckets(source, rules.fx, reporting_currency)
        else:
            bucketing = listed_buckets(source, risk_class, rules.tables[risk_class])
        for place in np.flatnonzero(np.bincount(measures)).tolist():
            measure, chosen = MEASURES[place], np.flatnonzero(measures == place)
            if measure == "curvature":
                yield _curvature(risk_class, source, bucketing, chosen)
            elif measure == "vega":
                yield _vega(risk_class, source, bucketing, chosen, rules.rates)
            elif risk_class == "interest_rate":
                yield _rate_delta(source, bucketing, chosen, rules.rates)
            elif risk_class == "fx":
                yield _fx_delta(source, bucketing, chosen)
            else:
                yield _listed_delta(risk_class, source, bucketing, chosen, rules.tables[risk_class])


def split_by_tenor(tenor: Floats, vertices: tuple[float, ...]) -> Split:
    """Share each tenor linearly between its two vertices (MAR21.8). One beyond an end goes to that end."""
    grid = np.array(vertices)
    inside = np.clip(tenor, grid[0], grid[-1])
    lower = np.searchsorted(grid, inside, side="right") - 1
    between = np.flatnonzero(inside > grid[lower])
    below = lower[between]
    upper_share = (inside[between] - grid[below]) / (grid[below + 1] - grid[below])
    share = np.concatenate([np.ones(len(tenor)), upper_share])
    share[between] -= upper_share
    row, vertex = np.concatenate([np.arange(len(tenor)), between]), np.concatenate([lower, below + 1])
    return Split(row, share, vertex, grid, np.full(len(grid), np.nan))


def _whole(count: int) -> Split:
    """Leave rows that have no tenor in one piece."""
    none = np.array([np.nan])
    return Split(np.arange(count), np.ones(count), np.zeros(count, np.int64), none, none)


def _split_with_flat_kinds(tenor: Floats, kind: Integers, vertices: tuple[float, ...]) -> Split:
    """Split interest rates by tenor. Inflation and basis, which are kinds 1 and 2, follow as two vertices more."""
    split = split_by_tenor(or_else(tenor, vertices[0]), vertices)
    vertex = np.where(kind[split.row] == 0, split.vertex, len(vertices) - 1 + kind[split.row])
    tenors = np.array([*vertices, np.nan, np.nan])
    return Split(split.row, split.share, vertex, tenors, np.full(len(tenors), np.nan))


def _split_on_both_axes(expiries: Split, underlying_tenor: Floats, kind: Integers) -> Split:
    inner = _split_with_flat_kinds(underlying_tenor[expiries.row], kind[expiries.row], FIVE_TENORS)
    return Split(
        row=expiries.row[inner.row],
        share=expiries.share[inner.row] * inner.share,
        vertex=expiries.vertex[inner.row] * len(inner.tenors) + inner.vertex,
        tenors=np.repeat(expiries.tenors, len(inner.tenors)),
        underlying_tenors=np.tile(inner.tenors, len(expiries.tenors)),
    )


def _rate_delta(source: SensitivityRows, bucketing: Bucketing, chosen: Integers, rules: RateRules) -> Placement:
    kind = encode(source.kind[chosen]).map(RATE_KINDS.index, np.int64)
    split = _split_with_flat_kinds(source.tenor[chosen], kind, rules.tenors)
    row, curve = chosen[split.row], encode(source.curve[chosen]).codes[split.row]
    by_vertex = np.array([*rules.weights, rules.flat_weight, rules.flat_weight])
    weight = by_vertex[split.vertex] * _delta_weights(bucketing)[row]
    correlations = (rate_delta_correlations(rules),) * len(bucketing.buckets)
    basis = np.zeros_like(row)
    return Placement("interest_rate", "delta", source, bucketing, split, row, curve, basis, weight, correlations)


def _fx_delta(source: SensitivityRows, bucketing: Bucketing, chosen: Integers) -> Placement:
    correlations = (product_correlations(1, names=1, tenors=1, basis=1),) * len(bucketing.buckets)
    alike, weight = np.zeros_like(chosen), _delta_weights(bucketing)[chosen]
    return Placement("fx", "delta", source, bucketing, _whole(len(chosen)), chosen, alike, alike, weight, correlations)


def _listed_delta(
    risk_class: str, source: SensitivityRows, bucketing: Bucketing, chosen: Integers, table: BucketTable
) -> Placement:
    split = split_by_tenor(source.tenor[chosen], table.tenors) if table.tenors else _whole(len(chosen))
    basis = encode((source.location if risk_class == "commodity" else source.kind)[chosen])
    weight = _delta_weights(bucketing)[chosen]
    if risk_class == "equity":
        weight[basis.among("repo")] *= REPO_SHARE
    if risk_class == "credit_spread":
        _weigh_covered_bonds(weight, source, bucketing, chosen)
    parameters = [(bucket.name_correlation, bucket.tenor_correlation or 1.0) for bucket in table.buckets]
    shared = {
        (names, tenors): product_correlations(len(split.tenors), names, tenors, table.basis_correlation)
        for names, tenors in set(parameters)
        if names is not None
    }
    correlations = tuple(None if names is None else shared[names, tenors] for names, tenors in parameters)
    row = chosen[split.row]
    name, bases, weight = bucketing.name[row], basis.codes[split.row], weight[split.row]
    return Placement(risk_class, "delta", source, bucketing, split, row, name, bases, weight, correlations)


def _weigh_covered_bonds(weight: Floats, source: SensitivityRows, bucketing: Bucketing, chosen: Integers) -> None:
    """Lower `weight` for the best rated. A risk factor has one weight, so an issuer's rows must agree on it."""
    best_rated = encode(source.rating[chosen]).map(lambda rating: RATING_GRADES.get(rating) in BEST_GRADES, bool)
    if best_rated.any():
        lower = np.array([bucket.best_rated_weight or bucket.weight for bucket in bucketing.buckets])
        weight[best_rated] = lower[bucketing.bucket[chosen[best_rated]]]
        leader, rows = partition(bucketing.name[chosen]).leaders(), source.take(chosen)
        rows.refuse(
            weight != weight[leader],
            "rating",
            lambda at: (
                f"This weights {quote(rows.name[at])} at {weight[at]:.1%}, but entry {rows.rows[leader[at]]} weights "
                f"it at {weight[leader[at]]:.1%}. Give its rows one rating, or its programmes a name each."
            ),
        )


def _vega(
    risk_class: str, source: SensitivityRows, bucketing: Bucketing, chosen: Integers, rates: RateRules
) -> Placement:
    split = split_by_tenor(source.tenor[chosen], FIVE_TENORS)
    if risk_class == "interest_rate":
        kind = encode(source.kind[chosen]).map(RATE_KINDS.index, np.int64)
        split = _split_on_both_axes(split, source.underlying_tenor[chosen], kind)
        correlations: tuple[Correlations | None, ...] = (rate_vega_correlations(rates),) * len(bucketing.buckets)
    else:
        parameters = [bucket.name_correlation for bucket in bucketing.buckets]
        shared = {names: None if names is None else vega_correlations(names) for names in set(parameters)}
        correlations = tuple(shared[names] for names in parameters)
    row = chosen[split.row]
    weight = np.array([bucket.vega_weight for bucket in bucketing.buckets])[bucketing.bucket[row]]
    name, basis = bucketing.name[row], np.zeros_like(row)
    return Placement(risk_class, "vega", source, bucketing, split, row, name, basis, weight, correlations)


def _curvature(risk_class: str, source: SensitivityRows, bucketing: Bucketing, chosen: Integers) -> Placement:
    """The shock in a curvature figure is already the risk weight, so it is not weighted again."""
    name, basis, weight = bucketing.name[chosen], np.zeros_like(chosen), np.ones(len(chosen))
    return Placement(risk_class, "curvature", source, bucketing, _whole(len(chosen)), chosen, name, basis, weight)


def _delta_weights(bucketing: Bucketing) -> Floats:
    """Give the weight of each row's bucket."""
    return np.array([bucket.weight for bucket in bucketing.buckets])[bucketing.bucket]
