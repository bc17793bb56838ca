"""Reading a request from files, against the same request in JSON: from its bytes to its checked arrays, in process."""

import io
from collections.abc import Callable
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from benchmarks import workloads
from benchmarks.timing import Comparison, Target, time_over
from schemas.files.parts import FormPart
from service.answering import Content, load
from service.app import CALCULATIONS
from service.multipart import join_parts
from service.settings import Settings
from tests.server import Server
from tests.support import encode, without


def as_csv(table: pa.Table, output: io.BytesIO) -> None:
    pyarrow.csv.write_csv(table, output, pyarrow.csv.WriteOptions(quoting_style="none", quoting_header="none"))


def against_json(route: str, body: dict, part: str, table: pa.Table, write: Callable, rounds: int) -> Comparison:
    write(table, output := io.BytesIO())
    rest = without(body, part.partition(".")[0])
    form = Content(*join_parts([FormPart("request", encode(rest)), FormPart(part, output.getvalue(), "file")]))
    schema, text = CALCULATIONS[route].request, Content(encode(body))
    return time_over(lambda: load(schema, text, Settings()), lambda: load(schema, form, Settings()), rounds)


def prices(write: Callable) -> Comparison:
    body, dates = workloads.linear_book(500, 1000), np.busday_offset("2020-01-01", np.arange(1000))
    table = pa.table({"date": dates} | body["market"]["prices"])
    body["market"]["dates"] = dates.astype(str).tolist()
    return against_json("/var", body, "market.prices", table, write, rounds=21)


def loans(write: Callable) -> Comparison:
    body = workloads.loans(250_000)
    return against_json("/creditmetrics", body, "exposures", pa.Table.from_pylist(body["exposures"]), write, rounds=5)


def targets(one: Server, two: Server) -> list[Target]:
    return [
        (f"Reading {what} from {form}: times faster than from JSON", ">=", target, partial(measure, write))
        for what, measure in (("500 prices x 1,000 days", prices), ("250,000 loans", loans))
        for form, write, target in (("CSV", as_csv, 1), ("Parquet", pyarrow.parquet.write_table, 2))
    ]
