"""Market data as a caller sends it: its shapes, and the catalogue of the series in it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from riskmath.arrays import Days, Floats
from riskmath.curves import Compounding
from riskmath.errors import InputError, Path, choices, quote
from riskmath.market.data.factors import ABSOLUTE_PRICE, PRICE, RATE, SPREAD, VOLATILITY, Kind, RiskClass, Series
from riskmath.market.data.statistics import Statistics

Missing = Literal["reject", "drop", "fill"]
Quote = Literal["zero", "par"]
ReturnType = Literal["simple", "log"]
Change = Literal["relative", "absolute"]


@dataclass(frozen=True)
class SpreadData:
    tenors: Floats
    rates: Floats


@dataclass(frozen=True)
class CurveData(SpreadData):
    compounding: Compounding
    quote: Quote = "zero"


@dataclass(frozen=True)
class Proxy:
    factor: str
    beta: float = 1.0


@dataclass(frozen=True)
class ShortfallTerms:
    """How FRTB's internal model sees a series."""

    liquidity_horizon: int | None = None
    reduced_set: bool = True
    modellable: bool = True


@dataclass(frozen=True)
class FactorTerms(ShortfallTerms):
    """What a caller says of a series that its numbers do not."""

    change: Change = "relative"
    proxy: Proxy | None = None
    risk_class: RiskClass | None = None
    volatility: ShortfallTerms | None = None
    curve: ShortfallTerms | None = None
    spread_curve: ShortfallTerms | None = None


_NO_TERMS = FactorTerms()


@dataclass(frozen=True)
class MarketData:
    dates: Days | None = None
    missing: Missing = "reject"
    prices: Mapping[str, Floats] = field(default_factory=dict)
    returns: Mapping[str, Floats] = field(default_factory=dict)
    return_type: ReturnType = "simple"
    volatilities: Mapping[str, Floats] = field(default_factory=dict)
    curves: Mapping[str, CurveData] = field(default_factory=dict)
    spread_curves: Mapping[str, SpreadData] = field(default_factory=dict)
    levels: Mapping[str, float] = field(default_factory=dict)
    statistics: Statistics | None = None
    as_of: np.datetime64 | None = None
    period_days: int = 1
    factors: Mapping[str, FactorTerms] = field(default_factory=dict)

    @property
    def is_snapshot(self) -> bool:
        """Tell whether it holds today alone."""
        return bool(self.statistics or (self.levels and not self.returns))

    @property
    def has_level_history(self) -> bool:
        return bool(self.prices or self.volatilities or self.curves or self.spread_curves)

    @property
    def days(self) -> int:
        return max((len(values) for _, values in self.histories()), default=1)

    def histories(self) -> Iterator[tuple[Path, Floats]]:
        """Yield each series with its path. Names are sorted, so that no result depends on their order."""
        for name, series in (("prices", self.prices), ("returns", self.returns), ("volatilities", self.volatilities)):
            yield from (((name, key), series[key]) for key in sorted(series))
        for name, curves in (("curves", self.curves), ("spread_curves", self.spread_curves)):
            yield from (((name, key, "rates"), curves[key].rates) for key in sorted(curves))

    def source(self, series: Series) -> tuple[Path, Floats]:
        """Give the path and the values, as sent, of a series from the catalogue."""
        name = series.name
        if series.kind is RATE:
            return ("curves", name, "rates"), self.curves[name].rates
        if series.kind is SPREAD:
            return ("spread_curves", name, "rates"), self.spread_curves[name].rates
        if self.gives_returns(series):
            return ("returns", name), self.returns[name]
        group, known = ("volatilities", self.volatilities) if series.kind is VOLATILITY else ("prices", self.prices)
        return (
            ((group, name), known[name])
            if name in known
            else (("levels", name), np.array([self.levels.get(name, 1.0)]))
        )

    def gives_returns(self, series: Series) -> bool:
        return series.kind is PRICE and series.name in self.returns

    def terms(self, name: str) -> FactorTerms:
        return self.factors.get(name, _NO_TERMS)


def catalogue(data: MarketData, volatility_names: Collection[str]) -> tuple[Series, ...]:
    """List every series that was sent, used or not, after checking their shapes.

    `levels` and `statistics` do not say what a name is. It is a volatility if it is among `volatility_names`.
    """
    _require_shapes(data)
    curve_names = {*data.curves, *data.spread_curves}
    described = data.statistics.factors if data.statistics else ()
    loose = {*data.levels, *(name for name in described if name.rpartition(":")[0] not in curve_names)}
    volatilities = {*data.volatilities, *(loose.intersection(volatility_names) if data.is_snapshot else ())}
    prices = {*data.prices, *data.returns, *(loose - volatilities)}
    _require_terms(data, prices, volatilities)

    def single(name: str, kind: Kind, history: Mapping[str, Floats]) -> Series:
        has_level = name in data.levels or name in history
        if has_level and name in data.factors and data.factors[name].proxy and name in history:
            has_level = not np.isnan(history[name]).all()
        return Series(name, kind, data.terms(name).risk_class or kind.risk_class, has_level=has_level)

    def price_kind(name: str) -> Kind:
        return ABSOLUTE_PRICE if data.terms(name).change == "absolute" else PRICE

    return (
        *(single(name, price_kind(name), data.prices) for name in sorted(prices)),
        *(single(name, VOLATILITY, data.volatilities) for name in sorted(volatilities)),
        *(
            Series(name, RATE, RATE.risk_class, curve.tenors, curve.compounding)
            for name, curve in sorted(data.curves.items())
        ),
        *(Series(name, SPREAD, SPREAD.risk_class, curve.tenors) for name, curve in sorted(data.spread_curves.items())),
    )


def _require_shapes(data: MarketData) -> None:
    for group, curves in (("curves", data.curves), ("spread_curves", data.spread_curves)):
        for name, curve in curves.items():
            if (found := curve.rates.shape[1]) != len(curve.tenors):
                detail = f"Found {found} rates for {len(curve.tenors)} tenors. A row is one day's curve."
                raise InputError((group, name, "rates", 0), detail)
    if data.levels and not data.returns and (data.prices or data.dates is not None):
        detail = "Found both `levels` and a history. Beside a history, it gives only the prices of names in `returns`."
        raise InputError(("levels",), detail)
    for name in data.levels if data.returns else ():
        if name not in data.returns:
            raise InputError(("levels", name), f"This name has no history in `returns`. {choices(name, data.returns)}")
    for name in sorted(data.returns.keys() & data.prices.keys()):
        raise InputError(("returns", name), "This name is also in `prices`. Give its prices or its returns.")
    days = 1 if data.is_snapshot else data.days if data.dates is None else len(data.dates)
    reason = "With `statistics` or `levels`, a series has one" if data.is_snapshot else f"The history has {days}"
    for path, values in data.histories():
        if len(values) != days:
            raise InputError(path, f"Found {len(values)} days. {reason}; in a history, a null marks a gap.")
    if data.as_of is not None and data.dates is None:
        raise InputError(("as_of",), "This picks days by date, so it needs `dates`.")
    if data.dates is not None and not (data.has_level_history or data.returns):
        raise InputError(("dates",), "Found dates, but no series for them, such as `prices` or `curves`.")


def _require_terms(data: MarketData, prices: set[str], volatilities: set[str]) -> None:
    """A name that several series share, such as an issuer's price and spreads, speaks of its price or volatility."""
    known = {*prices, *volatilities, *data.curves, *data.spread_curves}
    for name, terms in data.factors.items():
        if name not in known:
            raise InputError(("factors", name), f"There is no such series in `market`. {choices(name, sorted(known))}")
        if terms.change == "absolute" and (name not in prices or name in data.returns):
            detail = "Only a price can be set to move by its difference, and not one that is given by `returns`."
            raise InputError(("factors", name, "change"), detail)
        if terms.proxy and data.is_snapshot:
            raise InputError(("factors", name, "proxy"), "A proxy fills gaps in a history, and this market has none.")
        fixed = [
            kind.risk_class for kind, curves in ((RATE, data.curves), (SPREAD, data.spread_curves)) if name in curves
        ]
        if name not in prices and name not in volatilities and terms.risk_class not in (None, *fixed):
            raise InputError(("factors", name, "risk_class"), f"The class of this curve is always {quote(fixed[0])}.")
