"""Positions net and add up by the caller's names, so two spellings of one name change the capital."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from riskmath.errors import quote
from riskmath.notices import Code, Notice, Notices

_ACCENTS = re.compile("[\u0300-\u036f]")
_CURRENCY_CODE = re.compile("[a-z]{3}")


def plain(name: str, *, punctuation_counts: bool = False) -> str:
    """Take out case, spaces, accents, the width of letters, invisible marks and, unless it counts, punctuation."""
    if not name.isascii():
        letters = _ACCENTS.sub("", unicodedata.normalize("NFKD", name))
        name = "".join(letter for letter in letters if unicodedata.category(letter) != "Cf")
    name = "".join(name.split()).casefold()
    if punctuation_counts or name.isalnum():
        return name
    return "".join(letter for letter in name if unicodedata.category(letter)[0] not in "PC")


def spelling_notices(names: Iterable[str], kind: str, *, punctuation_counts: bool = False) -> Notices:
    """Warn of the first two names that look like one. Punctuation counts in a bond's name, where 2.5 is not 25."""
    seen: dict[str, str] = {}
    for name in names:
        if (other := seen.setdefault(plain(name, punctuation_counts=punctuation_counts), name)) != name:
            message = (
                f"The {kind} {quote(other)} and {quote(name)} differ only in case, spaces, punctuation or the form "
                "of their letters. They count as two."
            )
            return (Notice(Code.SUSPECT_VALUE, message),)
    return ()


def currency_notices(names: Sequence[str]) -> Notices:
    """Beside a code such as EUR, a name such as Euro or 978 comes from another system, and may mean the same."""
    if notices := spelling_notices(names, "currencies"):
        return notices
    codes = [name for name in names if _CURRENCY_CODE.fullmatch(plain(name))]
    others = [name for name in names if not _CURRENCY_CODE.fullmatch(plain(name))]
    if not (codes and others):
        return ()
    message = (
        f"{quote(others[0])} is not a code of three Latin letters, as {quote(codes[0])} is. It counts as a currency "
        "of its own, and offsets no other."
    )
    return (Notice(Code.SUSPECT_VALUE, message),)
