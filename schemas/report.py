"""A reply as a workbook: a sheet of figures, settings and warnings, and a sheet for each breakdown."""

import datetime
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from xlsxwriter import Workbook

Row = dict[str, Any]

_MOST_ROWS = 1_048_575
_LONGEST_SHEET_NAME = 31
_KEYS = ("id", "name", "path", "part", "currency", "risk_class", "measure", "bucket", "scenario", "portfolio")
"""Fields that say which row of a breakdown a row of its own breakdown belongs to."""


def as_workbook(reply: Mapping[str, Any]) -> bytes:
    tables: dict[str, list[Row]] = {}
    figures = _flatten(
        {name: value for name, value in reply.items() if name not in ("settings", "warnings")}, "", {}, tables
    )
    settings = _flatten(reply["settings"], "settings.", {}, tables)
    output, order = io.BytesIO(), {name: place for place, name in enumerate(reply)}
    with Workbook(output, {"in_memory": True}) as workbook:
        # The time of writing would make the same request give other bytes.
        workbook.set_properties({"created": datetime.datetime(2000, 1, 1)})
        blocks = [
            (("figure", "value"), list(figures.items())),
            (("setting", "value"), list(settings.items())),
            (("warning", "message"), [(notice["code"], notice["message"]) for notice in reply["warnings"]]),
        ]
        _write(workbook, "summary", blocks)
        for name, rows in sorted(tables.items(), key=lambda table: order.get(table[0].partition(".")[0], 0)):
            headers = list(dict.fromkeys(header for row in rows for header in row))
            for start in range(0, len(rows), _MOST_ROWS):
                cells = [[row.get(header) for header in headers] for row in rows[start : start + _MOST_ROWS]]
                _write(workbook, name, [(headers, cells)])
    return output.getvalue()


def _flatten(node: Mapping[str, Any], place: str, keys: Row, tables: dict[str, list[Row]]) -> Row:
    """Give an object's single values under dotted names, and add its lists to `tables`, each row led by `keys`."""
    row: Row = {}
    lists = {name: value for name, value in node.items() if isinstance(value, list) and name != "path" and value}
    for name, value in node.items():
        if isinstance(value, dict):
            inner = _flatten(value, f"{place}{name}.", keys, tables)
            row |= {f"{name}.{key}": cell for key, cell in inner.items()}
        elif name == "path" or (place == "settings." and name in lists and not isinstance(value[0], dict | list)):
            row[name] = " / ".join(map(str, lists.pop(name, value)))
        elif not isinstance(value, list):
            row[name] = value
    side_by_side = {name: value for name, value in lists.items() if not isinstance(value[0], dict)}
    for index in range(max(map(len, side_by_side.values()), default=0)):
        entries = {name: values[index] for name, values in side_by_side.items() if index < len(values)}
        tables.setdefault(place.removesuffix(".") or "series", []).append(keys | dict(_spread(entries)))
    for name in (name for name in lists if name not in side_by_side):
        rows = tables.setdefault(place + name, [])
        for number, entry in enumerate(lists[name], 1):
            rows.append(keys | _flatten(entry, f"{place}{name}.", keys | _keys(name, number, entry), tables))
    return row


def _keys(table: str, number: int, entry: Mapping[str, Any]) -> Row:
    named = {name: entry[name] for name in _KEYS if isinstance(entry.get(name), str | list)} or {"number": number}
    return {f"{table}.{name}": " / ".join(key) if isinstance(key, list) else key for name, key in named.items()}


def _spread(entries: Row) -> Iterator[tuple[str, Any]]:
    for name, value in entries.items():
        if isinstance(value, list):
            yield from _spread({f"{name}.{index}": cell for index, cell in enumerate(value)})
        else:
            yield name, value


def _write(workbook: Workbook, name: str, blocks: Sequence[tuple[Sequence[str], Sequence[Sequence[Any]]]]) -> None:
    sheet = workbook.add_worksheet(_sheet_name(name, {sheet.name.lower() for sheet in workbook.worksheets()}))
    bold, grouped = workbook.add_format({"bold": True}), workbook.add_format({"num_format": "#,##0.00"})
    line = 0
    for headers, rows in blocks:
        sheet.set_column(0, len(headers) - 1, 32 if len(blocks) > 1 else 18)
        for column, header in enumerate(headers):
            sheet.write_string(line, column, header, bold)
        for row in rows:
            line += 1
            for column, cell in enumerate(row):
                # Text is always written as text. `write` would make a formula of one that begins with =.
                if isinstance(cell, str):
                    sheet.write_string(line, column, cell)
                elif isinstance(cell, bool):
                    sheet.write_boolean(line, column, cell)
                elif cell is not None:
                    sheet.write_number(
                        line, column, cell, grouped if isinstance(cell, float) and abs(cell) >= 1000 else None
                    )
        line += 2
    if len(blocks) == 1:
        sheet.freeze_panes(1, 0)


def _sheet_name(name: str, taken: set[str]) -> str:
    name = re.sub(r"[^\w. ]", "_", name)[-_LONGEST_SHEET_NAME:]
    numbered = (f"{name[-_LONGEST_SHEET_NAME + 4 :]} {number}" for number in range(2, 1000))
    return name if name.lower() not in taken else next(other for other in numbered if other.lower() not in taken)
