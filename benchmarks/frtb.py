"""FRTB: the speed targets, and each route at its usual size."""

import csv
import io
import math
import os
import warnings
from collections.abc import Callable

from benchmarks import workloads
from benchmarks.timing import Comparison, Job, Target, against_parsing, time_over
from riskmath.capital.frtb.standardized.capital import sensitivity_capital
from schemas.files.parts import FormPart
from service.multipart import join_parts
from tests.riskmath.capital.frtb.books import ON_VERTICES, ROUTE, delta, load, on_desks, sensitivities
from tests.server import Server
from tests.support import encode, example

ROWS = 100_000
_BASEL = {"regime": "basel", "reporting_currency": "USD"}

_ULTIBI_CLASSES = {
    "interest_rate": "GIRR",
    "credit_spread": "CSR_nonSec",
    "securitization": "CSR_Sec_nonCTP",
    "correlation_trading": "CSR_Sec_CTP",
    "equity": "Equity",
    "commodity": "Commodity",
    "fx": "FX",
}
_ULTIBI_KINDS = {
    "inflation": "Inflation",
    "basis": "XCCY",
    "bond": "Bond",
    "cds": "CDS",
    "spot": "EqSpot",
    "repo": "EqRepo",
}
_ULTIBI_TENORS = {None: "SensitivitySpot", 0.25: "Sensitivity_025Y", 0.5: "Sensitivity_05Y"} | {
    years: f"Sensitivity_{years}Y" for years in (1, 2, 3, 5, 10, 15, 20, 30)
}
_ULTIBI_UNUSED = ("COB", "MaturityDate", "FxCurvDivEligibility", "Tranche")
"""Columns that it wants, though the sensitivities-based method reads none of them."""


def trading_book(rows: int) -> dict:
    """Every class and measure, with 50 names in each bucket for each 100,000 rows."""
    return _BASEL | {"sensitivities": sensitivities(1, rows, names=max(1, rows // 2000), tenors=ON_VERTICES)}


def book_by_desk(rows: int) -> dict:
    body = trading_book(rows)
    return body | {"sensitivities": on_desks(body["sensitivities"], 1), "group_by": ["desk", "book"]}


def one_bucket(names: int) -> dict:
    rows = [
        delta("credit_spread", f"issuer {name}", 1e5 * math.sin(name + tenor), bucket="3", kind=kind, tenor=tenor)
        for name in range(names)
        for kind, tenor in (("bond", 7), ("cds", 5))
    ]
    return _BASEL | {"sensitivities": rows}


def desk_record(days: int) -> dict:
    series = example("capital-frtb-desk-tests/rates-desk")
    return {name: _stretched(values, days) for name, values in series.items()}


def modelled_book(positions: int, days: int = 1000) -> dict:
    """Bonds and options, on factors of three liquidity horizons. One price in five is outside the reduced set."""
    body = workloads.mixed_book(positions, days)
    factors = {"C": {"liquidity_horizon": 10}} | {
        name: {"risk_class": "equity", "liquidity_horizon": (10, 20, 60)[place % 3], "reduced_set": place % 5 < 4}
        for place, name in enumerate(body["market"]["prices"])
    }
    return {"source": "portfolio", "positions": body["positions"], "market": body["market"] | {"factors": factors}}


def pnl_vectors(scenarios: int) -> dict:
    body = example("capital-frtb-internal/vectors")
    return body | {"pnl": [row | {"values": _stretched(row["values"], scenarios)} for row in body["pnl"]]}


def _stretched(values: list, count: int) -> list:
    return (values * math.ceil(count / len(values)))[:count]


def _from_csv(server: Server, copies: int) -> Callable[[], None]:
    """Give a call that sends a book of 100,000 rows once for each of `copies` desks."""
    rows, text = trading_book(ROWS)["sensitivities"], io.StringIO()
    writer = csv.DictWriter(text, ["desk", *sorted(set().union(*rows))])
    writer.writeheader()
    writer.writerows(row | {"desk": f"desk {desk}"} for desk in range(copies) for row in rows)
    request = FormPart("request", encode(_BASEL | {"group_by": ["desk"]}))
    body, content_type = join_parts([request, FormPart("sensitivities", text.getvalue().encode(), "book.csv")])

    def call() -> None:
        response = server.call(ROUTE, body, {"Content-Type": content_type})
        assert response.status == 200, response.data

    return call


def _in_process(body: dict) -> Callable[[], object]:
    book = load(body)
    return lambda: sensitivity_capital(book)


def _ultibi_record(row: dict) -> dict:
    """`ultibi` has a column for each tenor, and reads curvature from the shocked P&L of delta rows."""
    rates, fx = row["risk_class"] == "interest_rate", row["risk_class"] == "fx"
    plain_kind = "Yield" if rates else "EqSpot" if row["risk_class"] == "equity" else "Bond"
    name = row["name"] + "USD" if fx and len(row["name"]) == 3 else row["name"]
    record = {
        "RiskCategory": "Vega" if row["measure"] == "vega" else "Delta",
        "RiskClass": _ULTIBI_CLASSES[row["risk_class"]],
        "RiskFactor": row.get("curve", name),
        "RiskFactorType": _ULTIBI_KINDS.get(row.get("kind"), plain_kind),
        "CommodityLocation": row.get("location"),
        "GirrVegaUnderlyingMaturity": f"{row['underlying_tenor']}Y" if "underlying_tenor" in row else None,
        "BucketBCBS": row.get("bucket", name),
        "BucketCRR2": row.get("bucket", name),
        "CreditQuality": row.get("rating"),
        "Desk": "all",
    }
    if row["measure"] == "curvature":
        return record | {"PnL_Up": -row["up"], "PnL_Down": -row["down"]}
    return record | {_ULTIBI_TENORS[row.get("tenor")]: row["amount"]}


def against_ultibi() -> Comparison:
    """Each side starts from its own columns in memory, assigns the weights and aggregates, on one thread."""
    os.environ["POLARS_MAX_THREADS"] = os.environ["RAYON_NUM_THREADS"] = "1"
    warnings.filterwarnings("ignore", "Cannot combine 'streaming'")
    import polars
    import ultibi

    body = trading_book(ROWS)
    records = [_ultibi_record(row) for row in body["sensitivities"]]
    numbers = dict.fromkeys(["PnL_Up", "PnL_Down", *_ULTIBI_TENORS.values()], polars.Float64)
    frame = polars.DataFrame(records, schema=dict.fromkeys(records[0], polars.Utf8) | numbers)
    frame = frame.with_columns(polars.lit(None, polars.Utf8).alias(name) for name in _ULTIBI_UNUSED)
    request = {
        "measures": [["SBM Charge", "scalar"]],
        "groupby": ["Desk"],
        "calc_params": {"jurisdiction": "BCBS", "reporting_ccy": "USD"},
    }

    def theirs() -> None:
        data = ultibi.FRTBDataSet.from_frame(frame)
        data.prepare()
        assert data.compute(request)["SBM Charge"][0] > 0

    return time_over(theirs, _in_process(body), rounds=3)


def targets(one: Server, two: Server) -> list[Target]:
    return [
        (
            f"`{ROUTE}`, 100,000 sensitivities: times `json.loads`",
            "<=",
            4,
            lambda: against_parsing(one, ROUTE, trading_book(ROWS)),
        ),
        ("FRTB, 100,000 sensitivities in process: times faster than `ultibi`", ">=", 10, against_ultibi),
        (
            "FRTB by desk from a CSV file: time for a million sensitivities over that for 100,000",
            "<=",
            15,
            lambda: time_over(_from_csv(one, 10), _from_csv(one, 1), rounds=3),
        ),
        (
            "FRTB, one bucket in process: time for 50,000 names over that for 5,000",
            "<=",
            15,
            lambda: time_over(_in_process(one_bucket(50_000)), _in_process(one_bucket(5_000))),
        ),
    ]


JOBS: list[Job] = [
    (ROUTE, "sensitivities, by desk", 20_000, book_by_desk),
    (ROUTE, "names in one bucket", 12_500, one_bucket),
    ("/capital/frtb/internal", "scenarios in each vector", 250, pnl_vectors),
    ("/capital/frtb/internal", "positions", 500, modelled_book),
    ("/capital/frtb/internal", "days searched for the stress period", 500, lambda days: modelled_book(500, days)),
    ("/capital/frtb/desk-tests", "days", 250, desk_record),
]
