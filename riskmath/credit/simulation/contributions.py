"""Each exposure's part of a simulated VaR and CVaR: its mean loss near the VaR, and in the tail."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers, blocks, totals
from riskmath.credit.book.steps import LossSteps
from riskmath.credit.outcomes import CreditTail, TailParts
from riskmath.credit.simulation.layout import (
    LANES,
    PAIRS,
    AssetModel,
    DefaultTerms,
    draws_of,
    lane_scenarios,
    new_block,
)
from riskmath.credit.simulation.replay import Regions, Sums, new_walk, replay
from riskmath.credit.simulation.sampling import Sample
from riskmath.parallel import in_order
from riskmath.tail import tail_probability, worst_first

_BATCHES = 16
_WINDOW = 0.2
"""The window around the VaR reaches over at most this share of the tail's probability to each side."""
_FEWEST_IN_WINDOW = 50
_MOST_LARGE_OBLIGORS = 32
_REPLAYED_SHARE = 1 / 12
_CHEAP_REPLAY = 1 << 25
"""Steps x scenarios that take so little time that they are replayed in any case."""


@dataclass(frozen=True)
class Replayer:
    """A finished simulation, from which any scenario can be drawn again."""

    steps: LossSteps
    model: AssetModel
    terms: DefaultTerms
    sample: Sample
    losses: Floats
    probabilities: Floats
    seed: int
    threads: int

    def tail_parts(self, tail: CreditTail) -> TailParts:
        """Estimate the parts in each of several batches of the scenarios, whose scatter gives the standard errors.

        An exposure's loss is counted from what it loses at its obligor's median, so that a sure loss stays exact.
        """
        # A last row of no weight makes up the missing half of an odd pair.
        distances, probabilities = (np.pad(part, (0, len(part) % 2)) for part in (self.losses, self.probabilities))
        distances, probability = distances - tail.var, tail_probability(tail.confidence)
        regions = self._regions(tail)
        in_tail = np.where(distances > regions.tie, 1, regions.tie_share * (distances >= -regions.tie)) / probability
        in_window = (np.abs(distances) <= regions.window + regions.tie).astype(float)
        window_mass = in_window @ probabilities
        relevance = probabilities * (in_tail + in_window / window_mass)
        tiers = self._tiers(tail)

        def work(batch: int) -> Floats:
            sums = Sums(*(np.zeros((2, len(part))) for part in (self.model.specific, self.steps, self.terms.exposures)))
            pairs = np.arange(batch, len(distances) // 2, _BATCHES)
            for obligors, reach in tiers:
                within_reach = distances.reshape(-1, 2)[pairs].max(axis=1) >= -(reach + regions.window + regions.tie)
                kept, weights = _thinned(pairs[within_reach], distances, relevance, self._most_pairs(obligors))
                self._replay(obligors, kept, weights, distances, probabilities, regions, sums)
            return self._from_median(sums)

        tails, near = np.empty((_BATCHES, len(self.steps.base))), np.zeros(len(self.steps.base))
        for batch, (in_its_tail, in_its_window) in enumerate(in_order(work, range(_BATCHES), self.threads)):
            tails[batch] = _BATCHES * in_its_tail / probability
            near += in_its_window / window_mass
        median = self.steps.exposure_losses(self.steps.is_likely)
        near += _spread(near) * (tail.var - median.sum() - near.sum())

        def by_batch(values: Floats) -> Floats:
            return _BATCHES * totals(np.arange(len(values)) // 2 % _BATCHES, values * probabilities, _BATCHES)

        # By itself, a batch with too much in the tail would have put its VaR higher, and left out losses near it.
        tails -= np.outer(by_batch(in_tail) - 1, near)
        cvars = tail.var + by_batch(np.maximum(distances, 0)) / probability
        tails += np.outer(cvars - median.sum() - tails.sum(axis=1), _spread(tails.mean(axis=0)))
        return TailParts(median + near, median + tails.mean(axis=0), median + tails)

    def _regions(self, tail: CreditTail) -> Regions:
        """The window is even around the VaR, so it does not reach across a gap in the losses on one side."""
        distances, probability = self.losses - tail.var, tail_probability(tail.confidence)
        tie = 1e-11 * max(np.abs(self.losses).max(), np.abs(self.steps.base).sum(), 1e-200)
        beyond, tied = self.probabilities @ (distances > tie), self.probabilities @ (np.abs(distances) <= tie)
        ranking = worst_first(distances, self.probabilities)
        edges = np.searchsorted(ranking.cumulative, probability * np.array([1 - _WINDOW, 1 + _WINDOW]))
        fewest = np.partition(np.abs(distances), _FEWEST_IN_WINDOW)[_FEWEST_IN_WINDOW]
        window = max(np.abs(ranking.losses.take(edges, mode="clip")).min(), fewest)
        return Regions(float(tie), float((probability - beyond) / tied), float(window))

    def _tiers(self, tail: CreditTail) -> list[tuple[Integers, float]]:
        """Split the obligors into the large ones and the rest, each with the most that one of them can move the loss.

        A large obligor can carry nearly any scenario into the tail. The rest matter only in scenarios close to it.
        """
        steps, terms = self.steps, self.terms
        swings = np.abs(terms.recovery_scales) * np.ptp(terms.recovery_scores, axis=1)[terms.recovery_rows]
        at_step = np.abs(steps.jumps) + totals(steps.default_step[terms.exposures], swings, len(steps))
        reach = steps.by_obligor(at_step)
        ranked = np.argsort(-reach, kind="stable")
        count = int((reach[ranked[:_MOST_LARGE_OBLIGORS]] > tail.cvar - tail.var).sum())
        return [(np.sort(tier), float(reach[tier[0]])) for tier in np.split(ranked, [count]) if len(tier)]

    def _most_pairs(self, obligors: Integers) -> int:
        """Give what one batch may replay, in whole blocks."""
        steps = int((np.diff(self.steps.starts)[obligors] + 1).sum())
        scenarios = max(_REPLAYED_SHARE * len(self.losses), _CHEAP_REPLAY / steps)
        return PAIRS * max(int(scenarios / _BATCHES / LANES), 1)

    def _replay(
        self,
        obligors: Integers,
        pairs: Integers,
        weights: Floats,
        distances: Floats,
        probabilities: Floats,
        regions: Regions,
        sums: Sums,
    ) -> None:
        block, walk = new_block(self.model), new_walk()
        for run in blocks(len(pairs), 1, 16 * PAIRS):
            scenarios = lane_scenarios(pairs[run])
            padded = np.pad(weights[run], (0, -len(pairs[run]) % PAIRS))
            lane_weights = np.tile(padded.reshape(-1, PAIRS), 2).ravel() * probabilities[scenarios]
            lanes = distances[scenarios], lane_weights.astype(np.float32)
            draws = draws_of(self.sample, scenarios, self.seed)
            replay(self.model, self.terms, draws, block, walk, obligors, *lanes, regions, sums)

    def _from_median(self, sums: Sums) -> Floats:
        """Give [2, exposures]: the loss beyond that at the median, added up over the tail and over the window."""
        steps = self.steps
        crossed = np.where(steps.probability == 1, 0, sums.below - steps.is_likely * sums.total[:, steps.obligor])
        losses = (steps.exposure_jumps @ crossed.T).T
        losses[:, self.terms.exposures] += sums.shortfalls
        return np.asarray(losses)


def _thinned(pairs: Integers, distances: Floats, relevance: Floats, most: int) -> tuple[Integers, Floats]:
    """Keep at most `most` of the pairs, evenly by their loss, and give the weights that make up for the others.

    Most are picked by their `relevance` to the tail as drawn, and a quarter alike among all.
    """
    if len(pairs) <= most:
        return pairs, np.ones(len(pairs))
    pairs = pairs[np.argsort(distances[2 * pairs] + distances[2 * pairs + 1], kind="stable")]
    weights = relevance[2 * pairs] + relevance[2 * pairs + 1]
    shares = 3 * weights / (weights.sum() or 1) + 1 / len(pairs)
    picks = np.searchsorted(np.cumsum(shares), (np.arange(most) + 0.5) * shares.sum() / most)
    kept, times = np.unique(picks, return_counts=True)
    return pairs[kept], times * shares.sum() / (most * shares[kept])


def _spread(parts: Floats) -> Floats:
    """Give the shares in which what the parts lack of their total is added to them: in proportion to their size."""
    sizes = np.abs(parts)
    return sizes / sizes.sum() if sizes.any() else np.full(len(parts), 1 / len(parts))
