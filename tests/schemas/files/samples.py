"""A small book and its prices, as rows of values and as the files that people make of them."""

import csv
import datetime
import io

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet
import xlwt

from schemas.files.parts import FormPart
from service.multipart import join_parts
from tests.support import answer, client, encode, without

DAYS = [datetime.date(2024, 1, 1) + datetime.timedelta(int(day)) for day in range(42) if day % 7 < 5]
_WALKS = (np.array([23, 1290]) * np.exp(np.random.default_rng(3).normal(0, 0.01, (len(DAYS), 2)).cumsum(axis=0))).round(
    4
)
PRICES = [["date", "USD", "GOLD"], *([day, *prices] for day, prices in zip(DAYS, _WALKS.tolist(), strict=True))]
BOOK = [
    ["id", "type", "factor", "value", "fx_factor"],
    ["007", "linear", "USD", 5125020.5, None],
    ["účet", "linear", "GOLD", -2250012.25, "USD"],
]
MODEL = {"method": "historical", "confidence": 0.9, "contributions": True}


def records(rows):
    return [{name: cell for name, cell in zip(rows[0], row, strict=True) if cell is not None} for row in rows[1:]]


def market(rows):
    dates, *series = zip(*rows, strict=True)
    return {"dates": list(map(str, dates[1:])), "prices": {name: list(values) for name, *values in series}}


def plain_reply():
    return answer("/var", MODEL | {"positions": records(BOOK), "market": market(PRICES)})


def as_csv(rows, delimiter=",", number=repr, day=str, encoding="utf-8", end="\n"):
    def text(cell):
        return number(cell) if isinstance(cell, float) else day(cell) if isinstance(cell, datetime.date) else cell

    output = io.StringIO()
    csv.writer(output, delimiter=delimiter, lineterminator=end).writerows([map(text, row) for row in rows])
    return output.getvalue().encode(encoding)


def as_xlsx(rows, change=lambda sheet: None, **other_sheets):
    workbook, output = openpyxl.Workbook(), io.BytesIO()
    for sheet, content in [(workbook.active, rows), *((workbook.create_sheet(n), c) for n, c in other_sheets.items())]:
        for row in content:
            sheet.append(row)
    change(workbook.worksheets[0])
    workbook.save(output)
    return output.getvalue()


def as_xls(rows):
    workbook, output = xlwt.Workbook(), io.BytesIO()
    sheet, styles = workbook.add_sheet("Sheet"), {datetime.date: xlwt.easyxf(num_format_str="DD.MM.YYYY")}
    for line, row in enumerate(rows):
        for place, cell in enumerate(row):
            sheet.write(line, place, cell, styles.get(type(cell), xlwt.Style.default_style))
    workbook.save(output)
    return output.getvalue()


def as_parquet(rows):
    output = io.BytesIO()
    pyarrow.parquet.write_table(pa.table({name: cells for name, *cells in zip(*rows, strict=True)}), output)
    return output.getvalue()


def send(route, request, parts, accept="*/*", **settings):
    """A part in bytes goes as a file, and a text as a value."""
    encoded = [
        FormPart(name, part, "sent.dat") if isinstance(part, bytes) else FormPart(name, part.encode())
        for name, part in parts.items()
    ]
    body, content_type = join_parts([FormPart("request", encode(request)), *encoded])
    return client(**settings).post(route, data=body, content_type=content_type, headers={"Accept": accept})


def read(route, request, parts):
    response = send(route, request, parts)
    assert response.status_code == 200, response.text
    return response.json


def refused(route, request, parts, status=422):
    response = send(route, request, parts)
    assert response.status_code == status, response.text[:500]
    return response.json["detail"]


def var_parts(book=None, prices=None):
    return {"positions": book or as_csv(BOOK), "market.prices": prices or as_csv(PRICES)}


def figures(reply):
    return without(reply, "files", "warnings")
