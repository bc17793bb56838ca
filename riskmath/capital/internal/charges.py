"""Capital from VaR and stressed VaR, all at 99% over ten days (CRR Articles 364 to 366)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from riskmath.arrays import Floats
from riskmath.errors import InputError
from riskmath.market.validation.coverage import BASEL_DAYS, plus_factor
from riskmath.market.validation.record import exceptions_in
from riskmath.notices import Code, Notices, notice_if

RULE = "CRR Articles 364 to 366, which apply until 31 December 2026 (Article 520a)"
AVERAGE_DAYS = 60
AVERAGE_WEEKS = 12
HORIZON_DAYS = 10
LEAST_MULTIPLIER = 3

Frequency = Literal["daily", "weekly"]


@dataclass(frozen=True)
class CapitalTerms:
    source: str
    base_multiplier: float
    average_horizon_days: int

    def settings(self) -> dict[str, object]:
        return {
            "source": self.source,
            "base_multiplier": self.base_multiplier,
            "average_horizon_days": self.average_horizon_days,
        }


@dataclass(frozen=True)
class VarSeries(CapitalTerms):
    """`var[i]` is the forecast for day i of each P&L series."""

    var: Floats
    stressed_var: Floats
    var_horizon_days: int
    exceptions: int | None
    actual_pnl: Floats | None
    hypothetical_pnl: Floats | None
    stressed_var_frequency: Frequency = "daily"

    def settings(self) -> dict[str, object]:
        series = {"var_horizon_days": self.var_horizon_days, "stressed_var_frequency": self.stressed_var_frequency}
        return super().settings() | series


@dataclass(frozen=True)
class Charge:
    latest: float
    average: float
    charge: float
    standard_error: float | None = None


@dataclass(frozen=True)
class InternalCapital:
    capital: float
    exceptions: int
    plus_factor: float
    multiplier: float
    var: Charge
    stressed_var: Charge
    settings: Mapping[str, object]
    warnings: Notices
    rule: str = RULE
    actual_exceptions: int | None = None
    hypothetical_exceptions: int | None = None


def capital_from_series(series: VarSeries) -> InternalCapital:
    """The higher of the actual and the hypothetical count of exceptions sets the multiplier."""
    require_horizon(series.var_horizon_days, "var_horizon_days")
    require_horizon(series.average_horizon_days, "average_horizon_days")
    if series.average_horizon_days < series.var_horizon_days:
        raise InputError(
            ("average_horizon_days",), "Found 1, which leaves one-day figures unscaled. These are ten-day."
        )
    actual = _count(series, series.actual_pnl, "actual_pnl")
    hypothetical = _count(series, series.hypothetical_pnl, "hypothetical_pnl")
    counts = [count for count in (series.exceptions, actual, hypothetical) if count is not None]
    if not counts:
        raise InputError(("exceptions",), "Give `exceptions`, or `actual_pnl` and `hypothetical_pnl` to count them in.")
    averaged = AVERAGE_WEEKS if series.stressed_var_frequency == "weekly" else AVERAGE_DAYS
    if (found := len(series.stressed_var)) < averaged:
        weekly = f'{AVERAGE_WEEKS} with `"stressed_var_frequency": "weekly"`'
        raise InputError(("stressed_var",), f"Found {found} values. Expected at least {AVERAGE_DAYS}, or {weekly}.")
    var, stressed = series.var[-AVERAGE_DAYS:], series.stressed_var[-averaged:]
    result = capital_from(var, stressed, series.var_horizon_days, max(counts), series)
    message = "The rule takes the higher count of exceptions on actual and on hypothetical P&L, and only one is given."
    warnings = result.warnings + notice_if((actual is None) != (hypothetical is None), Code.NOT_REGULATORY, message)
    return replace(result, actual_exceptions=actual, hypothetical_exceptions=hypothetical, warnings=warnings)


def capital_from(var: Floats, stressed: Floats, horizon: int, exceptions: int, terms: CapitalTerms) -> InternalCapital:
    """Charge max(latest, multiplier x average) for each series, whose figures are over `horizon` days."""
    multiplier = terms.base_multiplier + plus_factor(exceptions)

    def charge(figures: Floats) -> Charge:
        latest = float(figures[-1] * np.sqrt(HORIZON_DAYS / horizon))
        average = float(figures.mean() * np.sqrt(terms.average_horizon_days / horizon))
        return Charge(latest, average, max(latest, multiplier * average))

    usual, in_stress = charge(var), charge(stressed)
    message = "The averages are over one day where the rule has ten, so the capital may be a third of what it requires."
    return InternalCapital(
        capital=usual.charge + in_stress.charge,
        exceptions=exceptions,
        plus_factor=plus_factor(exceptions),
        multiplier=multiplier,
        var=usual,
        stressed_var=in_stress,
        settings=terms.settings(),
        warnings=notice_if(terms.average_horizon_days != HORIZON_DAYS, Code.NOT_REGULATORY, message),
    )


def require_horizon(days: int, field: str) -> None:
    if days not in (1, HORIZON_DAYS):
        raise InputError((field,), f"Found {days}. Allowed: 1 or {HORIZON_DAYS}.")


def _count(series: VarSeries, pnl: Floats | None, field: str) -> int | None:
    """Count the exceptions in the latest days of one P&L series."""
    if pnl is None:
        return None
    if series.var_horizon_days != 1:
        detail = "Counting a day's loss against a ten-day VaR hides exceptions. Send one-day VaR, or `exceptions`."
        raise InputError((field,), detail)
    if series.actual_pnl is not None and len(pnl) != len(series.actual_pnl):
        raise InputError((field,), f"Found {len(pnl)} days, but `actual_pnl` has {len(series.actual_pnl)}.")
    if len(series.var) - len(pnl) not in (0, 1):
        detail = f"Found {len(series.var)} forecasts for {len(pnl)} days of `{field}`. Give one each, or one more."
        raise InputError(("var",), detail)
    return int(exceptions_in(pnl, series.var[: len(pnl)])[-BASEL_DAYS:].sum())
