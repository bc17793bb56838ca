"""Risk weights from tables: by counterparty under Basel I, and by class and rating from Basel II on."""

from typing import get_args

import numpy as np

from riskmath.arrays import Flags, Floats, or_else
from riskmath.capital.credit.explanation import Explanation, TableWeights
from riskmath.capital.credit.rules import FIRST_YEARS
from riskmath.capital.credit.standardized import rules
from riskmath.capital.credit.standardized.exposures import RatedExposures, TableRules
from riskmath.capital.credit.standardized.real_estate import weigh_real_estate
from riskmath.capital.rule_terms import GRADE_NAMES, UNRATED, rating_columns, slot


def table_weights(exposures: RatedExposures, in_force: TableRules, explanation: Explanation) -> Floats:
    """Give each obligor's weight, before any mitigation. The special rows come first, and the plain tables last."""
    if not in_force.is_current:
        later = ~exposures.of_class(*get_args(rules.EarlyClass))
        exposures.refuse(later, "asset_class", "This class is weighed only under `basel3` and `crr3`.")
    if in_force.regime == "basel1":
        return _by_counterparty(exposures, explanation)
    weights = rules.RATING_WEIGHTS[in_force.regime]
    table, rating = TableWeights(explanation, weights.articles), exposures.rating_column
    if exposures.of_class("equity").any():
        _equity(exposures, in_force, table)
    _in_default(exposures, in_force, table)
    short_bank = exposures.of_class("bank") & _is_short(exposures)
    table.look_up(short_bank, rating, weights.short_banks, "bank", _by_grade("short claim on a bank"))
    if in_force.is_current:
        _unrated_banks(exposures, table, short_bank)
        _unrated_covered_bonds(exposures, table)
        _unrated_corporates(exposures, in_force, table)
        _retail(exposures, in_force, table)
        weigh_real_estate(exposures, in_force, table)
        at_home = exposures.of_class("sovereign") & exposures.member_state_currency & in_force.in_the_eu
        table.settle(at_home, 0, "sovereign", "a member state's debt, owed and funded in its own currency")
    for name, by_rating in weights.by_rating.items():
        table.look_up(exposures.of_class(name), rating, by_rating, name, _by_grade(name))
    for name, weight in weights.flat.items():
        table.settle(exposures.of_class(name), weight, name, name.replace("_", " "))
    if in_force.is_current:
        _currency_mismatch(exposures, table)
    return table.weight


def _by_counterparty(exposures: RatedExposures, explanation: Explanation) -> Floats:
    bank, in_oecd = exposures.of_class("bank"), exposures.country_group == "oecd"
    exposures.require(
        "country_group",
        exposures.country_group,
        exposures.of_class("bank", "sovereign"),
        "sovereigns and banks under `basel1`",
    )
    exposures.require("maturity", exposures.maturity, bank & ~in_oecd, "banks outside the OECD under `basel1`")
    table = TableWeights(explanation, {"all": rules.BASEL_1.rule})
    for name, weight in rules.BASEL_1.oecd.items():
        table.settle(in_oecd & exposures.of_class(name), weight, "all", f"{name} in the OECD")
    short = bank & (slot(exposures.maturity, [rules.BASEL_1.short_bank_years]) == 0)
    table.settle(short, rules.BASEL_1.oecd["bank"], "all", "bank outside the OECD, due within a year")
    for name, weight in rules.BASEL_1.flat.items():
        table.settle(exposures.of_class(name), weight, "all", name.replace("_", " "))
    return table.weight


def _by_grade(name: str) -> list[str]:
    return [f"{name.replace('_', ' ')}, {grade}" for grade in GRADE_NAMES]


def _equity(exposures: RatedExposures, in_force: TableRules, table: TableWeights) -> None:
    """Basel's phase-in holds only with a date. The EU's is law, so there the date is required."""
    last = len(rules.EQUITY_STEPS["ordinary"]) - 1
    step = last
    if in_force.in_the_eu or in_force.reporting_date is not None:
        step = min(in_force.year("equity") - FIRST_YEARS[in_force.regime], last)
    topic = "equity" if step == last else "equity_phase_in"
    for kind, steps in rules.EQUITY_STEPS.items():
        held = exposures.of_class("equity") & (exposures.equity_kind == kind)
        if in_force.in_the_eu and step < last and kind != "legislated":
            previous = np.minimum(exposures.previous_risk_weight, steps[last] if kind == "ordinary" else np.inf)
            table.settle(held & (previous > steps[step]), previous, topic, f"{kind} equity, at its weight of July 2024")
        table.settle(held, steps[step], topic, f"{kind} equity")


def _in_default(exposures: RatedExposures, in_force: TableRules, table: TableWeights) -> None:
    defaulted = exposures.defaulted
    cash = exposures.of_class("cash", "cash_in_collection")
    exposures.refuse(defaulted & cash, "defaulted", "Cash cannot be in default.")
    secured = exposures.of_class("mortgage") | (exposures.of_class("commercial_property") & in_force.in_the_eu)
    if in_force.is_current:
        secured &= exposures.meets_conditions & ~exposures.income_producing
    provided = or_else(exposures.provisions, 0) >= rules.AMPLE_PROVISIONS
    table.settle(defaulted & secured, rules.DEFAULTED_BUT_COVERED, "default", "in default, secured on property")
    table.settle(defaulted & provided, rules.DEFAULTED_BUT_COVERED, "default", "in default, with provisions from 20%")
    table.settle(defaulted, rules.DEFAULTED, "default", "in default, with provisions under 20%")


def _is_short(exposures: RatedExposures) -> Flags:
    term = slot(exposures.original_maturity, (rules.SHORT_YEARS, rules.SHORT_TRADE_YEARS))
    return np.asarray((term == 0) | ((term == 1) & exposures.trade_finance))


def _unrated_banks(exposures: RatedExposures, table: TableWeights, short: Flags) -> None:
    if not (graded := exposures.of_class("bank") & table.open & (exposures.rating_column == UNRATED)).any():
        return
    exposures.require(
        "grade", exposures.grade, graded, "unrated banks that are not in default, under `basel3` and `crr3`"
    )
    for grade, weight in rules.SHORT_BANK_GRADES.items():
        row = f"short claim on an unrated bank, grade {grade}"
        table.settle(graded & short & (exposures.grade == grade), weight, "unrated_bank", row)
    least_equity, least_leverage = rules.STRONG_BANK_RATIOS
    strong = (exposures.common_equity_ratio >= least_equity) & (exposures.leverage_ratio >= least_leverage)
    row = "unrated bank, grade A with strong ratios"
    table.settle(graded & strong & (exposures.grade == "A"), rules.STRONG_BANK, "unrated_bank", row)
    for grade, weight in rules.BANK_GRADES.items():
        table.settle(graded & (exposures.grade == grade), weight, "unrated_bank", f"unrated bank, grade {grade}")
    if (abroad := graded & exposures.foreign_currency).any():
        exposures.require(
            "sovereign_rating", exposures.sovereign_rating, abroad, "unrated banks that owe in a foreign currency"
        )
        sovereigns = rules.RATING_WEIGHTS["basel3"].by_rating["sovereign"]
        floored = np.maximum(table.weight, np.take(sovereigns, rating_columns(exposures.sovereign_rating)))
        table.adjust(abroad, floored, "sovereign_floor", "in a foreign currency, raised to its sovereign's weight")


def _unrated_covered_bonds(exposures: RatedExposures, table: TableWeights) -> None:
    if not (unrated := exposures.of_class("covered_bond") & table.open & (exposures.rating_column == UNRATED)).any():
        return
    exposures.require("issuer_risk_weight", exposures.issuer_risk_weight, unrated, "unrated covered bonds")
    issuer = exposures.issuer_risk_weight
    for issuer_weight, weight in rules.UNRATED_COVERED_BONDS.items():
        row = f"unrated covered bond, of an issuer at {issuer_weight:.0%}"
        table.settle(unrated & (np.abs(issuer - issuer_weight) < 1e-6), weight, "covered_bond", row)
    allowed = ", ".join(f"{weight:g}" for weight in rules.UNRATED_COVERED_BONDS)
    exposures.refuse(
        unrated & table.open, "issuer_risk_weight", lambda at: f"Found {issuer[at]:g}. Allowed: {allowed}."
    )


def _unrated_corporates(exposures: RatedExposures, in_force: TableRules, table: TableWeights) -> None:
    unrated = table.open & (exposures.rating_column == UNRATED)
    corporate, project = unrated & exposures.of_class("corporate"), unrated & exposures.of_class("project_finance")
    if not in_force.in_the_eu:
        table.settle(corporate & exposures.has_sme_sales, rules.BASEL_SME, "sme", "unrated SME")
    elif in_force.output_floor and in_force.year("`output_floor`") <= rules.FLOOR_CORPORATE_LAST_YEAR:
        safe = corporate & (exposures.pd <= rules.FLOOR_CORPORATE_PD)
        table.settle(safe, rules.FLOOR_CORPORATE, "output_floor", "unrated corporate with a PD up to 0.5%")
    if project.any():
        exposures.require("project_phase", exposures.project_phase, project, "unrated project finance")
        # The EU gives a project the weight for high quality or the factor for infrastructure, but not both.
        supported = (exposures.project_phase == "high_quality") & exposures.infrastructure & in_force.in_the_eu
        phases = np.where(supported, "operational", exposures.project_phase)
        for phase, weight in rules.PROJECT_PHASES.items():
            row = f"unrated project finance, {phase.replace('_', ' ')}"
            table.settle(project & (phases == phase), weight, "project_finance", row)


def _retail(exposures: RatedExposures, in_force: TableRules, table: TableWeights) -> None:
    retail = exposures.of_class("revolving", "other_retail")
    failed = retail & exposures.fails_retail(in_force)
    table.settle(failed, rules.FAILED_RETAIL, "other_retail", "retail that fails the criteria")
    backed = retail & exposures.salary_backed & in_force.in_the_eu
    table.settle(backed, rules.EU_SALARY_BACKED, "other_retail", "loan backed by a salary or pension")
    table.settle(exposures.of_class("revolving") & exposures.transactor, rules.TRANSACTOR, "revolving", "transactor")


def _currency_mismatch(exposures: RatedExposures, table: TableWeights) -> None:
    if (unhedged := exposures.currency_mismatch & ~exposures.defaulted).any():
        home = exposures.of_class("mortgage") & exposures.owed_by("person")
        raised = np.minimum(table.weight * rules.CURRENCY_MISMATCH, rules.CURRENCY_MISMATCH_CAP)
        reason = "unhedged, and in another currency than the income: x 1.5, at most 150%"
        table.adjust(
            unhedged & (home | exposures.of_class("revolving", "other_retail")), raised, "currency_mismatch", reason
        )
