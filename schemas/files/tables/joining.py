"""Series from several files, brought to the same days."""

from functools import reduce
from typing import Any

import numpy as np

from riskmath.arrays import Days, first
from riskmath.errors import InputError, Path, quote
from schemas.files.options import Reading
from schemas.files.paths import put, value_at
from schemas.files.tables.series import History


def joined(histories: list[tuple[History, Reading]], document: dict[str, Any]) -> list[tuple[History, Reading]]:
    """Bring the market's files to all their dates."""
    if not histories:
        return []
    market = histories[0][0].path[:1]
    for history, reading in histories:
        if history.dates is None:
            raise InputError(history.path, f"{reading.place()}: A history needs its column of dates.")
    if inline := _inline_history(value_at(document, market), market):
        raise InputError(
            inline, "Found a history in JSON beside one in a file. Send all of them in one of the two ways."
        )
    dates = reduce(np.union1d, [np.asarray(history.dates) for history, _ in histories])
    if isinstance(holder := value_at(document, market), dict):
        holder.pop("dates", None)
    put(document, (*market, "dates"), dates)
    return [(history.on(dates), reading) for history, reading in histories]


def _inline_history(node: object, path: Path) -> Path | None:
    """Find the first list in the market, other than a curve's tenors. Nothing says which of a file's days it is for."""
    if isinstance(node, dict):
        inner = (_inline_history(value, (*path, name)) for name, value in node.items() if name != "tenors")
        return next(filter(None, inner), None)
    return path if isinstance(node, list) and node else None


def require_same_days(series: list[tuple[History, Reading]]) -> None:
    """Equally long series, such as `pnl` and `var`, are matched entry by entry, which their dates must bear out."""
    by_length: dict[int, tuple[Days, Reading]] = {}
    for history, reading in series:
        if history.dates is not None:
            dates, other = by_length.setdefault(len(history.dates), (history.dates, reading))
            if (day := first(dates != history.dates)) is not None:
                found = f"Found {history.dates[day]} where the part {quote(other.part)} has {dates[day]}."
                detail = f"{found} Send the same days, or skip the dates in {reading.option('columns')}."
                raise InputError(history.path, f"{reading.place(int(history.rows[day]))}: {detail}")
