"""Which row of which rule gave each exposure its weight."""

from collections.abc import Mapping, Sequence

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels


class Explanation:
    """Gathers a line for each rule as it is applied. Most callers ask for none, so they are joined only on demand."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._lines: list[tuple[Integers, str]] = []

    def add(self, marked: Flags, line: str) -> None:
        if marked.any():
            self._lines.append((np.flatnonzero(marked), line))

    def texts(self) -> Labels:
        texts = np.full(self.count, "", object)
        for rows, line in self._lines:
            texts[rows] += f" {line}."
        return np.array([text[1:] for text in texts.tolist()], object)


class TableWeights:
    """Risk weights that are settled row by row. The first row that an exposure meets is the one that holds."""

    def __init__(self, explanation: Explanation, articles: Mapping[str, str]) -> None:
        self.explanation, self.articles = explanation, articles
        self.weight = np.full(explanation.count, np.nan)
        self.open = np.ones(explanation.count, bool)

    def settle(self, marked: Flags, weight: Floats | float, topic: str, row: str) -> None:
        """`topic` names the article. A `weight` that differs by exposure has one entry for each in the book."""
        if (settled := marked & self.open).any():
            np.copyto(self.weight, weight, where=settled)
            self.open &= ~settled
            stated = "" if isinstance(weight, np.ndarray) else f", {in_percent(weight)}"
            self.explanation.add(settled, f"{self.articles[topic]}: {row}{stated}")

    def look_up(
        self, marked: Flags, column: Integers, weights: Sequence[float], topic: str, rows: Sequence[str]
    ) -> None:
        """Settle by a table's columns. A column whose weight is NaN stays open."""
        if (marked & self.open).any():
            for place, (weight, row) in enumerate(zip(weights, rows, strict=True)):
                if not np.isnan(weight):
                    self.settle(marked & (column == place), weight, topic, row)

    def adjust(self, marked: Flags, weight: Floats, topic: str, reason: str) -> None:
        """Replace weights that are settled, and say so where that changes them."""
        if (changed := marked & (weight != self.weight)).any():
            self.weight = np.where(changed, weight, self.weight)
            self.explanation.add(changed, f"{self.articles[topic]}: {reason}")


def in_percent(share: float) -> str:
    return f"{share * 100:.6g}%"
