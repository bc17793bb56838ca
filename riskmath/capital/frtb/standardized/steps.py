"""The steps of the sensitivities-based method as flat tables, from which any bucket can be redone by hand."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeVar

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels
from riskmath.capital.frtb.rules.terms import SCENARIOS, Rules
from riskmath.capital.frtb.standardized.aggregation import Aggregate
from riskmath.capital.frtb.standardized.risk_factors import Placement
from riskmath.capital.frtb.standardized.sensitivities import takes_kind

TableT = TypeVar("TableT", bound=Any)


@dataclass(frozen=True)
class MeasureSteps:
    risk_class: Labels
    measure: Labels
    scenario: Labels
    sum_under_root: Floats
    uses_alternative_s: Flags
    charge: Floats


@dataclass(frozen=True)
class BucketSteps:
    risk_class: Labels
    measure: Labels
    bucket: Labels
    scenario: Labels
    k: Floats
    s: Floats
    alternative_s: Floats
    side: Labels
    k_up: Floats
    k_down: Floats
    risk_factor_count: Integers
    name_correlation: Floats
    tenor_correlation: Floats
    basis_correlation: Floats


@dataclass(frozen=True)
class RiskFactorSteps:
    risk_class: Labels
    measure: Labels
    bucket: Labels
    name: Labels
    kind: Labels
    curve: Labels
    location: Labels
    tenor: Floats
    underlying_tenor: Floats
    amount: Floats
    risk_weight: Floats
    weighted: Floats
    up: Floats
    down: Floats


def stack(tables: Sequence[TableT]) -> TableT:
    """Join tables of one type, column by column."""
    names = [field.name for field in fields(tables[0])]
    joined: TableT = type(tables[0])(**{name: np.concatenate([getattr(t, name) for t in tables]) for name in names})
    return joined


def measure_steps(whole: Aggregate) -> MeasureSteps:
    """`whole` is of the whole book as one desk, here and below."""
    placement, under_root = whole.netting.placement, whole.under_root[:, 0]
    return MeasureSteps(
        risk_class=np.full(len(SCENARIOS), placement.risk_class, object),
        measure=np.full(len(SCENARIOS), placement.measure, object),
        scenario=np.array(SCENARIOS, object),
        sum_under_root=under_root,
        uses_alternative_s=(under_root < 0) & (placement.measure != "curvature"),
        charge=whole.charge[:, 0],
    )


def bucket_steps(whole: Aggregate, rules: Rules) -> BucketSteps:
    """Give three rows for each bucket, one a scenario."""
    netting, placement, count = whole.netting, whole.netting.placement, whole.k.size
    bucket, blank = np.repeat(netting.bucket, len(SCENARIOS)), np.full(count, np.nan)
    names, tenors, bases = _constants(placement, rules)[bucket].T
    side = np.full(count, None) if whole.upward is None else np.where(whole.upward.T.ravel(), "up", "down")
    return BucketSteps(
        risk_class=np.full(count, placement.risk_class, object),
        measure=np.full(count, placement.measure, object),
        bucket=_bucket_names(placement)[bucket],
        scenario=np.tile(np.array(SCENARIOS, object), len(netting.bucket)),
        k=whole.k.T.ravel(),
        s=whole.s.T.ravel(),
        alternative_s=blank if whole.alternative_s is None else whole.alternative_s.T.ravel(),
        side=side.astype(object),
        k_up=blank if whole.k_by_side is None else whole.k_by_side[:, 0].T.ravel(),
        k_down=blank if whole.k_by_side is None else whole.k_by_side[:, 1].T.ravel(),
        risk_factor_count=np.repeat(netting.buckets.sizes(), len(SCENARIOS)),
        name_correlation=names,
        tenor_correlation=tenors,
        basis_correlation=bases,
    )


def risk_factor_steps(whole: Aggregate, limit: int) -> RiskFactorSteps:
    """List the factors of each bucket that has at most `limit`. Part of a bucket would let nothing be redone."""
    netting, placement, source = whole.netting, whole.netting.placement, whole.netting.placement.source
    listed = np.flatnonzero((netting.buckets.sizes() <= limit)[netting.buckets.index])
    piece, count = netting.factors.first[listed], len(listed)
    row, vertex, net = placement.row[piece], placement.split.vertex[piece], netting.net[:, listed]
    bucket, blank = _bucket_names(placement)[placement.bucketing.bucket[row]], np.full(count, np.nan)
    curvature = placement.measure == "curvature"
    return RiskFactorSteps(
        risk_class=np.full(count, placement.risk_class, object),
        measure=np.full(count, placement.measure, object),
        bucket=bucket,
        name=bucket if placement.risk_class == "fx" else source.name[row],
        kind=source.kind[row] if takes_kind(placement.risk_class, placement.measure) else np.full(count, None),
        curve=source.curve[row],
        location=source.location[row],
        tenor=placement.split.tenors[vertex],
        underlying_tenor=placement.split.underlying_tenors[vertex],
        amount=blank if curvature else net[0],
        risk_weight=blank if curvature else placement.weight[piece],
        weighted=blank if curvature else placement.weight[piece] * net[0],
        up=net[0] if curvature else blank,
        down=net[1] if curvature else blank,
    )


def _bucket_names(placement: Placement) -> Labels:
    return np.array([bucket.name for bucket in placement.bucketing.buckets], object)


def _constants(placement: Placement, rules: Rules) -> Floats:
    """Give each bucket's correlations of names, tenors and bases, with NaN where the rule has no such constant."""
    constants = np.full((len(placement.bucketing.buckets), 3), np.nan)
    if table := rules.tables.get(placement.risk_class):
        for place, bucket in enumerate(table.buckets):
            if bucket.name_correlation is not None:
                constants[place, 0] = bucket.name_correlation ** (2 if placement.measure == "curvature" else 1)
                if placement.measure == "delta":
                    constants[place, 1:] = bucket.tenor_correlation or np.nan, table.basis_correlation
    return constants
