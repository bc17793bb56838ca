"""What a file adds to a request, and the way back from a value in the request to its row and column."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from riskmath.arrays import Integers
from riskmath.errors import Path


@dataclass(frozen=True)
class Place:
    row: int | None = None
    """As the file's owner sees it."""
    header: str | None = None
    remark: str | None = None


@dataclass(frozen=True)
class Placement:
    path: Path
    value: object
    locate: Callable[[Path], Place] = lambda rest: Place()
    """From the steps below `path` to the cell."""


def row_at(rows: Integers, rest: Path) -> int | None:
    """Give the row of the entry that the first step names."""
    return int(rows[rest[0]]) if rest and isinstance(rest[0], int) and rest[0] < len(rows) else None


def header_at(headers: Sequence[str], rest: Path) -> str | None:
    """Give the header of the entry that the second step names."""
    return headers[rest[1]] if len(rest) > 1 and isinstance(rest[1], int) and rest[1] < len(headers) else None
