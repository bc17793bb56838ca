"""Random numbers that are a pure function of a seed and of counters.

Any draw can be made again, on any thread and in any order, from the key of its scenario and the
key of its stream. That is what makes results independent of threads, and lets the tail scenarios be
replayed instead of stored.
"""

from enum import IntEnum

import numpy as np
from numpy import float32, int32, uint32
from numpy.typing import NDArray

from riskmath.arrays import Floats, Integers
from riskmath.compiled import kernel
from riskmath.polynomials import horner, polynomial

Words = NDArray[np.uint32]
Singles = NDArray[np.float32]

DEFAULT_SEED = 1

# Minimax fits for `fill_normals`, highest power first.
_LOG2_OVER_OFFSET = tuple(
    map(float32, (0.170637384, -0.272705555, 0.297264563, -0.358961118, 0.480464849, -0.721375888, 1.44269973))
)
_SCORE = tuple(
    map(
        float32,
        (
            6.95702685e-07,
            -2.9017164e-06,
            -6.15660175e-06,
            4.75558304e-05,
            -0.000102638467,
            0.000320943028,
            -0.00156587239,
            0.00665587944,
            -0.027620954,
            1.29874983,
            2.91280187,
        ),
    )
)

# Minimax fits for `normal_probability`: log2 N(-x) from 0 to `_FARTHEST_SCORE`, and 2^x from 0 to 1.
_FARTHEST_SCORE = float32(6.5)
_LOG2_TAIL = tuple(
    map(
        float32,
        (
            -1.69511357e-06,
            5.87685715e-05,
            -0.000908393994,
            0.00842394121,
            -0.0538012241,
            -0.458602176,
            -1.15120847,
            -0.9999973,
        ),
    )
)
_POWER_OF_2 = tuple(map(float32, (0.0135341945, 0.0520114872, 0.241442678, 0.69300387, 1.00000259)))


class Purpose(IntEnum):
    """Keys made for different purposes are independent."""

    SCENARIO = 0
    PILOT = 1
    FACTOR = 2
    OBLIGOR = 3
    RECOVERY = 4
    STRATUM = 5


def generator(seed: int, *counters: int) -> np.random.Generator:
    """Give NumPy's generator for one block of work, for simulations that need no single draw replayed."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=counters))


def keys(seed: int, purpose: Purpose, counters: Integers) -> Words:
    """Hash counters into 64-bit keys by SplitMix64, as [counters, 2] of 32-bit halves."""
    start = np.random.SeedSequence(seed, spawn_key=(purpose,)).generate_state(1, np.uint64)
    state = start + counters.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    state ^= state >> np.uint64(31)
    return np.stack([state.astype(np.uint32), (state >> np.uint64(32)).astype(np.uint32)], axis=1)


def uniforms(seed: int, purpose: Purpose, counters: Integers) -> Floats:
    """Give one draw strictly between 0 and 1 for each counter."""
    return np.asarray((keys(seed, purpose, counters)[:, 0] + 0.5) / 2.0**32)


@kernel
def fill_normals(out: Singles, low: Words, high: Words, stream: Words, bits: Words) -> None:
    """Draw one stream's normal in each scenario whose key halves are `low` and `high`. `bits` is scratch space."""
    stream_low, stream_high = stream[0], stream[1]
    for lane in range(len(out)):
        bits[lane] = _mix(uint32(low[lane] ^ stream_low), uint32(high[lane] ^ stream_high))
    fill_scores(out, bits)


@kernel
def fill_scores(out: Singles, bits: Words) -> None:
    """Turn 32 random bits into a standard normal, with no branch and no library call, so that it vectorises.

    One bit is the sign, and 31 give the two-sided tail probability u. Small u loses nothing in single
    precision, so the tails reach 6.3 deviations, or a probability of 1e-10. The score is nearly linear
    in sqrt(0.875 - log2 u), and one polynomial in that gives it to within 1e-5. Short loops run
    faster than one long one, whose chain of dependent steps stalls the processor.
    """
    for lane in range(len(out)):
        tail = (float32(int32(bits[lane] >> uint32(1))) + float32(0.5)) * float32(2.0**-31)
        out[lane] = np.sqrt(float32(0.875) - _log2(tail)) - float32(3)
    for lane in range(len(out)):
        score = polynomial(_SCORE, out[lane])
        out[lane] = -score if bits[lane] & uint32(1) else score


@kernel
def normal_probability(score: float32) -> float32:
    """Give N(score) in a way that vectorises. The nearer tail has a relative error below 2e-5."""
    size = abs(score)
    exponent = horner(_LOG2_TAIL, min(size, _FARTHEST_SCORE))
    whole = np.floor(exponent)
    pattern = float32(horner(_POWER_OF_2, exponent - whole)).view(int32)
    tail = int32(pattern + int32(int32(whole) << int32(23))).view(float32) if size < _FARTHEST_SCORE else float32(0)
    return float32(tail if score < 0 else float32(1) - tail)


@kernel
def _mix(low: uint32, high: uint32) -> uint32:
    """Hash 64 bits to 32. Ufuncs stay in 32 bits, where Numba's operators would widen and halve the vector lanes."""
    bits = np.multiply(low, uint32(0x9E3779B1))
    bits = np.multiply(np.add(_fold(bits, uint32(16)), high), uint32(0x21F0AAAD))
    bits = np.multiply(_fold(bits, uint32(15)), uint32(0x735A2D97))
    return _fold(bits, uint32(15))


@kernel
def _fold(bits: uint32, shift: uint32) -> uint32:
    return uint32(np.bitwise_xor(bits, np.right_shift(bits, shift)))


@kernel
def _log2(value: float32) -> float32:
    """Split the value into 2^exponent * (1 + offset), with 1 + offset between 0.71 and 1.41."""
    pattern = float32(value).view(int32)
    exponent = int32(int32(pattern - int32(0x3F3504F3)) >> int32(23))
    offset = int32(pattern - int32(exponent << int32(23))).view(float32) - float32(1)
    return float32(float32(exponent) + offset * polynomial(_LOG2_OVER_OFFSET, offset))
