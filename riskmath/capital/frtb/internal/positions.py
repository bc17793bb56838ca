"""The internal model from positions: the market engine makes the P&L vectors, and the stress period is found."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, blocks
from riskmath.capital.frtb.internal.capital import BankFigures, ShortfallCapital, shortfall_capital
from riskmath.capital.frtb.internal.factor_sets import FactorSets, factor_sets, longest_horizons
from riskmath.capital.frtb.internal.shortfall import ALL, SCOPES, PnlVector, liquidity_adjusted, modellable_charge
from riskmath.capital.frtb.rules.internal import BASE_HORIZON, CONFIDENCE, EARLIEST_STRESS_YEAR, HORIZONS, YEAR_DAYS
from riskmath.capital.internal.stress_period import StressWindow, dated_window, earliest_worst, window_at
from riskmath.errors import InputError, quote, within
from riskmath.market.data.alignment import align
from riskmath.market.data.factors import Factors, compound
from riskmath.market.data.history import History, Need, Period
from riskmath.market.data.market_data import MarketData
from riskmath.market.portfolio import Holdings, Portfolio, assemble
from riskmath.market.positions.linear import PnlVectors
from riskmath.notices import Code, Notice, Notices, notice_if
from riskmath.tail import sample_tail

YEAR_CHANGES = YEAR_DAYS + BASE_HORIZON - 1
"""The daily changes that make a year of overlapping ten-day ones."""


@dataclass(frozen=True)
class ShortfallBook:
    holdings: Holdings
    bank: BankFigures
    stress_period: Period | None = None
    pnl_vectors: bool = False


@dataclass(frozen=True)
class _Revaluation:
    portfolio: Portfolio
    sets: FactorSets
    longest_horizons: Integers

    def vectors(
        self, factor_set: str, members: Flags, changes: Floats, scopes: tuple[str, ...] = SCOPES
    ) -> Iterator[PnlVector]:
        """Apply [scenarios, factors] of ten-day changes to today's levels. A vector that nothing moves is left out."""
        # Many vectors move the same factors of the same positions, and are revalued once.
        known: dict[tuple[bytes, int], Floats] = {}
        for scope in scopes:
            for horizon in HORIZONS:
                moving, rows = members & self.sets.within(scope, horizon), self._rows(horizon)
                if not (moving.any() and len(rows)):
                    break
                if (key := (moving.tobytes(), len(rows))) not in known:
                    known[key] = self._holding(rows).scenario_pnl(self.portfolio.history.today, changes * moving)
                yield PnlVector(factor_set, scope, horizon, known[key])

    def _rows(self, horizon: int) -> Integers:
        return np.flatnonzero(self.longest_horizons >= horizon)

    def _holding(self, rows: Integers) -> Portfolio:
        return self.portfolio if len(rows) == len(self.longest_horizons) else self.portfolio.part(rows)


def capital_from_positions(book: ShortfallBook) -> ShortfallCapital:
    """Revalue today's positions in full under each ten-day change of the last year and of the stressed one."""
    market, period = _daily_market(book.holdings), book.stress_period
    portfolio = assemble(book.holdings, Need(YEAR_CHANGES))
    portfolio.require_history(YEAR_CHANGES, f"a year of {YEAR_DAYS} ten-day changes")
    factors = portfolio.history.factors
    sets = factor_sets(factors, portfolio.offered, market)
    revaluation = _Revaluation(portfolio, sets, longest_horizons(portfolio.book))
    past = _reduced_history(portfolio, market, sets.reduced, period)
    stress = _chosen_year(past, period) if period else _worst_year(revaluation, past)

    current = compound(portfolio.history.changes[-YEAR_CHANGES:], factors.by_ratio, BASE_HORIZON)
    stressed = _ten_day_changes(
        past, sets.reduced, slice(stress.first_change, stress.first_change + stress.observations)
    )
    vectors = (
        *revaluation.vectors("full_current", sets.full, current),
        *revaluation.vectors("reduced_current", sets.reduced, current),
        *revaluation.vectors("reduced_stressed", sets.reduced, stressed),
    )
    result = shortfall_capital(modellable_charge(vectors, ("market", "factors")), book.bank, "portfolio")
    warnings = (
        *portfolio.warnings,
        *past.warnings,
        *(stress.warnings if period else _search_notices(past)),
        *_unmodelled_notices(factors, sets, book.bank),
        *result.warnings,
    )
    return replace(
        result,
        stress_period=stress,
        pnl=vectors if book.pnl_vectors else None,
        settings={**result.settings, **book.holdings.settings(), "pnl_vectors": book.pnl_vectors},
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _daily_market(holdings: Holdings) -> MarketData:
    assert holdings.market is not None
    with within("positions"):
        for positions in holdings.positions or ():
            detail = 'P&L that was priced elsewhere has no factors to move apart. Use `"source": "vectors"`.'
            positions.refuse(np.full(len(positions), isinstance(positions, PnlVectors)), "type", detail)
    if holdings.period_days != 1:
        detail = f"Found {holdings.period_days}. The rule's ten-day changes are made from daily data."
        raise InputError(("market", "period_days"), detail)
    return holdings.market


def _reduced_history(portfolio: Portfolio, market: MarketData, reduced: Flags, period: Period | None) -> History:
    """Only the reduced set is read before the last year. The other series lack a long past, which is why it exists."""
    factors = portfolio.history.factors
    held = Factors(tuple(factors.series[place] for place in np.unique(factors.owners[reduced])))
    need = Need(1, windows=(period,)) if period else Need()
    with within("market"):
        return align(market, portfolio.offered, held, None, need, repair_correlation=False)


def _ten_day_changes(past: History, reduced: Flags, days: slice) -> Floats:
    """Give [scenarios, the portfolio's factors], in which those outside the reduced set stand still."""
    moves = compound(past.changes[days], past.factors.by_ratio, BASE_HORIZON)
    changes = np.zeros((len(moves), len(reduced)))
    changes[:, reduced] = moves
    return changes


def _chosen_year(past: History, period: Period) -> StressWindow:
    window = dated_window(past, period)
    if window.observations < BASE_HORIZON:
        detail = f"Found {window.observations} daily changes in it, which make no change over {BASE_HORIZON} days."
        raise InputError(("stress_period",), detail)
    return window


def _worst_year(revaluation: _Revaluation, past: History) -> StressWindow:
    """Find the earliest year with the highest liquidity-adjusted shortfall of the reduced set, all classes moving."""
    reduced = revaluation.sets.reduced
    changes = _ten_day_changes(past, reduced, slice(None))
    shortfalls = np.zeros((len(changes) - YEAR_DAYS + 1, len(HORIZONS)))
    for column, vector in enumerate(revaluation.vectors("reduced_stressed", reduced, changes, (ALL,))):
        years = np.lib.stride_tricks.sliding_window_view(-vector.values, YEAR_DAYS)
        for run in blocks(len(years), YEAR_DAYS):
            shortfalls[run, column] = sample_tail(years[run], CONFIDENCE).cvar
    return window_at(past, earliest_worst(liquidity_adjusted(shortfalls)), YEAR_CHANGES)


def _search_notices(past: History) -> Notices:
    rule = f"The rule asks that the search for the stress period go back to {EARLIEST_STRESS_YEAR}"
    if past.dates is None:
        return (Notice(Code.NOT_REGULATORY, f"{rule}, which cannot be checked without `market.dates`."),)
    is_short = past.dates[1] >= np.datetime64(f"{EARLIEST_STRESS_YEAR + 1}-01-01")
    return notice_if(is_short, Code.NOT_REGULATORY, f"{rule}, but the reduced set's changes start on {past.dates[1]}.")


def _unmodelled_notices(factors: Factors, sets: FactorSets, bank: BankFigures) -> Notices:
    name = factors.series_at(int(sets.full.argmin())).name
    message = f"{quote(name)} is not `modellable`, so it does not move, but `non_modellable` has no loss for it."
    return notice_if(not sets.full.all() and bank.non_modellable is None, Code.NOT_REGULATORY, message)
