"""Records with parts, lists and tenors, as a bank's exports hold them, against the same request in JSON."""

import io

import pyarrow as pa
import pyarrow.parquet
import pytest

from tests.schemas.files.samples import as_csv, as_xlsx, read, refused
from tests.support import answer, example, without

STANDARDIZED = {"approach": "standardized", "regime": "basel3"}


def guaranteed_loan(*headers):
    return {"exposures": as_csv([["id", "asset_class", "ead", *headers], ["a", "corporate", 1000, 500, 0.2]])}


def test_the_fields_of_a_part_may_be_in_any_case():
    reply = read("/capital/credit", STANDARDIZED, guaranteed_loan("Protection.Amount", "Protection.Risk Weight"))
    assert reply["risk_weighted_assets"] == 500 * 1.0 + 500 * 0.2


@pytest.mark.parametrize("header", ["protection.amout", "Protection Amount"])
def test_a_near_miss_of_a_field_of_a_part_is_refused(header):
    detail = refused("/capital/credit", STANDARDIZED, guaranteed_loan(header, "protection.risk_weight"))
    assert "Did you mean `protection.amount`?" in detail


def test_a_tag_with_the_letters_of_a_field_is_warned_of():
    reply = read("/capital/credit", STANDARDIZED, guaranteed_loan("Branch", "LoanToValue"))
    assert any("To read it as `loan_to_value`" in warning["message"] for warning in reply["warnings"])


@pytest.mark.parametrize(
    ("recovery", "tenors", "values", "options"),
    [
        ("0,4", "3|5", "0,004|0,005", {}),
        ("40%", "36M | 5Y", "0.4% | 0.5%", {}),
        ("40", "3|5", "0.4|0.5", {"percent": True}),
        ("40", "[3, 5]", "[0.4, 0.5]", {"percent": True}),
    ],
)
def test_a_list_in_a_cell_follows_the_forms_of_its_file(recovery, tenors, values, options):
    body = example("cds-tranche/mezzanine")
    body["names"][0]["curve"] |= {"tenors": [3, 5], "values": [0.004, 0.005]}
    table = (
        f"Id;Count;Recovery;Curve.Type;Curve.Tenors;Curve.Values\nindex;125;{recovery};CDS Spreads;{tenors};{values}"
    )
    reply = read("/cds/tranche", without(body, "names") | {"files": {"names": options}}, {"names": table.encode()})
    assert without(reply, "files") == answer("/cds/tranche", body)


def test_a_workbooks_own_number_is_a_list_of_one():
    body = example("cds-tranche/mezzanine")
    headers = ["id", "count", "recovery", "curve.type", "curve.tenors", "curve.values"]
    book = as_xlsx([headers, ["index", 125, "0,4", "cds_spreads", 5, 0.005]])
    reply = read("/cds/tranche", without(body, "names"), {"names": book})
    assert without(reply, "files") == answer("/cds/tranche", body)


def test_points_that_group_digits_do_so_in_a_list_and_commas_separate_nothing():
    request = {"method": "historical", "confidence": 0.5}
    table = "id;type;pnl\na;pnl;" + "|".join(["-1.001"] * 20)
    assert "files.positions.decimal" in refused("/var", request, {"positions": table.encode()})
    assert read("/var", request, {"positions": table.encode(), "files.positions.decimal": ","})["var"] == 1001
    assert "Found commas" in refused("/var", request, {"positions": b"id;type;pnl\na;pnl;101,100,102"})


def test_percent_leaves_the_delta_of_an_option():
    option = {
        "id": "a",
        "type": "fx",
        "currency": "USD",
        "quantity": 100,
        "spot": 20,
        "delta": 0.5,
        "gamma": 0,
        "vega": 1,
    }
    request = without(example("capital-standardized/ready-legs"), "positions")
    parts = {"options": as_csv([[*option, "volatility"], [*option.values(), 20]]), "files.options.percent": "true"}
    expected = answer("/capital/standardized", request | {"options": [option | {"volatility": 0.2}]})
    assert without(read("/capital/standardized", request, parts), "files") == expected


def test_a_tenor_may_have_a_unit():
    route, request = "/capital/frtb/standardized", {"regime": "crr", "reporting_currency": "EUR"}
    delta = {"risk_class": "interest_rate", "measure": "delta", "name": "EUR", "curve": "ESTR", "amount": 1e6}
    expected = answer(route, request | {"sensitivities": [delta | {"tenor": tenor} for tenor in (0.25, 10, 0.5)]})
    rows = [[*delta, "tenor"], *([*delta.values(), tenor] for tenor in ("3M", "10y", 0.5))]
    for save in (as_csv, as_xlsx):
        assert without(read(route, request, {"sensitivities": save(rows)}), "files") == expected


def test_tenors_that_the_contract_has_as_text_stay_text():
    body = example("cds-spread/isda-from-the-screen")
    quotes = body["discount_quotes"]
    table = as_csv([["Tenor", "Rate"], *zip(quotes["tenors"], quotes["rates"], strict=True)])
    request = body | {"discount_quotes": without(quotes, "tenors", "rates")}
    assert without(read("/cds/spread", request, {"discount_quotes": table}), "files") == answer("/cds/spread", body)


def test_records_by_name_come_as_a_row_each():
    route, body = "/capital/frtb/internal", example("capital-frtb-internal/positions")
    request = body | {"market": without(body["market"], "factors")}
    table = b"Factor,Risk Class,Liquidity Horizon,Reduced Set\nINDEX,Equity,10,\nSMALL,Equity,20,no\n"
    assert without(read(route, request, {"market.factors": table}), "files") == answer(route, body)
    detail = refused(route, request, {"market.factors": table.replace(b"Equity,20", b"Shares,20")})
    assert 'row 3, column "Risk Class"' in detail


@pytest.mark.parametrize("kind", [None, pa.map_(pa.string(), pa.float64())], ids=["structure", "map"])
def test_parquet_may_nest_the_parts_of_a_record(kind):
    body = example("creditrisk-plus/two-sectors")
    names = dict.fromkeys(name for loan in body["exposures"] for name in loan)
    columns = {
        name: pa.array([loan.get(name) for loan in body["exposures"]], kind if name == "sector_weights" else None)
        for name in names
    }
    pyarrow.parquet.write_table(pa.table(columns), file := io.BytesIO())
    reply = read("/creditrisk-plus", without(body, "exposures"), {"exposures": file.getvalue()})
    assert without(reply, "files") == answer("/creditrisk-plus", body)
