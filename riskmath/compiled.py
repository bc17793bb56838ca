"""How kernels are compiled."""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import config, njit
from numpy.typing import DTypeLike, NDArray

Function = TypeVar("Function", bound=Callable[..., Any])

_CACHE_LINE = 64
_OPTIONS = {
    # Threads scale, and probes are answered while a kernel runs.
    "nogil": True,
    # Python's checks for division by zero stop loops from being vectorised.
    "error_model": "numpy",
    # Counting references to every array passed between kernels took as long as the arithmetic.
    # Without it a kernel cannot allocate, so its caller brings the scratch space.
    "_nrt": False,
    "no_cfunc_wrapper": True,
    # Only in a folder that the caller has chosen. Numba's own choice, the install folder, may be read-only.
    "cache": bool(config.CACHE_DIR),
}


def kernel(function: Function) -> Function:
    """Compile on first use."""
    return cast(Function, njit(fastmath={"contract"}, **_OPTIONS)(function))


def inlined_kernel(function: Function) -> Function:
    """Compile a helper into each kernel that calls it, which spares the call and lets a loop around it vectorise."""
    return cast(Function, njit(fastmath={"contract"}, forceinline=True, **_OPTIONS)(function))


def summing_kernel(function: Function) -> Function:
    """Compile a reduction, whose additions may be reordered into vector lanes. The order is fixed at compile time."""
    return cast(Function, njit(fastmath={"reassoc", "nsz"}, **_OPTIONS)(function))


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Start an array on a cache line. In NumPy's own, every full-width vector load would straddle two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -raw.ctypes.data % _CACHE_LINE
    return raw[start : start + size].view(dtype).reshape(shape)
