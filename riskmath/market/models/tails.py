"""How VaR and CVaR are read off scenarios: from the worst losses themselves, or from a Pareto tail fitted to them.

Losses are [..., scenarios], so one call reads many samples.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from riskmath.arrays import Floats
from riskmath.errors import InputError
from riskmath.market.models.pareto import FEWEST_EXCEEDANCES, ParetoFit, fit_pareto
from riskmath.market.models.results import Measure
from riskmath.notices import Notices
from riskmath.tail import (
    QuantileRule,
    Tail,
    cvar_shares,
    sample_tail,
    thin_tail_notices,
    tie_shares,
    var_rank,
    worst_first,
)


class FittedTail(Protocol):
    def tail(self, confidence: float) -> Tail: ...

    def notices(self, confidence: float) -> Notices: ...

    def shares(self, confidence: float, measure: Measure) -> Floats:
        """Give each scenario's weight in a figure of one sample, which is then their weighted sum."""

    def alike(self, losses: Floats) -> "FittedTail":
        """Read other losses in the same scenarios, such as those of a part of the portfolio, in the same way."""


class TailModel(ABC):
    @abstractmethod
    def fit(self, losses: Floats, probabilities: Floats | None) -> FittedTail:
        """Fit once, for every confidence level."""

    @abstractmethod
    def settings(self) -> dict[str, object]: ...


@dataclass(frozen=True)
class EmpiricalTail(TailModel):
    quantile: QuantileRule = "kth_worst"

    def fit(self, losses: Floats, probabilities: Floats | None) -> "RankedLosses":
        return RankedLosses(losses, probabilities, self.quantile)

    def settings(self) -> dict[str, object]:
        return {"tail": "empirical", "quantile": self.quantile}


@dataclass(frozen=True)
class ParetoByShare(TailModel):
    """A Pareto tail fitted to the worst `share` of the losses. Its threshold is the next worst loss."""

    share: float = 0.1

    def fit(self, losses: Floats, probabilities: Floats | None) -> ParetoFit:
        count = losses.shape[-1]
        if (exceedances := math.floor(count * self.share + 1e-9)) < FEWEST_EXCEEDANCES:
            found = f"A share of {self.share:g} of {count} losses is {exceedances}."
            raise InputError(("tail_share",), f"{found} A fit needs at least {FEWEST_EXCEEDANCES}.")
        return fit_pareto(losses, exceedances, 0.0, "tail_share")

    def settings(self) -> dict[str, object]:
        return {"tail": "gpd", "tail_share": self.share}


@dataclass(frozen=True)
class ParetoByThreshold(TailModel):
    """A Pareto tail fitted to the losses over `threshold`. Their number varies, so it takes one sample at a time."""

    threshold: float

    def fit(self, losses: Floats, probabilities: Floats | None) -> ParetoFit:
        beyond = losses > self.threshold
        if not FEWEST_EXCEEDANCES <= (exceedances := int(beyond.sum())) < losses.size:
            found = f"{exceedances} of the {losses.size} losses are over {self.threshold:g}."
            raise InputError(("tail_threshold",), f"{found} A fit needs at least {FEWEST_EXCEEDANCES}, and not all.")
        below, above = losses[~beyond].max(), losses[beyond].min()
        return fit_pareto(losses, exceedances, (self.threshold - below) / (above - below), "tail_threshold")

    def settings(self) -> dict[str, object]:
        return {"tail": "gpd", "tail_threshold": self.threshold}


@dataclass(frozen=True)
class RankedLosses:
    losses: Floats
    probabilities: Floats | None
    """None if the scenarios are equally likely. Only then does `quantile` apply."""
    quantile: QuantileRule

    def tail(self, confidence: float) -> Tail:
        if self.probabilities is None:
            return sample_tail(self.losses, confidence, self.quantile)
        return worst_first(self.losses, self.probabilities).tail(confidence)

    def notices(self, confidence: float) -> Notices:
        return thin_tail_notices(self.losses.shape[-1], confidence)

    def shares(self, confidence: float, measure: Measure) -> Floats:
        losses, count = self.losses, len(self.losses)
        probabilities = np.full(count, 1 / count) if self.probabilities is None else self.probabilities
        boundary = float(RankedLosses(losses, self.probabilities, "kth_worst").tail(confidence).var)
        if measure == "cvar":
            return cvar_shares(losses, probabilities, boundary, confidence)
        if self.probabilities is not None:
            return tie_shares(losses, probabilities, boundary)
        rank = var_rank(count, confidence, self.quantile)
        ends = np.sort(losses)[[-math.floor(rank), -math.ceil(rank)]]
        above, below = (tie_shares(losses, probabilities, loss) for loss in ends)
        return (1 - rank % 1) * above + rank % 1 * below

    def alike(self, losses: Floats) -> "RankedLosses":
        return RankedLosses(losses, self.probabilities, self.quantile)


def figure_of(tail: Tail, measure: Measure) -> Floats:
    return tail.var if measure == "var" else tail.cvar
