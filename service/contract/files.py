"""Files in the contract: the form that every calculation takes beside JSON, and the workbook that it can give.

JSON stays the first media type of both, which is the one that generators build their methods on.
"""

import csv
import io
from collections.abc import Iterator
from typing import Any

from marshmallow import Schema, fields

from schemas.files.paths import fields_of
from schemas.kit import ByName, Items, Matrix, Number, Table, Vector
from service.answering import JSON, WORKBOOK
from service.contract.components import Node, referred
from service.multipart import MULTIPART

_FORM = (
    "The request in parts, each named by the dotted path of its field. A file is CSV, TSV, xlsx, xls or Parquet. "
    "Other paths are taken too: one series or curve as a file, as in `market.prices.EUR`, or one value as text, "
    "as in `confidence`."
)


def request_part(options: Node) -> Node:
    return {"type": "object", "properties": {"files": options}, "additionalProperties": True}


def describe_form(operation: Node, request: Schema, schemas: dict[str, Node]) -> None:
    tables = dict(_tables(request))
    name = type(request).__name__.removesuffix("Request") + "Form"
    rest = {
        "description": "As JSON, whatever the other parts do not give. Send `{}`, or no such part, if that is nothing.",
        "$ref": "#/components/schemas/FormRequest",
    }
    files = {path: {"description": words, "type": "string", "format": "binary"} for path, words in tables.items()}
    schemas[name] = {
        "type": "object",
        "description": _FORM,
        "properties": {"request": rest} | files,
        # With nothing required, any object would pass for a form, and TypeScript would check no JSON request.
        "required": ["request"],
        "additionalProperties": True,
    }
    content = operation["requestBody"]["content"]
    body: Node = {"schema": {"$ref": f"#/components/schemas/{name}"}, "encoding": {"request": {"contentType": JSON}}}
    # OpenAPI Generator writes no class for a schema that only a form uses, yet its Java imports one. It takes this
    # second spelling for another use. The plain one comes last, since a generated Python client sends the last.
    content[f"{MULTIPART}; charset=utf-8"] = body
    forms = [_as_form(example["value"], tables) for example in content[JSON].get("examples", {}).values()]
    smallest: Node = min(forms, key=lambda form: (len(form) == 1, len(str(form))), default={"request": {}})
    content[MULTIPART] = body | {"example": smallest}
    # Given a required body of several media types, openapi-python-client writes modules that cannot be imported.
    operation["requestBody"] |= {"required": False, "description": "The request, either as JSON or as a form."}


def describe_report(operation: Node, readings: Node, schemas: dict[str, Node]) -> None:
    response = operation["responses"]["200"]
    reply = response["content"][JSON]["schema"]
    for member in referred(reply["$ref"], schemas).get("oneOf", [reply]):
        referred(member["$ref"], schemas)["properties"]["files"] = readings
    # The workbook holds what the JSON does. With a schema of its own, TypeScript would type each reply as either.
    response["content"][WORKBOOK] = {"schema": reply}
    response["description"] = "The figures: as JSON, or laid out as the sheets of a workbook if `Accept` prefers that."


def _tables(schema: Schema, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Yield the path of each field that is usually a file, with what the file holds."""
    for name, field in fields_of(schema).items():
        if isinstance(field, fields.Nested):
            yield from _tables(field.schema, f"{prefix}{name}.")
        elif layout := _layout(field):
            yield prefix + name, f"A file with {layout}."


def _layout(field: fields.Field[Any]) -> str | None:
    if isinstance(field, Table | Items):
        return "a row for each record, and a column for each field"
    if isinstance(field, Matrix):
        return "a matrix and its labels"
    if isinstance(field, Vector) and isinstance(field.inner, Number) and field.most is None:
        return "one column of numbers, which is sorted by the dates if there are any"
    if isinstance(field, ByName) and isinstance(field.value_field, Vector) and field.value_field.gaps:
        return "a column of dates, and a column for each series"
    return None


def _as_form(request: Node, tables: dict[str, str]) -> Node:
    """Move the first list of numbers or of flat records out of a request, into a CSV."""
    for name in (name for name in request if name in tables and isinstance(request[name], list)):
        records = [entry if isinstance(entry, dict) else {name: entry} for entry in request[name]]
        if not any(isinstance(value, dict | list) for record in records for value in record.values()):
            text = io.StringIO()
            writer = csv.DictWriter(text, list(dict.fromkeys(key for record in records for key in record)))
            writer.writeheader()
            writer.writerows(records)
            return {"request": {key: value for key, value in request.items() if key != name}, name: text.getvalue()}
    return {"request": request}
