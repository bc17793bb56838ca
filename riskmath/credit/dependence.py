"""How obligors' asset returns move together. Three ways to state it become one factor model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array
from scipy.special import gammainccinv, gammaincinv, ndtr

from riskmath.arrays import Flags, Floats, Integers, Labels, blocks, first, given, or_else
from riskmath.correlation import Correlation, checked_correlation, uniform_correlation
from riskmath.credit.obligors import Obligors
from riskmath.errors import InputError, choices, quote, require_one_each, within
from riskmath.notices import Notices


@dataclass(frozen=True)
class UniformCorrelation:
    value: float


@dataclass(frozen=True)
class MatrixCorrelation:
    obligors: tuple[str, ...]
    matrix: Floats


@dataclass(frozen=True)
class FactorCorrelation:
    factors: tuple[str, ...]
    matrix: Floats
    volatilities: Floats | None
    r_squared: float | None


StatedCorrelation = UniformCorrelation | MatrixCorrelation | FactorCorrelation


@dataclass(frozen=True)
class FactorFields:
    """What each exposure says of its obligor's factors, in the caller's order."""

    factor: Labels
    factor_weights: Labels
    r_squared: Floats


@dataclass(frozen=True)
class Dependence:
    """Asset returns are loadings @ root @ z + own x noise, all of z and the noise being independent normals."""

    root: Floats
    """[factors, shocks]"""
    loadings: Any
    """Sparse [obligors, factors]"""
    own: Floats
    factor_shares: Any = None
    """Sparse [obligors, factors]: each factor's share of an obligor's systematic variance, if factors have names."""
    warnings: Notices = ()

    def pair_correlation(self) -> float:
        systematic = self.loadings @ self.root
        return float(systematic[0] @ systematic[-1])


def chi_scales(scores: Floats, freedom: float) -> Floats:
    """Give sqrt(chi-squared / freedom) at the quantiles of normal scores. A normal over that is a Student t."""
    tails = ndtr(-np.abs(scores))
    halves = np.where(scores < 0, gammaincinv(freedom / 2, tails), gammainccinv(freedom / 2, tails))
    return np.asarray(np.sqrt(2 * halves / freedom))


def dependence_of(stated: StatedCorrelation, fields: FactorFields, obligors: Obligors, repair: bool) -> Dependence:
    if isinstance(stated, FactorCorrelation):
        return _from_factors(stated, fields, obligors, repair)
    for name, column in vars(fields).items():
        if (row := first(given(column))) is not None:
            raise InputError(("exposures", row, name), "This field is used only when `correlation.type` is `factor`.")
    count = len(obligors)
    if isinstance(stated, MatrixCorrelation):
        places = {name: place for place, name in enumerate(stated.obligors)}
        if absent := [name for name in obligors.names if name not in places]:
            raise InputError(("correlation", "obligors"), f"The obligor {quote(absent[0])} is missing.")
        full = _checked(stated.matrix, len(places), repair)
        root = full.root[[places[name] for name in obligors.names]]
        return Dependence(root, eye_array(count, format="csr"), np.zeros(count), warnings=full.warnings)
    if stated.value < 0:
        with within("correlation", "value"):
            return Dependence(
                uniform_correlation(stated.value, count).root, eye_array(count, format="csr"), np.zeros(count)
            )
    loadings = csr_array(np.full((count, 1), np.sqrt(stated.value)))
    return Dependence(np.ones((1, 1)), loadings, np.full(count, np.sqrt(1 - stated.value)))


def _checked(matrix: Floats, size: int, repair: bool) -> Correlation:
    with within("correlation", "matrix"):
        return checked_correlation(matrix, size, repair)


def _from_factors(stated: FactorCorrelation, fields: FactorFields, obligors: Obligors, repair: bool) -> Dependence:
    """The systematic part is the sum of weight x volatility x factor, scaled to a variance of `r_squared`."""
    size = len(stated.factors)
    factors = _checked(stated.matrix, size, repair)
    volatilities = np.ones(size) if stated.volatilities is None else stated.volatilities
    with within("correlation"):
        require_one_each(volatilities, "volatilities", stated.factors, "factors")
    r_squared = or_else(fields.r_squared, np.nan if stated.r_squared is None else stated.r_squared)
    if (row := first(~given(r_squared))) is not None:
        raise InputError(
            ("exposures", row, "r_squared"), "This field is required, as `correlation.r_squared` is not given."
        )
    obligors.require_same(r_squared != r_squared[obligors.lead], "r_squared")
    weights = _weights(fields, {name: place for place, name in enumerate(stated.factors)})
    differs = _rows_differ(weights, obligors.lead)
    obligors.require_same(differs & given(fields.factor), "factor")
    obligors.require_same(differs, "factor_weights")

    weights, r_squared = (
        weights[obligors.first_exposure] @ diags_array(volatilities),
        r_squared[obligors.first_exposure],
    )
    parts = weights.copy()
    for run in blocks(len(obligors), size):
        block = weights[run].tocoo()
        parts.data[weights.indptr[run.start] : weights.indptr[run.stop]] *= (block @ factors.matrix)[
            block.row, block.col
        ]
    variance = parts.sum(axis=1)
    if (flat := first(variance <= 1e-12 * weights.power(2).sum(axis=1))) is not None:
        path = ("exposures", int(obligors.first_exposure[flat]), "factor_weights")
        raise InputError(path, "These weights cancel out or are zero, which leaves no systematic part to scale.")
    loadings = csr_array(diags_array(np.sqrt(r_squared / variance)) @ weights)
    return Dependence(
        factors.root, loadings, np.sqrt(1 - r_squared), diags_array(1 / variance) @ parts, factors.warnings
    )


def _rows_differ(weights: Any, others: Integers) -> Flags:
    """Compare each row of a sparse matrix with another of its rows.

    Only rows of equal length are laid side by side, so that a long row is never copied for many short ones.
    """
    weights.eliminate_zeros()
    lengths = np.diff(weights.indptr)
    differs = lengths != lengths[others]
    rows = np.flatnonzero(~differs)
    differs[rows] = abs(weights[rows] - weights[others[rows]]).sum(axis=1) > 0
    return np.asarray(differs)


def _weights(fields: FactorFields, places: Mapping[str, int]) -> Any:
    """Give sparse [exposures, factors]."""
    rows, columns, values = [], [], []
    for row, (factor, several) in enumerate(zip(fields.factor.tolist(), fields.factor_weights.tolist(), strict=True)):
        if factor is None and several is None:
            raise InputError(
                ("exposures", row, "factor"), "With factor correlation, give `factor` or `factor_weights`."
            )
        for name, weight in [(factor, 1.0)] if several is None else several.items():
            if name not in places:
                field = ("factor",) if several is None else ("factor_weights", name)
                raise InputError(("exposures", row, *field), f"{quote(name)} is not a factor. {choices(name, places)}")
            rows.append(row)
            columns.append(places[name])
            values.append(weight)
    return csr_array(
        (np.array(values), (np.array(rows, int), np.array(columns, int))), (len(fields.factor), len(places))
    )
