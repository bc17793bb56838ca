"""The recursion of each factor's variance, along history and along paths that are drawn from it."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels
from riskmath.compiled import kernel


@dataclass(frozen=True)
class Recursion:
    """s[t+1] = omega + (alpha + gamma 1{r[t] < 0}) r[t]^2 + beta s[t], with one value of each for every factor.

    This is the model of Glosten, Jagannathan and Runkle, and with a gamma of 0 Bollerslev's GARCH(1,1).
    """

    omega: Floats
    alpha: Floats
    gamma: Floats
    beta: Floats

    @property
    def persistence(self) -> Floats:
        return self.alpha + self.gamma / 2 + self.beta

    def variances(self, changes: Floats) -> Floats:
        """Give the variance of each of [days, factors] of changes, and in one more row tomorrow's."""
        variances = np.empty((len(changes) + 1, changes.shape[1]))
        variances[0] = first_variance(changes)
        _follow_history(self._table(), np.array(changes, order="C"), variances)
        return variances

    def paths(self, residuals: Floats, variance: Floats, days: Integers, by_ratio: Flags) -> Floats:
        """Give [paths, factors] of changes over the horizon, from tomorrow's `variance`.

        Each of [paths, horizon] of `days` is a row of `residuals`. It is scaled to its path's volatility, and the
        change that results feeds the next day's variance (Barone-Adesi, Giannopoulos and Vosper, 1999).
        """
        totals = np.zeros((len(days), len(variance)))
        residuals, ratios = np.array(residuals, order="C"), by_ratio.astype(float)
        _follow_paths(self._table(), residuals, variance.copy(), days, ratios, np.empty(len(variance)), totals)
        return totals

    def _table(self) -> Floats:
        return np.array([self.omega, self.alpha, self.gamma, self.beta], float)


@dataclass(frozen=True)
class GarchParameters(Recursion):
    """A recursion as it is reported."""

    factor: Labels
    volatility: Floats
    """The deviation of tomorrow's change."""


def first_variance(changes: Floats) -> Floats:
    """Give the sample variance along the first axis, or the mean square where the changes never vary."""
    return np.asarray(np.where(varies(changes), changes.var(axis=0, ddof=1), np.square(changes).mean(axis=0)))


def varies(changes: Floats) -> Flags:
    """Mark the factors whose changes differ by more than rounding."""
    return np.asarray(changes.var(axis=0) > 1e-20 * np.square(changes).mean(axis=0))


@kernel
def _next_variance(table: Floats, factor: int, change: float, variance: float) -> float:
    reaction = table[1, factor] + table[2, factor] * (change < 0)
    return float(table[0, factor] + reaction * change * change + table[3, factor] * variance)


@kernel
def _follow_history(table: Floats, changes: Floats, variances: Floats) -> None:
    for day in range(len(changes)):
        for factor in range(changes.shape[1]):
            variances[day + 1, factor] = _next_variance(table, factor, changes[day, factor], variances[day, factor])


@kernel
def _follow_paths(
    table: Floats, residuals: Floats, start: Floats, days: Integers, ratios: Floats, variance: Floats, totals: Floats
) -> None:
    """`ratios` is 1 where returns compound, and 0 where differences add up. A price that reaches zero stays there."""
    for path in range(len(days)):
        total = totals[path]
        for factor in range(len(start)):
            variance[factor] = start[factor]
        for day in days[path]:
            for factor in range(len(start)):
                change = residuals[day, factor] * np.sqrt(variance[factor])
                change = max(change, -1.0) if ratios[factor] else change
                total[factor] += change * (1 + ratios[factor] * total[factor])
                variance[factor] = _next_variance(table, factor, change, variance[factor])
