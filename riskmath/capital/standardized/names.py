"""The caller's names, by which positions net, and the lists that they stand in."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import TypeVar

import numpy as np

from riskmath.columns import Batch
from riskmath.errors import InputError, quote
from riskmath.notices import Code, Notice, Notices

BatchT = TypeVar("BatchT", bound=Batch)

_SPACES, _SPACES_AND_PUNCTUATION = re.compile(r"\s+"), re.compile(r"[\W_]+")


def plain(name: str) -> str:
    return _SPACES_AND_PUNCTUATION.sub("", name).casefold()


def spelling_notices(names: Iterable[str], kind: str, *, punctuation: bool = True) -> Notices:
    """Warn of two names that look like one. Punctuation counts in a bond's name, where 2.5 is not 25."""
    ignored = _SPACES_AND_PUNCTUATION if punctuation else _SPACES
    seen: dict[str, str] = {}
    for name in dict.fromkeys(names):
        if (other := seen.setdefault(ignored.sub("", name).casefold(), name)) != name:
            pair = f"The {kind} {quote(other)} and {quote(name)}"
            message = f"{pair} differ only in case, spaces or punctuation. They count as two, and do not offset."
            return (Notice(Code.SUSPECT_VALUE, message),)
    return ()


def with_deltas(positions: BatchT | None, deltas: BatchT | None) -> BatchT | None:
    """Put the options' delta equivalents behind a list of positions, numbered on from its end."""
    if positions is None or deltas is None:
        return deltas if positions is None else positions
    parts = (positions, replace(deltas, rows=deltas.rows + len(positions)))
    columns = {field.name: np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(positions)}
    return replace(positions, **columns)


@contextmanager
def then_options(name: str, count: int) -> Iterator[None]:
    """Place a refusal in the list `name` of `count` positions, or among the options that are numbered on from it."""
    try:
        yield
    except InputError as error:
        row, *rest = error.path
        place = (name, row) if int(row) < count else ("options", int(row) - count)
        raise InputError((*place, *rest), error.detail) from error
