"""A file's cells, before and after its table has been found. Text is held in Arrow arrays, with null for empty."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from riskmath.arrays import Flags, Floats, Integers
from riskmath.errors import quote
from schemas.files.options import FileError

GAPS = frozenset({".", "-", "n/a", "#n/a", "na", "null", "nan", "\N{EN DASH}", "\N{EM DASH}"})
"""What stands for no value, in lower case."""

_SPACES = " \t\r\n\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}"


@dataclass(frozen=True)
class Grid:
    """Every cell of a text file or a sheet, column after column in one array."""

    texts: pa.Array
    width: int
    rows: Integers
    """The number that the file's owner sees beside each row."""
    numbers: Floats | None = None
    """[columns, rows]: a workbook's own numbers, and NaN in its other cells."""
    lengths: Integers | None = None
    """How many cells each row of a text file has, unless all have `width`."""
    percent_columns: frozenset[int] = frozenset()
    """The columns that a workbook shows as percentages. Their numbers are decimals already."""
    merged: tuple[tuple[int, int], ...] = ()
    """The first and last row of each cell that is merged over several rows."""
    has_hidden_rows: bool = False

    def row(self, index: int) -> list[str]:
        return [text or "" for text in self.texts.take(index + len(self.rows) * np.arange(self.width)).to_pylist()]

    def filled(self) -> Flags:
        """Give [columns, rows]."""
        return marks(self.texts.is_valid()).reshape(self.width, len(self.rows))


@dataclass(frozen=True)
class Column:
    header: str
    rows: Integers
    cells: pa.Array
    """Text, or a Parquet file's own numbers or lists."""
    numbers: Floats | None = None
    shown_as_percent: bool = False

    @property
    def is_text(self) -> bool:
        return isinstance(self.cells, pa.StringArray)

    @property
    def is_nested(self) -> bool:
        return not isinstance(self.cells, pa.StringArray | pa.NumericArray)

    def take(self, selection: Integers) -> "Column":
        numbers = None if self.numbers is None else self.numbers[selection]
        return Column(self.header, self.rows[selection], self.cells.take(selection), numbers, self.shown_as_percent)

    def texts(self) -> pa.Array:
        if self.is_nested:
            raise self.refusal(0, "Found a list or a structure. Expected one value in each cell.")
        return self.cells if self.is_text else self.cells.cast(pa.string())

    def distinct(self) -> list[str]:
        return list(self.texts().unique().drop_null().to_pylist())

    def labels(self) -> list[str]:
        """Give the texts of a column that names each row once."""
        labels: dict[str, None] = {}
        for index, label in enumerate(self.texts().to_pylist()):
            if label is None or label in labels:
                raise self.refusal(index, f"{quote(label)} labels two rows." if label else "The row has no label.")
            labels[label] = None
        return list(labels)

    def convert(self, read: Callable[[str], Any], dtype: Any = object) -> NDArray[Any]:
        """Read each distinct text once. `read` raises a ValueError with the reason for a text that it refuses."""
        coded = self.texts().dictionary_encode()
        codes = coded.indices.fill_null(len(coded.dictionary)).to_numpy()
        values = np.full(len(coded.dictionary) + 1, None, dtype)
        for code, text in enumerate(coded.dictionary.to_pylist()):
            try:
                values[code] = read(text)
            except ValueError as error:
                raise self.refusal(int((codes == code).argmax()), str(error)) from error
        return np.asarray(values[codes])

    def refusal(self, index: int, detail: str) -> FileError:
        return FileError(detail, int(self.rows[index]), self.header)


def trimmed(texts: pa.Array) -> pa.Array:
    """Strip the spaces around each cell, and make the empty ones null. An accent has one spelling, whoever saved it."""
    data = texts.buffers()[2]
    if data is None or np.frombuffer(data, np.uint8).max(initial=0) < 128:
        texts = pc.ascii_trim_whitespace(texts)
    else:
        texts = pc.utf8_trim(texts, _SPACES)
        accented = pc.match_substring_regex(texts, r"\p{M}")
        if accented.true_count:
            composed = [unicodedata.normalize("NFC", text) for text in texts.filter(accented).to_pylist()]
            texts = pc.replace_with_mask(texts, accented.fill_null(False), pa.array(composed))
    empty = pc.equal(pc.binary_length(texts), 0)
    return pc.if_else(empty, None, texts) if empty.true_count else texts


def without_gaps(texts: pa.Array, gaps: frozenset[str] = GAPS) -> pa.Array:
    is_gap = pc.is_in(pc.ascii_lower(texts), pa.array(sorted(gaps)))
    return pc.if_else(is_gap, None, texts) if is_gap.true_count else texts


def marks(flags: pa.Array) -> Flags:
    """Turn Arrow's flags into NumPy's, with null as false."""
    return np.asarray((flags.fill_null(False) if flags.null_count else flags).to_numpy(zero_copy_only=False))


def plain(name: str) -> str:
    """Spell a header or a choice as the contract would: `Market Value` is `market_value`."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())
