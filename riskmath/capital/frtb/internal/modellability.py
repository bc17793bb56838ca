"""Whether a risk factor trades often enough to be modelled (MAR31.13)."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Days, Flags, Integers, Labels, blocks, categories
from riskmath.capital.frtb.rules.internal import (
    CALENDAR_YEAR,
    PERIOD_DAYS,
    PLENTY_OF_PRICES,
    PRICES_A_PERIOD,
    SPREAD_PRICES,
)
from riskmath.columns import Batch


@dataclass(frozen=True)
class RealPrices(Batch):
    name: Labels
    date: Days


@dataclass(frozen=True)
class Modellability:
    name: Labels
    real_prices: Integers
    fewest_in_90_days: Integers
    modellable: Flags


def modellability(prices: RealPrices, today: np.datetime64) -> Modellability:
    """A factor needs 100 real prices in the last year, or 24 with at least 4 in any 90 days. One a day counts."""
    prices.refuse(prices.date > today, "date", lambda at: f"Found {prices.date[at]}, after `valuation_date`, {today}.")
    names, factor = categories(prices.name)
    age = (today - prices.date).astype(np.int64)
    cells = np.unique((factor * CALENDAR_YEAR + age)[age < CALENDAR_YEAR])
    count, fewest = np.zeros((2, len(names)), np.int64)
    for run in blocks(len(names), CALENDAR_YEAR):
        start, stop = np.searchsorted(cells, [run.start * CALENDAR_YEAR, run.stop * CALENDAR_YEAR])
        row, day = np.divmod(cells[start:stop], CALENDAR_YEAR)
        seen = np.zeros((run.stop - run.start, CALENDAR_YEAR + 1), np.int64)
        seen[row - run.start, day + 1] = 1
        running = seen.cumsum(axis=1)
        count[run], fewest[run] = running[:, -1], (running[:, PERIOD_DAYS:] - running[:, :-PERIOD_DAYS]).min(axis=1)
    spread_out = (count >= SPREAD_PRICES) & (fewest >= PRICES_A_PERIOD)
    return Modellability(np.array(names, object), count, fewest, spread_out | (count >= PLENTY_OF_PRICES))
