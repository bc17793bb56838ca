"""Stress tests by full revaluation: the caller's shocks, replays of history, and a standard set."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from riskmath.arrays import Floats, Labels
from riskmath.errors import InputError, Path, choices, quote, within
from riskmath.market.data.factors import Factors, Market, Move, compound
from riskmath.market.portfolio import Holdings, Portfolio, assemble
from riskmath.market.positions.types import Options, PnlVectors
from riskmath.market.stress.standard_shocks import Shock, StandardSet, standard_shocks
from riskmath.notices import Code, Notices, notice_if

Kind = Literal["shock", "replay", "standard"]


@dataclass(frozen=True)
class Replay:
    name: str
    start: np.datetime64
    end: np.datetime64


@dataclass(frozen=True)
class StressQuestion:
    holdings: Holdings
    shocks: tuple[Shock, ...] | None
    replays: tuple[Replay, ...] | None
    standard: StandardSet | None


@dataclass(frozen=True)
class PositionOutcomes:
    id: Labels
    pnl: Floats


@dataclass(frozen=True)
class Outcome:
    name: str
    kind: Kind
    pnl: float
    positions: PositionOutcomes
    start: np.datetime64 | None = None
    end: np.datetime64 | None = None


@dataclass(frozen=True)
class StressTest:
    portfolio_value: float | None
    worst: str
    outcomes: tuple[Outcome, ...]
    settings: Mapping[str, object]
    warnings: Notices


def run_stress_test(question: StressQuestion) -> StressTest:
    if not (question.shocks or question.replays or question.standard):
        raise InputError(("shocks",), "Give at least one of `shocks`, `replays` and `standard`.")
    if question.holdings.market and question.holdings.market.statistics:
        raise InputError(("market", "statistics"), "A stress test uses no statistics. Send `levels` or history.")
    portfolio = assemble(question.holdings)
    for positions in (part.positions for part in portfolio.parts):
        if isinstance(positions, PnlVectors) and (question.shocks or question.standard):
            detail = "A P&L vector was priced elsewhere, so it cannot be revalued under a shock. It can be replayed."
            raise InputError(("positions", int(positions.rows[0]), "type"), detail)
    outcomes: dict[str, Outcome] = {}
    for path, outcome in _outcomes(question, portfolio):
        if outcomes.setdefault(outcome.name, outcome) is not outcome:
            raise InputError(path, f"The name {quote(outcome.name)} is taken by another scenario.")
    worst = min(outcomes.values(), key=lambda outcome: outcome.pnl)
    settings = question.holdings.settings()
    clipped = [own.name for own in question.replays or () if _is_clipped(own, outcomes[own.name])]
    message = (
        f"The history misses over a week at an end of {len(clipped)} replays, first of {quote(''.join(clipped[:1]))}."
    )
    warnings = portfolio.market.warnings + notice_if(clipped, Code.SUSPECT_VALUE, message)
    return StressTest(portfolio.value(), worst.name, tuple(outcomes.values()), settings, warnings)


def _is_clipped(replay: Replay, outcome: Outcome) -> bool:
    gaps = np.diff(np.array([replay.start, outcome.start, outcome.end, replay.end]))[[0, 2]]
    return bool(gaps.max() > np.timedelta64(7, "D"))


def _outcomes(question: StressQuestion, portfolio: Portfolio) -> Iterator[tuple[Path, Outcome]]:
    market, today = portfolio.market, portfolio.market.levels[-1]
    for place, shock in enumerate(question.shocks or ()):
        with within("shocks", place):
            move = _shocked(shock, market.factors, today)
        yield ("shocks", place, "name"), Outcome(shock.name, "shock", *_revalue(portfolio, move))
    for place, replay in enumerate(question.replays or ()):
        with within("replays", place):
            move, start, end = _replayed(replay, market)
        yield ("replays", place, "name"), Outcome(replay.name, "replay", *_revalue(portfolio, move), start, end)
    if question.standard:
        has_options = any(isinstance(part.positions, Options) for part in portfolio.parts)
        with within("standard"):
            shocks = standard_shocks(question.standard, market.factors, has_options)
        for shock in shocks:
            yield (
                ("standard",),
                Outcome(shock.name, "standard", *_revalue(portfolio, _shocked(shock, market.factors, today))),
            )


def _revalue(portfolio: Portfolio, move: Move) -> tuple[float, PositionOutcomes]:
    pnl = np.zeros(len(portfolio.ids))
    for part in portfolio.parts:
        pnl[part.positions.rows] = part.pnl(move)
    return float(pnl.sum()), PositionOutcomes(portfolio.ids, pnl)


def _shocked(shock: Shock, factors: Factors, levels: Floats) -> Move:
    changes = np.zeros(factors.count)
    for name, change in shock.prices.items():
        if name not in factors.prices:
            raise InputError(("prices", name), f"There is no such price in `market`. {choices(name, factors.prices)}")
        changes[factors.prices[name]] = change
    for name, shifts in shock.curves.items():
        if name not in factors.curve_places:
            raise InputError(
                ("curves", name), f"There is no such curve in `market`. {choices(name, factors.curve_places)}"
            )
        curve = factors.curves[factors.curve_places[name]]
        if len(shifts) not in (1, len(curve.tenors)):
            detail = f"Found {len(shifts)} shifts. Give one, for a parallel shift, or {len(curve.tenors)}, one a tenor."
            raise InputError(("curves", name), detail)
        changes[curve.columns] = shifts
    return Move(levels, changes, 1 + shock.volatility)


def _replayed(replay: Replay, market: Market) -> tuple[Move, np.datetime64, np.datetime64]:
    """Apply the change from the first day within the range to the last."""
    if market.dates is None:
        raise InputError(("start",), "A replay needs `market.dates`.")
    if replay.end < replay.start:
        raise InputError(("end",), f"Found {replay.end}, which is before the start, {replay.start}.")
    days = np.flatnonzero((market.dates >= replay.start) & (market.dates <= replay.end))
    if len(days) < 2:
        history = f"The history runs from {market.dates[0]} to {market.dates[-1]}"
        raise InputError(("start",), f"{history}, and has {len(days)} days in this range. A replay needs at least 2.")
    changes = compound(market.changes[days[:-1]], market.factors.is_price, len(days) - 1)[0]
    return Move(market.levels[-1], changes), market.dates[days[0]], market.dates[days[-1]]
