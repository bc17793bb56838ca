"""The compiled loops of the CreditMetrics simulation.

A block of scenarios goes through one obligor at a time, so the working set stays in the first-level cache whatever the
size of the book, and every inner loop runs over lanes and vectorises. Asset returns are single precision; money is
summed in double.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy import float32, uint64

from riskmath.arrays import Floats
from riskmath.compiled import inlined_kernel, kernel
from riskmath.credit.book.recovery import SCORE_REACH
from riskmath.credit.simulation.layout import (
    GROUP,
    LANES,
    MIXING_REACH,
    PAIRS,
    AssetModel,
    Block,
    DefaultTerms,
    Draws,
)
from riskmath.random import Singles, fill_normals


@kernel
def simulate(model: AssetModel, terms: DefaultTerms, draws: Draws, block: Block, out: Floats) -> None:
    """Add to `out`, [rows, lanes]: the jumps in the loss in its first row, and the hedges' payouts in the others."""
    for start in range(0, len(draws.along), LANES):
        draw_factors(model, draws, block, start)
        total = out[0][start : start + LANES]
        for obligor in range(len(model.specific)):
            first, last = model.step_starts[obligor], model.step_starts[obligor + 1]
            has_terms = terms.starts[first] < terms.starts[last]
            if last - first == 1 and not has_terms and _is_plain(model, obligor):
                _add_plain_default(total, model, block, obligor)
                continue
            draw_assets(model, block, obligor)
            if last - first == 1:
                add_jump(total, block.assets, model.thresholds[first], model.jumps[first])
            else:
                add_jumps(total, model, block, first, last)
            if has_terms:
                for step in range(first, last):
                    # Most steps are no default, and the call alone would cost as much as their other work.
                    if terms.starts[step] < terms.starts[step + 1]:
                        _settle_defaults(terms, block, step, model.thresholds[step], out, start)


@kernel
def draw_factors(model: AssetModel, draws: Draws, block: Block, start: int) -> None:
    shocks, move, chosen = block.shocks, block.assets, draws.chosen[start : start + LANES]
    for lane in range(LANES):
        block.keys[0, lane], block.keys[1, lane] = draws.keys[0, start + lane], draws.keys[1, start + lane]
        move[lane] = draws.along[start + lane]
    for shock in range(len(shocks)):
        fill_normals(shocks[shock], block.keys[0], block.keys[1], model.shock_streams[shock], block.bits)
        for lane in range(LANES):
            move[lane] -= draws.directions[shock, chosen[lane]] * shocks[shock, lane]
    for shock in range(len(shocks)):
        for lane in range(LANES):
            shocks[shock, lane] += draws.directions[shock, chosen[lane]] * move[lane]
        for direction in range(len(draws.projections)):
            projection = draws.projections[direction][start : start + LANES]
            add_multiple(projection, draws.directions[shock, direction], shocks[shock])
    for factor in range(model.root.shape[0]):
        for lane in range(LANES):
            block.factors[factor, lane] = model.means[factor]
        for shock in range(model.root.shape[1]):
            add_multiple(block.factors[factor], model.root[factor, shock], shocks[shock])
    for lane in range(LANES):
        if len(model.mixing):
            block.scale[lane] = interpolate(model.mixing, MIXING_REACH, shocks[model.root.shape[1], lane])
        else:
            block.scale[lane] = 1.0


@kernel
def draw_assets(model: AssetModel, block: Block, obligor: int) -> None:
    assets, specific, shock = block.assets, model.specific[obligor], model.noise_shocks[obligor]
    first, last = model.loading_starts[obligor], model.loading_starts[obligor + 1]
    # The first factor, which is mostly the only one, is added in the same pass as the noise.
    loading = model.loadings[first] if first < last else float32(0)
    factor = block.factors[model.loading_factors[first] if first < last else 0]
    if shock >= 0:
        _combine(assets, specific, block.shocks[shock], loading, factor)
    else:
        noise = block.scores[:PAIRS]
        fill_normals(noise, block.keys[0], block.keys[1], model.streams[obligor], block.bits)
        _combine(assets[:PAIRS], specific, noise, loading, factor)
        _combine(assets[PAIRS:], -specific, noise, loading, factor[PAIRS:])
    for entry in range(first + 1, last):
        add_multiple(assets, model.loadings[entry], block.factors[model.loading_factors[entry]])
    if len(model.mixing):
        scale = block.scale
        for lane in range(len(assets)):
            assets[lane] *= scale[lane]


@kernel
def _is_plain(model: AssetModel, obligor: int) -> bool:
    has_one_factor = model.loading_starts[obligor + 1] - model.loading_starts[obligor] == 1
    return bool(has_one_factor and model.noise_shocks[obligor] < 0 and len(model.mixing) == 0)


@kernel
def _add_plain_default(total: Floats, model: AssetModel, block: Block, obligor: int) -> None:
    """Do the work of `draw_assets` and `add_jump` in one pass, for the usual obligor of a loan tape."""
    entry, step, noise = model.loading_starts[obligor], model.step_starts[obligor], block.scores[:PAIRS]
    specific, loading = model.specific[obligor], model.loadings[entry]
    factor, threshold, jump = block.factors[model.loading_factors[entry]], model.thresholds[step], model.jumps[step]
    fill_normals(noise, block.keys[0], block.keys[1], model.streams[obligor], block.bits)
    for lane in range(len(noise)):
        total[lane] += jump if specific * noise[lane] + loading * factor[lane] < threshold else 0.0
        twin = lane + PAIRS
        total[twin] += jump if -specific * noise[lane] + loading * factor[twin] < threshold else 0.0


@kernel
def add_jump(total: Floats, assets: Singles, threshold: float32, jump: float) -> None:
    for lane in range(len(assets)):
        total[lane] += jump if assets[lane] < threshold else 0.0


@kernel
def add_jumps(total: Floats, model: AssetModel, block: Block, first: int, last: int) -> None:
    """The fixed inner loop unrolls into selects, which beat both branches and a look-up by index."""
    assets, thresholds, losses = block.assets, block.group_thresholds, block.group_losses
    for group in range(first, last, GROUP):
        running = 0.0
        for place in range(GROUP):
            step = min(group + place, last - 1)
            running += model.jumps[step] if step == group + place else 0.0
            thresholds[place], losses[place] = model.thresholds[step], running
        for lane in range(len(assets)):
            loss = 0.0
            for place in range(GROUP):
                worse = losses[place]
                loss = worse if assets[lane] < thresholds[place] else loss
            total[lane] += loss


@inlined_kernel
def _settle_defaults(terms: DefaultTerms, block: Block, step: int, threshold: float32, out: Floats, start: int) -> None:
    """Draw the recoveries, and pay the hedges, of the exposures that default at this step."""
    count = _find_defaults(block, threshold)
    for term in range(terms.starts[step], terms.starts[step + 1]):
        if terms.recovery_rows[term] >= 0:
            _draw_shortfalls(terms, block, term, count)
            _scatter(out[0][start : start + LANES], block, count, 0.0)
        else:
            for place in range(count):
                block.shortfalls[place] = 0.0
        for row in terms.payout_rows[term]:
            if row >= 0:
                _scatter(out[row][start : start + LANES], block, count, terms.payouts[term])


@inlined_kernel
def _find_defaults(block: Block, threshold: float32) -> int:
    """List the lanes in default, and count them.

    Defaults are rare, so they are packed into bit masks by vector instructions, and only the set bits are visited.
    """
    count = uint64(0)
    for start in range(0, LANES, 64):
        mask = _mask_below(block.assets[start : start + 64], threshold)
        while mask:
            block.defaulted[count] = start + trailing_zeros(mask)
            count += uint64(1)
            mask &= mask - uint64(1)
    return int(np.int64(count))


@kernel
def _mask_below(assets: Singles, threshold: float32) -> uint64:
    mask = uint64(0)
    for lane in range(len(assets)):
        mask |= uint64(assets[lane] < threshold) << uint64(lane)
    return mask


@inlined_kernel
def _draw_shortfalls(terms: DefaultTerms, block: Block, term: int, count: int) -> None:
    low, high = block.default_keys[0], block.default_keys[1]
    for place in range(count):
        low[place], high[place] = block.keys[0, block.defaulted[place]], block.keys[1, block.defaulted[place]]
    # Whole vectors are faster than a scalar remainder, and the extra draws are ignored.
    fill_normals(block.scores[: (count + 63) // 64 * 64], low, high, terms.streams[term], block.bits)
    fill_shortfalls(terms, block, term, count)


@inlined_kernel
def fill_shortfalls(terms: DefaultTerms, block: Block, term: int, count: int) -> None:
    """Turn normal scores into how far, in money, a recovery falls short of its mean."""
    table, scale = terms.recovery_scores[terms.recovery_rows[term]], terms.recovery_scales[term]
    for place in range(count):
        block.shortfalls[place] = -scale * interpolate(table, SCORE_REACH, block.scores[place])


@inlined_kernel
def _scatter(out: Floats, block: Block, count: int, fixed: float) -> None:
    for place in range(count):
        out[block.defaulted[place]] += fixed + block.shortfalls[place]


@kernel
def _combine(out: Singles, one: float32, ones: Singles, other: float32, others: Singles) -> None:
    for lane in range(len(out)):
        out[lane] = one * ones[lane] + other * others[lane]


@kernel
def add_multiple(total: Singles, multiple: float32, values: Singles) -> None:
    if multiple:  # Independent sectors and single obligors leave most multiples at 0.
        for lane in range(len(total)):
            total[lane] += multiple * values[lane]


@kernel
def interpolate(table: Floats, reach: float, score: float) -> float:
    """Read a table whose entries lie at even scores from -reach to reach."""
    place = min(max((score + reach) * ((len(table) - 1) / (2 * reach)), 0.0), len(table) - 1.000001)
    whole = np.int64(place)
    left = uint64(whole)  # An unsigned index spares the check for a negative one.
    return float(table[left] + (place - whole) * (table[left + uint64(1)] - table[left]))
