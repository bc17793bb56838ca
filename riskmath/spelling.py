"""Positions net and add up by the caller's names, so two spellings of one name change a figure."""

import re
import unicodedata
from collections.abc import Collection, Sequence

from riskmath.errors import quote
from riskmath.notices import Code, Notice, Notices

_ACCENTS = re.compile("[\u0300-\u036f]")
_CURRENCY_CODE = re.compile("[a-z]{3}")
_PLACEHOLDERS = frozenset({"n/a", "#n/a", "nan", "none", "null", "unknown", "-", "?"})
"""What exports write for a missing name. NA is not among them: it is a ticker and a country."""


def plain(name: str, *, punctuation_counts: bool = False) -> str:
    """Take out case, spaces, accents, the width of letters, invisible marks and, unless it counts, punctuation."""
    if not name.isascii():
        letters = _ACCENTS.sub("", unicodedata.normalize("NFKD", name))
        name = letters.translate({ord(mark): None for mark in set(letters) if unicodedata.category(mark) == "Cf"})
    name = "".join(name.split()).casefold()
    if punctuation_counts or name.isalnum():
        return name
    return "".join(letter for letter in name if unicodedata.category(letter)[0] not in "PC")


def spelling_notices(names: Collection[str], kind: str, *, punctuation_counts: bool = False) -> Notices:
    """Warn of a name that stands for none, or of the first two that look like one.

    Punctuation counts in a bond's name, where 2.5 is not 25.
    """
    forms = _plain_forms(names, punctuation_counts)
    distinct = set(forms)
    if not distinct.isdisjoint(_PLACEHOLDERS | {"", "na"}):
        for name in names:
            if name.strip().casefold() in _PLACEHOLDERS:
                message = f"{quote(name)} looks like a missing name, but all {kind} that have it count as one."
                return (Notice(Code.SUSPECT_VALUE, message),)
    if len(distinct) < len(forms):
        seen: dict[str, str] = {}
        for name, form in zip(names, forms, strict=True):
            if (other := seen.setdefault(form, name)) != name:
                message = (
                    f"The {kind} {quote(other)} and {quote(name)} differ only in case, spaces, punctuation or the "
                    "form of their letters. They count as two."
                )
                return (Notice(Code.SUSPECT_VALUE, message),)
    return ()


def _plain_forms(names: Collection[str], punctuation_counts: bool) -> list[str]:
    """A loan book has a hundred thousand obligors, whose names are made plain much faster as one text."""
    if punctuation_counts and len(forms := plain("\0".join(names), punctuation_counts=True).split("\0")) == len(names):
        return forms
    return [plain(name, punctuation_counts=punctuation_counts) for name in names]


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
