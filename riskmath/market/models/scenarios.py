"""A loss distribution made of fully revalued scenarios, historical or simulated."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from riskmath.arrays import Flags, Floats, Integers, blocks
from riskmath.histogram import Histogram, loss_histogram
from riskmath.market.garch.recursion import GarchParameters
from riskmath.market.models.pareto import ParetoFit
from riskmath.market.models.results import Contributions, Estimate, GroupFigures, Measure
from riskmath.market.models.tails import EmpiricalTail, FittedTail, TailModel, figure_of
from riskmath.market.portfolio import Portfolio
from riskmath.market.positions.revaluation import PIECE_CELLS, pieces
from riskmath.notices import Notices
from riskmath.parallel import in_order
from riskmath.sampling_error import equal_weight_errors

_GROUP_CELLS = 4 * PIECE_CELLS


@dataclass(frozen=True)
class Measurement:
    """How the scenarios' P&L, [..., scenarios], becomes losses over the horizon, and how their tail is read."""

    relative: bool
    scale: float = 1.0
    probabilities: Floats | None = None
    tail: TailModel = field(default_factory=EmpiricalTail)

    def losses(self, pnl: Floats, decay: Floats | None = None) -> Floats:
        """`decay` is a sure gain that is added once, unscaled."""
        losses = pnl * -self.scale
        if self.relative:
            return np.asarray(losses - np.average(losses, -1, self.probabilities, keepdims=True))
        return losses if decay is None else losses - decay[..., None]

    def fit(self, losses: Floats) -> FittedTail:
        return self.tail.fit(losses, self.probabilities)


@dataclass(frozen=True)
class Scenarios:
    portfolio: Portfolio
    levels: Floats
    changes: Callable[[], Iterable[Floats]]
    """Yields the scenarios in blocks of [scenarios, factors], the same each time, so that they need not be kept."""
    measurement: Measurement
    with_errors: bool = False
    decay: Floats | None = None
    """Each position's gain from the passing of time, where the scenarios leave that out."""
    warnings: Notices = ()
    whole: FittedTail | None = None
    """If only some factors move, the tail in which all do."""
    garch: GarchParameters | None = None
    threads: int = 1

    @cached_property
    def losses(self) -> Floats:
        width = self.portfolio.width
        runs = (block[run] for block in self.changes() for run in blocks(len(block), width))
        pnl = list(in_order(self.portfolio.revaluer(self.levels), runs, self.threads))
        return self.measurement.losses(np.concatenate(pnl), None if self.decay is None else self.decay.sum())

    @cached_property
    def fitted(self) -> FittedTail:
        return self.whole.alike(self.losses) if self.whole else self.measurement.fit(self.losses)

    def estimate(self, confidence: float) -> Estimate:
        tail, warnings = self.fitted.tail(confidence), self.warnings + self.fitted.notices(confidence)
        estimate = Estimate(confidence, float(tail.var), float(tail.cvar), warnings, garch=self.garch)
        if self.with_errors:
            errors = equal_weight_errors(self.losses, confidence, from_mean=self.measurement.relative)
            estimate = replace(estimate, standard_errors=errors)
        if isinstance(self.fitted, ParetoFit):
            estimate = replace(estimate, pareto_tail=self.fitted.parameters())
        return estimate

    def histogram(self, bins: int) -> Histogram:
        return loss_histogram(self.losses, bins, self.measurement.probabilities)

    def only(self, moving: Flags) -> "Scenarios":
        return replace(self, changes=lambda: (block * moving for block in self.changes()), whole=self.fitted)

    def split(
        self, confidence: float, measure: Measure, by_position: bool, members: csr_array
    ) -> tuple[Contributions | None, GroupFigures]:
        """One revaluation serves the positions and the groups, unless the groups' losses are too many to hold."""
        positions, groups = Contributions.blank(self.portfolio.ids), GroupFigures.blank(members.shape[0])
        total, shares = figure_of(self.fitted.tail(confidence), measure), self.fitted.shares(confidence, measure)

        def figure(losses: Floats) -> Floats:
            return figure_of(self.fitted.alike(losses).tail(confidence), measure)

        for run in list(blocks(members.shape[0], len(self.losses), _GROUP_CELLS)) or [slice(0, 0)]:
            chosen, with_positions = members[run].tocsc(), by_position and not run.start
            table = np.zeros((chosen.shape[0], len(self.losses)))
            for rows, losses in self._position_losses(with_positions | (np.diff(chosen.indptr) > 0)):
                touched = np.unique(chosen[:, rows].indices)
                table[touched] += chosen[:, rows][touched] @ losses
                if with_positions:
                    positions.standalone[rows], positions.component[rows] = figure(losses), losses @ shares
                    positions.incremental[rows] = total - figure(self.losses - losses)
            if len(table):
                tail = self.fitted.alike(table).tail(confidence)
                groups.var[run], groups.cvar[run], groups.component[run] = tail.var, tail.cvar, table @ shares
        return positions if by_position else None, groups

    def _position_losses(self, wanted: Flags) -> Iterator[tuple[Integers, Floats]]:
        """Yield the rows of some of the `wanted` positions, with their [positions, scenarios] of losses."""
        marked = ((batch, wanted[batch.positions.rows]) for batch in self.portfolio.batches)
        batches = (batch if marks.all() else batch.take(marks) for batch, marks in marked if marks.any())
        for piece in pieces(batches, len(self.losses)):
            rows = piece.positions.rows
            runs = [block.T for changes in self.changes() for block in piece.scenario_pnl(self.levels, changes)]
            pnl = np.ascontiguousarray(np.concatenate(runs, axis=1))
            yield rows, self.measurement.losses(pnl, None if self.decay is None else self.decay[rows])
