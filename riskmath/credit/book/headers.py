"""A file's unknown column becomes a tag, so a fact under the bank's own header would be lost in silence."""

import re
from collections.abc import Mapping, Sequence

from riskmath.arrays import Labels, given
from riskmath.errors import quote
from riskmath.notices import Code, Notice, Notices
from riskmath.spelling import plain
from riskmath.tags import Tags

_DEFAULT_FLAG = re.compile("^(is|in)?default(ed)?(flag|status)?$|^np[le](flag)?$|nonperforming")
_HEADERS = {
    "obligor": re.compile("^(obligor|borrower|customer|client|counterparty|debtor)(id|no|number|name|code|key)?$"),
    "rating": re.compile("rating$"),
    "defaulted": _DEFAULT_FLAG,
    "pd": _DEFAULT_FLAG,
    "undrawn": re.compile("undrawn|unused|unutili[sz]ed"),
    "sales": re.compile("turnover|revenue|annualsales"),
    "protection": re.compile("guarantee[ds]?(amount|value)?$"),
    "collateral": re.compile("collateral(amount|value)?$"),
    "lgd": re.compile("lgd$|^lgd|lossgivendefault"),
    "maturity": re.compile("maturity"),
}
"""What banks call the facts that may be left out without a refusal, and yet move the result."""
_NOTHING = frozenset({"", "0", "00", "000", "n", "no", "false"})


def header_notices(tags: Tags, grouped_by: Sequence[str], in_use: Mapping[str, bool]) -> Notices:
    """Warn of each tag that seems to hold a field which the request lacks.

    `in_use` says, of each field that the method reads, whether the request has it anywhere. `pd` stands for a PD of 1.
    """
    return tuple(
        Notice(Code.SUSPECT_VALUE, f"The tag {quote(name)} is only a label, and the request has no {_advice(field)}")
        for name, column in tags.columns.items()
        for field, used in in_use.items()
        if not used and _HEADERS[field].search(plain(name)) and _would_count(field, column, name in grouped_by)
    )


def _would_count(field: str, column: Labels, grouped_by: bool) -> bool:
    values = column[given(column)].tolist()
    if field == "obligor":
        # Adding up by customer does not make a customer's loans one obligor's.
        return len(set(values)) < len(values)
    return not grouped_by and any(plain(value) not in _NOTHING for value in set(values))


def _advice(field: str) -> str:
    if field == "pd":
        return "`pd` of 1. If it marks the loans in default, give them that."
    return f"`{field}`. If that is what it holds, send it as that field."
