"""Collateral by the comprehensive approach: what each exposure's is worth after haircuts."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels, given, totals
from riskmath.capital.credit.amounts import Amounts
from riskmath.capital.credit.exposures import ClassedExposures
from riskmath.capital.credit.mitigation import rules
from riskmath.capital.credit.mitigation.protection import haircut_scale, term_factors
from riskmath.capital.rule_terms import rating_columns, slot
from riskmath.cash_flows import TIME_TOLERANCE
from riskmath.columns import Batch
from riskmath.errors import within
from riskmath.notices import Code, Notices


@dataclass(frozen=True)
class Collateral(Batch):
    exposure: Labels
    kind: Labels
    market_value: Floats
    rating: Labels
    maturity: Floats
    other_currency: Flags
    pledge_maturity: Floats
    pledge_original_maturity: Floats
    lent: Flags


@dataclass(frozen=True)
class Cover:
    """Each exposure's collateral, as shares of E (1 + H_E). They add up to at most 1."""

    exposure_haircut: Floats
    shares: Mapping[rules.SecuredLoss, Floats]
    warnings: Notices

    @property
    def secured(self) -> Floats:
        return np.asarray(np.minimum(np.sum(list(self.shares.values()), axis=0), 1))


def collateral_cover(exposures: ClassedExposures, collateral: Collateral, amounts: Amounts, *, physical: bool) -> Cover:
    """Value each item at C (1 - H_C - H_FX), and set the best kinds against E (1 + H_E) first.

    Adding up items is the same as giving a basket its value-weighted haircut. CRE22.49 to CRE22.59 and CRE32.10;
    CRR Articles 223 to 226 and 230. Receivables, property and the like count only if `physical`.
    """
    with within("collateral"):
        ids = {name: row for row, name in enumerate(exposures.id.tolist())}
        owner = collateral.look_up("exposure", ids, "the `id` of an exposure")
        ten_day = ten_day_haircuts(collateral)
        is_physical = np.isin(collateral.kind, list(rules.PHYSICAL))
        collateral.refuse(is_physical & collateral.lent, "lent", "Only cash, gold and securities can be lent.")
    holding_days = np.array([rules.HOLDING_DAYS[name] for name in exposures.transaction[owner].tolist()], np.int64)
    scale = haircut_scale(exposures.revaluation_days[owner], holding_days)
    haircut = np.where(is_physical, rules.PHYSICAL_HAIRCUT, ten_day * scale)
    haircut += rules.CURRENCY_HAIRCUT * scale * collateral.other_currency
    held = ~collateral.lent
    eligible = held & np.where(is_physical, physical, given(ten_day))
    term, notices = term_factors(
        exposures,
        owner[eligible],
        collateral.pledge_maturity[eligible],
        collateral.pledge_original_maturity[eligible],
        "collateral",
    )
    value = np.zeros(len(collateral))
    value[eligible] = (collateral.market_value * np.maximum(1 - haircut, 0))[eligible] * term
    exposure_haircut = _exposure_haircuts(collateral, owner, ten_day, scale, len(exposures))

    kinds = {rules.FINANCIAL: ~is_physical}
    for kind, loss in rules.PHYSICAL.items():
        kinds[loss] = kinds.get(loss, False) | (collateral.kind == kind)
    shares, left = {}, np.ones(len(exposures))
    for loss, marked in kinds.items():
        worth = totals(owner[marked], value[marked], len(exposures))
        shares[loss] = np.minimum(amounts.share(worth / (1 + exposure_haircut)), left)
        left = left - shares[loss]
    ineligible = exposures.marks(owner[held & ~eligible])
    what = "Collateral that is not eligible under this approach is ignored"
    notices += exposures.notice(ineligible, Code.NOT_APPLICABLE, what)
    repaid_first = collateral.maturity < np.minimum(exposures.maturity[owner], rules.LONGEST_MATCH) - TIME_TOLERANCE
    rolled_over = exposures.marks(owner[eligible & repaid_first & ~given(collateral.pledge_maturity)])
    what = "Collateral that matures before its exposure has no `pledge_maturity`, and is taken to stay pledged,"
    return Cover(exposure_haircut, shares, notices + exposures.notice(rolled_over, Code.SUSPECT_VALUE, what))


def ten_day_haircuts(collateral: Collateral) -> Floats:
    """Give each financial item's haircut, or NaN if it is ineligible or not financial."""
    haircut = np.full(len(collateral), np.nan)
    for kind, flat in rules.FLAT_HAIRCUTS.items():
        haircut[collateral.kind == kind] = flat
    rating, term = rating_columns(collateral.rating), slot(collateral.maturity, rules.TERM_EDGES)
    for kind, by_rating in rules.DEBT_HAIRCUTS.items():
        debt = np.asarray(collateral.kind == kind)
        collateral.refuse(debt & ~given(collateral.maturity), "maturity", "This field is required for debt.")
        for column, by_term in by_rating.items():
            marked = debt & (rating == column)
            haircut[marked] = np.take(by_term, term[marked])
    return haircut


def _exposure_haircuts(collateral: Collateral, owner: Integers, ten_day: Floats, scale: Floats, count: int) -> Floats:
    """Give H_E: 0 for a cash loan, and otherwise the value-weighted haircut of what was lent."""
    value = collateral.market_value * collateral.lent
    lent = totals(owner, value, count)
    haircuts = totals(owner, value * np.where(given(ten_day), ten_day, rules.INELIGIBLE_LENT) * scale, count)
    return np.divide(haircuts, lent, out=np.zeros(count), where=lent > 0)
