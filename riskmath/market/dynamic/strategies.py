"""How a book is managed at each day's end. A strategy turns a block of paths into the P&L so far, day by day."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from riskmath.arrays import Floats, Integers
from riskmath.errors import InputError, within
from riskmath.market.data.factors import Move
from riskmath.market.portfolio import Portfolio
from riskmath.market.positions.linear import Linear
from riskmath.market.positions.options import Options
from riskmath.market.positions.revaluation import PricedBatch
from riskmath.notices import Code, Notices, notice_if

_DELTA_STEP = 2.0**-20
_SUSPECT_LEVERAGE = 10


@dataclass(frozen=True)
class Day:
    """One day's end, on a block of paths."""

    portfolio: Portfolio
    """As first held, and valued on this day."""
    move: Move
    """From today to this day, [paths, factors]."""


class Strategy(ABC):
    name: ClassVar[str]

    def require_suits(self, portfolio: Portfolio) -> None:  # noqa: B027  Most strategies suit any book.
        """Refuse a book that the strategy cannot manage."""

    def notices(self, portfolio: Portfolio) -> Notices:
        """Warn of a book that the strategy manages otherwise than its owner would expect."""
        return ()

    @abstractmethod
    def pnl(self, today: Portfolio, days: Iterable[Day]) -> Iterator[Floats]:
        """Yield each path's P&L from today to each day's end."""

    def settings(self) -> dict[str, object]:
        return {"strategy": self.name}


@dataclass(frozen=True)
class Hold(Strategy):
    name = "hold"

    def pnl(self, today: Portfolio, days: Iterable[Day]) -> Iterator[Floats]:
        return (day.portfolio.pnl(day.move) for day in days)


@dataclass(frozen=True)
class StopLoss(Strategy):
    """Once the loss so far reaches `limit`, everything is closed at that day's prices, which may be well beyond it."""

    limit: float
    name = "stop_loss"

    def pnl(self, today: Portfolio, days: Iterable[Day]) -> Iterator[Floats]:
        so_far = np.zeros(1)
        for day in days:
            so_far = np.where(so_far <= -self.limit, so_far, day.portfolio.pnl(day.move))
            yield so_far

    def settings(self) -> dict[str, object]:
        return super().settings() | {"limit": self.limit}


@dataclass(frozen=True)
class Rebalance(Strategy):
    """The linear positions go back to their first shares of their total value, out of which the trades are paid for."""

    cost: float = 0.0
    name = "rebalance"

    def require_suits(self, portfolio: Portfolio) -> None:
        holdings = _batch_of(portfolio, Linear, "There is no `linear` position to rebalance.")
        values = holdings.value(portfolio.history.today)
        with within("positions"):
            absolute = portfolio.history.factors.are_absolute_prices[_underlyings(holdings)]
            detail = "This price may pass zero, where no number of units is worth a fixed share of the book."
            holdings.positions.refuse(absolute, "factor", detail)
        if abs(values.sum()) <= 1e-9 * np.abs(values).sum():
            raise InputError(("strategy", "type"), "The linear positions add up to 0, so they have no shares to keep.")

    def notices(self, portfolio: Portfolio) -> Notices:
        values = _batch_of(portfolio, Linear).value(portfolio.history.today)
        leverage = np.abs(values).sum() / abs(values.sum())
        message = (
            f"Long and short together, the linear positions are {leverage:.0f} times their net value. Rebalancing "
            "keeps that ratio, so a small gain or loss multiplies every holding, and may turn its sign."
        )
        return notice_if(leverage > _SUSPECT_LEVERAGE, Code.SUSPECT_VALUE, message)

    def pnl(self, today: Portfolio, days: Iterable[Day]) -> Iterator[Floats]:
        holdings = _batch_of(today, Linear)
        first = holdings.value(today.history.today)
        shares, before, units, gain = first / first.sum(), first, np.ones(len(first)), np.zeros(1)
        for day in days:
            # `units` multiplies the positions as first held, which are now worth `after`.
            after = first + holdings.pnl(day.move)
            values = units * after
            total = first.sum() + gain + (units * (after - before)).sum(axis=-1)
            total -= self.cost * np.abs(shares * total[:, None] - values).sum(axis=-1)
            # What has lost all its value cannot be bought, so its share stays in cash.
            units = np.divide(shares * total[:, None], after, out=np.zeros_like(after), where=after != 0)
            before, gain = after, total - first.sum()
            others = (batch for batch in day.portfolio.batches if not isinstance(batch.positions, Linear))
            yield gain + sum(batch.pnl(day.move).sum(axis=-1) for batch in others)

    def settings(self) -> dict[str, object]:
        return super().settings() | {"cost": self.cost}


@dataclass(frozen=True)
class DeltaHedge(Strategy):
    """From today on, each option's delta is offset in its underlying. The hedge costs nothing to trade or to fund."""

    name = "delta_hedge"

    def require_suits(self, portfolio: Portfolio) -> None:
        _batch_of(portfolio, Options, "There is no `option` to hedge.")

    def pnl(self, today: Portfolio, days: Iterable[Day]) -> Iterator[Floats]:
        options, eve, gains = _batch_of(today, Options), Move.still(today.history.today), np.zeros(1)
        underlyings, bump = _underlyings(options), np.zeros(len(eve.levels))
        # An option has one underlying, so moving all of them at once gives each option its own delta.
        bump[underlyings] = _DELTA_STEP
        for day in days:
            up, down = (options.later(Move(eve.levels, eve.changes + step)) for step in (bump, -bump))
            gains = gains - (up - down) / (2 * _DELTA_STEP) * (day.move.changes - eve.changes)[:, underlyings]
            options, eve = _batch_of(day.portfolio, Options), day.move
            yield day.portfolio.pnl(day.move) + (gains * options.exchange_rates(day.move)).sum(axis=-1)


def _batch_of(portfolio: Portfolio, kind: type, otherwise: str = "") -> PricedBatch:
    for batch in portfolio.batches:
        if isinstance(batch.positions, kind):
            return batch
    raise InputError(("strategy", "type"), otherwise)


def _underlyings(batch: PricedBatch) -> Integers:
    return batch.pricing.columns(batch.positions, "factor")
