"""Warnings of the slips that exports from loan systems hold, which every credit route shares."""

import numpy as np

from riskmath.arrays import Flags, Floats, Labels, first
from riskmath.errors import quote
from riskmath.notices import Code, Notice, Notices

_FEWEST_FOR_A_MEDIAN = 10
_HIGHEST_USUAL_PD = 0.25


def entries_notice(marks: Flags, ids: Labels, code: Code, finding: str) -> Notices:
    """Warn once for all the marked entries, and name the first. `finding` is said of that one."""
    if (row := first(marks)) is None:
        return ()
    others = f" The same holds for {marks.sum() - 1:,} more." * bool(marks.sum() > 1)
    return (Notice(code, f"Entry {row}, {quote(ids[row])}, {finding}{others}"),)


def percent_pd_notices(pds: Floats) -> Notices:
    """Warn of PDs in percent that all happen to be at most 1, so that none was refused."""
    performing = pds[(pds > 0) & (pds < 1)]
    if len(performing) < _FEWEST_FOR_A_MEDIAN or (median := np.median(performing)) <= _HIGHEST_USUAL_PD:
        return ()
    message = f"The median `pd` is {median:.4g}, which means {median:.2%}. For {median:.4g}%, send {median / 100:.4g}."
    return (Notice(Code.LOOKS_LIKE_PERCENTAGE, message),)
