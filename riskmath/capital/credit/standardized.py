"""Risk weights from tables: by counterparty under Basel I, and by rating under Basel II and III."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats, Labels, or_else
from riskmath.capital.credit.exposures import ClassedExposures, Weights
from riskmath.capital.credit.rules import BASEL_1, RATING_WEIGHTS, SME_SALES, CreditRegime, RatingWeights
from riskmath.capital.rule_terms import UNRATED, rating_columns, slot


@dataclass(frozen=True)
class RatedExposures(ClassedExposures):
    rating: Labels
    grade: Labels
    loan_to_value: Floats
    defaulted: Flags
    provisions: Floats
    country_group: Labels


def table_weights(exposures: RatedExposures, regime: CreditRegime) -> Weights:
    if regime == "basel1":
        return Weights(rule=BASEL_1.rule, risk_weight=_by_counterparty(exposures))
    rules = RATING_WEIGHTS[regime]
    weight = np.where(exposures.defaulted, _in_default(exposures, rules), _performing(exposures, rules))
    return Weights(rule=rules.rule, risk_weight=weight, warnings=exposures.sales_notices())


def _by_counterparty(exposures: RatedExposures) -> Floats:
    classes, in_oecd = exposures.asset_class, exposures.country_group == "oecd"
    bank = classes == "bank"
    exposures.require("country_group", bank | (classes == "sovereign"), "sovereigns and banks under `basel1`")
    exposures.require("maturity", bank & ~in_oecd, "banks outside the OECD under `basel1`")
    favoured = in_oecd | (bank & (slot(exposures.maturity, [BASEL_1.short_bank_years]) == 0))
    weight = np.array([BASEL_1.flat[name] for name in classes.tolist()], float)
    for name, own in BASEL_1.oecd.items():
        weight[favoured & (classes == name)] = own
    return weight


def _performing(exposures: RatedExposures, rules: RatingWeights) -> Floats:
    classes, columns = exposures.asset_class, rating_columns(exposures.rating)
    weight = np.array([rules.flat.get(name, np.nan) for name in classes.tolist()], float)
    for name, by_rating in rules.by_rating.items():
        weight = np.where(classes == name, np.take(by_rating, columns), weight)

    def performing(name: str, rule: object) -> Flags:
        return np.asarray((classes == name) & ~exposures.defaulted & (rule is not None))

    graded = performing("bank", rules.unrated_banks) & (columns == UNRATED)
    exposures.require("grade", graded, "unrated banks that are not in default, under `basel3`")
    for grade, own in (rules.unrated_banks or {}).items():
        weight[graded & (exposures.grade == grade)] = own

    secured = performing("mortgage", rules.mortgages)
    exposures.require("loan_to_value", secured, "mortgages that are not in default, under `basel3`")
    if rules.mortgages:
        bands = slot(exposures.loan_to_value[secured], list(rules.mortgages))
        weight[secured] = np.take(list(rules.mortgages.values()), bands)

    small = performing("corporate", rules.unrated_sme) & (exposures.sales <= SME_SALES[1])
    weight[small & (columns == UNRATED)] = rules.unrated_sme
    weight[performing("revolving", rules.transactor) & exposures.transactor] = rules.transactor
    return weight


def _in_default(exposures: RatedExposures, rules: RatingWeights) -> Floats:
    mortgage = exposures.asset_class == "mortgage"
    exposures.refuse(exposures.defaulted & (exposures.asset_class == "cash"), "defaulted", "Cash cannot be in default.")
    covered = mortgage | (or_else(exposures.provisions, 0) >= rules.ample_provisions)
    return np.where(covered, rules.defaulted_but_covered, rules.defaulted)
