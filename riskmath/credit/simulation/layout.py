"""A portfolio and its scenarios, laid out as the flat arrays that the compiled loops read.

Scenarios go through in blocks of `LANES`. They come in antithetic pairs, which have factors of their own but share
each obligor's specific noise, with opposite signs. That halves the normals to draw, which are most of the work. The
first half of a block holds the first scenario of each pair, and the second half the other.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskmath.arrays import Floats, Integers
from riskmath.compiled import aligned_zeros
from riskmath.credit.book.dependence import chi_scales
from riskmath.credit.book.portfolio import CreditPortfolio
from riskmath.credit.book.recovery import recovery_tables
from riskmath.credit.outcomes import Hedges
from riskmath.credit.simulation.sampling import Sample
from riskmath.random import Purpose, Singles, Words, keys

LANES = 512
PAIRS = LANES // 2
GROUP = 7
"""Thresholds compared in one pass: all those of the usual eight ratings."""
MIXING_REACH = 12.0


class AssetModel(NamedTuple):
    shock_streams: Words
    """The factors' shocks, then that of the t copula's mixing variable, then the noise of each targeted obligor."""
    root: Singles
    """[factors, their shocks]"""
    means: Singles
    mixing: Floats
    """What multiplies every asset return, at even scores within `MIXING_REACH`; empty under the Gaussian copula."""
    streams: Words
    specific: Singles
    noise_shocks: Integers
    """The shock that is a targeted obligor's noise, and -1 for the other obligors."""
    loading_starts: Integers
    loading_factors: Integers
    loadings: Singles
    step_starts: Integers
    thresholds: Singles
    jumps: Floats


class DefaultTerms(NamedTuple):
    """The exposures that need more in default than a fixed loss: a drawn recovery, or a hedge's payout."""

    exposures: Integers
    starts: Integers
    """The first of them that defaults at each step."""
    streams: Words
    recovery_scores: Floats
    recovery_rows: Integers
    """The row of `recovery_scores`, or -1 for a fixed recovery."""
    recovery_scales: Floats
    payouts: Floats
    payout_rows: Integers
    """[exposures, frontiers]: the output row that a payout goes to, or -1."""


class Draws(NamedTuple):
    """The scenarios to draw, in whole blocks."""

    keys: Words
    """[2, scenarios]"""
    directions: Singles
    """[shocks, directions]"""
    chosen: Words
    along: Floats
    """Each scenario's component along its `chosen` direction, which replaces the one that its shocks would have."""
    projections: Singles
    """[directions, scenarios], added to: each scenario's component along every direction."""


class Block(NamedTuple):
    """Scratch space for `LANES` scenarios, small enough to stay in the first-level cache."""

    keys: Words
    shocks: Singles
    factors: Singles
    scale: Singles
    scores: Singles
    assets: Singles
    bits: Words
    defaulted: Words
    """The lanes in which the exposure at hand defaults."""
    default_keys: Words
    shortfalls: Floats
    group_thresholds: Singles
    group_losses: Floats


def new_block(model: AssetModel) -> Block:
    def singles(*rows: int) -> Singles:
        return aligned_zeros((*rows, LANES), np.float32)

    def words(*rows: int) -> Words:
        return aligned_zeros((*rows, LANES), np.uint32)

    return Block(
        keys=words(2),
        shocks=singles(len(model.shock_streams)),
        factors=singles(len(model.root)),
        scale=singles(),
        scores=singles(),
        assets=singles(),
        bits=words(),
        defaulted=words(),
        default_keys=words(2),
        shortfalls=aligned_zeros((LANES,), np.float64),
        group_thresholds=np.zeros(GROUP, np.float32),
        group_losses=np.zeros(GROUP),
    )


def asset_model(portfolio: CreditPortfolio, targeted: Integers, seed: int) -> AssetModel:
    dependence, steps, freedom = portfolio.dependence, portfolio.steps, portfolio.freedom
    shared, streams = portfolio.shocks, keys(seed, Purpose.OBLIGOR, np.arange(len(portfolio.obligors)))
    noise_shocks = np.full(len(streams), -1)
    noise_shocks[targeted] = shared + np.arange(len(targeted))
    return AssetModel(
        shock_streams=np.vstack([keys(seed, Purpose.FACTOR, np.arange(shared)), streams[targeted]]),
        root=np.ascontiguousarray(dependence.root, np.float32),
        means=dependence.means.astype(np.float32),
        mixing=1 / chi_scales(np.linspace(-MIXING_REACH, MIXING_REACH, 2049), freedom) if freedom else np.zeros(0),
        streams=streams,
        specific=dependence.specific.astype(np.float32),
        noise_shocks=noise_shocks,
        loading_starts=dependence.loadings.indptr.astype(np.int64),
        loading_factors=dependence.loadings.indices.astype(np.int64),
        loadings=dependence.loadings.data.astype(np.float32),
        step_starts=steps.starts,
        thresholds=steps.threshold.astype(np.float32),
        jumps=steps.jumps,
    )


def default_terms(portfolio: CreditPortfolio, hedges: Hedges, seed: int) -> DefaultTerms:
    recoveries, step = portfolio.recoveries, portfolio.steps.default_step
    is_drawn = recoveries.deviation > 0
    rows = np.flatnonzero((is_drawn | (hedges.payout_rows >= 0).any(axis=1)) & (step >= 0))
    rows = rows[np.argsort(portfolio.ids[rows], kind="stable")]
    rows = rows[np.argsort(step[rows], kind="stable")]
    drawn = rows[is_drawn[rows]]
    tables = recovery_tables(recoveries.mean[drawn], recoveries.deviation[drawn], recoveries.claim[drawn])
    recovery_rows, scales = np.full(len(step), -1), np.zeros(len(step))
    recovery_rows[drawn], scales[drawn] = tables.rows, tables.scales
    return DefaultTerms(
        exposures=rows,
        starts=np.searchsorted(step[rows], np.arange(len(portfolio.steps) + 1)),
        # Counting only the drawn recoveries gives each the same stream with and without hedges.
        streams=keys(seed, Purpose.RECOVERY, np.cumsum(is_drawn[rows])),
        recovery_scores=tables.scores,
        recovery_rows=recovery_rows[rows],
        recovery_scales=scales[rows],
        payouts=hedges.payouts[rows],
        payout_rows=np.ascontiguousarray(np.where(hedges.payout_rows >= 0, hedges.payout_rows + 1, -1)[rows]),
    )


def lane_scenarios(pairs: Integers) -> Integers:
    """Give the scenario in each lane of the blocks that hold these pairs. Spare lanes at the end repeat the last."""
    padded = np.pad(pairs, (0, -len(pairs) % PAIRS), mode="edge")
    return (2 * padded.reshape(-1, 1, PAIRS) + np.arange(2)[:, None]).ravel()


def in_scenario_order(by_lane: NDArray[Any]) -> NDArray[Any]:
    """Turn [rows, lanes] into [rows, scenarios], with the two scenarios of each pair side by side."""
    return by_lane.reshape(len(by_lane), -1, 2, PAIRS).swapaxes(2, 3).reshape(len(by_lane), -1)


def draws_of(sample: Sample, scenarios: Integers, seed: int) -> Draws:
    """An odd count of scenarios leaves half a pair, whose other lane is drawn like it and then ignored."""
    return Draws(
        keys=np.ascontiguousarray(keys(seed, sample.purpose, scenarios).T),
        directions=np.ascontiguousarray(sample.directions.T, np.float32),
        chosen=sample.chosen.take(scenarios, mode="clip").astype(np.uint32),
        along=sample.along.take(scenarios, mode="clip"),
        projections=aligned_zeros((len(sample.directions), len(scenarios)), np.float32),
    )
