"""CreditRisk+: Poisson defaults whose rates vary by sector, as independent gamma variables.

The loss distribution is the inverse Fourier transform of its generating function. The textbook's recursion
starts from the probability of no loss, which underflows for a large book; the transform has no such start.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from riskmath.arrays import Floats, Labels, totals
from riskmath.columns import refuse_duplicates
from riskmath.credit.book.checks import entries_notice, percent_pd_notices
from riskmath.credit.contributions import CreditContributions
from riskmath.credit.sectors import DefaultExposures, Sectors, split_into_sectors
from riskmath.errors import InputError, within
from riskmath.histogram import Histogram, loss_histogram
from riskmath.notices import Code, Notices, notice_if
from riskmath.spelling import spelling_notices
from riskmath.tail import tail_probability, worst_first

_SMALLEST_TAIL = 1e-8
"""The transform's rounding, about 1e-14, would show in a smaller one."""


@dataclass(frozen=True)
class ActuarialQuestion:
    exposures: DefaultExposures
    loss_unit: float
    confidence: float
    interpolate: bool
    contributions: bool
    histogram_bins: int

    @cached_property
    def sectors(self) -> Sectors:
        with within("exposures"):
            return split_into_sectors(self.exposures, self.loss_unit)

    def settings(self) -> dict[str, object]:
        return {
            "confidence": self.confidence,
            "loss_unit": self.loss_unit,
            "interpolate": self.interpolate,
            "contributions": self.contributions,
            "histogram_bins": self.histogram_bins,
        }


@dataclass(frozen=True)
class SectorRates:
    id: Labels
    expected_defaults: Floats
    variance: Floats


@dataclass(frozen=True)
class ActuarialRisk:
    expected_loss: float
    standard_deviation: float
    var: float
    cvar: float
    unexpected_loss: float
    sectors: SectorRates
    histogram: Histogram
    contributions: CreditContributions | None
    contributions_by_sector: CreditContributions | None
    settings: Mapping[str, object]
    warnings: Notices


def actuarial_risk(question: ActuarialQuestion) -> ActuarialRisk:
    with within("exposures"):
        refuse_duplicates(question.exposures.id)
    sectors, unit, probability = question.sectors, question.loss_unit, tail_probability(question.confidence)
    if probability < _SMALLEST_TAIL:
        raise InputError(
            ("confidence",), f"Found {question.confidence}. This model resolves up to {1 - _SMALLEST_TAIL}."
        )
    size = fft.next_fast_len(int(sectors.grid_size()) + 1, real=True)
    transform = np.exp(sum(_cumulant(variance, _growth(sectors, run, size)) for variance, run in sectors.runs()))
    masses, losses = fft.irfft(transform, size), np.arange(size, dtype=float)
    tail, beyond = worst_first(losses, masses).tail(question.confidence), _beyond(masses)
    point = int(tail.var)
    boundary_share = (probability - beyond[point + 1]) / masses[point]
    sure = float(sectors.sure_by_exposure.sum())
    var = sure + unit * max(point - question.interpolate * boundary_share, 0)

    expected = sectors.intensity * sectors.units * unit
    expected_loss = sure + expected.sum()
    variance = expected @ sectors.units * unit + sectors.variances @ np.square(sectors.total(expected))
    names = np.array(sectors.names, object)
    by_exposure = by_sector = None
    if question.contributions:
        figures = (expected, expected * _tail_odds(sectors, transform, size, point, boundary_share) / probability)
        ids = question.exposures.id
        by_exposure = CreditContributions(
            ids, *(sectors.sure_by_exposure + totals(sectors.exposure, figure, len(ids)) for figure in figures)
        )
        by_sector = CreditContributions(
            np.append(names, np.array([None])), *(sectors.sure_by_sector + sectors.total(figure) for figure in figures)
        )
    shown = np.clip(losses, (beyond > 1 - 1e-9).sum() - 1, (beyond > probability / 100).sum() - 1)
    return ActuarialRisk(
        expected_loss=expected_loss,
        standard_deviation=float(np.sqrt(variance)),
        var=var,
        cvar=sure + unit * float(tail.cvar),
        unexpected_loss=var - expected_loss,
        sectors=SectorRates(names, sectors.total(sectors.intensity)[:-1], sectors.variances[:-1]),
        histogram=loss_histogram(sure + unit * shown, question.histogram_bins, np.maximum(masses, 0)),
        contributions=by_exposure,
        contributions_by_sector=by_sector,
        settings=question.settings(),
        warnings=_slip_notices(question) + _repeated_default_notices(question, point),
    )


def _slip_notices(question: ActuarialQuestion) -> Notices:
    exposures, is_sure = question.exposures, question.exposures.pd == 1
    has_sector = np.array([any((weights or {}).values()) for weights in exposures.sector_weights])
    idle = (exposures.pd_sd > 0) & ~has_sector & ~is_sure
    unused = (
        f"{idle.sum()} exposures give `pd_sd` but no `sector_weights`, through which it acts. They are plain Poisson."
    )
    is_coarse = 0 < (exposures.exposure * exposures.lgd * ~is_sure).max() < question.loss_unit
    coarse = "`loss_unit` is larger than every loss, so each counts as a rarer and larger one."
    sure = "has a `pd` of 1, so its loss is sure and its `pd_sd` has no effect."
    return (
        notice_if(idle.any(), Code.SUSPECT_VALUE, unused)
        + notice_if(is_coarse, Code.SUSPECT_VALUE, coarse)
        + entries_notice(is_sure & (exposures.pd_sd > 0), exposures.id, Code.SUSPECT_VALUE, sure)
        + spelling_notices(question.sectors.names, "sectors", punctuation_counts=True)
        + percent_pd_notices(exposures.pd)
    )


def _repeated_default_notices(question: ActuarialQuestion, var_units: int) -> Notices:
    """A Poisson count lets a loan default twice, which shows once the VaR passes the loss of the whole book."""
    sectors = question.sectors
    whole_book = sectors.units[np.unique(sectors.exposure, return_index=True)[1]].sum()
    message = (
        "The VaR is more than the book would lose if every loan defaulted, because this model lets a loan default "
        "more than once. With so few loans or such high PDs, use `/creditmetrics` with `default_only` exposures."
    )
    return notice_if(var_units > whole_book, Code.SUSPECT_VALUE, message)


def _growth(sectors: Sectors, run: slice, size: int) -> NDArray[np.complex128]:
    """Give one sector's sum of intensity x (z^units - 1), at the roots of unity."""
    transform = fft.rfft(totals(sectors.units[run].astype(np.int64), sectors.intensity[run], size))
    return np.asarray(transform - transform[0])


def _cumulant(variance: float, growth: NDArray[np.complex128]) -> NDArray[np.complex128]:
    return np.asarray(-special.log1p(-variance * growth) / variance) if variance > 1e-100 else growth


def _beyond(masses: Floats) -> Floats:
    """Give P(loss >= k) for each k, and a last 0."""
    return np.append(np.cumsum(masses[::-1])[::-1], 0.0)


def _tail_odds(
    sectors: Sectors, transform: NDArray[np.complex128], size: int, point: int, boundary_share: float
) -> Floats:
    """Give each entry's probability of the tail, given that it defaults once (Tasche, 2004).

    That default adds its loss to the rest, and makes a high rate likelier in its sector: the gamma's shape gains 1.
    """
    odds = np.zeros(len(sectors.units))
    for variance, run in sectors.runs():
        beyond = _beyond(fft.irfft(transform / (1 - variance * _growth(sectors, run, size)), size))
        rest = point - sectors.units[run].astype(np.int64)
        odds[run] = (1 - boundary_share) * beyond[np.maximum(rest + 1, 0)] + boundary_share * beyond[
            np.maximum(rest, 0)
        ]
    return odds
