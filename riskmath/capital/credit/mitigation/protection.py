"""Guarantees and bought CDS: the part that they cover weighs as their provider."""

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, given
from riskmath.capital.credit.amounts import Amounts
from riskmath.capital.credit.explanation import Explanation
from riskmath.capital.credit.exposures import ClassedExposures, Protection, RulesInForce
from riskmath.capital.credit.mitigation import rules
from riskmath.cash_flows import TIME_TOLERANCE
from riskmath.notices import Code, Notices


def protected_shares(
    exposures: ClassedExposures, protection: Protection, amounts: Amounts, helps: Flags
) -> tuple[Floats, Notices]:
    """Give the share of each exposure that is covered (CRE22.75 to CRE22.82; CRR Articles 233 to 239).

    A promise G on an exposure E counts for 0.6 min(G, E) if restructuring is no credit event, less the haircut for
    another currency, times the factor for a shorter term. `helps` marks the providers that do not raise the weight.
    """
    rows, promised = protection.rows, protection.amount
    capped = rules.WITHOUT_RESTRUCTURING * np.minimum(promised, amounts.to_cover[rows])
    haircut = rules.CURRENCY_HAIRCUT * haircut_scale(protection.revaluation_days, rules.HAIRCUT_DAYS)
    currency = np.maximum(1 - haircut * protection.other_currency, 0)
    term, notices = term_factors(exposures, rows, protection.maturity, protection.original_maturity, "protection")
    cover = np.zeros(len(exposures))
    cover[rows] = np.where(protection.restructuring, promised, capped) * currency * term * helps
    ignored = "Protection is ignored, because its provider weighs more than the obligor,"
    return amounts.share(cover), notices + exposures.notice(exposures.marks(rows[~helps]), Code.NOT_APPLICABLE, ignored)


def explain_protection(share: Floats, in_force: RulesInForce, explanation: Explanation) -> None:
    article = "Basel II, paragraph 196" if in_force.regime == "basel2" else in_force.cite("CRE22.79", "235")
    explanation.add(share > 0, f"{article}: the protected share weighs as its provider")


def haircut_scale(revaluation_days: Integers, holding_days: Integers | int) -> Floats:
    """Give sqrt((N + T - 1) / 10), for N business days between revaluations and a holding period of T."""
    return np.asarray(np.sqrt((revaluation_days + holding_days - 1) / rules.HAIRCUT_DAYS))


def term_factors(
    exposures: ClassedExposures, rows: Integers, remaining: Floats, original: Floats, cover: str
) -> tuple[Floats, Notices]:
    """Give (t - 0.25) / (T - 0.25) for a cover that ends before its exposure, with both terms capped at five years.

    Such a cover counts for nothing within three months of its end, or if its original term was under a year.
    """
    needed = exposures.marks(rows[remaining < rules.LONGEST_MATCH])
    exposures.require("maturity", exposures.maturity, needed, f"an exposure whose {cover} ends within five years")
    longest = np.minimum(exposures.maturity[rows], rules.LONGEST_MATCH)
    shorter = remaining < longest - TIME_TOLERANCE
    too_short = (remaining <= rules.LEAST_REMAINING) | (original < rules.LEAST_ORIGINAL - TIME_TOLERANCE)
    void, counted = shorter & too_short, shorter & ~too_short
    factor = np.divide(
        remaining - rules.LEAST_REMAINING, longest - rules.LEAST_REMAINING, out=1.0 - void, where=counted
    )
    unknown = counted & (remaining < rules.LEAST_ORIGINAL) & ~given(original)
    ended = f"The {cover} counts for nothing, because it is too short and ends before the exposure,"
    assumed = f"The {cover} has under a year left, and its original term is taken to be a year or more,"
    return factor, (
        *exposures.notice(exposures.marks(rows[void]), Code.NOT_APPLICABLE, ended),
        *exposures.notice(exposures.marks(rows[unknown]), Code.SUSPECT_VALUE, assumed),
    )
