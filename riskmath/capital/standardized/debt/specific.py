"""Specific risk: each security's category, and the charge on its net position, long or short."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels, given, or_else, totals
from riskmath.capital.rule_terms import UNRATED, rating_columns, slot
from riskmath.capital.standardized.debt.ladder_rules import Regime
from riskmath.capital.standardized.debt.legs import NO_ISSUER, LadderLegs
from riskmath.capital.standardized.debt.specific_rules import (
    RATES,
    SPECIFIC_RULES,
    TERM_EDGES,
    ByRating,
    ByRiskWeight,
    Category,
)
from riskmath.columns import Batch

_RATES = np.array([RATES[category] for category in Category])
_DEPENDS_ON_TERM = np.ptp(_RATES, axis=1) > 0
_WEIGHT_ROUNDING = 1e-6
"""A weight that was stored in single precision is still that weight."""
CATEGORY_NAMES = [category.name.lower() for category in Category]


@dataclass(frozen=True)
class Issued(Batch):
    """What a position says of its issuer."""

    risk_weight: Floats
    issuer_type: Labels
    rating: Labels
    qualifying: Flags


@dataclass(frozen=True)
class SpecificClasses:
    """One row for each rate that is charged."""

    category: Labels
    rate: Floats
    position: Floats
    charge: Floats


def issuer_categories(positions: Issued, regime: Regime) -> Integers:
    """Give each position's `Category`, or `NO_ISSUER`."""
    rules = SPECIFIC_RULES[regime]
    if isinstance(rules, ByRating):
        unused, sent, used = "risk_weight", given(positions.risk_weight), "`issuer_type` and `rating`"
    else:
        unused, sent, used = "issuer_type", given(positions.issuer_type), "`risk_weight`"
    detail = f"This field is not used when `regime` is `{regime}`, which finds specific risk by {used}."
    positions.refuse(sent, unused, detail)
    category = _by_rating(positions, rules) if isinstance(rules, ByRating) else _by_risk_weight(positions, rules)
    positions.refuse(
        positions.qualifying & (category == NO_ISSUER), "qualifying", f"This field is used only together with {used}."
    )
    return np.where(positions.qualifying, np.minimum(category, Category.QUALIFYING), category)


def _by_risk_weight(positions: Issued, rules: ByRiskWeight) -> Integers:
    weights, category = positions.risk_weight, np.full(len(positions), NO_ISSUER)
    for weight, listed in rules.categories.items():
        category[np.abs(weights - weight) < _WEIGHT_ROUNDING] = listed
    allowed = ", ".join(f"{weight:g}" for weight in sorted(rules.categories))
    unknown = given(weights) & (category == NO_ISSUER)
    positions.refuse(unknown, "risk_weight", lambda at: f"Found {weights[at]:g}. Allowed: {allowed}.")
    detail = "Found true, but paper with a risk weight of 1.5 cannot qualify."
    positions.refuse(positions.qualifying & (category == Category.HIGH), "qualifying", detail)
    return category


def _by_rating(positions: Issued, rules: ByRating) -> Integers:
    category, unrated = np.full(len(positions), NO_ISSUER), np.zeros(len(positions), bool)
    for issuer_type, by_rating in rules.categories.items():
        of_type = positions.issuer_type == issuer_type
        columns = rating_columns(positions.rating[of_type])
        category[of_type], unrated[of_type] = np.take(by_rating, columns), columns == UNRATED
    positions.refuse(
        positions.qualifying & (category > Category.QUALIFYING) & ~unrated,
        "qualifying",
        lambda at: f"Found true, but paper rated {positions.rating[at]} is below investment grade and cannot qualify.",
    )
    return category


def specific_rates(legs: LadderLegs) -> Floats:
    """Give each leg's rate, which is 0 without an issuer."""
    rates = np.zeros(len(legs))
    rates[legs.category != NO_ISSUER] = _RATES.take(_cells(legs))
    return rates


def specific_classes(legs: LadderLegs, charged_value: Floats) -> SpecificClasses:
    """Add up the positions that are charged, long and short alike, by category and rate."""
    cells = _cells(legs)
    used = np.unique(cells)
    position = totals(cells, np.abs(charged_value[legs.category != NO_ISSUER]), _RATES.size)[used]
    names = np.array(CATEGORY_NAMES, object)[used // _RATES.shape[1]]
    return SpecificClasses(names, _RATES.take(used), position, position * _RATES.take(used))


def _cells(legs: LadderLegs) -> Integers:
    """Place each leg that has an issuer in the flattened table of rates."""
    issued = legs.category != NO_ISSUER
    category, maturity = legs.category[issued], legs.maturity[issued]
    detail = "This field is required: specific risk depends on it."
    legs.refuse(issued & _DEPENDS_ON_TERM[legs.category] & ~given(legs.maturity), "maturity", detail)
    term = slot(or_else(maturity, 0), TERM_EDGES) * _DEPENDS_ON_TERM[category]
    return np.asarray(category * _RATES.shape[1] + term)
