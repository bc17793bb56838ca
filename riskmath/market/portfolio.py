"""The three ways to send a portfolio, brought to one form: positions on a table of factors."""

from dataclasses import dataclass, replace

import numpy as np

from riskmath.arrays import Floats, Labels, blocks
from riskmath.columns import Book, refuse_duplicates
from riskmath.errors import InputError, Path, within
from riskmath.market.data.factors import Factors, Market, Move
from riskmath.market.data.market_data import MarketData, align
from riskmath.market.positions.pricing import Pricing
from riskmath.market.positions.revaluation import Part, prepare
from riskmath.market.positions.types import Linear, PnlVectors, Positions


@dataclass(frozen=True)
class Holdings:
    """A portfolio as sent: `pnl`, or `returns` on `portfolio_value`, or `positions` with their `market`."""

    pnl: Floats | None = None
    returns: Floats | None = None
    portfolio_value: float | None = None
    positions: Book[Positions] | None = None
    market: MarketData | None = None
    repair_correlation: bool = False

    @property
    def source(self) -> Path:
        """Say where the history is, for a refusal to point at."""
        return (next(name for name in ("pnl", "returns", "market", "positions") if getattr(self, name) is not None),)

    def settings(self) -> dict[str, object]:
        market, statistics = self.market, self.market and self.market.statistics
        return {
            "portfolio_value": self.portfolio_value,
            "missing": market.missing if market and not statistics else None,
            "repair_correlation": self.repair_correlation if statistics else None,
        }


@dataclass(frozen=True)
class Portfolio:
    ids: Labels
    parts: tuple[Part, ...]
    market: Market
    source: Path

    @property
    def pricing(self) -> Pricing:
        return Pricing(self.market.factors)

    @property
    def width(self) -> int:
        """Count the cells that revaluing one scenario takes."""
        return max(part.width for part in self.parts)

    def value(self) -> float | None:
        """Give today's value, unless all that is known of the portfolio is its P&L."""
        if all(isinstance(part.positions, PnlVectors) for part in self.parts):
            return None
        return float(sum(part.value(self.market.levels[-1]).sum() for part in self.parts))

    def pnl(self, move: Move) -> Floats:
        return np.asarray(sum(part.pnl(move).sum(axis=-1) for part in self.parts))

    def scenario_pnl(self, levels: Floats, changes: Floats) -> Floats:
        """Revalue under [scenarios, factors] of changes. `levels` is one row, or one a scenario."""
        runs = blocks(len(changes), self.width)
        return np.concatenate(
            [self.pnl(Move(levels[run] if levels.ndim > 1 else levels, changes[run])) for run in runs]
        )

    def require_history(self, changes: int, purpose: str) -> None:
        if self.market.covariance is not None:
            raise InputError(("market", "statistics"), f"Found statistics, but {purpose} needs history.")
        if (found := len(self.market.changes)) < changes:
            rows = f", or {changes + 1} days of levels" if self.source == ("market",) else ""
            raise InputError(self.source, f"Found {found} daily changes, but {purpose} needs at least {changes}{rows}.")

    def require_window(self, window: int, needed: int) -> None:
        if needed > (found := len(self.market.changes)):
            detail = f"A window of {window} needs {needed} daily changes, but the history has only {found}."
            raise InputError(("window",), detail)


def assemble(holdings: Holdings) -> Portfolio:
    book, market = _positions(holdings.positions, holdings) if holdings.positions else _series(holdings)
    parts = tuple(prepare(positions, Pricing(market.factors)) for positions in book)
    return Portfolio(book.column("id"), parts, market, holdings.source)


def _series(holdings: Holdings) -> tuple[Book[Positions], Market]:
    """Make a series the one factor of a portfolio of one position."""
    row, name, no_fx = np.zeros(1, np.int64), np.array(["portfolio"], object), np.array([None])
    position: Positions
    if holdings.pnl is not None:
        changes, factors = holdings.pnl, Factors({}, (), {"portfolio": 0})
        position = PnlVectors(row, name, no_fx, np.array([None]))
    else:
        changes, factors = np.asarray(holdings.returns), Factors({"portfolio": 0}, (), {})
        position = Linear(row, name, no_fx, name, np.array([holdings.portfolio_value]))
    return Book((position,)), Market(factors, np.ones((len(changes) + 1, 1)), changes[:, None])


def _positions(book: Book[Positions], holdings: Holdings) -> tuple[Book[Positions], Market]:
    with within("positions"):
        refuse_duplicates(book.column("id"))
    vectors = next((positions for positions in book if isinstance(positions, PnlVectors)), None)
    if holdings.market is not None:
        with within("market"):
            market = align(holdings.market, holdings.repair_correlation)
    elif vectors is not None and len(book.batches) == 1:
        days = len(vectors.pnl[0])
        market = Market(Factors({}, (), {}), np.zeros((days + 1, 0)), np.zeros((days, 0)))
    else:
        raise InputError(("market",), "This field is required with `positions`, unless all of them are `pnl` vectors.")
    if vectors is None:
        return book, market
    with within("positions"):
        return book, _with_vectors(market, vectors, holdings.market)


def _with_vectors(market: Market, vectors: PnlVectors, data: MarketData | None) -> Market:
    days = len(market.changes)
    if data is not None:
        reordered = data.dates is not None and not np.array_equal(data.dates, np.sort(data.dates))
        unmatched = np.array([bool(data.statistics) or reordered or data.days != days + 1])
        vectors.refuse(
            unmatched, "pnl", "A vector matches a history day by day: send one oldest first, and drop no day."
        )
    lengths = np.array([len(vector) for vector in vectors.pnl])
    vectors.refuse(lengths != days, "pnl", lambda at: f"Found {lengths[at]} values. The history has {days} changes.")
    order = np.argsort(vectors.id)
    columns = {name: market.factors.count + place for place, name in enumerate(vectors.id[order])}
    return replace(
        market,
        factors=replace(market.factors, vectors=columns),
        levels=np.column_stack([market.levels, np.zeros((days + 1, len(order)))]),
        changes=np.column_stack([market.changes, *vectors.pnl[order]]),
    )
