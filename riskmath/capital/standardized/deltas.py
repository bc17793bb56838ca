"""Options' delta equivalents, which stand behind the positions of their risk class."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from riskmath.columns import Batch
from riskmath.errors import InputError

BatchT = TypeVar("BatchT", bound=Batch)


def with_deltas(positions: BatchT | None, deltas: BatchT | None) -> BatchT | None:
    """Put the options' delta equivalents behind a list of positions, numbered on from its end."""
    if positions is None or deltas is None:
        return deltas if positions is None else positions
    return positions.followed_by(replace(deltas, rows=deltas.rows + len(positions)))


@contextmanager
def then_options(name: str, count: int) -> Iterator[None]:
    """Place a refusal in the list `name` of `count` positions, or among the options that are numbered on from it."""
    try:
        yield
    except InputError as error:
        row, *rest = error.path
        place = (name, row) if int(row) < count else ("options", int(row) - count)
        raise InputError((*place, *rest), error.detail) from error
