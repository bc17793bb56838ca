"""Polynomials inside kernels, in the precision of their coefficients, which come highest power first."""

from typing import TypeVar

from numpy import float32

from riskmath.compiled import inlined_kernel

Real = TypeVar("Real", float, float32)


@inlined_kernel
def polynomial(coefficients: tuple[Real, ...], at: Real) -> Real:
    """Evaluate a polynomial of even degree as two halves, its even and its odd powers, which run side by side."""
    return horner(coefficients[0::2], at * at) + at * horner(coefficients[1::2], at * at)


@inlined_kernel
def horner(coefficients: tuple[Real, ...], at: Real) -> Real:
    value = coefficients[0]
    for coefficient in coefficients[1:]:
        value = value * at + coefficient
    return value
