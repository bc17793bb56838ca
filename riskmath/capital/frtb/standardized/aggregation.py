"""From risk factors to buckets to the charge of one risk class and measure (MAR21.4 and 21.5).

Many desks go through at once, each as a book of its own. A first axis of three is the correlation scenarios.
"""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, totals
from riskmath.capital.frtb.rules.terms import SCENARIOS
from riskmath.capital.frtb.standardized.correlations import correlated_sums, in_scenarios
from riskmath.capital.frtb.standardized.keys import Partition, partition, ratio
from riskmath.capital.frtb.standardized.risk_factors import Placement


@dataclass(frozen=True)
class Netting:
    """Pieces make up risk factors, factors make up buckets, and buckets make up desks."""

    placement: Placement
    factors: Partition
    buckets: Partition
    desks: Partition
    bucket: Integers
    """Each bucket's place in the class's list."""
    desk: Integers
    """Each desk's number."""
    net: Floats
    """Each factor's sensitivity, as one row, or for curvature as two."""

    def of_factors(self, by_piece: Integers) -> Integers:
        return by_piece[self.factors.first]

    @property
    def weight(self) -> Floats:
        return self.placement.weight[self.factors.first]

    @property
    def outside_root(self) -> Flags:
        return np.array([bucket.outside_root for bucket in self.placement.bucketing.buckets])[self.bucket]


@dataclass(frozen=True)
class Aggregate:
    netting: Netting
    k: Floats
    s: Floats
    under_root: Floats
    """Each desk's sum under the root, before any alternative S or floor."""
    charge: Floats
    slopes: Floats
    """The charge's derivative by each entry of `netting.net`."""
    alternative_s: Floats | None = None
    """NaN where it is not used."""
    k_by_side: Floats | None = None
    """For curvature: scenarios by sides by buckets."""
    upward: Flags | None = None


def aggregate(placement: Placement, desk_of_row: Integers) -> Aggregate:
    desk, bucket = desk_of_row[placement.source.rows[placement.row]], placement.bucket
    factors = partition(desk, bucket, placement.name, placement.basis, placement.split.vertex)
    desk, bucket = desk[factors.first], bucket[factors.first]
    buckets = partition(desk, bucket)
    desk, bucket = desk[buckets.first], bucket[buckets.first]
    desks = partition(desk)
    netting = Netting(placement, factors, buckets, desks, bucket, desk[desks.first], factors.sums(placement.amounts))
    return _curvature(netting) if placement.measure == "curvature" else _delta_or_vega(netting)


def _delta_or_vega(netting: Netting) -> Aggregate:
    """K_b = sqrt(max(0, sum rho_kl WS_k WS_l)), S_b = sum WS_k, charge = sqrt(sum K_b^2 + sum gamma_bc S_b S_c).

    Only if that last sum is negative is it redone, with each S_b held within [-K_b, K_b].
    """
    weighted = netting.weight * netting.net[0]
    k, k_slopes = _within_buckets(netting, weighted)
    s = np.broadcast_to(netting.buckets.sums(weighted), k.shape)
    gamma = in_scenarios(netting.placement.bucketing.gamma)
    under_root = _under_root(netting, k, s, _from_other_buckets(netting, s, gamma))
    redone = (under_root < 0)[:, netting.desks.index]
    used = np.where(redone, np.clip(s, -k, k), s)
    charge, by_k, by_s = _across_buckets(netting, k, used, _from_other_buckets(netting, used, gamma))
    # An S that is held at plus or minus K moves with K.
    by_k, by_s = np.where(used == s, by_k, by_k + np.sign(s) * by_s), np.where(used == s, by_s, 0)
    bucket = netting.buckets.index
    slopes = (by_k[:, bucket] * k_slopes + by_s[:, bucket]) * netting.weight
    return Aggregate(netting, k, s, under_root, charge, slopes[:, None], alternative_s=np.where(redone, used, np.nan))


def _within_buckets(netting: Netting, weighted: Floats) -> tuple[Floats, Floats]:
    """Give each bucket's K, and its derivative by each weighted sensitivity. An other-sector K is sum |WS_k|."""
    placement, bucket = netting.placement, netting.buckets.index
    name, basis, vertex = map(netting.of_factors, (placement.name, placement.basis, placement.split.vertex))
    distinct = {id(correlations): correlations for correlations in placement.correlations}
    places = {key: place for place, key in enumerate(distinct)}
    structure = np.array([places[id(correlations)] for correlations in placement.correlations])[netting.bucket]
    sums, other_sector = np.empty((len(SCENARIOS), len(weighted))), np.zeros(len(structure), bool)
    for place, correlations in enumerate(distinct.values()):
        if not (alike := structure == place).any():
            continue
        part = np.flatnonzero(alike[bucket])
        if correlations is None:
            sums[:, part], other_sector = np.sign(weighted[part]), alike
        else:
            keys = bucket[part], name[part], basis[part], vertex[part]
            sums[:, part] = correlated_sums(weighted[part], *keys, correlations)
    total = netting.buckets.sums(sums * weighted)
    k = np.where(other_sector, total, np.sqrt(np.maximum(total, 0)))
    return k, sums * np.where(other_sector, 1, ratio(np.ones(1), k))[:, bucket]


def _curvature(netting: Netting) -> Aggregate:
    """Each bucket takes the side, up or down, with the larger K, anew in each scenario. Correlations are squared.

    A pair counts unless both of its figures are negative, within a bucket and across buckets alike.
    """
    bucket = netting.buckets.index
    (k_up, up_slopes), (k_down, down_slopes) = (_curvature_side(netting, side) for side in netting.net)
    s_up, s_down = netting.buckets.sums(netting.net)
    upward = (k_up > k_down) | ((k_up == k_down) & (s_up > s_down))
    k, s = np.where(upward, k_up, k_down), np.where(upward, s_up, s_down)
    gamma = in_scenarios(netting.placement.bucketing.gamma**2)
    others = np.where(s < 0, *(_from_other_buckets(netting, part, gamma) for part in (np.maximum(s, 0), s)))
    charge, by_k, by_s = _across_buckets(netting, k, s, others)
    slope = by_k[:, bucket] * np.where(upward[:, bucket], up_slopes, down_slopes) + by_s[:, bucket]
    slopes = np.stack([slope * upward[:, bucket], slope * ~upward[:, bucket]], axis=1)
    under_root, k_by_side = _under_root(netting, k, s, others), np.stack([k_up, k_down], axis=1)
    return Aggregate(netting, k, s, under_root, charge, slopes, k_by_side=k_by_side, upward=upward)


def _curvature_side(netting: Netting, cvr: Floats) -> tuple[Floats, Floats]:
    """Give one side's K and its derivatives: K^2 = sum max(CVR_k, 0)^2 + sum rho CVR_k CVR_l psi, at least 0."""
    buckets, bucket = netting.buckets, netting.buckets.index
    names = np.array([entry.name_correlation for entry in netting.placement.bucketing.buckets], float)[netting.bucket]
    other_sector = np.isnan(names)
    rho = in_scenarios(np.nan_to_num(names) ** 2)[:, bucket]
    losses, everything = buckets.sums(np.maximum(cvr, 0)), buckets.sums(cvr)
    sums = np.where(cvr < 0, rho * losses[bucket], cvr + rho * (everything[bucket] - cvr))
    k = np.where(other_sector, losses, np.sqrt(np.maximum(buckets.sums(sums * cvr), 0)))
    return k, np.where(other_sector[bucket], cvr > 0, ratio(sums, k[:, bucket]))


def _from_other_buckets(netting: Netting, s: Floats, gamma: Floats) -> Floats:
    """Give, for each bucket b, the sum of gamma_bc S_c over the other buckets of its desk."""
    place, width = netting.placement.bucketing.gamma_places[netting.bucket], gamma.shape[-1]
    cells = netting.desks.index * width + place
    sums = np.empty(s.shape)
    for scenario, matrix in enumerate(gamma):
        by_place = totals(cells, s[scenario], len(netting.desks) * width).reshape(-1, width)
        sums[scenario] = (by_place @ matrix).ravel()[cells] - matrix[place, place] * s[scenario]
    return sums


def _under_root(netting: Netting, k: Floats, s: Floats, others: Floats) -> Floats:
    return netting.desks.sums(np.where(netting.outside_root, 0, k**2 + s * others))


def _across_buckets(netting: Netting, k: Floats, s: Floats, others: Floats) -> tuple[Floats, Floats, Floats]:
    """Give each desk's charge, and its derivatives by each bucket's K and S. A negative sum counts as 0."""
    outside = netting.outside_root
    root = np.sqrt(np.maximum(_under_root(netting, k, s, others), 0))
    roots = root[:, netting.desks.index]
    return root + netting.desks.sums(k * outside), np.where(outside, 1, ratio(k, roots)), ratio(others, roots)
