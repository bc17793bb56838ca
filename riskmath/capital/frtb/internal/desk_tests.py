"""The two tests that keep a desk on its internal model: P&L attribution and backtesting (MAR32)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats
from riskmath.capital.frtb.rules.internal import (
    GREEN_DISTANCE,
    GREEN_SPEARMAN,
    MOST_EXCEPTIONS_99,
    MOST_EXCEPTIONS_975,
    RED_DISTANCE,
    RED_SPEARMAN,
    YEAR_DAYS,
)
from riskmath.errors import InputError, require_one_each
from riskmath.notices import Code, Notice, Notices, notice_if

ZONES = ("green", "amber", "red")
CRR_ZONES = ("green", "yellow", "orange", "red")
_DECIMALS = 12
"""A correlation of exactly 0.8 must not pass the threshold by a rounding error."""


@dataclass(frozen=True)
class DeskRecord:
    """Daily series, oldest first, with NaN for a day that is missing."""

    hypothetical_pnl: Floats
    risk_theoretical_pnl: Floats
    actual_pnl: Floats
    var_99: Floats
    var_975: Floats
    previous_zone: str = "green"


@dataclass(frozen=True)
class ExceptionCounts:
    actual_99: int
    hypothetical_99: int
    actual_975: int
    hypothetical_975: int


@dataclass(frozen=True)
class DeskVerdict:
    spearman: float
    kolmogorov_smirnov: float
    zone: str
    zone_in_force: str
    crr_zone: str
    exceptions_99: int
    exceptions_975: int
    exceptions: ExceptionCounts
    passes_backtesting: bool
    eligible: bool
    observations: int
    settings: Mapping[str, object]
    warnings: Notices
    rule: str = "Basel Framework, MAR32.16 to MAR32.44"


def assess_desk(record: DeskRecord) -> DeskVerdict:
    """Test the latest 250 days. The desk is eligible if it passes backtesting and is not in the red zone."""
    others = {
        "risk_theoretical_pnl": record.risk_theoretical_pnl,
        "actual_pnl": record.actual_pnl,
        "var_99": record.var_99,
        "var_975": record.var_975,
    }
    for field, series in others.items():
        require_one_each(series, field, record.hypothetical_pnl, "days of `hypothetical_pnl`")
    hypothetical, theoretical, actual, var_99, var_975 = (
        series[-YEAR_DAYS:] for series in (record.hypothetical_pnl, *others.values())
    )
    known = ~np.isnan(hypothetical + theoretical)
    for field, pnl in (("hypothetical_pnl", hypothetical), ("risk_theoretical_pnl", theoretical)):
        if len(np.unique(pnl[known])) < 2:
            raise InputError((field,), "Ranks need two different values, on days that both P&L series have.")
    correlation = spearman(hypothetical[known], theoretical[known])
    distance = kolmogorov_smirnov(hypothetical[known], theoretical[known])
    zone = attribution_zone(correlation, distance)

    counts = ExceptionCounts(
        actual_99=_exceptions(actual, var_99),
        hypothetical_99=_exceptions(hypothetical, var_99),
        actual_975=_exceptions(actual, var_975),
        hypothetical_975=_exceptions(hypothetical, var_975),
    )
    at_99, at_975 = max(counts.actual_99, counts.hypothetical_99), max(counts.actual_975, counts.hypothetical_975)
    passes = at_99 <= MOST_EXCEPTIONS_99 and at_975 <= MOST_EXCEPTIONS_975
    # Leaving red or amber takes a green result and passed backtesting (MAR32.43 and 32.44).
    in_force = zone if zone == "green" and passes else max(zone, record.previous_zone, key=ZONES.index)
    return DeskVerdict(
        spearman=correlation,
        kolmogorov_smirnov=distance,
        zone=zone,
        zone_in_force=in_force,
        crr_zone=zone if zone != "amber" else "orange" if record.previous_zone == "red" else "yellow",
        exceptions_99=at_99,
        exceptions_975=at_975,
        exceptions=counts,
        passes_backtesting=passes,
        eligible=passes and in_force != "red",
        observations=len(known),
        settings={"previous_zone": record.previous_zone},
        warnings=_notices(record, np.flatnonzero(~known).tolist()),
    )


def spearman(one: Floats, other: Floats) -> float:
    """The Pearson correlation of the ranks (MAR32.36 to 32.38). Ties share their mean rank."""
    first, second = _centred_ranks(one), _centred_ranks(other)
    return float(first @ second) / math.sqrt((first @ first) * (second @ second))


def kolmogorov_smirnov(one: Floats, other: Floats) -> float:
    """The largest gap between the distributions of two equally long samples (MAR32.39 to 32.41).

    The gap is counted in whole days and divided once, so that 30 of 250 is exactly the threshold of 0.12.
    """
    points = np.concatenate([one, other])
    below = [np.searchsorted(np.sort(sample), points, side="right") for sample in (one, other)]
    return int(np.abs(below[0] - below[1]).max()) / len(one)


def attribution_zone(correlation: float, distance: float) -> str:
    correlation = round(correlation, _DECIMALS)
    if correlation < RED_SPEARMAN or distance > RED_DISTANCE:
        return "red"
    return "green" if correlation > GREEN_SPEARMAN and distance < GREEN_DISTANCE else "amber"


def _centred_ranks(values: Floats) -> Floats:
    """Give twice each value's mean rank, less the mean of those. `scipy.stats` would cost more to import than this."""
    ordered = np.sort(values)
    doubled = np.searchsorted(ordered, values, side="left") + np.searchsorted(ordered, values, side="right")
    return (doubled - len(values)).astype(np.float64)


def _exceptions(pnl: Floats, var: Floats) -> int:
    """Count the losses above VaR, and the days that lack either figure (MAR32.18)."""
    return int(np.count_nonzero(~(-pnl <= var)))


def _notices(record: DeskRecord, dropped: list[int]) -> Notices:
    days = len(record.hypothetical_pnl)
    start = max(0, days - YEAR_DAYS)
    message = f"Found {days} days, and the thresholds are those for {YEAR_DAYS}."
    notices = notice_if(days < YEAR_DAYS, Code.NOT_REGULATORY, message)
    if dropped:
        message = f"Attribution leaves out {len(dropped)} of the days for a null, first entry {start + dropped[0]}."
        notices += (Notice(Code.GAPS_DROPPED, message),)
    if len(crossed := np.flatnonzero(record.var_975[start:] > record.var_99[start:])):
        message = f"`var_975` is above `var_99` on {len(crossed)} of the days, first at entry {start + crossed[0]}."
        notices += (Notice(Code.SUSPECT_VALUE, message),)
    return notices
