"""Standardised capital = sensitivities-based charge + default risk charge + residual risk add-on (MAR20.4)."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from riskmath.arrays import Floats, Labels, totals
from riskmath.capital.frtb.rules.elections import Elections, rules_in_force
from riskmath.capital.frtb.rules.terms import SCENARIOS, Rules
from riskmath.capital.frtb.standardized.aggregation import aggregate
from riskmath.capital.frtb.standardized.buckets import CURRENCY, not_a_currency
from riskmath.capital.frtb.standardized.default_exposures import DefaultRows, Jumps, jumps_to_default
from riskmath.capital.frtb.standardized.default_risk import DefaultBuckets, DefaultParts, DefaultPositions, default_risk
from riskmath.capital.frtb.standardized.residual_risk import ResidualCharge, ResidualRows, residual_risk
from riskmath.capital.frtb.standardized.risk_factors import Placement, place_on_risk_factors
from riskmath.capital.frtb.standardized.sensitivities import SensitivityRows
from riskmath.capital.frtb.standardized.sensitivities_method import (
    RiskClassCharge,
    ScenarioTotals,
    risk_class_charges,
    scenario_totals,
    sensitivity_contributions,
    sensitivity_notices,
    worst_scenario,
)
from riskmath.capital.frtb.standardized.steps import (
    BucketSteps,
    MeasureSteps,
    RiskFactorSteps,
    bucket_steps,
    measure_steps,
    risk_factor_steps,
    stack,
)
from riskmath.capital.rule_terms import MINIMUM_RATIO
from riskmath.errors import InputError, within
from riskmath.notices import Notices
from riskmath.tags import Group, Tags, groups_by, join_tags, unknown_tag_notices


@dataclass(frozen=True)
class SensitivityBook:
    elections: Elections
    reporting_currency: str
    sensitivities: SensitivityRows | None = None
    default_exposures: DefaultRows | None = None
    residual_risks: ResidualRows | None = None
    contributions: bool = False
    group_by: tuple[str, ...] | None = None
    detail_limit: int = 0

    def tags(self) -> Tags:
        """Give the tags of the three lists, one after another."""
        lists = [rows for rows in (self.sensitivities, self.default_exposures, self.residual_risks) if rows]
        starts = np.cumsum([0, *map(len, lists)])
        return join_tags((start + rows.rows, rows.tags) for start, rows in zip(starts, lists, strict=False))


@dataclass(frozen=True)
class RowContributions:
    sensitivities: Floats
    default_exposures: Floats
    residual_risks: Floats


@dataclass(frozen=True)
class GroupCharges:
    path: list[tuple[str, ...]]
    capital: Floats
    sensitivities_charge: Floats
    scenario: Labels
    default_risk: Floats
    residual_risk: Floats
    contribution: Floats


@dataclass(frozen=True)
class SensitivityCapital:
    capital: float
    risk_weighted_assets: float
    sensitivities_charge: float
    scenario: str
    scenarios: ScenarioTotals
    default_risk: float
    residual_risk: float
    risk_classes: tuple[RiskClassCharge, ...]
    measures: MeasureSteps | None
    buckets: BucketSteps | None
    risk_factors: RiskFactorSteps | None
    default_portfolios: DefaultParts | None
    default_buckets: DefaultBuckets | None
    default_positions: DefaultPositions | None
    residual_kinds: tuple[ResidualCharge, ...] | None
    contributions: RowContributions | None
    groups: GroupCharges | None
    rule: str
    settings: Mapping[str, object]
    warnings: Notices


def sensitivity_capital(book: SensitivityBook) -> SensitivityCapital:
    rules = rules_in_force(book.elections)
    placements, jumps = _checked(book, rules)
    rows, scale = len(book.sensitivities or ()), rules.sensitivities_scale

    wholes = [aggregate(placement, np.zeros(rows, np.int64)) for placement in placements]
    sums = sum((whole.charge[:, 0] for whole in wholes), np.zeros(len(SCENARIOS)))
    scenario = int(worst_scenario(sums))
    charge = scale * float(sums.max())
    defaults = default_risk(jumps, np.zeros_like(jumps.position), 1, book.detail_limit) if jumps else None
    default_charge = float(defaults.charges.sum()) if defaults else 0.0
    add_ons, residual_kinds = residual_risk(book.residual_risks, rules) if book.residual_risks else (np.zeros(0), None)
    capital = charge + default_charge + float(add_ons.sum())

    warnings = sensitivity_notices(placements, rules) + (jumps.warnings if jumps else ())
    shares = groups = None
    if book.contributions or book.group_by:
        by_sensitivity = scale * sensitivity_contributions(wholes, scenario, rows)
        shares = RowContributions(by_sensitivity, defaults.contributions if defaults else np.zeros(0), add_ons)
        if book.group_by:
            tags = book.tags()
            groups = _group_charges(groups_by(tags, book.group_by), placements, jumps, shares, scale)
            warnings += unknown_tag_notices(tags, book.group_by)
    return SensitivityCapital(
        capital=capital,
        risk_weighted_assets=capital / MINIMUM_RATIO,
        sensitivities_charge=charge,
        scenario=SCENARIOS[scenario],
        scenarios=ScenarioTotals(*sums),
        default_risk=default_charge,
        residual_risk=float(add_ons.sum()),
        risk_classes=risk_class_charges(wholes, scenario, scale),
        measures=stack([measure_steps(whole) for whole in wholes]) if wholes else None,
        buckets=stack([bucket_steps(whole, rules) for whole in wholes]) if wholes else None,
        risk_factors=stack([risk_factor_steps(whole, book.detail_limit) for whole in wholes]) if wholes else None,
        default_portfolios=DefaultParts(*defaults.charges[0]) if defaults else None,
        default_buckets=defaults.buckets if defaults else None,
        default_positions=defaults.positions if defaults else None,
        residual_kinds=residual_kinds,
        contributions=shares if book.contributions else None,
        groups=groups,
        rule=rules.rule,
        settings=asdict(book.elections)
        | {
            "reporting_currency": book.reporting_currency,
            "contributions": book.contributions,
            "detail_limit": book.detail_limit,
        },
        warnings=warnings,
    )


def _checked(book: SensitivityBook, rules: Rules) -> tuple[list[Placement], Jumps | None]:
    if not CURRENCY.fullmatch(book.reporting_currency):
        raise InputError(("reporting_currency",), not_a_currency(book.reporting_currency))
    if not (book.sensitivities or book.default_exposures or book.residual_risks):
        raise InputError(("sensitivities",), "Give `sensitivities`, `default_exposures` or `residual_risks`.")
    with within("sensitivities"):
        rows = book.sensitivities
        placements = list(place_on_risk_factors(rows, rules, book.reporting_currency)) if rows else []
    with within("default_exposures"):
        return placements, jumps_to_default(book.default_exposures, rules) if book.default_exposures else None


def _group_charges(
    groups: Sequence[Group], placements: list[Placement], jumps: Jumps | None, shares: RowContributions, scale: float
) -> GroupCharges:
    """Charge each group as if it were the whole book, under its own worst scenario. One pass serves a whole level."""
    lists = (shares.sensitivities, shares.default_exposures, shares.residual_risks)
    every_share, count = np.concatenate(lists), len(groups)
    sums = np.zeros((len(SCENARIOS), count))
    defaults, add_ons, contribution = np.zeros((3, count))
    for depth in sorted({len(group.path) for group in groups}):
        desk = np.empty(len(every_share), np.int64)
        for number, group in enumerate(groups):
            if len(group.path) == depth:
                desk[group.rows] = number
        of_sensitivity, of_default, of_residual = np.split(desk, np.cumsum([len(rows) for rows in lists[:-1]]))
        sums += scenario_totals(placements, of_sensitivity, count)
        if jumps:
            defaults += default_risk(jumps, of_default, count).charges.sum(axis=1)
        add_ons += totals(of_residual, shares.residual_risks, count)
        contribution += totals(desk, every_share, count)
    charge = scale * sums.max(axis=0)
    return GroupCharges(
        path=[group.path for group in groups],
        capital=charge + defaults + add_ons,
        sensitivities_charge=charge,
        scenario=np.array(SCENARIOS, object)[worst_scenario(sums)],
        default_risk=defaults,
        residual_risk=add_ons,
        contribution=contribution,
    )
