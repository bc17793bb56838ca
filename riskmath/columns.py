"""Long lists of records, held column by column so that arithmetic on them is vectorised."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Generic, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from riskmath.arrays import Flags, Integers, Labels, first
from riskmath.errors import InputError, choices, quote
from riskmath.notices import Code, Notice, Notices
from riskmath.tags import Tags, join_tags


@dataclass(frozen=True)
class Batch:
    """Records of one type. Each field is an array with an entry a record; NaN, NaT or None marks one left out."""

    rows: Integers
    """Where each record stands in the caller's list."""

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, selection: slice | Integers | Flags) -> Self:
        return replace(self, **{field.name: getattr(self, field.name)[selection] for field in fields(self)})

    def followed_by(self, *others: Self) -> Self:
        """Join batches of one type end to end. Each of their fields must be an array."""
        names, parts = [field.name for field in fields(self)], (self, *others)
        return replace(self, **{name: np.concatenate([getattr(part, name) for part in parts]) for name in names})

    def refuse(self, wrong: Flags, field: str, detail: str | Callable[[int], str]) -> None:
        """Refuse the first record marked `wrong`. A callable `detail` is given that record's index in this batch."""
        if (index := first(wrong)) is not None:
            raise InputError((int(self.rows[index]), field), detail if isinstance(detail, str) else detail(index))

    def names(self, field: str) -> list[Any]:
        """Give a column of texts, with None where a record has none."""
        return list(getattr(self, field).tolist())

    def look_up(self, field: str, known: Mapping[str, int], kind: str) -> Integers:
        """Turn a column of names into their places in `known`, with -1 for none, and refuse an unknown name."""
        names = self.names(field)
        places = np.array([-1 if name is None else known.get(name, -2) for name in names], np.int64)
        self.refuse(places == -2, field, lambda at: f"{quote(names[at])} is not {kind}. {choices(names[at], known)}")
        return places


@dataclass(frozen=True)
class Named(Batch):
    id: Labels


BatchT = TypeVar("BatchT", bound=Batch, covariant=True)


@dataclass(frozen=True)
class Book(Generic[BatchT]):
    """A caller's list of records of several types, as one batch a type."""

    batches: tuple[BatchT, ...]

    def __len__(self) -> int:
        return sum(map(len, self.batches))

    def __iter__(self) -> Iterator[BatchT]:
        return iter(self.batches)

    def column(self, field: str) -> NDArray[Any]:
        """Give a field that every type has, in the caller's order."""
        return self.join(getattr(batch, field) for batch in self.batches)

    def join(self, arrays: Iterable[NDArray[Any]]) -> NDArray[Any]:
        """Put one array from each batch together in the caller's order."""
        return np.concatenate(list(arrays))[self._order]

    def tags(self) -> Tags:
        """Give the `tags` that every type has, in the caller's order."""
        return join_tags((batch.rows, batch.tags) for batch in self.batches)  # type: ignore[attr-defined]

    @cached_property
    def _order(self) -> Integers:
        return np.argsort(np.concatenate([batch.rows for batch in self.batches]), kind="stable")


def refuse_duplicates(ids: Labels) -> None:
    """Refuse a repeated id, where a reply tells records apart by it."""
    if (repeat := _first_repeat(ids)) is not None:
        row, earlier = repeat
        raise InputError((row, "id"), f"{quote(ids[row])} is also the id of entry {earlier}. Ids must be unique.")


def duplicate_notices(ids: Labels) -> Notices:
    """Warn of a repeated id, where ids are only labels but a repeat may be a record sent twice."""
    if (repeat := _first_repeat(ids)) is None:
        return ()
    row, earlier = repeat
    return (Notice(Code.DUPLICATE_ID, f"Entries {earlier} and {row} share the id {quote(ids[row])}. Both count."),)


def _first_repeat(ids: Labels) -> tuple[int, int] | None:
    texts = ids.tolist()
    if len(set(texts)) == len(texts):
        return None
    seen: dict[str, int] = {}
    return next((row, seen[text]) for row, text in enumerate(texts) if seen.setdefault(text, row) != row)
