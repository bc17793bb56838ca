"""Stress tests by full revaluation: the caller's shocks, replays of history, and a standard set."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from riskmath.arrays import Floats, Labels, blocks
from riskmath.errors import InputError, Path, quote, within
from riskmath.market.data.factors import Move, compound
from riskmath.market.data.history import History, Need, Period
from riskmath.market.data.report import DataReport
from riskmath.market.explanation.analytics import Analytics, analyse
from riskmath.market.explanation.breakdown import hierarchy, membership
from riskmath.market.portfolio import Holdings, Portfolio, assemble
from riskmath.market.positions.linear import PnlVectors
from riskmath.market.stress.shocks import Shock, ShockReader, with_every_volatility_a_factor
from riskmath.market.stress.standard_shocks import StandardSet, standard_shocks
from riskmath.notices import Code, Notices, notice_if
from riskmath.tags import Group

Origin = Literal["shock", "replay", "standard"]

_WEEK = np.timedelta64(7, "D")


@dataclass(frozen=True)
class Replay(Period):
    name: str


@dataclass(frozen=True)
class StressQuestion:
    holdings: Holdings
    shocks: tuple[Shock, ...] | None = None
    replays: tuple[Replay, ...] | None = None
    standard: StandardSet | None = None
    group_by: tuple[str, ...] | None = None
    by_risk_class: bool = False


@dataclass(frozen=True)
class StressScenario:
    name: str
    kind: Origin
    path: Path
    changes: Floats
    days: Period | None = None


@dataclass(frozen=True)
class PositionOutcomes:
    id: Labels
    pnl: Floats


@dataclass(frozen=True)
class GroupOutcomes:
    path: Sequence[tuple[str, ...]]
    pnl: Floats


@dataclass(frozen=True)
class ClassOutcomes:
    risk_class: Sequence[str]
    pnl: Floats


@dataclass(frozen=True)
class Outcome:
    name: str
    kind: Origin
    pnl: float
    positions: PositionOutcomes
    groups: GroupOutcomes | None
    risk_classes: ClassOutcomes | None
    start: np.datetime64 | None
    end: np.datetime64 | None


@dataclass(frozen=True)
class StressTest:
    portfolio_value: float | None
    worst: str
    outcomes: tuple[Outcome, ...]
    analytics: Analytics | None
    data_report: DataReport | None
    settings: Mapping[str, object]
    warnings: Notices


def run_stress_test(question: StressQuestion) -> StressTest:
    holdings, replays = question.holdings, question.replays or ()
    if not (question.shocks or replays or question.standard):
        raise InputError(("shocks",), "Give at least one of `shocks`, `replays` and `standard`.")
    if holdings.market and holdings.market.statistics:
        raise InputError(("market", "statistics"), "A stress test uses no statistics. Send `levels` or history.")
    portfolio = assemble(holdings, Need(changes=0, replays=replays))
    if question.shocks or question.standard:
        for vectors in (positions for positions in portfolio.book if isinstance(positions, PnlVectors)):
            detail = "A P&L vector was priced elsewhere, so it cannot be revalued under a shock. It can be replayed."
            raise InputError(("positions", int(vectors.rows[0]), "type"), detail)
    if question.standard or any(shock.volatility for shock in question.shocks or ()):
        portfolio = with_every_volatility_a_factor(portfolio)
    scenarios: dict[str, StressScenario] = {}
    for scenario in _scenarios(question, portfolio):
        if scenarios.setdefault(scenario.name, scenario) is not scenario:
            raise InputError(scenario.path, f"The name {quote(scenario.name)} is taken by another scenario.")
    groups, unknown_tags = hierarchy(portfolio, question.group_by)
    outcomes = tuple(_outcomes(portfolio, list(scenarios.values()), groups, question.by_risk_class))
    return StressTest(
        portfolio_value=portfolio.value(),
        worst=min(outcomes, key=lambda outcome: outcome.pnl).name,
        outcomes=outcomes,
        analytics=analyse(portfolio) if holdings.analytics else None,
        data_report=portfolio.history.report,
        settings=holdings.settings() | {"by_risk_class": question.by_risk_class},
        warnings=portfolio.warnings + _clipped_notices(replays, scenarios) + unknown_tags,
    )


def _scenarios(question: StressQuestion, portfolio: Portfolio) -> Iterator[StressScenario]:
    history = portfolio.history
    reader = ShockReader(portfolio.offered, history.factors, history.today)
    for place, shock in enumerate(question.shocks or ()):
        with within("shocks", place):
            changes = reader.changes(shock)
        yield StressScenario(shock.name, "shock", ("shocks", place, "name"), changes)
    for place, replay in enumerate(question.replays or ()):
        with within("replays", place):
            changes, days = _replayed(replay, history)
        yield StressScenario(replay.name, "replay", ("replays", place, "name"), changes, days)
    if question.standard:
        with within("standard"):
            shocks = standard_shocks(question.standard, portfolio.offered, history.factors)
        yield from (StressScenario(shock.name, "standard", ("standard",), reader.changes(shock)) for shock in shocks)


def _outcomes(
    portfolio: Portfolio, scenarios: list[StressScenario], groups: Sequence[Group], by_risk_class: bool
) -> Iterator[Outcome]:
    levels, paths = portfolio.history.today, [group.path for group in groups]
    members = membership(groups, len(portfolio.book))
    classes = portfolio.history.factors.by_class() if by_risk_class else {}
    for run in blocks(len(scenarios), portfolio.width):
        changes = np.array([scenario.changes for scenario in scenarios[run]])
        by_position = portfolio.position_pnl(Move(levels, changes))
        by_class = np.array([portfolio.pnl(Move(levels, changes * moving)) for moving in classes.values()])
        for place, (scenario, pnl) in enumerate(zip(scenarios[run], by_position, strict=True)):
            yield Outcome(
                name=scenario.name,
                kind=scenario.kind,
                pnl=float(pnl.sum()),
                positions=PositionOutcomes(portfolio.ids, pnl),
                groups=GroupOutcomes(paths, members @ pnl) if groups else None,
                risk_classes=ClassOutcomes(list(classes), by_class[:, place]) if classes else None,
                start=scenario.days.start if scenario.days else None,
                end=scenario.days.end if scenario.days else None,
            )


def _replayed(replay: Replay, history: History) -> tuple[Floats, Period]:
    """Give the change from the first day within the range to the last, and those two days."""
    if (dates := history.dates) is None:
        raise InputError(("start",), "A replay needs `market.dates`.")
    if replay.end < replay.start:
        raise InputError(("end",), f"Found {replay.end}, which is before the start, {replay.start}.")
    days = np.flatnonzero((dates >= replay.start) & (dates <= replay.end))
    if len(days) < 2:
        span = f"The history runs from {history.timeline.name(0)} to {dates[-1]}"
        raise InputError(("start",), f"{span}, and has {len(days)} days in this range. A replay needs at least 2.")
    changes = compound(history.changes[days[:-1]], history.factors.by_ratio, len(days) - 1)[0]
    return changes, Period(dates[days[0]], dates[days[-1]])


def _clipped_notices(replays: Sequence[Replay], scenarios: Mapping[str, StressScenario]) -> Notices:
    found = ((replay, scenarios[replay.name].days) for replay in replays)
    clipped = [
        asked.name for asked, days in found if days and max(days.start - asked.start, asked.end - days.end) > _WEEK
    ]
    message = (
        f"The history misses over a week at an end of {len(clipped)} replays, first of {quote(''.join(clipped[:1]))}."
    )
    return notice_if(clipped, Code.SUSPECT_VALUE, message)
