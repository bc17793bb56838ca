"""How obligors' asset returns move together. Three ways to state it become one factor model."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array
from scipy.special import gammainccinv, gammaincinv, ndtr

from riskmath.arrays import Flags, Floats, Integers, Labels, blocks, first, given, or_else
from riskmath.correlation import Correlation, checked_correlation, symmetric_root, uniform_correlation
from riskmath.credit.book.obligors import Obligors
from riskmath.errors import InputError, choices, quote, require_one_each, within
from riskmath.normal import normal_density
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
    """Asset returns are loadings @ (means + root @ z) + specific x noise, z and the noise being independent normals."""

    root: Floats
    """[factors, shocks]"""
    means: Floats
    """Of the factors: 0 unless they are stressed."""
    loadings: Any
    """Sparse [obligors, factors]"""
    specific: Floats
    factor_shares: Any = None
    """Sparse [obligors, factors]: each factor's share of an obligor's systematic variance, if factors have names."""
    warnings: Notices = ()

    @cached_property
    def asset_means(self) -> Floats:
        return np.asarray(self.loadings @ self.means)

    def asset_deviations(self) -> Floats:
        """These are 1 unless factors are stressed. None is quite 0, so that each can divide."""
        runs = blocks(len(self.specific), self.root.shape[1])
        systematic = np.concatenate([np.square(self.loadings[run] @ self.root).sum(axis=1) for run in runs])
        return np.asarray(np.maximum(np.sqrt(systematic + np.square(self.specific)), 1e-12))


def chi_scales(scores: Floats, freedom: float) -> Floats:
    """Give sqrt(chi-squared / freedom) at the quantiles of normal scores. A normal over that is a Student t."""
    tails = ndtr(-np.abs(scores))
    halves = np.where(scores < 0, gammaincinv(freedom / 2, tails), gammainccinv(freedom / 2, tails))
    return np.asarray(np.sqrt(2 * halves / freedom))


def mixing_nodes(freedom: float | None) -> tuple[Floats, Floats]:
    """Give the scales and the weights with which the t copula is an average of Gaussian ones."""
    if freedom is None:
        return np.ones(1), np.ones(1)
    scores = np.linspace(-8.5, 8.5, 341)
    return chi_scales(scores, freedom), normal_density(scores) / normal_density(scores).sum()


def dependence_of(stated: StatedCorrelation, fields: FactorFields, obligors: Obligors, repair: bool) -> Dependence:
    if isinstance(stated, FactorCorrelation):
        return _from_factors(stated, fields, obligors, repair)
    columns: dict[str, Floats | Labels] = {
        "factor": fields.factor,
        "factor_weights": fields.factor_weights,
        "r_squared": fields.r_squared,
    }
    for name, column in columns.items():
        if (row := first(given(column))) is not None:
            raise InputError(("exposures", row, name), "This field is used only when `correlation.type` is `factor`.")
    count = len(obligors)
    if isinstance(stated, MatrixCorrelation):
        places = {name: place for place, name in enumerate(stated.obligors)}
        if absent := [name for name in obligors.names if name not in places]:
            raise InputError(("correlation", "obligors"), f"The obligor {quote(absent[0])} is missing.")
        full = _checked(stated.matrix, len(places), repair)
        rows = [places[name] for name in obligors.names]
        return _from_matrix(full.matrix[np.ix_(rows, rows)], full.warnings)
    if stated.value < 0:
        with within("correlation", "value"):
            return _from_matrix(uniform_correlation(stated.value, count).matrix, ())
    loadings = csr_array(np.full((count, 1), np.sqrt(stated.value)))
    return Dependence(np.ones((1, 1)), np.zeros(1), loadings, np.full(count, np.sqrt(1 - stated.value)))


def _from_matrix(matrix: Floats, warnings: Notices) -> Dependence:
    """Give each obligor a factor, and as much specific noise as the matrix has room for: its smallest eigenvalue.

    Contributions are averaged over that noise, so the more of it there is, the steadier they are.
    """
    count, (eigenvalues, vectors) = len(matrix), np.linalg.eigh(matrix)
    specific = float(np.clip(eigenvalues[0] - 1e-9, 0, 0.99))
    return Dependence(
        root=symmetric_root(eigenvalues - specific, vectors),
        means=np.zeros(count),
        loadings=np.sqrt(1 - specific) * eye_array(count, format="csr"),
        specific=np.full(count, np.sqrt(specific)),
        warnings=warnings,
    )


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
    shares = diags_array(1 / variance) @ parts
    return Dependence(factors.root, np.zeros(size), loadings, np.sqrt(1 - r_squared), shares, factors.warnings)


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
