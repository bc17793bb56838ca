"""Warnings for what a loan system's export often holds: legal values that move the capital, and are seldom meant."""

from riskmath.arrays import Floats, given
from riskmath.capital.credit.exposures import LARGEST_USUAL_SALES, ClassedExposures, RulesInForce
from riskmath.capital.credit.rules import FIRST_YEARS
from riskmath.capital.credit.standardized.exposures import RatedExposures
from riskmath.capital.credit.standardized.rules import DEFAULTED, SHORT_TRADE_YEARS
from riskmath.capital.rule_terms import calendar_year
from riskmath.capital.spelling import spelling_notices
from riskmath.notices import Code, Notices, notice_if

_DAY_COUNTS = 7 / 365
"""A term and the time that is left of it may be counted in different ways, and differ by this much."""


def date_notices(in_force: RulesInForce) -> Notices:
    if in_force.reporting_date is None or not in_force.is_current:
        return ()
    first_year = FIRST_YEARS[in_force.regime]
    message = f"`reporting_date` is {in_force.reporting_date}, but `{in_force.regime}` holds from {first_year}."
    return notice_if(calendar_year(in_force.reporting_date) < first_year, Code.NOT_REGULATORY, message)


def size_slips(exposures: ClassedExposures, in_force: RulesInForce) -> Notices:
    """An export often has 0 for what is not known, which here would earn the most relief."""
    huge = exposures.sales > LARGEST_USUAL_SALES
    none = (exposures.sales == 0) & (exposures.of_class("corporate") | in_force.in_the_eu)
    smallest = "`sales` is 0, which counts as the smallest SME and not as unknown,"
    return (
        *exposures.notice(huge, Code.SUSPECT_VALUE, "`sales`, in millions of euros, is huge"),
        *exposures.notice(none, Code.SUSPECT_VALUE, smallest),
        *spelling_notices(exposures.obligors[0], "obligors", punctuation_counts=True),
    )


def table_slips(exposures: RatedExposures, in_force: RulesInForce, weight: Floats) -> Notices:
    if in_force.regime == "basel1":
        return ()
    performing, original = ~exposures.defaulted, exposures.original_maturity
    short_bank = exposures.of_class("bank") & (original <= SHORT_TRADE_YEARS)
    slips = {
        "The rating is D but `defaulted` is not set, so the weight is a performing one,": (
            performing & (exposures.rating == "D") & (weight < DEFAULTED)
        ),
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
    notices = size_slips(exposures, in_force)
    for what, marked in slips.items():
        notices += exposures.notice(marked, Code.SUSPECT_VALUE, what)
    return notices
