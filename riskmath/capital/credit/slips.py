"""Warnings for what a loan system's export often holds: legal values that move the capital, and are seldom meant."""

from collections.abc import Mapping

import numpy as np

from riskmath.arrays import Flags, Floats, given
from riskmath.capital.credit.exposures import LARGEST_USUAL_SALES, ClassedExposures, RulesInForce
from riskmath.capital.credit.rules import FIRST_YEARS
from riskmath.capital.credit.standardized.exposures import RatedExposures
from riskmath.capital.credit.standardized.rules import DEFAULTED, SHORT_TRADE_YEARS
from riskmath.capital.rule_terms import calendar_year
from riskmath.notices import Code, Notices, notice_if
from riskmath.spelling import spelling_notices

_DAY_COUNTS = 7 / 365
"""A term and the time that is left of it may be counted in different ways, and differ by this much."""
_LEAST_USUAL_DEBT = 100
"""Euros."""
_PAST_DUE = 90 / 365
"""A debt that is this many years overdue counts as in default."""
_LEAST_USUAL_COVER = 1e-3
"""Of the exposure. An `amount` of protection below this and up to 1 is most likely the share that is covered."""


def date_notices(in_force: RulesInForce) -> Notices:
    if in_force.reporting_date is None or not in_force.is_current:
        return ()
    first_year = FIRST_YEARS[in_force.regime]
    message = f"`reporting_date` is {in_force.reporting_date}, but `{in_force.regime}` holds from {first_year}."
    return notice_if(calendar_year(in_force.reporting_date) < first_year, Code.NOT_REGULATORY, message)


def size_slips(exposures: ClassedExposures, in_force: RulesInForce) -> Notices:
    """An export often has 0 for what is not known, which here would earn the most relief."""
    corporate = exposures.of_class("corporate")
    slips = {
        "`sales`, in millions of euros, is huge": exposures.sales > LARGEST_USUAL_SALES,
        "`sales` is 0, which counts as the smallest SME and not as unknown,": (
            (exposures.sales == 0) & (corporate | in_force.in_the_eu)
        ),
    }
    if in_force.is_current:
        least_owed = np.minimum(exposures.ead, _LEAST_USUAL_DEBT * in_force.units_per_euro)
        slips["`total_owed`, which is in the unit of `ead` and not in millions, is next to nothing"] = (
            exposures.total_owed < least_owed
        ) & ~exposures.of_class("mortgage")
    if (sme := corporate & exposures.has_sme_sales & given(exposures.obligor)).any():
        slips["The obligor is an SME by the `sales` of another row, but not by this row's, which hold"] = (
            corporate & ~sme & (exposures.by_obligor(sme.astype(float)) > 0)
        )
    if (protection := exposures.protection) is not None:
        ceiling = np.minimum(1, _LEAST_USUAL_COVER * (exposures.ead + exposures.undrawn)[protection.rows])
        slips["The `amount` of protection, which is money and not a share, is next to nothing"] = exposures.marks(
            protection.rows[(protection.amount > 0) & (protection.amount <= ceiling)]
        )
    return _suspect(exposures, slips) + spelling_notices(exposures.obligors[0], "obligors", punctuation_counts=True)


def overdue_slips(exposures: ClassedExposures, performing: Flags) -> Notices:
    what = "The maturity passed over 90 days ago, but the weight is a performing one,"
    return exposures.notice(performing & (exposures.maturity < -_PAST_DUE), Code.SUSPECT_VALUE, what)


def table_slips(exposures: RatedExposures, in_force: RulesInForce, weight: Floats) -> Notices:
    if in_force.regime == "basel1":
        return ()
    performing, original = ~exposures.defaulted, exposures.original_maturity
    short_bank = exposures.of_class("bank") & (original <= SHORT_TRADE_YEARS)
    slips = {
        "The rating is D but `defaulted` is not set, so the weight is a performing one,": (
            performing & (exposures.rating == "D") & (weight < DEFAULTED)
        ),
        "`pd` is 1 but `defaulted` is not set, so the weight is a performing one,": performing & (exposures.pd == 1),
        "`maturity` is beyond `original_maturity`, which alone picks a bank's short-term weights,": (
            short_bank & (exposures.maturity > original + _DAY_COUNTS)
        ),
    }
    if in_force.is_current:
        on_property = exposures.of_class("mortgage", "commercial_property") & performing
        slips["`loan_to_value` is 0, which counts as the safest loan and not as unknown,"] = (
            on_property & (exposures.loan_to_value == 0) & (exposures.ead > 0)
        )
    if in_force.in_the_eu:
        slips["A mortgage with `sales` but no `borrower` counts as a person's"] = (
            exposures.of_class("mortgage") & given(exposures.sales) & ~given(exposures.borrower)
        )
        retail = exposures.of_class("revolving", "other_retail") & performing & exposures.regulatory_retail
        alone = ~given(exposures.obligor) & ~given(exposures.total_owed)
        slips["Without `obligor` or `total_owed`, a row counts as one borrower, who is over the retail limit,"] = (
            retail & alone & exposures.fails_retail(in_force)
        )
    return size_slips(exposures, in_force) + overdue_slips(exposures, performing) + _suspect(exposures, slips)


def _suspect(exposures: ClassedExposures, slips: Mapping[str, Flags]) -> Notices:
    return tuple(
        notice for what, marked in slips.items() for notice in exposures.notice(marked, Code.SUSPECT_VALUE, what)
    )
