"""How historical simulation weighs the past: by the probability of each day, or by rescaling its changes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from riskmath.arrays import Flags, Floats, Integers
from riskmath.errors import InputError
from riskmath.market.data.checks import series_notices, stale_runs
from riskmath.market.data.history import History
from riskmath.market.data.statistics import age_weights
from riskmath.market.garch.recursion import GarchParameters
from riskmath.notices import Notices

_STALE_DEVIATIONS = 10
_SUSPECT_DEVIATIONS = 20


@dataclass(frozen=True)
class Rescaled:
    changes: Floats
    warnings: Notices = ()
    garch: GarchParameters | None = None
    """Of the last window, if a model was fitted to it."""


@dataclass(frozen=True)
class Weighting:
    """Equal weights, from which each other weighting overrides what it changes."""

    name: ClassVar[str] = "equal"
    rescales: ClassVar[bool] = False
    """Whether a day's scenario depends on the window that it is in."""

    def probabilities(self, count: int) -> Floats | None:
        """Give each day's probability, oldest first, or None if all are alike."""
        return None

    def rescale(self, windows: Floats, history: History, starts: Integers) -> Rescaled:
        """Make scenarios of [windows, days, factors]. Window i opens with `history.changes[starts[i]]`."""
        return Rescaled(windows)

    def rolled(self, windows: Floats, history: History, starts: Integers, runs: Iterable[slice]) -> Iterator[Rescaled]:
        """Rescale the windows of a rolling forecast, a run of `starts` at a time. `windows` holds every window."""
        return (self.rescale(windows[starts[run]], history, starts[run]) for run in runs)

    def memory(self) -> float:
        """Give a day's weight relative to the next day's, by which the effective length of a history is judged."""
        return 1.0

    def settings(self) -> dict[str, object]:
        return {"weighting": self.name}


@dataclass(frozen=True)
class DecayingWeighting(Weighting):
    decay: float

    def memory(self) -> float:
        return self.decay

    def settings(self) -> dict[str, object]:
        return {"weighting": self.name, "decay": self.decay}


@dataclass(frozen=True)
class AgeWeighting(DecayingWeighting):
    """Recent days are likelier (Boudoukh, Richardson and Whitelaw, 1998)."""

    decay: float = 0.98
    name = "age"

    def probabilities(self, count: int) -> Floats:
        return age_weights(count, self.decay)


@dataclass(frozen=True)
class VolatilityWeighting(DecayingWeighting):
    """The variance starts at the sample's, and s2[i+1] = decay s2[i] + (1 - decay) r[i]^2 (Hull and White, 1998)."""

    decay: float = 0.94
    name = "volatility"
    rescales = True

    def rescale(self, windows: Floats, history: History, starts: Integers) -> Rescaled:
        if windows.shape[1] < 2:
            raise InputError(("window",), "Volatility weights start from a variance, which needs at least 2 changes.")
        start = windows.var(axis=1, ddof=1, keepdims=True)
        variances = np.concatenate([start, (1 - self.decay) * np.square(windows)], axis=1)
        # Each pass doubles how many earlier terms a day has taken in, so the recursion needs no loop over days.
        reach = 1
        while reach < variances.shape[1] and (weight := self.decay**reach):
            variances[:, reach:] += weight * variances[:, :-reach]
            reach *= 2
        return to_tomorrows_volatility(windows, variances, history, starts)


def to_tomorrows_volatility(windows: Floats, variances: Floats, history: History, starts: Integers) -> Rescaled:
    """Bring each change from its day's volatility to tomorrow's. `variances` has one day more, which is tomorrow.

    After a stale run a day's volatility is near zero, and the ratio explodes. So in a stale series a scaled change
    is at most the larger of its unscaled size and 10 of tomorrow's deviations. No price goes below zero.
    """
    factors, daily, tomorrow = history.factors, variances[:, :-1], variances[:, -1:]
    # A factor that never varies, but for rounding, has no volatility to scale by.
    varies = daily > 1e-24 * tomorrow
    scaled = windows * np.sqrt(np.divide(tomorrow, daily, out=np.ones_like(daily), where=varies))
    outliers = varies & (np.square(windows) > _SUSPECT_DEVIATIONS**2 * daily)

    def warn(marks: Flags, fault: str, advice: str) -> Notices:
        window = int(marks.any(axis=(1, 2)).argmax())
        first_day = int(starts[window]) + 1
        return series_notices(
            history, marks[window], lambda change, _: f"{fault} at {history.timeline.name(first_day + change)}", advice
        )

    warnings: Notices = ()
    if (runs := stale_runs(windows)) is not None:
        is_stale = runs.any(axis=1, keepdims=True) & factors.goes_stale
        cap = np.where(is_stale, np.maximum(np.abs(windows), _STALE_DEVIATIONS * np.sqrt(tomorrow)), np.inf)
        advice = f"A scaled change is held to its unscaled size or {_STALE_DEVIATIONS} of tomorrow's deviations."
        warnings += warn(np.abs(scaled) > cap, "is stale, and has a change that was capped", advice)
        scaled, outliers = np.clip(scaled, -cap, cap), outliers & ~is_stale
    if outliers.any():
        fault = f"moves by over {_SUSPECT_DEVIATIONS} of that day's deviations"
        warnings += warn(outliers, fault, "Scaled to tomorrow's volatility, that change may rule the figures.")
    if scaled.min() < -1:
        # A portfolio's returns that themselves pass -1 are not those of a price.
        below_zero = (scaled < -1) & factors.by_ratio & (windows.min(axis=1, keepdims=True) >= -1)
        warnings += warn(below_zero, "would be scaled to below zero by its change", "That scenario stops at zero.")
        scaled[below_zero] = -1
    return Rescaled(scaled, warnings)
