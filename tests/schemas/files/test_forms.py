"""However a file is saved, it gives the very reply that the same data give as JSON, or a refusal that says why."""

import gzip
import io
import unicodedata
import zipfile

import pytest

from tests.schemas.files.samples import (
    BOOK,
    MODEL,
    PRICES,
    as_csv,
    as_parquet,
    as_xls,
    as_xlsx,
    figures,
    plain_reply,
    read,
    refused,
    send,
    var_parts,
)
from tests.support import without


def grouped(grouping, decimal):
    return lambda number: f"{number:,.4f}".translate({ord(","): grouping, ord("."): decimal})


def dated(pattern):
    return lambda rows: as_csv(rows, day=lambda day: day.strftime(pattern))


def zipped(*contents):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for place, content in enumerate(contents):
            archive.writestr(f"{place}.csv", content)
    return output.getvalue()


def framed(rows):
    """With a dated title, an empty first column, an empty row inside, and notes."""
    table = [[None, *row] for row in rows]
    return [["Export of the desk"], ["As of", PRICES[-1][0]], [], *table[:2], [], *table[2:], [], ["Source: us, today"]]


FORMS = {
    "plain": as_csv,
    "byte-order mark": lambda rows: as_csv(rows, encoding="utf-8-sig", end="\r\n"),
    "UTF-16 with tabs": lambda rows: as_csv(rows, "\t", encoding="utf-16"),
    "UTF-16 with no mark": lambda rows: as_csv(rows, encoding="utf-16-be"),
    "old Mac lines": lambda rows: as_csv(rows, "|", end="\r"),
    "doubled returns": lambda rows: as_csv(rows, end="\r\r\n"),
    "Excel's hint": lambda rows: b"sep=;\n" + as_csv(rows, ";"),
    "trailing separator": lambda rows: as_csv(rows, end=",\n"),
    "spaces": lambda rows: as_csv(rows).replace(b",", b" , "),
    "Czech numbers": lambda rows: as_csv(rows, ";", grouped("\N{NO-BREAK SPACE}", ",")),
    "German numbers": lambda rows: as_csv(rows, ";", grouped(".", ",")),
    "Swiss numbers": lambda rows: as_csv(rows, ";", grouped("'", ".")),
    "quoted grouping": lambda rows: as_csv(rows, ",", grouped(",", ".")),
    "accounting": lambda rows: as_csv(rows, number=lambda x: f"${x:,.4f}" if x > 0 else f"(${-x:,.4f})"),
    "true minus": lambda rows: as_csv(rows, number=lambda x: repr(x).replace("-", "\N{MINUS SIGN}")),
    "exponents": lambda rows: as_csv(rows, ";", lambda x: f"{x:.12E}".replace(".", ",")),
    "day first": dated("%d.%m.%Y"),
    "month first": dated("%m/%d/%Y 4:00 PM"),
    "named months": dated("%d-%b-%Y"),
    "prose dates": dated("%B %d, %Y"),
    "compact dates": dated("%Y%m%d"),
    "zoned times": dated("%Y-%m-%d 23:30:00-05:00"),
    "titles and notes": lambda rows: as_csv(framed(rows)),
    "gzip": lambda rows: gzip.compress(as_csv(rows)),
    "zip": lambda rows: zipped(as_csv(rows)),
    "xlsx": as_xlsx,
    "xlsx with titles and a sheet of notes": lambda rows: as_xlsx(framed(rows), About=[["Made up"], ["by us"]]),
    "xlsx of texts": lambda rows: as_xlsx([[cell and str(cell) for cell in row] for row in rows]),
    "xls": lambda rows: as_xls(framed(rows)),
    "Parquet": as_parquet,
}


@pytest.mark.parametrize("save", FORMS.values(), ids=FORMS)
def test_each_form_gives_the_reply_of_json_to_the_last_bit(save):
    assert without(read("/var", MODEL, var_parts(save(BOOK), save(PRICES))), "files") == plain_reply()


def test_rows_may_come_in_any_order_and_headers_and_choices_in_any_case():
    book = [["ID", "Type", "FACTOR", "Value", "FX-Factor"], *([row[0], "Linear", *row[2:]] for row in BOOK[1:])]
    reply = read("/var", MODEL, var_parts(as_csv(book), as_csv([PRICES[0], *PRICES[:0:-1]])))
    assert without(reply, "files") == plain_reply()


@pytest.mark.parametrize(("name", "encoding"), [("účet", "windows-1250"), ("crédit à vue", "windows-1252")])
def test_a_code_page_is_guessed_and_said(name, encoding):
    book = as_csv([*BOOK[:2], [name, *BOOK[2][1:]]], encoding=encoding)
    reply = read("/var", MODEL, var_parts(book))
    assert reply["contributions"][1]["id"] == name
    assert encoding in reply["warnings"][0]["message"]
    assert read("/var", MODEL | {"files": {"positions": {"encoding": encoding}}}, var_parts(book))["warnings"] == []


@pytest.mark.parametrize("gap", ["", ".", "-", "N/A", "#N/A", "NA", "null", "NaN"])
def test_each_spelling_of_a_gap_is_one(gap):
    prices = [*PRICES[:5], [PRICES[5][0], gap, PRICES[5][2]], *PRICES[6:]]
    book = [*BOOK[:1], [*BOOK[1][:4], gap], BOOK[2]]
    dropped = MODEL | {"market": {"missing": "drop"}}
    reply = read("/var", dropped, var_parts(as_csv(book), as_csv(prices)))
    assert figures(reply) == figures(read("/var", dropped, var_parts(prices=as_csv(PRICES[:5] + PRICES[6:]))))
    assert 'row 6, column "USD"' in refused("/var", MODEL, var_parts(prices=as_csv(prices)))


@pytest.mark.parametrize(
    ("column", "options", "worst"),
    [
        ('"-1,234"\n"2,345"', {"decimal": "."}, 1234),
        ('"-1,234"\n"2,345"', {"decimal": ","}, 1.234),
        ("-1.234\n2.345", {"decimal": "comma"}, 1234),
        ("-1,234\n2,5", None, 1.234),
        ("-1,234\n2.5", None, 1234),
        ("-1.234\n1.000.000", None, 1234),
        ("-5.25%\n0\n1%", None, 0.0525),
        ("-5.77\n1.1", {"percent": True}, 0.0577),
        ("1200-\n5", None, 1200),
    ],
)
def test_one_cell_or_the_option_settles_the_numbers_of_a_file(column, options, worst):
    request, parts = {"method": "historical", "confidence": 0.7}, {"pnl": f"P&L\n{column}\n".encode()}
    assert read("/var", request | {"files": {"pnl": options or {}}}, parts)["var"] == worst
    if options and "decimal" in options:
        assert "`files.pnl.decimal`" in refused("/var", request, parts)


def test_dates_that_fit_both_orders_are_refused_until_the_order_is_given():
    early = [PRICES[0], *(row for row in PRICES[1:] if row[0].day <= 12)]
    parts = var_parts(prices=dated("%d/%m/%Y")(early))
    assert "`files.market.prices.date_order`" in refused("/var", MODEL, parts)
    settled = read("/var", MODEL, parts | {"files.market.prices.date_order": "dmy"})
    assert figures(settled) == figures(read("/var", MODEL, var_parts(prices=as_csv(early))))


def test_a_year_of_two_digits_needs_its_century():
    parts = var_parts(prices=dated("%d-%b-%y")(PRICES))
    assert "first_year" in refused("/var", MODEL, parts)
    assert without(read("/var", MODEL, parts | {"files.market.prices.first_year": "1970"}), "files") == plain_reply()


def test_a_sheet_is_picked_by_the_option_or_by_the_name_of_the_part():
    parts = var_parts(as_xlsx(BOOK[:2], Today=BOOK))
    assert "`files.positions.sheet`" in refused("/var", MODEL, parts)
    assert without(read("/var", MODEL, parts | {"files.positions.sheet": "Today"}), "files") == plain_reply()
    both = as_xlsx(BOOK[:2], Positions=BOOK, Prices=PRICES)
    assert without(read("/var", MODEL, var_parts(both, both)), "files") == plain_reply()


def changed(rows, row, column, cell):
    return [
        [cell if (at, place) == (row, column) else old for place, old in enumerate(line)]
        for at, line in enumerate(rows)
    ]


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        (var_parts(prices=as_csv(changed(PRICES, 9, 2, "closed"))), 'row 10, column "GOLD": Found "closed"'),
        (var_parts(prices=as_csv(changed(PRICES, 9, 2, "inf"))), 'row 10, column "GOLD": Found an infinity'),
        (var_parts(prices=as_csv(changed(PRICES, 9, 2, "1,5"))), "as elsewhere in the file"),
        (var_parts(prices=as_csv(changed(PRICES, 9, 2, "5%"))), "where other cells have one"),
        (var_parts(prices=as_csv(changed(PRICES, 1, 0, "2O24-01-01"))), 'row 2, column "date"'),
        (var_parts(prices=as_csv(changed(PRICES, 9, 0, "2024-02-30"))), "no day of the calendar"),
        (var_parts(prices=as_csv(changed(PRICES, 9, 0, PRICES[3][0]))), "also in row 4"),
        (var_parts(prices=as_csv(changed(PRICES, 9, 0, None))), "has no date"),
        (var_parts(prices=as_xlsx(changed(PRICES, 20, 0, "26/01/2024"))), "one form"),
        (var_parts(prices=as_csv(PRICES, day=lambda day: str(day.toordinal() - 693594))), "No column holds dates"),
        (var_parts(prices=as_csv(changed(PRICES, 0, 2, "USD"))), 'also gives "USD"'),
        (var_parts(as_csv(framed(changed(BOOK, 2, 2, "SILVER")))), 'row 7, column "factor"'),
        (var_parts(as_csv(changed(BOOK, 0, 4, "fx_facter"))), "Did you mean `fx_factor`?"),
        (var_parts(as_csv(changed(BOOK, 0, 4, "Fx Fatcor"))), "Did you mean `fx_factor`?"),
        (var_parts(as_csv(changed(BOOK, 0, 4, "VALUE"))), 'also gives "value"'),
        (var_parts(as_csv(changed(BOOK, 0, 4, ""))), "no header above it"),
        (var_parts(as_csv(BOOK).replace(b"5125020.5", b"5125,020.5")), "row 2: Found 6 cells"),
        (var_parts(as_csv(BOOK).replace(b"007", b'"007')), "quotation mark"),
        (var_parts(as_csv(BOOK) + b"009,linear"), 'row 4, column "factor"'),
        (var_parts(as_csv(BOOK[:1])), "no rows"),
        (var_parts(b" \n"), "empty"),
        (var_parts(as_xlsx(changed(BOOK, 2, 4, "#REF!"))), '"#REF!"'),
        (var_parts(as_xlsx(changed(BOOK, 2, 4, "=C2"))), '"#UNCALCULATED!"'),
        (var_parts(as_xlsx(BOOK, lambda sheet: sheet.merge_cells("E2:E3"))), "merged"),
        (var_parts(as_xlsx(BOOK, lambda sheet: sheet.cell(1_000_000, 16_000, 1))), "spans"),
        (var_parts(as_xlsx(BOOK)[:-50]), "damaged"),
        (var_parts(as_xls(BOOK)[:700]), "damaged"),
        (var_parts(as_parquet(BOOK)[:-20]), "damaged"),
        (var_parts(zipped(b"a", b"b")), "zip of 2 files"),
        (var_parts(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), "is not"),
    ],
)
def test_a_refusal_names_the_part_the_row_and_the_column(parts, words):
    detail = refused("/var", MODEL, parts)
    assert words in detail
    assert 'Part "' in detail


def test_a_row_of_totals_is_left_out_with_a_warning():
    reply = read("/var", MODEL, var_parts(as_csv([*BOOK, ["Total", None, None, 2875008.25, None]])))
    assert figures(reply) == figures(plain_reply())
    assert "row 4" in reply["warnings"][0]["message"]


def test_the_reply_says_how_each_file_was_read():
    prices = as_csv(framed(PRICES), ";", grouped(" ", ","), lambda day: day.strftime("%d.%m.%Y"), "utf-16")
    assert read("/var", MODEL, var_parts(prices=prices))["files"][1] == {
        "part": "market.prices", "name": "sent.dat", "format": "csv", "encoding": "utf-16", "delimiter": ";",
        "decimal": ",", "date_order": "dmy", "header_row": 4, "rows": 30, "skipped_rows": [1, 2, 37],
        "columns": [{"header": "date", "field": "dates"}, *({"header": name, "field": name} for name in PRICES[0][1:])],
    }  # fmt: skip


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        zipped,
        lambda data: as_xlsx(
            [[data.decode()[:30_000]] * 5] * 9, lambda sheet: [sheet.append([row] * 50) for row in range(200)]
        ),
    ],
)
def test_the_limit_on_bodies_holds_for_what_a_file_unpacks_to(pack):
    response = send("/var", MODEL, var_parts(pack(b"x" * 200_000)), max_body_bytes=100_000)
    assert (response.status_code, "TAILGAUGE_MAX_BODY_BYTES" in response.text) == (413, True)


def test_a_parquet_file_counts_by_its_cells():
    pnl = as_parquet([["pnl"], *[[1.0]] * 100_000])
    assert len(pnl) < 5000
    assert send("/var", MODEL, {"pnl": pnl}, max_body_bytes=100_000).status_code == 413


def test_a_row_of_units_is_not_taken_for_the_header():
    reply = read("/var", MODEL, var_parts(prices=as_csv([PRICES[0], [None, "CZK", "$/oz"], *PRICES[1:]])))
    assert figures(reply) == figures(plain_reply())
    assert "row 2: The row below the header was skipped" in reply["warnings"][0]["message"]


def test_an_accent_that_is_stored_apart_from_its_letter_is_the_same_name():
    book = unicodedata.normalize("NFD", as_csv(BOOK).decode()).encode()
    assert without(read("/var", MODEL, var_parts(book)), "files") == plain_reply()
