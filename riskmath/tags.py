"""The caller's labels on records, such as desk and book, and the hierarchy that they define."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Integers, Labels, categories, given
from riskmath.errors import choices, quote
from riskmath.notices import Code, Notice, Notices


@dataclass(frozen=True)
class Tags:
    """One column for each tag's name, with None where a record lacks that tag. It is indexed like an array."""

    columns: Mapping[str, Labels]
    count: int

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, selection: slice | Integers | Flags) -> "Tags":
        count = len(range(self.count)[selection] if isinstance(selection, slice) else np.arange(self.count)[selection])
        return Tags({name: column[selection] for name, column in self.columns.items()}, count)

    def values(self, name: str) -> Labels:
        """Give each record's value of one tag. A record without it falls under the empty text."""
        column = self.columns.get(name)
        return np.full(self.count, "", object) if column is None else np.where(given(column), column, "")


@dataclass(frozen=True)
class Group:
    """A node of the hierarchy. `path` holds one value for each level down to it."""

    path: tuple[str, ...]
    rows: Integers


def join_tags(parts: Iterable[tuple[Integers, Tags]]) -> Tags:
    """Put the tags of several batches, each given with its `rows`, together in the caller's order."""
    parts = list(parts)
    count = sum(len(rows) for rows, _ in parts)
    columns = {name: np.full(count, None, object) for _, tags in parts for name in tags.columns}
    for rows, tags in parts:
        for name, column in tags.columns.items():
            columns[name][rows] = column
    return Tags(columns, count)


def groups_by(tags: Tags, names: Sequence[str]) -> tuple[Group, ...]:
    """List every node below the root: parents before their children, and siblings sorted by name."""
    nodes: list[Group] = []
    level = [Group((), np.arange(len(tags)))]
    for name in names:
        labels, codes = categories(tags.values(name))
        level = [child for parent in level for child in _children(parent, labels, codes)]
        nodes += level
    return tuple(sorted(nodes, key=lambda node: node.path))


def unknown_tag_notices(tags: Tags, names: Sequence[str]) -> Notices:
    """Warn of a tag that no record has. It is most often misspelt, and it puts everything in one group."""
    return tuple(
        Notice(Code.SUSPECT_VALUE, f"No entry has the tag {quote(name)} of `group_by`. {choices(name, tags.columns)}")
        for name in names
        if name not in tags.columns
    )


def _children(parent: Group, labels: list[str], codes: Integers) -> list[Group]:
    rows = parent.rows[np.argsort(codes[parent.rows], kind="stable")]
    runs = np.split(rows, np.flatnonzero(np.diff(codes[rows])) + 1)
    return [Group((*parent.path, labels[codes[run[0]]]), run) for run in runs]
