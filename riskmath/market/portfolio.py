"""The three ways to send a portfolio, brought to one form: positions on the history of the factors that they use."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from riskmath.arrays import Floats, Integers, Labels, blocks
from riskmath.columns import Book, refuse_duplicates
from riskmath.errors import InputError, Path, within
from riskmath.market.data.alignment import align, history_of_changes
from riskmath.market.data.factors import PNL, PRICE, Factors, Move, Series, Use
from riskmath.market.data.history import History, Need
from riskmath.market.data.market_data import MarketData, catalogue
from riskmath.market.positions.base import Positions
from riskmath.market.positions.linear import Linear, PnlVectors
from riskmath.market.positions.pricing import Pricing
from riskmath.market.positions.revaluation import PricedBatch, prepare
from riskmath.notices import Notices
from riskmath.tags import Tags

_WHOLE_HISTORY = Need()


@dataclass(frozen=True)
class Holdings:
    """A portfolio as sent: `pnl`, or `returns` on `portfolio_value`, or `positions` with their `market`."""

    pnl: Floats | None = None
    returns: Floats | None = None
    portfolio_value: float | None = None
    positions: Book[Positions] | None = None
    market: MarketData | None = None
    repair_correlation: bool = False
    data_report: bool = False
    analytics: bool = False

    @property
    def source(self) -> Path:
        """Say where the history is, for a refusal to point at."""
        if self.positions is None:
            return ("returns",) if self.pnl is None else ("pnl",)
        return ("positions",) if self.market is None else ("market",)

    @property
    def period_days(self) -> int:
        return self.market.period_days if self.market else 1

    def settings(self) -> dict[str, object]:
        market, statistics = self.market, self.market and self.market.statistics
        return {
            "portfolio_value": self.portfolio_value,
            "missing": market.missing if market and not statistics else None,
            "return_type": market.return_type if market and market.returns else None,
            "as_of": market.as_of if market else None,
            "period_days": None if self.period_days == 1 else self.period_days,
            "repair_correlation": self.repair_correlation if statistics else None,
            "data_report": self.data_report,
            "analytics": self.analytics,
        }


@dataclass(frozen=True)
class Portfolio:
    book: Book[Positions]
    batches: tuple[PricedBatch, ...]
    history: History
    offered: Factors
    """Every series that was sent. The history holds only those that are used."""
    source: Path

    @cached_property
    def ids(self) -> Labels:
        return self.book.column("id")

    @property
    def pricing(self) -> Pricing:
        return self.batches[0].pricing

    @cached_property
    def width(self) -> int:
        """Count the cells that revaluing one scenario takes."""
        return max(batch.width for batch in self.batches)

    @property
    def warnings(self) -> Notices:
        return self.history.warnings + tuple(notice for positions in self.book for notice in positions.notices())

    def decay_notices(self, years: float) -> Notices:
        return tuple(notice for positions in self.book for notice in positions.decay_notices(years))

    def priced_by(self, pricing: Pricing) -> "Portfolio":
        return replace(self, batches=tuple(prepare(batch.positions, pricing) for batch in self.batches))

    def part(self, rows: Integers) -> "Portfolio":
        """Give the portfolio in which only the positions in `rows` are held."""
        marked = ((batch, np.isin(batch.positions.rows, rows)) for batch in self.batches)
        return replace(self, batches=tuple(batch.take(marks) for batch, marks in marked if marks.any()))

    def after(self, years: float) -> "Portfolio":
        """Give the portfolio whose P&L runs from today to `years` from now."""
        return self.priced_by(replace(self.pricing, years=years)) if years else self

    def value(self) -> float | None:
        """Give today's value, unless all that is known of the portfolio is its P&L."""
        if all(isinstance(positions, PnlVectors) for positions in self.book):
            return None
        return float(sum(batch.value(self.history.today).sum() for batch in self.batches))

    def pnl(self, move: Move) -> Floats:
        return np.asarray(sum(batch.pnl(move).sum(axis=-1) for batch in self.batches))

    def revaluer(self, levels: Floats) -> Callable[[Floats], Floats]:
        """Give the function from [scenarios, factors] of changes to their P&L, which values today only once."""
        valued = [(batch, batch.today(Move.still(levels))) for batch in self.batches]
        return lambda changes: np.asarray(
            sum(batch.pnl_from(before, Move(levels, changes)).sum(axis=-1) for batch, before in valued)
        )

    def position_pnl(self, move: Move) -> Floats:
        """Give [..., positions], in the caller's order."""
        pnl = np.zeros((*move.changes.shape[:-1], len(self.book)))
        for batch in self.batches:
            pnl[..., batch.positions.rows] = batch.pnl(move)
        return pnl

    def scenario_pnl(self, levels: Floats, changes: Floats) -> Floats:
        """Revalue under [scenarios, factors] of changes. `levels` is one row, or one a scenario."""
        runs = blocks(len(changes), self.width)
        if levels.ndim > 1:
            return np.concatenate([self.pnl(Move(levels[run], changes[run])) for run in runs])
        revalue = self.revaluer(levels)
        return np.concatenate([revalue(changes[run]) for run in runs])

    def require_history(self, changes: int, purpose: str) -> None:
        if self.history.covariance is not None:
            raise InputError(("market", "statistics"), f"Found statistics, but {purpose} needs history.")
        if (found := len(self.history.changes)) < changes:
            rows = f", or {changes + 1} days of levels" if self.source == ("market",) else ""
            raise InputError(self.source, f"Found {found} daily changes, but {purpose} needs at least {changes}{rows}.")

    def require_window(self, window: int, needed: int) -> None:
        if needed > (found := len(self.history.changes)):
            detail = f"A window of {window} needs {needed} daily changes, but the history has only {found}."
            raise InputError(("window",), detail)


def assemble(holdings: Holdings, need: Need = _WHOLE_HISTORY) -> Portfolio:
    """Read the series that the positions use, on the days in `need`, and make the positions ready to be valued."""
    need = replace(need, with_report=holdings.data_report)
    if holdings.positions is None:
        book, history = _series(holdings, need)
        offered = history.factors
    else:
        book = holdings.positions
        offered, history = _market(book, holdings, need)
    pricing = Pricing(history.factors)
    return Portfolio(book, tuple(prepare(positions, pricing) for positions in book), history, offered, holdings.source)


def _series(holdings: Holdings, need: Need) -> tuple[Book[Positions], History]:
    """Make a series the one factor of a portfolio of one position."""
    field, changes = ("returns", holdings.returns) if holdings.pnl is None else ("pnl", holdings.pnl)
    row, name, blank, tags = np.zeros(1, np.int64), np.array([field], object), np.array([None]), Tags({}, 1)
    position: Positions
    if holdings.pnl is None:
        value = np.array([holdings.portfolio_value])
        position, kind = Linear(row, name, blank, tags, factor=name, value=value, quantity=np.array([np.nan])), PRICE
    else:
        position, kind = PnlVectors(row, name, blank, tags, pnl=blank), PNL
    with within(field):
        history = history_of_changes(Factors((Series(field, kind),)), np.asarray(changes)[:, None], need)
    return Book((position,)), history


def _market(book: Book[Positions], holdings: Holdings, need: Need) -> tuple[Factors, History]:
    """Give every series that was sent, and the history of those that the book holds."""
    data = holdings.market
    vectors = next((positions for positions in book if isinstance(positions, PnlVectors)), None)
    if data is None and (vectors is None or len(book.batches) > 1):
        raise InputError(("market",), "This field is required with `positions`, unless all of them are `pnl` vectors.")
    with within("market"):
        quoted = catalogue(data, set(_volatility_names(book))) if data else ()
    with within("positions"):
        refuse_duplicates(book.column("id"))
        offered = Factors(quoted + tuple(Series(name, PNL) for name in sorted(vectors.id if vectors else ())))
        places = np.unique(offered.owners[np.concatenate([positions.columns_used(offered) for positions in book])])
        pnl = _vector_table(vectors, data) if vectors else None
    if data is None:
        return offered, history_of_changes(offered, np.asarray(pnl), need)
    held = Factors(tuple(offered.series[place] for place in places))
    with within("market"):
        return offered, align(data, offered, held, pnl, need, holdings.repair_correlation)


def _volatility_names(book: Book[Positions]) -> Iterable[str]:
    for positions in book:
        for field in (field for field, use in positions.uses.items() if use is Use.VOLATILITY):
            yield from filter(None, positions.names(field))


def _vector_table(vectors: PnlVectors, data: MarketData | None) -> Floats:
    """Give [changes, vectors], with the vectors sorted by id. They match the history as it was sent."""
    count = len(vectors.pnl[0])
    if data is not None:
        count = data.days - (data.has_level_history or not data.returns)
        reordered = data.dates is not None and not np.array_equal(data.dates, np.sort(data.dates))
        detail = "A vector matches a history day by day, so send a history, oldest first."
        vectors.refuse(np.array([bool(data.statistics) or reordered]), "pnl", detail)
    lengths = np.array([len(vector) for vector in vectors.pnl])
    vectors.refuse(lengths != count, "pnl", lambda at: f"Found {lengths[at]} values. The history has {count} changes.")
    return np.column_stack(list(vectors.pnl[np.argsort(vectors.id)]))
