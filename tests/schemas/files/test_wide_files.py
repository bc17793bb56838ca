"""Wide files have a reader of their own, which must give the cells that Python's does."""

import csv
import io

import numpy as np
import pytest

from schemas.files.formats.delimited import read_delimited
from schemas.files.options import Options, Reading


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("last_rows", [[], [["note"]], [[]] * 2 + [["x"] * 70], [["x"] * 69, ["x"] * 71]])
def test_the_cells_are_those_of_pythons_reader(delimiter, last_rows):
    cells = np.random.default_rng(0).choice(["", "1.5", "-20", "Kč", " 7 "], (150, 70)).tolist()
    text = "".join(delimiter.join(row) + "\n" for row in cells + last_rows)
    grid = read_delimited(text.encode(), Reading("part", None, Options()))
    rows = list(csv.reader(io.StringIO(text), delimiter=delimiter))
    expected = [[(row[at].strip() or None) if at < len(row) else None for row in rows] for at in range(grid.width)]
    assert grid.width == max(map(len, rows))
    assert grid.texts.to_pylist() == [cell for column in expected for cell in column]
