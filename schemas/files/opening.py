"""From a file's bytes to the columns of its table. The format is told by the content, never by the name."""

from riskmath.errors import choices, quote
from schemas.files.cells import Column, plain
from schemas.files.formats.archives import Allowance, gunzip, only_member, open_zip
from schemas.files.formats.delimited import read_delimited
from schemas.files.formats.parquet import read_parquet
from schemas.files.formats.workbooks import Sheets, xls_sheets, xlsx_sheets
from schemas.files.layout import FindHeader, find_table, has_table
from schemas.files.options import FileError, Reading


def read_columns(data: bytes, find_header: FindHeader, allowance: Allowance, reading: Reading) -> list[Column]:
    columns = _open(data, find_header, allowance, reading, may_be_packed=True)
    if reading.options.sheet and reading.sheet is None:
        raise FileError(f"The file is no workbook, so {reading.option('sheet')} does not apply.")
    reading.rows = len(columns[0].rows)
    return columns


def _open(
    data: bytes, find_header: FindHeader, allowance: Allowance, reading: Reading, may_be_packed: bool
) -> list[Column]:
    if data.startswith(b"PK\x03\x04"):
        archive = open_zip(data, allowance)
        if "xl/workbook.xml" in archive.namelist():
            return _from_workbook(xlsx_sheets(data, archive, reading), find_header, reading)
        if may_be_packed:
            return _open(only_member(archive), find_header, allowance, reading, may_be_packed=False)
    if data.startswith(b"\x1f\x8b") and may_be_packed:
        return _open(gunzip(data, allowance), find_header, allowance, reading, may_be_packed=False)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return _from_workbook(xls_sheets(data, reading), find_header, reading)
    if data.startswith(b"PAR1") and b"\0" in data:
        return read_parquet(data, allowance, reading)
    return find_table(read_delimited(data, reading), find_header, reading)


def _from_workbook(sheets: Sheets, find_header: FindHeader, reading: Reading) -> list[Column]:
    """Take the sheet that the caller names, or that is named as the part is, or the only one with such a table."""
    wanted = reading.options.sheet
    if wanted is not None and wanted not in sheets:
        raise FileError(f"{reading.option('sheet')} is {quote(wanted)}, which is no sheet. {choices(wanted, sheets)}")
    namesakes = [
        name for name in sheets if plain(name) in (plain(reading.part), plain(reading.part.rpartition(".")[2]))
    ]
    names = [wanted] if wanted else namesakes or list(sheets)
    grids = {name: sheets[name]() for name in names}
    if len(grids) > 1:
        grids = {name: grid for name, grid in grids.items() if has_table(grid, find_header)}
    if len(grids) != 1:
        found = "Several sheets could be meant" if grids else "No sheet holds the table that this part needs"
        raise FileError(f"{found}. Set {reading.option('sheet')}. {choices('', grids or sheets)}")
    ((reading.sheet, grid),) = grids.items()
    return find_table(grid, find_header, reading)
