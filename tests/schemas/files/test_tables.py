"""Each kind of table, against the same request in JSON."""

import json

import pytest

from schemas.kit import Items, Table, Union
from service.app import CALCULATIONS
from tests.schemas.files.samples import (
    BOOK,
    DAYS,
    MODEL,
    PRICES,
    as_csv,
    as_parquet,
    as_xlsx,
    figures,
    market,
    plain_reply,
    read,
    records,
    refused,
    var_parts,
)
from tests.service.test_contract import EXAMPLES
from tests.support import answer, client, example, without


def flat(record, prefix=""):
    for name, value in record.items():
        if isinstance(value, dict) and value:
            yield from flat(value, f"{prefix}{name}.")
        else:
            yield prefix + name, json.dumps(value) if isinstance(value, list | dict | bool) else value


def as_rows(entries):
    cells = [dict(flat(entry)) for entry in entries]
    headers = list(dict.fromkeys(name for row in cells for name in row))
    return [headers, *([row.get(name) for name in headers] for row in cells)]


def lists_of_records(route, body):
    schema = CALCULATIONS[route].request
    member = schema.member(body) if isinstance(schema, Union) else schema
    return [name for name, value in body.items() if isinstance(member.fields[name], Table | Items) and value]


@pytest.mark.parametrize(("route", "body"), [case for case in EXAMPLES if lists_of_records(*case.values)])
def test_every_list_of_records_in_every_example_may_come_as_a_file(route, body):
    names, expected = lists_of_records(route, body), answer(route, body)
    for save in (as_csv, as_xlsx):
        reply = read(route, without(body, *names), {name: save(as_rows(body[name])) for name in names})
        assert without(reply, "files") == expected


@pytest.mark.parametrize(("route", "body"), EXAMPLES)
def test_every_field_of_every_example_may_come_as_a_part_of_its_own(route, body):
    parts = {name: value if isinstance(value, str) else json.dumps(value) for name, value in body.items()}
    assert read(route, {}, parts) == answer(route, body)


def test_values_are_read_by_their_fields_type():
    parts = {"method": "Historical", "confidence": "90%", "contributions": "TRUE", "confidence_levels": "0.8, 0.95"}
    reply = read("/var", {}, parts | var_parts() | {"market.missing": "Fill", "window": ""})
    assert [level["confidence"] for level in reply["levels"]] == [0.8, 0.95]
    assert (reply["var"], reply["settings"]["missing"]) == (plain_reply()["var"], "fill")


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"window": "many"}, '#/window: Found the text "many"'),
        ({"windw": "5"}, 'Did you mean "window"?'),
        ({"confidence": "0.95"}, "given by two parts"),
        ({"window.size": "5"}, "has no part"),
        ({"market": b"a,b\n1,2\n"}, "#/market"),
        ({"files.prices.sheet": "A"}, "No part of this name"),
        ({"files.positions.sheet": "A"}, "no workbook"),
        ({"files.positions.encoding": "rot13"}, "#/files/positions/encoding"),
        ({"files.positions.columns.Worth": "value"}, "which is no header"),
        ({"files.positions.columns.value": "worth"}, "no field"),
        ({"market.prices.USD": as_csv([row[:2] for row in PRICES])}, "given by two parts"),
        ({"market.prices.EUR": "[1, 2, 3]"}, "beside one in a file"),
    ],
)
def test_a_part_that_does_not_fit_is_refused(parts, words):
    assert words in refused("/var", MODEL, var_parts() | parts)


@pytest.mark.parametrize("body", [b"--x\r\nnonsense", b"--x\r\nNo-Disposition: 1\r\n\r\n\r\n--x--\r\n"])
def test_a_broken_form_is_unreadable(body):
    assert client().post("/var", data=body, content_type="multipart/form-data; boundary=x").status_code == 400


def test_a_workbook_with_bytes_missing_from_its_middle_is_refused():
    whole = as_xlsx(BOOK)
    assert "damaged" in refused("/var", MODEL, var_parts(whole[:200] + whole[500:]))


def test_a_banks_own_headers_are_mapped_or_skipped():
    book = [["Trade", "Kind", "Underlying", "MTM", "fx_factor", "Values"], *([*row, 1] for row in BOOK[1:])]
    columns = {"Trade": "id", "kind": "type", "Underlying": "factor", "MTM": "value", "Values": ""}
    reply = read("/var", MODEL | {"files": {"positions": {"columns": columns}}}, var_parts(as_csv(book)))
    assert without(reply, "files") == plain_reply()


def test_an_unknown_column_is_skipped_with_a_warning_where_records_have_no_tags():
    body = example("kmv/two-firms")
    reply = read(
        "/kmv", without(body, "firms"), {"firms": as_csv(as_rows([firm | {"Sector": "x"} for firm in body["firms"]]))}
    )
    assert figures(reply) == figures(answer("/kmv", body))
    assert '"Sector"' in reply["warnings"][0]["message"]


def test_downloads_of_one_series_each_are_joined_on_all_their_dates():
    yahoo = [
        ["Date", "Open", "Close", "Adj Close", "Volume"],
        *([day, 1.5, 2.5, usd, 100] for day, usd, _ in PRICES[1:]),
    ]
    fred = [["observation_date", "GOLDPM"], *([day, gold] for day, _, gold in PRICES[1:] if day != DAYS[7])]
    parts = {"positions": as_csv(BOOK), "market.prices.USD": as_csv(yahoo), "market.prices.GOLD": as_csv(fred)}
    assert f"the day {DAYS[7]}, which the file lacks" in refused("/var", MODEL, parts)
    joined = market(PRICES) | {"missing": "fill"}
    joined["prices"]["GOLD"][7] = None
    expected = answer("/var", MODEL | {"positions": records(BOOK), "market": joined})
    assert without(read("/var", MODEL, parts | {"market.missing": "fill"}), "files") == expected


def test_a_header_of_three_rows_and_a_name_with_a_dot():
    rows = [["Price", "Close", "Volume"], ["Ticker", "BRK.B", "BRK.B"], ["Date", None, None], *PRICES[1:]]
    position = {"id": "a", "type": "linear", "factor": "BRK.B", "value": 1e6}
    reply = read("/var", MODEL | {"positions": [position]}, {"market.prices.BRK.B": as_csv(rows)})
    assert (
        reply["var"]
        == answer("/var", MODEL | {"positions": [position | {"factor": "USD"}], "market": market(PRICES)})["var"]
    )


def test_a_treasurys_yields_come_in_percent_under_named_tenors():
    yields = [[round(4 + tenor / 10 + usd / 100, 2) for tenor in range(4)] for _, usd, _ in PRICES[1:]]
    rows = [["Date", "1 Mo", "1.5 Month", "10 Yr", "2Y"], *([day, *row] for day, row in zip(DAYS, yields, strict=True))]
    bond = {"id": "a", "type": "bond", "curve": "UST", "notional": 1e6, "coupon": 0.04, "maturity": 4}
    rates = [[float(f"{row[place]}e-2") for place in (0, 1, 3, 2)] for row in yields]
    curve = {"compounding": "semiannual", "quote": "par"}
    history = {
        "dates": list(map(str, DAYS)),
        "curves": {"UST": curve | {"tenors": [1 / 12, 0.125, 2, 10], "rates": rates}},
    }
    expected = answer("/var", MODEL | {"positions": [bond], "market": history})

    def shown_as_percent(sheet):
        for row in sheet.iter_rows(min_row=2, min_col=2):
            for cell in row:
                cell.value, cell.number_format = float(f"{cell.value}e-2"), "0.00%"

    request = MODEL | {"positions": [bond], "market": {"curves": {"UST": curve}}}
    for data in (as_csv(rows), as_parquet(rows), as_xlsx(rows), as_xlsx(rows, shown_as_percent)):
        reply = read("/var", request, {"market.curves.UST": data, "files.market.curves.UST.percent": "true"})
        assert without(reply, "files") == expected


def test_percent_moves_only_the_rates_of_a_record_and_a_warning_names_its_cell():
    body = example("capital-standardized/ready-legs")
    rows = as_rows([leg | {"coupon": round(leg["coupon"] * 100, 8)} for leg in body["positions"]])
    request, parts = without(body, "positions"), {"positions": as_csv(rows)}
    assert 'row 2, column "coupon"' in read("/capital/standardized", request, parts)["warnings"][0]["message"]
    reply = read("/capital/standardized", request, parts | {"files.positions.percent": "true"})
    assert without(reply, "files") == answer("/capital/standardized", body)


def test_series_are_sorted_by_their_dates_and_found_by_their_names():
    pnl, var = [(-1) ** day * day for day in range(len(DAYS))], [20.5] * len(DAYS)
    rows = [["Day", "PnL", "VaR"], *reversed(list(zip(DAYS, pnl, var, strict=True)))]
    reply = read("/kupiec-test", {"confidence": 0.9}, {"pnl": as_csv(rows), "var": as_csv(rows)})
    assert without(reply, "files") == answer("/kupiec-test", {"confidence": 0.9, "pnl": pnl, "var": var})
    shifted = as_csv([rows[0], *rows[2:], [DAYS[0].replace(year=2023), 0, 1]])
    assert "Send the same days" in refused("/kupiec-test", {"confidence": 0.9}, {"pnl": as_csv(rows), "var": shifted})
    assert "`files.returns.column`" in refused("/var", without(MODEL, "contributions"), {"returns": as_csv(rows)})


LOANS = {
    "confidence": 0.99,
    "exposures": [
        {"id": name, "type": "values", "rating": "B", "values": [101, 100, 40], "factor": name} for name in "xy"
    ],
}


def test_matrices_are_put_in_order_by_their_labels():
    transitions = b"One-year rates\nFrom/To,A,NR,B,D\nB,5%,10%,81%,4%\nA,88%,4%,7.9%,0.1%\n"
    correlations = b",x,y,z\nz,0.1,0.2,1\nx,1,0.5,0.1\ny,0.5,1,0.2\n"
    factors = {"type": "factor", "r_squared": 0.3}
    expected = LOANS | {
        "ratings": ["A", "B", "D"],
        "transition_matrix": [[0.88, 0.079, 0.001, 0.04], [0.05, 0.81, 0.04, 0.1]],
        "withdrawn_column": True,
        "correlation": factors | {"factors": list("xyz"), "matrix": [[1, 0.5, 0.1], [0.5, 1, 0.2], [0.1, 0.2, 1]]},
    }
    parts = {"transition_matrix": transitions, "correlation.matrix": correlations}
    for stated in (factors, {"r_squared": 0.3}, factors | {"factors": list("zxy")}):
        reply = read("/creditmetrics", LOANS | {"correlation": stated}, parts)
        assert reply["cvar"] == pytest.approx(answer("/creditmetrics", expected)["cvar"], rel=1e-12)
    wrong = parts | {"correlation.matrix": correlations.replace(b"y,0.5", b"y,0.6")}
    assert 'row 3, column "y"' in refused("/creditmetrics", LOANS | {"correlation": factors}, wrong)
    wrong = parts | {"correlation.matrix": correlations.replace(b"\nz", b"\nw")}
    assert 'No row is labelled "z"' in refused("/creditmetrics", LOANS | {"correlation": factors}, wrong)


def test_a_list_in_a_record_comes_in_one_cell_or_in_numbered_columns():
    body = LOANS | {"ratings": list("ABD"), "transition_matrix": [[0.9, 0.09, 0.01], [0.1, 0.8, 0.1]]}
    body["correlation"] = {"type": "factor", "factors": ["x", "y"], "matrix": [[1, 0], [0, 1]], "r_squared": 0.2}
    for header, cells in (("values", "101;100;40"), ("values.1,values.2,values.3", "101,100,40")):
        data = f"id,type,rating,factor,{header}\nx,values,B,x,{cells}\ny,values,B,y,{cells}\n".encode()
        assert figures(read("/creditmetrics", without(body, "exposures"), {"exposures": data})) == figures(
            answer("/creditmetrics", body)
        )


def test_a_curve_comes_as_columns_and_levels_as_rows():
    body = example("cds-spread/from-bonds")
    (name,) = (name for name, value in body.items() if isinstance(value, dict) and "compounding" in value)
    curve = body[name]
    rows = [
        ["Tenor", "Rate"],
        *([f"{tenor * 12:g}M", rate] for tenor, rate in zip(curve["tenors"], curve["rates"], strict=True)),
    ]
    reply = read("/cds/spread", body | {name: without(curve, "tenors", "rates")}, {name: as_csv(rows)})
    assert without(reply, "files") == answer("/cds/spread", body)

    body = example("var/delta-gamma")
    levels = as_csv([["name", "price"], *body["market"]["levels"].items()])
    reply = read("/var", body | {"market": without(body["market"], "levels")}, {"market.levels": levels})
    assert without(reply, "files") == answer("/var", body)
