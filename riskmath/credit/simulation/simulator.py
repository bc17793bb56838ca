"""The CreditMetrics simulation: picks the scenarios, and runs the kernels over them on threads."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, blocks
from riskmath.compiled import aligned_zeros
from riskmath.credit.book.portfolio import CreditPortfolio
from riskmath.credit.outcomes import Hedges, LossDistribution, Simulated
from riskmath.credit.simulation import importance, kernels, layout
from riskmath.credit.simulation.contributions import Replayer
from riskmath.credit.simulation.directions import Directions, harmful_directions
from riskmath.credit.simulation.layout import LANES, AssetModel, DefaultTerms
from riskmath.credit.simulation.sampling import Sample, plain_sample, shifted_sample
from riskmath.parallel import in_order
from riskmath.random import Purpose

_TASK_DRAWS = 1 << 23
_MOST_TASK_BLOCKS = 16


@dataclass(frozen=True)
class Simulation:
    scenarios: int
    seed: int
    importance_sampling: bool


@dataclass(frozen=True)
class Run:
    sums: Floats
    """[rows, scenarios]: the jumps in the loss, then the payouts."""
    weights: Floats
    projections: Floats
    """[directions, scenarios], kept only for a pilot."""


@dataclass(frozen=True)
class Simulator:
    model: AssetModel
    terms: DefaultTerms
    rows: int
    seed: int
    threads: int

    def run(self, sample: Sample) -> Run:
        count, is_pilot = len(sample.along), sample.purpose == Purpose.PILOT
        result = Run(
            np.empty((self.rows, count)), np.empty(count), np.empty((len(sample.directions), count * is_pilot))
        )

        def work(run: slice) -> None:
            size, scenarios = run.stop - run.start, layout.lane_scenarios(np.arange(run.start, run.stop, 2) // 2)
            draws, sums = (
                layout.draws_of(sample, scenarios, self.seed),
                aligned_zeros((self.rows, len(scenarios)), float),
            )
            kernels.simulate(self.model, self.terms, draws, layout.new_block(self.model), sums)
            weights = sample.mixture.weights(draws.projections)
            result.sums[:, run] = layout.in_scenario_order(sums)[:, :size]
            result.weights[run] = layout.in_scenario_order(weights[None])[0, :size]
            if is_pilot:
                result.projections[:, run] = layout.in_scenario_order(draws.projections)[:, :size]

        list(in_order(work, self._tasks(count), self.threads))
        return result

    def fitted_sample(self, directions: Directions, count: int, confidence: float) -> Sample:
        trial, size = importance.pilot_mixture(directions), importance.pilot_size(count, len(directions))
        pilot = self.run(shifted_sample(directions.vectors, trial, size, self.seed, Purpose.PILOT))
        mixture = importance.fitted_mixture(directions, pilot.projections, pilot.weights, pilot.sums[0], confidence)
        return shifted_sample(directions.vectors, mixture, count, self.seed, Purpose.SCENARIO)

    def _tasks(self, scenarios: int) -> Iterator[slice]:
        draws = LANES * (len(self.model.specific) + self.model.root.size // 16)
        return blocks(scenarios, 1, LANES * int(np.clip(_TASK_DRAWS // draws, 1, _MOST_TASK_BLOCKS)))


def simulate_outcomes(
    portfolio: CreditPortfolio, hedges: Hedges, simulation: Simulation, confidence: float, threads: int
) -> LossDistribution:
    count, seed = simulation.scenarios, simulation.seed
    directions = harmful_directions(portfolio, confidence) if simulation.importance_sampling else Directions.none()
    model, terms = (
        layout.asset_model(portfolio, directions.targeted, seed),
        layout.default_terms(portfolio, hedges, seed),
    )
    simulator = Simulator(model, terms, 1 + hedges.rows, seed, threads)
    if len(directions):
        sample = simulator.fitted_sample(directions, count, confidence)
    else:
        sample = plain_sample(len(model.shock_streams), count)
    run = simulator.run(sample)
    losses, probabilities = portfolio.steps.book_losses(run.sums[0]), run.weights / count
    return LossDistribution(
        losses=losses,
        probabilities=probabilities,
        payouts=run.sums[1:],
        tail_parts=Replayer(portfolio.steps, model, terms, sample, losses, probabilities, seed, threads).tail_parts,
        simulated=Simulated(sample.is_stratified, count * sample.mixture.unshifted_share, directions.targeted),
    )
