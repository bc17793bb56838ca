"""The sensitivities-based method: every class and measure under three scenarios, and the worst total (MAR21.7)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers, given, totals
from riskmath.capital.frtb.rules.terms import MEASURES, SCENARIOS, Rules
from riskmath.capital.frtb.standardized.aggregation import Aggregate, aggregate
from riskmath.capital.frtb.standardized.keys import encode, partition
from riskmath.capital.frtb.standardized.risk_factors import Placement
from riskmath.notices import Code, Notices

_TIE = 1e-12
_PREFERENCE = np.array([SCENARIOS.index(name) for name in ("medium", "high", "low")])
_NO_CURRENCIES = ("CNH", "XAU", "XAG", "XPT", "XPD")


@dataclass(frozen=True)
class ScenarioTotals:
    low: float
    medium: float
    high: float


@dataclass(frozen=True)
class RiskClassCharge:
    risk_class: str
    charge: float
    delta: float
    vega: float
    curvature: float
    low: float
    medium: float
    high: float
    rule: str


def scenario_totals(placements: Sequence[Placement], desk_of_row: Integers, desks: int) -> Floats:
    """Add up every class and measure, as scenarios by desks."""
    sums = np.zeros((len(SCENARIOS), desks))
    for placement in placements:
        result = aggregate(placement, desk_of_row)
        sums[:, result.netting.desk] += result.charge
    return sums


def worst_scenario(sums: Floats) -> Integers:
    """Pick the largest total along the first axis. Rounding must not choose among equals: medium wins, then high."""
    largest = sums[_PREFERENCE] >= sums.max(axis=0) * (1 - _TIE)
    return np.asarray(_PREFERENCE[largest.argmax(axis=0)])


def risk_class_charges(wholes: Sequence[Aggregate], scenario: int, scale: float) -> tuple[RiskClassCharge, ...]:
    by_class: dict[tuple[str, str], Floats] = {}
    for whole in wholes:
        placement = whole.netting.placement
        key = placement.risk_class, placement.bucketing.rule
        table = by_class.setdefault(key, np.zeros((len(MEASURES), len(SCENARIOS))))
        table[MEASURES.index(placement.measure)] = whole.charge[:, 0]
    charges = []
    for (risk_class, rule), table in by_class.items():
        (delta, vega, curvature), (low, medium, high) = scale * table[:, scenario], table.sum(axis=0)
        charge = delta + vega + curvature
        charges.append(RiskClassCharge(risk_class, charge, delta, vega, curvature, low, medium, high, rule))
    return tuple(charges)


def sensitivity_contributions(wholes: Sequence[Aggregate], scenario: int, rows: int) -> Floats:
    """Give each row's amount times the charge's derivative by it. The charge is of degree one, so they add up."""
    shares = np.zeros(rows)
    for whole in wholes:
        placement = whole.netting.placement
        by_piece = (whole.slopes[scenario][:, whole.netting.factors.index] * placement.amounts).sum(axis=0)
        shares[placement.source.rows] += totals(placement.row, by_piece, len(placement.source))
    return shares


def sensitivity_notices(placements: Sequence[Placement], rules: Rules) -> Notices:
    notices: Notices = ()
    for placement in placements:
        notices += placement.bucketing.warnings
        notices += _tenor_notices(placement, "tenor", placement.source.tenor, placement.split.tenors)
        underlying = placement.source.underlying_tenor, placement.split.underlying_tenors
        notices += _tenor_notices(placement, "underlying_tenor", *underlying)
        if placement.risk_class in ("interest_rate", "fx"):
            notices += _currency_notices(placement)
        if placement.measure == "delta" and placement.risk_class == "interest_rate":
            notices += _curve_notices(placement, rules) + encode(placement.source.curve).spelling_notices("curves")
        if placement.measure == "delta" and placement.risk_class == "commodity":
            notices += encode(placement.source.location).spelling_notices("locations")
    # The measures of a class share its rows, and so their warnings.
    return tuple(dict.fromkeys(notices))


def _tenor_notices(placement: Placement, field: str, tenors: Floats, vertices: Floats) -> Notices:
    if not given(vertices).any():
        return ()
    shortest, longest, sent = np.nanmin(vertices), np.nanmax(vertices), tenors[placement.row]
    beyond = np.zeros(len(tenors), bool)
    beyond[placement.row] = (sent < shortest) | (sent > longest)
    what = (
        f"The vertices of `{placement.risk_class}` {placement.measure} run from {shortest:g} to {longest:g} years, "
        "and a tenor beyond them went to the nearest."
    )
    return placement.source.notice(beyond, Code.CURVE_EXTRAPOLATED, "sensitivities", field, what)


def _currency_notices(placement: Placement) -> Notices:
    odd = np.array([bucket.name in _NO_CURRENCIES for bucket in placement.bucketing.buckets])
    what = "Offshore renminbi belongs under CNY, and precious metals under `commodity`. Each was taken as a currency."
    return placement.source.notice(odd[placement.bucketing.bucket], Code.SUSPECT_VALUE, "sensitivities", "name", what)


def _curve_notices(placement: Placement, rules: Rules) -> Notices:
    rows = placement.source.take(np.flatnonzero(placement.source.kind != "rate"))
    rows = rows.take(rows.measure == "delta")
    curves, inflation = encode(rows.curve), rows.kind == "inflation"
    what = "A cross-currency basis is over USD or EUR. Any other `curve` was taken as a risk factor of its own."
    odd = ~inflation & given(rows.curve) & ~curves.among("USD", "EUR")
    notices = rows.notice(odd, Code.SUSPECT_VALUE, "sensitivities", "curve", what)
    if rules.one_inflation_curve:
        leader = partition(encode(rows.name).codes, inflation.astype(np.int64)).leaders()
        what = "The CRR has one inflation factor for each currency, and a second `curve` was kept apart from the first."
        second = inflation & (curves.codes != curves.codes[leader])
        notices += rows.notice(second, Code.NOT_REGULATORY, "sensitivities", "curve", what)
    return notices
