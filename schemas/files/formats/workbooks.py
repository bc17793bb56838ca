"""Excel's workbooks: xlsx by calamine, and the older xls by xlrd."""

import datetime
import io
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import pyarrow as pa
import xlrd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from schemas.files.cells import Grid, trimmed
from schemas.files.options import FileError, Reading

Sheets = Mapping[str, Callable[[], Grid]]

_MOST_CELLS = 50_000_000
_CELL = re.compile(rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]+)(\d+)")([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>', re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_STYLE = re.compile(rb'\bs="(\d+)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f\b")
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row [^>]*\bhidden="(?:1|true)"')
_BUILT_IN_PERCENTAGES = {"9", "10"}
_UNCALCULATED = "#UNCALCULATED!"


def xlsx_sheets(data: bytes, archive: ZipFile, reading: Reading) -> Sheets:
    """Give the sheets that the workbook shows, and any that the caller names, each to be read on demand."""
    reading.format = "xlsx"
    try:
        workbook, paths = CalamineWorkbook.from_filelike(io.BytesIO(data)), _sheet_paths(archive)
    except (CalamineError, KeyError, ElementTree.ParseError) as error:
        raise FileError("The workbook is damaged. Open it, and save it again as xlsx.") from error
    return {
        sheet.name: partial(_xlsx_grid, workbook, sheet.name, archive, paths.get(sheet.name, ""), reading)
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
        and (sheet.visible == SheetVisibleEnum.Visible or sheet.name == reading.options.sheet)
    }


def xls_sheets(data: bytes, reading: Reading) -> Sheets:
    reading.format = "xls"
    try:
        workbook = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    except MemoryError:
        raise
    except Exception as error:  # xlrd lets out whatever a damaged file trips over.
        raise FileError("The workbook is damaged or has a password. Save it again as xlsx, without one.") from error
    return {
        sheet.name: partial(_xls_grid, workbook, sheet)
        for sheet in workbook.sheets()
        if not sheet.visibility or sheet.name == reading.options.sheet
    }


def _xlsx_grid(workbook: CalamineWorkbook, name: str, archive: ZipFile, path: str, reading: Reading) -> Grid:
    """calamine gives errors and formulas without a result as empty cells, and no formats, so the XML is searched."""
    try:
        xml, percent_styles = archive.read(path), _percent_styles(archive)
        faults, percent_columns = _search_cells(xml, percent_styles if reading.options.percent else set())
        sheet = workbook.get_sheet_by_name(name)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    except (CalamineError, KeyError, ElementTree.ParseError) as error:
        raise FileError("The sheet is damaged. Open the workbook, and save it again as xlsx.") from error
    if faults:
        width = max(len(rows[0]) if rows else 0, *(column + 1 for _, column in faults))
        rows += [[] for _ in range(max(row for row, _ in faults) + 1 - len(rows))]
        rows = [row + [""] * (width - len(row)) for row in rows]
        for (row, column), text in faults.items():
            rows[row][column] = text
    merged = tuple((start[0] + 1, end[0] + 1) for start, end in sheet.merged_cell_ranges or () if end[0] > start[0])
    has_hidden_rows = b"hidden=" in xml and bool(_HIDDEN_ROW.search(xml))
    return replace(_grid(rows), percent_columns=percent_columns, merged=merged, has_hidden_rows=has_hidden_rows)


def _search_cells(xml: bytes, percent_styles: set[bytes]) -> tuple[dict[tuple[int, int], str], frozenset[int]]:
    """Give the text of each cell that holds an error or lacks its result, and the columns shown as percentages."""
    faults, letters, percent_letters, last_row = {}, set(), set(), b"0"
    for cell in _CELL.finditer(xml):
        column, last_row, attributes, content = cell.groups()
        letters.add(column)
        if b't="e"' in attributes or (b"f" in content and _FORMULA.search(content) and b't="str"' not in attributes):
            value = _VALUE.search(content)
            if not value or b't="e"' in attributes:
                faults[int(last_row) - 1, _index(column)] = (
                    value[1].decode(errors="replace") if value else _UNCALCULATED
                )
        if percent_styles and (style := _STYLE.search(attributes)) and style[1] in percent_styles:
            percent_letters.add(column)
    width = max(map(_index, letters), default=0) + 1
    if width * int(last_row) > _MOST_CELLS:
        raise FileError(
            f"The sheet spans {int(last_row):,} rows of {width:,} columns. Clear the cells far from the table."
        )
    return faults, frozenset(map(_index, percent_letters))


def _index(letters: bytes) -> int:
    return int(sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))) - 1


def _sheet_paths(archive: ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    paths = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets[next((value for key, value in sheet.items() if key.endswith("}id")), "")]
        paths[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    return paths


def _percent_styles(archive: ZipFile) -> set[bytes]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = _BUILT_IN_PERCENTAGES | {
        form.get("numFmtId") for form in styles.iterfind(".//{*}numFmt") if _is_percent(form.get("formatCode", ""))
    }
    cell_styles = styles.iterfind("{*}cellXfs/{*}xf")
    return {b"%d" % place for place, style in enumerate(cell_styles) if style.get("numFmtId") in formats}


def _is_percent(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def _xls_grid(workbook: Any, sheet: Any) -> Grid:
    rows = [[_xls_value(cell, workbook.datemode) for cell in row] for row in sheet.get_rows()]
    formats = [workbook.format_map.get(style.format_key) for style in workbook.xf_list]
    percent_styles = {place for place, form in enumerate(formats) if form and _is_percent(form.format_str)}
    return replace(
        _grid(rows),
        percent_columns=frozenset(
            place for row in sheet.get_rows() for place, cell in enumerate(row) if cell.xf_index in percent_styles
        ),
        merged=tuple((first + 1, end) for first, end, _, _ in sheet.merged_cells if end > first + 1),
        has_hidden_rows=any(row.hidden for row in sheet.rowinfo_map.values()),
    )


def _xls_value(cell: Any, date_mode: int) -> Any:
    match cell.ctype:
        case xlrd.XL_CELL_DATE if 0 <= cell.value < 2e6:
            return xlrd.xldate_as_datetime(cell.value, date_mode)
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
    return cell.value


def _grid(rows: list[list[Any]]) -> Grid:
    cells = list(chain.from_iterable(zip(*rows, strict=True)))
    width = len(rows[0]) if rows else 0
    numbers = np.array([cell if type(cell) in (float, int) else math.nan for cell in cells], np.float64)
    texts = trimmed(pa.array(list(map(_text, cells)), pa.string()))
    return Grid(texts, width, np.arange(1, len(rows) + 1), numbers.reshape(width, len(rows)))


def _text(cell: Any) -> str:
    if type(cell) is float:
        return str(int(cell)) if cell.is_integer() else repr(cell)
    return cell.isoformat()[:10] if isinstance(cell, datetime.date) else str(cell)
