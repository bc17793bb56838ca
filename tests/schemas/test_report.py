"""The workbook holds every figure of the reply, as read back by openpyxl."""

import io

import openpyxl
import pytest

from service.answering import WORKBOOK
from tests.service.test_contract import EXAMPLES
from tests.support import answer, client, encode, example


def report(route, body, accept=WORKBOOK):
    return client().post(route, data=encode(body), content_type="application/json", headers={"Accept": accept})


def numbers(node):
    if isinstance(node, dict | list):
        return [number for inner in (node.values() if isinstance(node, dict) else node) for number in numbers(inner)]
    return [node] if isinstance(node, float) else []


@pytest.mark.parametrize(("route", "body"), EXAMPLES)
def test_no_figure_is_lost(route, body):
    workbook = openpyxl.load_workbook(io.BytesIO(report(route, body).data), read_only=True)
    cells = {
        f"{cell:.12g}" for sheet in workbook for row in sheet.values for cell in row if isinstance(cell, int | float)
    }
    reply = answer(route, body)
    del reply["settings"]
    assert {f"{float(f'{number:.16g}'):.12g}" for number in numbers(reply)} <= cells


def test_the_sheets_and_a_callers_text():
    body = example("var/koruna-book")
    body["positions"][0]["id"] = "=1+1"
    response, reply = report("/var", body), answer("/var", body)
    workbook = openpyxl.load_workbook(io.BytesIO(response.data))
    assert (response.mimetype, workbook.sheetnames) == (WORKBOOK, ["summary", "contributions", "histogram"])
    summary = dict(workbook["summary"].values)
    assert (summary["var"], summary["method"]) == (pytest.approx(reply["var"]), "historical")
    cell = workbook["contributions"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert report("/var", body).data == response.data


@pytest.mark.parametrize("accept", ["*/*", "text/html", f"application/json, {WORKBOOK}", f"{WORKBOOK};q=0.5, */*"])
def test_json_stays_the_reply_unless_a_workbook_is_preferred(accept):
    assert report("/var", example("var/pnl-series"), accept).mimetype == "application/json"


def test_a_list_that_is_written_in_runs_gives_the_same_reply_and_report(monkeypatch):
    def replies():
        workbook = openpyxl.load_workbook(io.BytesIO(report("/capital/credit", body).data))
        return report("/capital/credit", body, "*/*").data, [list(sheet.values) for sheet in workbook]

    body = example("capital-credit/irb")
    assert len(body["exposures"]) > 2
    whole = replies()
    monkeypatch.setattr("schemas.kit.replies._RUN_RECORDS", 2)
    assert replies() == whole
