"""Fuzz a running service: no 500, and no reply outside its schema.

Schemathesis draws JSON and forms from the contract. Its files are random bytes, which the reader refuses at once, so
the contract's example forms are then sent with their tables damaged, in each format and with each option.

python -m tests.fuzz [EXAMPLES_AN_OPERATION [SEED]]
"""

import csv
import gzip
import io
import json
import random
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter
from pathlib import Path

import pyarrow
import pyarrow.parquet
import xlsxwriter
from jsonschema import Draft202012Validator

from schemas.files.parts import FormPart
from service.answering import JSON, WORKBOOK
from service.multipart import MULTIPART, join_parts
from tests.server import ROOT, running

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
FORMS_AN_EXAMPLE = 4
ODD_CELLS = [
    *("", " ", "-", "N/A", "NaN", "inf", "0", "-0", "1e999", "1e-320", "9" * 40, "1,234", "1.234,5", "(1 200)", "5%"),
    *("01/02/03", "31.02.2024", "0000-00-00", "2024-12-31T25:00", "3M", "Total", "true", "=1/0", "#REF!", "[1, 2]"),
    *('{"a": 1}', "1;2;3", '"', "a\nb", "\0", "złoty", "x" * 300, "id", "type", "date", "tags.", "values.0"),
]
OPTIONS = {
    "sheet": ["Sheet1", "Other"],
    "encoding": ["utf-16", "windows-1250", "ascii"],
    "date_order": ["dmy", "mdy"],
    "first_year": ["1950"],
    "decimal": [".", ","],
    "column": ["pnl", "EUR"],
    "columns": ['{"id": ""}', '{"id": "type"}', '{"EUR": "USD"}'],
    "percent": ["true"],
}


def fuzz(examples: str = "15", seed: str = "1") -> int:
    # A small budget keeps each request short.
    with running(max_work_seconds=0.5) as server:
        status = run_schemathesis(server, examples, seed)
        send_damaged_forms(server, FORMS_AN_EXAMPLE * int(examples), random.Random(seed))
    return status


def run_schemathesis(server, examples, seed):
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{server.url}/openapi.json", "--checks", CHECKS]
    # Many valid-looking requests are rightly refused, so that is no warning.
    options = ["--phases", "examples,fuzzing", "--max-examples", examples, "--seed", seed, "--warnings", "off"]
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run([*command, *options, "--suppress-health-check", "all"], cwd=folder, check=False)
    return done.returncode


def send_damaged_forms(server, count, draw):
    contract = json.loads(server.call("/openapi.json").data)
    statuses = Counter()
    for route, form in example_forms(contract):
        for _ in range(count):
            parts = damaged_parts(form, draw)
            body, content_type = join_parts(parts)
            accept = draw.choice([JSON, JSON, WORKBOOK])
            response = server.call(route, body, {"Content-Type": content_type, "Accept": accept})
            statuses[response.status] += 1
            try:
                check_reply(contract, route, response, accept)
            except Exception as failure:
                failure.add_note(f"POST {route} with {parts}\ngave {response.status}: {response.data[:500]}")
                raise
    print(f"Damaged forms, by status: {dict(statuses)}")
    assert statuses[200], "No form got as far as its calculation."


def example_forms(contract):
    for route, methods in contract["paths"].items():
        if "post" in methods:
            form = methods["post"]["requestBody"]["content"][MULTIPART]["example"]
            if len(form) > 1:
                yield route, form
    # No example of the contract has a dated file.
    book, prices = ((ROOT / "examples" / "koruna" / name).read_text() for name in ("book.csv", "prices.csv"))
    yield "/var", {"request": {"method": "historical", "confidence": 0.99}, "positions": book, "market.prices": prices}


def check_reply(contract, route, response, accept):
    assert response.status in (200, 400, 413, 422)
    if response.status == 200 and accept == WORKBOOK:
        assert zipfile.is_zipfile(io.BytesIO(response.data))
        return
    figures = contract["paths"][route]["post"]["responses"]["200"]["content"][JSON]["schema"]
    schema = figures if response.status == 200 else {"$ref": "#/components/schemas/Problem"}
    Draft202012Validator(schema | {"components": contract["components"]}).validate(json.loads(response.data))


def damaged_parts(form, draw):
    parts = [FormPart("request", json.dumps(form["request"]).encode(), None)]
    for name in (name for name in form if name != "request"):
        rows = list(csv.reader(io.StringIO(form[name])))
        for _ in range(draw.randrange(3)):
            damage_table(rows, draw)
        data = draw.choice([as_text, as_text, as_workbook, as_parquet])(rows, draw)
        if draw.random() < 0.1:
            data = gzip.compress(data, mtime=0)
        if draw.random() < 0.15:
            at = draw.randrange(len(data) + 1)
            data = data[:at] + draw.randbytes(draw.randrange(3)) + data[at + draw.choice([1, 50, len(data)]) :]
        parts.append(FormPart(name, data, "table"))
        if draw.random() < 0.25:
            option = draw.choice(list(OPTIONS))
            parts.append(FormPart(f"files.{name}.{option}", draw.choice(OPTIONS[option]).encode(), None))
    return parts


def damage_table(rows, draw):
    row, column = draw.choice([0, draw.randrange(len(rows))]), draw.randrange(len(rows[0]))
    match draw.choice(["cell", "cell", "column", "repeat row", "repeat column", "cut"]):
        case "cell":
            rows[row][column] = draw.choice(ODD_CELLS)
        case "column":
            odd = draw.choice(ODD_CELLS)
            for cells in rows[1:]:
                cells[column] = odd
        case "repeat row":
            rows.insert(draw.randrange(len(rows) + 1), list(rows[row]))
        case "repeat column":
            for cells in rows:
                cells.append(cells[column])
        case "cut":
            del rows[row + 1 :]


def as_text(rows, draw):
    text = io.StringIO()
    csv.writer(text, delimiter=draw.choice(",;\t|"), lineterminator=draw.choice(["\n", "\r\n", "\r"])).writerows(rows)
    return text.getvalue().encode(draw.choice(["utf-8", "utf-8-sig", "utf-16", "windows-1250"]))


def as_workbook(rows, draw):
    data = io.BytesIO()
    options = {"in_memory": True, "strings_to_numbers": draw.random() < 0.7, "nan_inf_to_errors": True}
    with xlsxwriter.Workbook(data, options) as workbook:
        sheet = workbook.add_worksheet()
        for row, cells in enumerate(rows):
            sheet.write_row(row, 0, cells)
    return data.getvalue()


def as_parquet(rows, draw):
    def typed(cells):
        try:
            return pyarrow.array([float(cell) if cell else None for cell in cells], "double")
        except ValueError:
            return pyarrow.array(cells)

    columns = [typed(cells[1:]) for cells in zip(*rows, strict=True)]
    data = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table(columns, names=rows[0]), data, compression=draw.choice(["none", "zstd"]))
    return data.getvalue()


if __name__ == "__main__":
    sys.exit(fuzz(*sys.argv[1:]))
