"""A CreditRisk+ book in whole loss units, split among its sectors."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers, Labels, categories, totals
from riskmath.columns import Named

_NEGLIGIBLE = 1e-14


@dataclass(frozen=True)
class DefaultExposures(Named):
    exposure: Floats
    lgd: Floats
    pd: Floats
    pd_sd: Floats
    sector_weights: Labels


@dataclass(frozen=True)
class Sectors:
    """One entry for each exposure and sector that it is in, by sector. The last sector is the specific part."""

    names: list[str]
    variances: Floats
    """Of each sector's default rate, whose mean is 1."""
    sector: Integers
    exposure: Integers
    units: Floats
    intensity: Floats
    """Expected defaults."""
    sure_by_exposure: Floats
    """The loss in money of each exposure whose PD is 1. These have no entries: a Poisson count would repeat them."""
    sure_by_sector: Floats

    def runs(self) -> Iterator[tuple[float, slice]]:
        """Yield each sector's variance and its entries."""
        starts = np.searchsorted(self.sector, np.arange(len(self.variances) + 1))
        return zip(self.variances.tolist(), map(slice, starts[:-1], starts[1:]), strict=True)

    def total(self, values: Floats) -> Floats:
        return totals(self.sector, values, len(self.variances))

    def grid_size(self) -> float:
        """Give a loss, in units, that is exceeded with negligible probability, by Chernoff's bound."""
        largest = self.units.max(initial=1)
        best = np.inf
        for slope in 64 / largest * 0.5 ** np.arange(80):
            growth = self.total(self.intensity * np.expm1(slope * self.units))
            if ((spread := self.variances * growth) < 1).all():
                spread = np.maximum(spread, 1e-300)
                bound = (growth @ (-np.log1p(-spread) / spread) - np.log(_NEGLIGIBLE)) / slope
                if bound > best:
                    break
                best = bound
        return float(max(best, largest) + 1)


def split_into_sectors(exposures: DefaultExposures, loss_unit: float) -> Sectors:
    """Round losses up to whole units, and scale each default probability down so that the expected loss is kept."""
    entries = [
        (row, name, weight)
        for row, by_sector in enumerate(exposures.sector_weights)
        for name, weight in (by_sector or {}).items()
    ]
    rows, weights = np.array([entry[0] for entry in entries], np.int64), np.array([entry[2] for entry in entries])
    names, sector = categories(np.array([entry[1] for entry in entries], object))
    assigned = totals(rows, weights, len(exposures))
    exposures.refuse(
        assigned > 1 + 1e-9, "sector_weights", lambda at: f"They add up to {assigned[at]:.10g}. The most is 1."
    )
    rows, weights = np.append(rows, np.arange(len(exposures))), np.append(weights, np.maximum(1 - assigned, 0))
    sector = np.append(sector, np.full(len(exposures), len(names)))

    losses, is_sure = exposures.exposure * exposures.lgd, exposures.pd == 1
    sure, exact_units = losses * is_sure, np.where(is_sure, 0, losses) / loss_unit
    units = np.maximum(np.ceil(exact_units * (1 - 1e-12)), 1)
    rescaled = weights * (exact_units / units)[rows]
    intensity = rescaled * exposures.pd[rows]
    mean, deviation = (totals(sector, part, len(names) + 1) for part in (intensity, rescaled * exposures.pd_sd[rows]))
    variances = np.square(np.divide(deviation, mean, out=np.zeros_like(mean), where=mean > 0))
    variances[-1] = 0
    kept = np.flatnonzero(intensity > 0)
    kept = kept[np.argsort(sector[kept], kind="stable")]
    return Sectors(
        names=names,
        variances=variances,
        sector=sector[kept],
        exposure=rows[kept],
        units=units[rows[kept]],
        intensity=intensity[kept],
        sure_by_exposure=sure,
        sure_by_sector=totals(sector, weights * sure[rows], len(names) + 1),
    )
