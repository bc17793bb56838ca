"""Parquet, whose columns have names and types of their own."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from riskmath.errors import quote
from schemas.files.cells import Column, trimmed
from schemas.files.formats.archives import Allowance
from schemas.files.options import FileError, Reading


def read_parquet(data: bytes, allowance: Allowance, reading: Reading) -> list[Column]:
    reading.format = "parquet"
    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(data), pre_buffer=False)
        about = file.metadata
        stored = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
        # Repeated values are stored in next to nothing, so each cell counts as at least the two bytes it has in a CSV.
        allowance.spend(max(stored, 2 * about.num_rows * about.num_columns) - len(data))
        table = file.read(use_threads=False)
        rows = np.arange(1, table.num_rows + 1)
        columns = [
            Column("" if header.startswith("__index_level_") else header.strip(), rows, _cells(cells))
            for name, column in zip(table.column_names, table.columns, strict=True)
            for header, cells in _spread(name, column, allowance)
        ]
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError, OSError, UnicodeError) as error:
        raise FileError("The Parquet file is damaged, or has a column of a type that is not read.") from error
    if not len(rows) or not columns:
        raise FileError("The file has no rows.")
    return columns


def _spread(name: str, column: pa.ChunkedArray, allowance: Allowance) -> Iterator[tuple[str, pa.ChunkedArray]]:
    """Give each part of a structure or a map a column with a dotted header, as it would have in a CSV."""
    if pa.types.is_struct(column.type):
        for part, cells in zip(column.type, column.flatten(), strict=True):
            yield from _spread(f"{name}.{part.name}", cells, allowance)
    elif pa.types.is_map(column.type):
        keys = column.combine_chunks().keys.unique()
        allowance.spend(2 * len(keys) * len(column))
        for key in keys:
            found = pc.map_lookup(column, key, "all")
            if (row := pc.index(pc.greater(pc.list_value_length(found), 1), True).as_py()) >= 0:
                raise FileError(f"The map holds {quote(str(key))} twice.", row + 1, name)
            yield from _spread(f"{name}.{key}", pc.map_lookup(column, key, "first"), allowance)
    else:
        yield name, column


def _cells(column: pa.ChunkedArray) -> pa.Array:
    """Keep doubles, integers and lists. The rest go through their text, so a single's 0.05 does not gain digits."""
    cells = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    if pa.types.is_float64(cells.type) or pa.types.is_integer(cells.type) or pa.types.is_nested(cells.type):
        return cells
    if pa.types.is_floating(cells.type) or pa.types.is_decimal(cells.type):
        return cells.cast(pa.string()).cast(pa.float64())
    return trimmed(cells.cast(pa.string()))
