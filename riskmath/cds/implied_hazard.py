"""The hazard rate that a quote implies. Both models bootstrap with it."""

from collections.abc import Callable

from scipy.optimize import brentq

from riskmath.errors import InputError

HIGHEST_HAZARD = 100.0
"""A year. A name at this rate has under four days to live, on average."""

_ROUNDING = 1e-14


def implied_hazard(
    quote_at: Callable[[float], float],
    quote: float,
    guess: float,
    lowest: float = 0.0,
    *,
    as_sent: Callable[[float], float] = float,
) -> float:
    """Find the hazard rate at which `quote_at`, which rises with it, gives `quote`; or refuse, with the valid range.

    `as_sent` turns a quote back into the caller's unit, for the refusal.
    """
    misses: dict[float, float] = {}  # Setting up `functools.cache` would take as long as two valuations.

    def miss(hazard: float) -> float:
        if hazard not in misses:
            misses[hazard] = quote_at(hazard) - quote
        return misses[hazard]

    near = far = min(max(guess, lowest), HIGHEST_HAZARD)
    too_high = miss(near) > 0
    step = (-1 if too_high else 1) * max(near / 2, 1e-3)
    while abs(miss(far)) > _ROUNDING:
        if (miss(far) > 0) != too_high:
            return float(brentq(miss, near, far, xtol=1e-14))
        if far == (lowest if too_high else HIGHEST_HAZARD):
            need = "a negative hazard rate" if too_high else f"a hazard rate above {HIGHEST_HAZARD:g} a year"
            low, high = sorted(as_sent(quote_at(hazard)) for hazard in (lowest, HIGHEST_HAZARD))
            allowed = f"between {low:.10g} and {high:.10g}"
            raise InputError((), f"Found {as_sent(quote):.10g}, which needs {need}. A valid quote here lies {allowed}.")
        near, far, step = far, min(max(far + step, lowest), HIGHEST_HAZARD), 4 * step
    return far
