"""Rows sorted into sets by whole-number keys, so that netting and grouping need no loop over the rows."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from riskmath.arrays import Flags, Floats, Integers, Labels, totals
from riskmath.notices import Notices
from riskmath.spelling import spelling_notices

_LARGEST_KEY = 1 << 62
_SPARSEST_TABLE = 8
"""Keys are numbered through a table, and not by sorting, while it has at most this many cells for each of them."""


@dataclass(frozen=True)
class Coded:
    """A column of texts as its distinct values, in order of appearance, and each row's place among them."""

    labels: list[Any]
    codes: Integers

    def map(self, function: Callable[[Any], object], dtype: DTypeLike) -> NDArray[Any]:
        """Give `function` of each row's text, calling it once for each distinct one."""
        return np.array([function(label) for label in self.labels], dtype)[self.codes]

    def among(self, *wanted: str | None) -> Flags:
        return self.map(wanted.__contains__, bool)

    def spelling_notices(self, kind: str) -> Notices:
        """Warn of texts that look like one, yet do not net. Punctuation counts: the tranche 3-7 is not 37."""
        return spelling_notices(list(filter(None, self.labels)), kind, punctuation_counts=True)


def encode(column: Labels) -> Coded:
    places: defaultdict[Any, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(places.__getitem__, column.tolist()), np.int64, len(column))
    return Coded(list(places), codes)


@dataclass(frozen=True)
class Partition:
    """Entries sorted into sets, which are numbered in the order of their keys."""

    index: Integers
    """Each entry's set."""
    first: Integers
    """Each set's first entry."""

    def __len__(self) -> int:
        return len(self.first)

    def sums(self, values: Floats) -> Floats:
        """Add up the entries of each set, along the last axis."""
        if values.ndim == 1:
            return totals(self.index, values, len(self))
        return np.array([self.sums(part) for part in values])

    def sizes(self) -> Integers:
        return np.bincount(self.index, minlength=len(self))

    def leaders(self) -> Integers:
        """Give, for each entry, the first entry of its set."""
        return self.first[self.index]


def partition(*keys: Integers) -> Partition:
    """Put entries in one set if they agree in every key. Keys are not negative."""
    joint, size = np.zeros(len(keys[0]), np.int64), 1
    for key in keys:
        width = int(key.max(initial=0)) + 1
        if size * width > _LARGEST_KEY:
            joint, size = _renumber(joint, size)
        if width > 1:
            joint, size = joint * width + key, size * width
    index, size = _renumber(joint, size)
    first = np.empty(size, np.int64)
    first[index[::-1]] = np.arange(len(index))[::-1]
    return Partition(index, first)


def _renumber(keys: Integers, size: int) -> tuple[Integers, int]:
    """Close the gaps between keys below `size`, keeping their order. Give them, and how many there are."""
    if size > _SPARSEST_TABLE * len(keys):
        distinct, index = np.unique(keys, return_inverse=True)
        return index, len(distinct)
    taken = np.zeros(size, bool)
    taken[keys] = True
    ranks = np.cumsum(taken)
    return ranks[keys] - 1, int(ranks[-1])


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """Divide, with 0 where the denominator is 0: a charge of 0 has nothing to share out."""
    shape = np.broadcast_shapes(numerator.shape, denominator.shape)
    return np.divide(numerator, denominator, out=np.zeros(shape), where=denominator != 0)
