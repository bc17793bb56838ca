"""Monte Carlo simulation: correlated normal or Student t factors, with full revaluation."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from riskmath.arrays import Flags, Floats, blocks
from riskmath.errors import InputError, quote
from riskmath.market.data.history import Covariance, History
from riskmath.market.data.statistics import compact_root
from riskmath.market.models.choices import MonteCarlo, SampleCovariance
from riskmath.market.models.distributions import StudentT
from riskmath.market.models.scenarios import Measurement, Scenarios
from riskmath.market.portfolio import Portfolio
from riskmath.notices import Code, Notices, notice_if
from riskmath.random import generator

_LARGEST_EXPONENT = 200
"""Beyond this, the square of a simulated value may overflow."""


@dataclass(frozen=True)
class HorizonDraws:
    """A block of scenarios at the horizon."""

    deviations: Floats
    """[scenarios, factors]: how far each log return or difference lies from its drift."""
    mixing: Floats | None
    """[scenarios, 1]: under Student t, what each scenario's normal draws were multiplied by."""


@dataclass(frozen=True)
class FactorLaw:
    """The factors' distribution over the horizon: `drift` + normal draws @ `root`."""

    drift: Floats
    root: Floats
    by_ratio: Flags
    freedom: float | None
    warnings: Notices

    def draws(self, scenarios: int, seed: int) -> Iterator[HorizonDraws]:
        normals, chi_squares = generator(seed, 0), generator(seed, 1)
        for run in blocks(scenarios, self.root.shape[1]):
            count, mixing = run.stop - run.start, None
            deviations = normals.standard_normal((count, len(self.root))) @ self.root
            if self.freedom:
                mixing = np.sqrt((self.freedom - 2) / chi_squares.chisquare(self.freedom, count))[:, None]
                deviations *= mixing
            yield HorizonDraws(deviations, mixing)

    def changes(self, deviations: Floats, elapsed: float = 1.0) -> Floats:
        """Give the factors' changes once the share `elapsed` of the horizon has passed."""
        changes, moving = deviations + self.drift * elapsed, True if self.by_ratio.all() else self.by_ratio
        if self.freedom:
            # The exponential of a Student t has no mean, so under it a price moves by a simple return.
            return np.maximum(changes, -1, out=changes, where=moving)
        return np.expm1(changes, out=changes, where=moving)


def factor_law(portfolio: Portfolio, model: MonteCarlo, changes: Floats, covariance: Covariance) -> FactorLaw:
    """Stretch one step's `covariance`, which was estimated from any `changes`, over the horizon."""
    covariance, warnings = _with_drift(portfolio.history, changes, covariance, model)
    steps, by_ratio = model.steps(portfolio.history.period_days), portfolio.history.factors.by_ratio
    root, drift = compact_root(covariance) * np.sqrt(steps), covariance.means * steps
    freedom = model.distribution.degrees_of_freedom if isinstance(model.distribution, StudentT) else None
    if (reach := (np.abs(drift) + 7 * np.linalg.norm(root, axis=0))[by_ratio].max(initial=0)) > _LARGEST_EXPONENT:
        detail = (
            f"Over the horizon, a price's mean and volatility move it by up to e^{reach:.3g}. Are returns decimals?"
        )
        raise InputError(portfolio.source, detail)
    return FactorLaw(drift, root, by_ratio, freedom, warnings)


def simulated_scenarios(portfolio: Portfolio, levels: Floats, law: FactorLaw, model: MonteCarlo) -> Scenarios:
    def changes() -> Iterator[Floats]:
        return (law.changes(block.deviations) for block in law.draws(model.scenarios, model.seed))

    later = portfolio.after(model.decay_years)
    return Scenarios(later, levels, changes, Measurement(model.relative), with_errors=True, warnings=law.warnings)


def _with_drift(
    history: History, changes: Floats, covariance: Covariance, model: MonteCarlo
) -> tuple[Covariance, Notices]:
    """Let a lognormal price drift by its mean log return. The mean simple return is higher by half the variance."""
    if history.covariance or isinstance(model.distribution, StudentT) or model.covariance != SampleCovariance():
        return covariance, ()
    ruined = history.factors.by_ratio & (changes <= -1).any(axis=0)
    lognormal = history.factors.by_ratio & ~ruined
    means = np.where(lognormal, np.log1p(changes * lognormal).mean(axis=0), covariance.means)
    message = (
        f"{quote(history.factors.names[ruined.argmax()])} has a return of -1 or less, which has no logarithm. "
        "It drifts by its mean simple return, which is too high by half its variance."
    )
    return replace(covariance, means=means), notice_if(ruined.any(), Code.SUSPECT_VALUE, message)
