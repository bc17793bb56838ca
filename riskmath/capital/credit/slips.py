"""Warnings for what a loan system's export often holds: legal values that move the capital, and are seldom meant."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from riskmath.arrays import Flags, Floats, given
from riskmath.capital.credit.exposures import LARGEST_USUAL_SALES, ClassedExposures, RulesInForce
from riskmath.capital.credit.rules import FIRST_YEARS
from riskmath.capital.credit.standardized.exposures import RatedExposures
from riskmath.capital.credit.standardized.rules import DEFAULTED, SHORT_TRADE_YEARS
from riskmath.capital.rule_terms import calendar_year
from riskmath.capital.spelling import plain, spelling_notices
from riskmath.errors import quote
from riskmath.notices import Code, Notice, Notices, notice_if
from riskmath.tags import Tags

_DAY_COUNTS = 7 / 365
"""A term and the time that is left of it may be counted in different ways, and differ by this much."""
_LEAST_USUAL_DEBT = 100
"""Euros."""
_HEADERS = {
    "rating": re.compile("rating$"),
    "defaulted": re.compile("^(is|in)?default(ed)?(flag|status)?$|^np[le](flag)?$|nonperforming"),
    "undrawn": re.compile("undrawn|unused|unutili[sz]ed"),
    "sales": re.compile("turnover|revenue|annualsales"),
    "protection": re.compile("guarantee[ds]?(amount|value)?$"),
    "collateral": re.compile("collateral(amount|value)?$"),
    "lgd": re.compile("lgd$|^lgd|lossgivendefault"),
    "maturity": re.compile("maturity"),
}
"""What banks call the fields that may be left out without a refusal, and yet move the capital."""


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
    return _suspect(exposures, slips) + spelling_notices(exposures.obligors[0], "obligors", punctuation_counts=True)


def tag_slips(tags: Tags, grouped_by: Sequence[str], in_use: Mapping[str, bool]) -> Notices:
    """A file's unknown column becomes a tag, so a fact under the bank's own header would be lost.

    `in_use` says, of each field that the approach reads, whether the request has it anywhere.
    """
    return tuple(
        Notice(
            Code.SUSPECT_VALUE,
            f"The tag {quote(name)} changes no weight, and the request has no `{field}`. If that is what it holds, "
            "send it as that field.",
        )
        for name in tags.columns
        for field, used in in_use.items()
        if not used and name not in grouped_by and _HEADERS[field].search(plain(name))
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
    return size_slips(exposures, in_force) + _suspect(exposures, slips)


def _suspect(exposures: ClassedExposures, slips: Mapping[str, Flags]) -> Notices:
    return tuple(
        notice for what, marked in slips.items() for notice in exposures.notice(marked, Code.SUSPECT_VALUE, what)
    )
