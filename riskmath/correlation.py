"""Correlation matrices: checked, repaired on request, and factored."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, first
from riskmath.errors import InputError
from riskmath.notices import Code, Notice, Notices

MOST_REPAIR_STEPS = 200
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Correlation:
    matrix: Floats
    root: Floats
    """Square, with root @ root.T = matrix: it turns independent normals into correlated ones."""
    warnings: Notices = ()


def checked_correlation(matrix: Floats, size: int, repair: bool) -> Correlation:
    """Accept a correlation matrix of `size` variables, singular or not, or refuse it by its cell."""
    _require_form(matrix, size)
    matrix = (matrix + matrix.T) / 2
    eigenvalues, vectors = np.linalg.eigh(matrix)
    if eigenvalues[0] >= -_ROUNDING * size:
        return Correlation(matrix, symmetric_root(eigenvalues, vectors))
    fault = f"The matrix is not positive semi-definite: its smallest eigenvalue is {eigenvalues[0]:.6g}."
    if not repair:
        raise InputError((), f'{fault} Correct it, or send "repair_correlation": true for the nearest valid one.')
    root = _nearest_root(matrix)
    nearest = root @ root.T
    change = f"The nearest valid one is used; no entry moved by more than {np.abs(nearest - matrix).max():.6g}."
    return Correlation(nearest, root, (Notice(Code.CORRELATION_REPAIRED, f"{fault} {change}"),))


def uniform_correlation(value: float, size: int) -> Correlation:
    """Build the matrix in which every pair has the same correlation."""
    if size > 1 and value < -1 / (size - 1):
        detail = f"Found {value:g}. No {size} variables can all have a correlation below {-1 / (size - 1):.6g}."
        raise InputError((), detail)
    return checked_correlation(np.where(np.eye(size, dtype=bool), 1.0, value), size, repair=False)


def _require_form(matrix: Floats, size: int) -> None:
    if matrix.shape != (size, size):
        raise InputError((), f"Found {matrix.shape[0]} rows of {matrix.shape[1]}. The names call for {size} of {size}.")
    if (row := first(np.abs(np.diag(matrix) - 1) > _ROUNDING)) is not None:
        raise InputError((row, row), f"Found {matrix[row, row]:g}. The diagonal of a correlation matrix is 1.")
    if (cell := first(np.abs(matrix) > 1 + _ROUNDING)) is not None:
        raise InputError(divmod(cell, size), f"Found {matrix.flat[cell]:g}. A correlation lies between -1 and 1.")
    if (cell := first(np.abs(matrix - matrix.T) > _ROUNDING)) is not None:
        row, column = divmod(cell, size)
        mirror = f"row {column}, column {row} holds {matrix[column, row]:.12g}"
        raise InputError((row, column), f"Found {matrix[row, column]:.12g}, but {mirror}. It must be symmetric.")


def symmetric_root(eigenvalues: Floats, vectors: Floats) -> Floats:
    """Give the symmetric root, which is unique. Eigenvectors' signs, and so the draws, could differ by processor."""
    kept = eigenvalues > 1e-13 * eigenvalues[-1]
    root = (vectors[:, kept] * np.sqrt(eigenvalues[kept])) @ vectors[:, kept].T
    return np.asarray(root / np.linalg.norm(root, axis=1, keepdims=True))


def _nearest_root(matrix: Floats) -> Floats:
    """Factor the nearest correlation matrix in the Frobenius norm, by Higham's (2002) alternating projections."""
    correction = np.zeros_like(matrix)
    for _ in range(MOST_REPAIR_STEPS):
        corrected = matrix - correction
        eigenvalues, vectors = np.linalg.eigh(corrected)
        matrix = (vectors * np.maximum(eigenvalues, 0)) @ vectors.T
        correction = matrix - corrected
        if np.abs(np.diag(matrix) - 1).max() < _ROUNDING:
            break
        np.fill_diagonal(matrix, 1.0)
    return symmetric_root(eigenvalues, vectors)
