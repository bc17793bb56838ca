"""Filtered historical simulation: each change is rescaled by a GARCH variance that is fitted to its factor."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from riskmath.arrays import Floats, Integers, blocks
from riskmath.errors import InputError, quote
from riskmath.market.data.history import History
from riskmath.market.garch.estimation import GarchFit, fit_garch
from riskmath.market.garch.recursion import GarchParameters
from riskmath.market.models.weighting import Rescaled, Weighting, to_tomorrows_volatility
from riskmath.notices import Code, Notices, notice_if
from riskmath.random import generator

Variant = Literal["symmetric", "gjr"]

FEWEST_CHANGES = 30
_MOST_NAMED = 5


@dataclass(frozen=True)
class GarchWeighting(Weighting):
    """As volatility weighting, with the variance of a GARCH(1,1) (Barone-Adesi, Giannopoulos and Vosper, 1999)."""

    variant: Variant = "symmetric"
    refit_days: int = 20
    name = "garch"
    rescales = True

    def rescale(self, windows: Floats, history: History, starts: Integers) -> Rescaled:
        return _filtered(windows, [self._fit(window) for window in windows], history, starts)

    def rolled(self, windows: Floats, history: History, starts: Integers, runs: Iterable[slice]) -> Iterator[Rescaled]:
        """Between refits the parameters stand, and only the variances follow the window.

        The window that ends today always has a fit of its own, so that today's figure is the same on every route.
        """
        fitted_on = starts - (starts - starts[0]) % self.refit_days
        fitted_on = np.where(starts == len(windows) - 1, starts, fitted_on)
        fit_of = lru_cache(maxsize=1)(lambda start: self._fit(windows[start]))
        for run in runs:
            yield _filtered(windows[starts[run]], list(map(fit_of, fitted_on[run])), history, starts[run])

    def settings(self) -> dict[str, object]:
        return {"weighting": self.name, "garch": self.variant, "refit_days": self.refit_days}

    def _fit(self, changes: Floats) -> GarchFit:
        if len(changes) < FEWEST_CHANGES:
            raise InputError(("window",), f"Found {len(changes)} changes. A GARCH fit needs at least {FEWEST_CHANGES}.")
        return fit_garch(changes, has_leverage=self.variant == "gjr")


def path_changes(rescaled: Rescaled, history: History, steps: int, paths: int, seed: int) -> Iterator[Floats]:
    """Yield blocks of [paths, factors] of changes over `steps` days. Whole days are drawn, which keeps correlations."""
    assert rescaled.garch is not None
    garch, draws = rescaled.garch, generator(seed, 0)
    residuals = rescaled.changes[0] / np.where(garch.volatility > 0, garch.volatility, 1)
    for run in blocks(paths, steps + history.factors.count):
        days = draws.integers(len(residuals), size=(run.stop - run.start, steps))
        yield garch.paths(residuals, np.square(garch.volatility), days, history.factors.by_ratio)


def _filtered(windows: Floats, fits: Sequence[GarchFit], history: History, starts: Integers) -> Rescaled:
    variances = np.array([fit.recursion.variances(window) for fit, window in zip(fits, windows, strict=True)])
    scaled, last = to_tomorrows_volatility(windows, variances, history, starts), fits[-1].recursion
    parameters = GarchParameters(
        last.omega, last.alpha, last.gamma, last.beta, history.factors.names, np.sqrt(variances[-1, -1])
    )
    return Rescaled(scaled.changes, scaled.warnings + _bound_notices(fits, history), parameters)


def _bound_notices(fits: Sequence[GarchFit], history: History) -> Notices:
    names = history.factors.names[np.any([fit.at_bound for fit in fits], axis=0)]
    rest = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
    message = (
        f"A GARCH fit of {', '.join(map(quote, names[:_MOST_NAMED]))}{rest} is at a bound: its persistence is 1, or a "
        "parameter is 0. The history may be too short, or its volatility may not cluster."
    )
    return notice_if(len(names), Code.FIT_AT_BOUND, message)
