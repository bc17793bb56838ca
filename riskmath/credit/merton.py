"""Default risk from equity, which is a call on the firm's assets struck at its debt (Merton, 1974; KMV)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize.elementwise import find_root
from scipy.special import log_ndtr, ndtr

from riskmath.arrays import Floats, Labels, first
from riskmath.columns import Named, refuse_duplicates
from riskmath.errors import InputError, quote, within
from riskmath.notices import Code, Notices, notice_if


@dataclass(frozen=True)
class Firms(Named):
    equity: Floats
    equity_volatility: Floats
    short_term_debt: Floats
    long_term_debt: Floats


@dataclass(frozen=True)
class FrequencyTable:
    distances: Floats
    frequencies: Floats


@dataclass(frozen=True)
class MertonQuestion:
    firms: Firms
    rate: float
    horizon_years: float
    default_frequencies: FrequencyTable | None


@dataclass(frozen=True)
class SolvedFirms:
    id: Labels
    asset_value: Floats
    asset_volatility: Floats
    default_point: Floats
    distance_to_default: Floats
    default_probability: Floats
    kmv_distance: Floats
    default_frequency: Floats | None


@dataclass(frozen=True)
class MertonResult:
    firms: SolvedFirms
    settings: Mapping[str, object]
    warnings: Notices


def solve_firms(question: MertonQuestion) -> MertonResult:
    firms, root_time = question.firms, np.sqrt(question.horizon_years)
    default_point = firms.short_term_debt + firms.long_term_debt / 2
    with within("firms"):
        refuse_duplicates(firms.id)
        firms.refuse(
            default_point == 0,
            "short_term_debt",
            lambda at: f"{quote(firms.id[at])} has no debt, so it has no distance to default.",
        )
    debt_today = default_point * np.exp(-question.rate * question.horizon_years)
    with np.errstate(all="ignore"):  # A firm that overflows fails the check below, which names it.
        equity = firms.equity / debt_today
        distance, assets, deviation = _solve(equity, firms.equity_volatility * root_time)
        implied = np.log(assets) / deviation - deviation / 2
        is_solved = np.abs(implied - distance) < 1e-6 * (1 + np.abs(distance))
    if (row := first(~is_solved)) is not None:
        detail = f"{quote(firms.id[row])} cannot be solved: its equity is {equity[row]:.3g} times its debt."
        raise InputError(("firms", row), f"{detail} Are both in one unit?")
    value, volatility = assets * debt_today, deviation / root_time
    kmv_distance = (value - default_point) / (value * volatility)
    frequency, warnings = _frequencies(question.default_frequencies, kmv_distance)
    solved = SolvedFirms(firms.id, value, volatility, default_point, distance, ndtr(-distance), kmv_distance, frequency)
    return MertonResult(solved, {"rate": question.rate, "horizon_years": question.horizon_years}, warnings)


def _solve(equity: Floats, equity_deviation: Floats) -> tuple[Floats, Floats, Floats]:
    """Give d2, the assets and their deviation over the horizon, with money in units of the debt's present value.

    Both of Merton's equations give the assets and their deviation outright once d2 is known. That leaves one
    bracketed equation, d2's own definition, which cannot diverge and does not depend on the unit of money.
    """

    def implied(distance: Floats, equity: Floats, equity_deviation: Floats) -> tuple[Floats, Floats]:
        held = equity + ndtr(distance)
        deviation = equity_deviation * equity / held
        return np.log(held) - log_ndtr(distance + deviation), deviation

    def mismatch(distance: Floats, *firm: Floats) -> Floats:
        log_assets, deviation = implied(distance, *firm)
        return log_assets - deviation * (distance + deviation / 2)

    highest = 10 + 2 * np.log1p(equity) * (1 + equity) / (equity * equity_deviation)
    distance = find_root(mismatch, (-40 - equity_deviation, highest), args=(equity, equity_deviation), maxiter=200).x
    log_assets, deviation = implied(distance, equity, equity_deviation)
    return distance, np.exp(log_assets), deviation


def _frequencies(table: FrequencyTable | None, distances: Floats) -> tuple[Floats | None, Notices]:
    if table is None:
        return None, ()
    if len(table.frequencies) != len(table.distances):
        detail = f"Found {len(table.frequencies)} frequencies for {len(table.distances)} distances."
        raise InputError(("default_frequencies", "frequencies"), detail)
    outside = int(((distances < table.distances[0]) | (distances > table.distances[-1])).sum())
    message = f"{outside} firms lie beyond the ends of `default_frequencies`, and get the frequency at the nearer end."
    return np.interp(distances, table.distances, table.frequencies), notice_if(
        outside, Code.CURVE_EXTRAPOLATED, message
    )
