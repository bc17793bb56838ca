"""Standardised weights of loans on property under Basel III and the CRR: whole loans, and split ones."""

from collections.abc import Mapping

import numpy as np

from riskmath.arrays import Flags, Floats
from riskmath.capital.credit.explanation import TableWeights, in_percent
from riskmath.capital.credit.standardized import rules
from riskmath.capital.credit.standardized.exposures import RatedExposures, TableRules
from riskmath.capital.rule_terms import UNRATED, slot

_NAMES: Mapping[rules.AssetClass, str] = {"mortgage": "residential", "commercial_property": "commercial"}


def weigh_real_estate(exposures: RatedExposures, in_force: TableRules, table: TableWeights) -> None:
    """Settle each loan on property that is not in default (CRE20.82 to CRE20.91; CRR Articles 124 to 126a)."""
    presold = exposures.of_class("land_development") & exposures.presold
    table.settle(presold, rules.PRESOLD_HOUSING, "land_development", "pre-sold or well-capitalised housing")
    if not (loans := exposures.of_class(*_NAMES) & table.open).any():
        return
    income, sound = exposures.income_producing, loans & exposures.meets_conditions
    exposures.require(
        "loan_to_value",
        exposures.loan_to_value,
        sound,
        "loans on property that are not in default, under `basel3` and `crr3`",
    )
    commercial = loans & exposures.of_class("commercial_property")
    exposures.require(
        "borrower", exposures.borrower, commercial & ~income, "commercial property that is not income-producing"
    )
    unsecured = np.where(income, rules.FAILED_INCOME_PRODUCING, _borrower_weights(exposures, in_force))
    row = "income-producing property that fails the conditions"
    table.settle(loans & ~sound & income, rules.FAILED_INCOME_PRODUCING, "other_property", row)
    table.settle(loans & ~sound, unsecured, "other_property", "property that fails the conditions, as the borrower")

    ratio, loan = exposures.loan_to_value, exposures.ead + exposures.undrawn
    ahead = np.divide(exposures.senior_liens * ratio, loan, out=np.zeros(len(exposures)), where=loan > 0)
    for name, by_ratio in rules.INCOME_PRODUCING.items():
        marked, what = sound & income & exposures.of_class(name), f"income-producing {_NAMES[name]} property"
        _by_ratio(table, marked, ratio + ahead, by_ratio, f"income_{name}", what)
    if in_force.in_the_eu or in_force.loan_splitting:
        _split(exposures, in_force, table, unsecured, ahead)
    whole_homes = table.open & exposures.of_class("mortgage")
    _by_ratio(table, whole_homes, ratio + ahead, rules.HOMES, "mortgage", "residential property")
    low = commercial & (slot(ratio + ahead, [rules.COMMERCIAL_EDGE]) == 0)
    secured = np.minimum(unsecured, rules.SECURED_WEIGHTS["commercial_property"])
    row = "commercial property, loan-to-value"
    table.settle(low, secured, "commercial_property", f"{row} up to 60%, the lower of 60% and the borrower's weight")
    table.settle(commercial, unsecured, "commercial_property", f"{row} above 60%, as the borrower")

    if not in_force.in_the_eu:
        safest = slot(ratio + ahead, [min(rules.HOMES)]) == 0
        junior = sound & (ahead > 0) & (income | whole_homes) & ~np.where(commercial, low, safest)
        raised = np.maximum(np.minimum(table.weight * rules.BASEL_JUNIOR_LIEN, unsecured), table.weight)
        table.adjust(junior, raised, "junior_lien", "behind another lender's lien: x 1.25, at most as if unsecured")


def _borrower_weights(exposures: RatedExposures, in_force: TableRules) -> Floats:
    """Give the weight that each loan would have without its property."""
    weight = np.take(rules.RATING_WEIGHTS[in_force.regime].by_rating["corporate"], exposures.rating_column)
    person, small_business = exposures.owed_by("person"), exposures.owed_by("small_business")
    if in_force.in_the_eu:
        retail = np.where(exposures.fails_retail(in_force), rules.FAILED_RETAIL, rules.RETAIL)
        return np.where(person | small_business, retail, weight)
    sme = small_business | (exposures.has_sme_sales & (exposures.rating_column == UNRATED))
    return np.where(person, rules.RETAIL, np.where(sme, rules.BASEL_SME, weight))


def _by_ratio(
    table: TableWeights, marked: Flags, ratio: Floats, weights: Mapping[float, float], topic: str, what: str
) -> None:
    if marked.any():
        edges = list(weights)
        bands = [*(f"up to {in_percent(edge)}" for edge in edges[:-1]), f"above {in_percent(edges[-2])}"]
        rows = [f"{what}, loan-to-value {band}" for band in bands]
        table.look_up(marked, slot(ratio, edges), list(weights.values()), topic, rows)


def _split(
    exposures: RatedExposures, in_force: TableRules, table: TableWeights, unsecured: Floats, ahead: Floats
) -> None:
    """The secured share of the loan is (0.55 - senior liens / value) / LTV, held within 0 and 1."""
    ratio, room = exposures.loan_to_value, np.maximum(rules.SPLIT_AT - ahead, 0)
    share = np.divide(room, ratio, out=np.ones(len(exposures)), where=ratio > room)
    for name, weight in rules.SECURED_WEIGHTS.items():
        capped = name == "commercial_property" and not in_force.in_the_eu
        secured = np.minimum(weight, unsecured) if capped else weight
        row = (
            f"{_NAMES[name]} property, split: {'at most ' * capped}{in_percent(weight)} up to "
            f"{in_percent(rules.SPLIT_AT)} of the value, and the rest as the borrower"
        )
        table.settle(exposures.of_class(name), share * secured + (1 - share) * unsecured, f"split_{name}", row)
