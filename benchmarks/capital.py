"""Regulatory capital: the speed targets, and each route at its usual size."""

import numpy as np

from benchmarks import workloads
from benchmarks.timing import Job, Target, against_parsing
from tests.server import Server


def _records(columns: dict[str, np.ndarray]) -> list[dict]:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def _loans(count: int, draw: np.random.Generator) -> list[dict]:
    """Give homes, consumers and firms, two loans an obligor. A fifth are partly undrawn, and a tenth guaranteed."""
    classes = draw.choice(["mortgage", "other_retail", "revolving", "corporate"], count, p=[0.4, 0.2, 0.1, 0.3])
    loans = _records(
        {
            "id": np.char.add("loan-", np.arange(count).astype(str)),
            "obligor": np.char.add("client-", draw.integers(count // 2, size=count).astype(str)),
            "asset_class": classes,
            "ead": (draw.lognormal(11, 1.2, count) * np.where(classes == "corporate", 10, 1)).round(2),
            "maturity": draw.uniform(1, 5, count).round(2),
        }
    )
    for loan, sales in zip(loans, draw.uniform(1, 200, count).round(1).tolist(), strict=True):
        if loan["asset_class"] == "corporate":
            loan["sales"] = sales
    for loan in loans[::5]:
        loan |= {"undrawn": round(loan["ead"] / 4, 2), "undrawn_kind": "commitment"}
    for loan in loans[::10]:
        loan["protection"] = {"amount": round(loan["ead"] / 2, 2), "risk_weight": 0, "maturity": 3}
    return loans


def standardized_loans(count: int) -> dict:
    draw = np.random.default_rng(1)
    loans = _loans(count, draw)
    ratios, ratings = draw.uniform(0.2, 1.1, count).round(3), draw.choice(["A", "BBB", "BB", "unrated"], count)
    for loan, ratio, rating in zip(loans, ratios.tolist(), ratings.tolist(), strict=True):
        if loan["asset_class"] == "mortgage":
            loan["loan_to_value"] = ratio
        elif loan["asset_class"] == "corporate":
            loan["rating"] = rating
    return {"approach": "standardized", "regime": "crr3", "exposures": loans}


def irb_loans(count: int) -> dict:
    draw = np.random.default_rng(1)
    pd, lgd = draw.uniform(0.001, 0.1, count).round(5), draw.uniform(0.1, 0.7, count).round(3)
    estimates = _records({"pd": pd, "lgd": lgd})
    loans = [loan | estimate for loan, estimate in zip(_loans(count, draw), estimates, strict=True)]
    return {"approach": "irb", "regime": "crr3", "lgd_floors": True, "exposures": loans}


def targets(one: Server, two: Server) -> list[Target]:
    return [
        (
            "`/capital/standardized`, 100,000 positions: times `json.loads`",
            "<=",
            4,
            lambda: against_parsing(one, "/capital/standardized", workloads.ladder_legs(100_000)),
        ),
        (
            "`/capital/credit`, 200,000 loans through `crr3`, standardised: times `json.loads`",
            "<=",
            5,
            lambda: against_parsing(one, "/capital/credit", standardized_loans(200_000)),
        ),
        (
            "`/capital/credit`, 200,000 loans through `crr3`, IRB: times `json.loads`",
            "<=",
            5,
            lambda: against_parsing(one, "/capital/credit", irb_loans(200_000)),
        ),
    ]


JOBS: list[Job] = [
    ("/capital/standardized", "positions", 20_000, workloads.ladder_legs),
    ("/capital/internal", "positions", 10, workloads.modelled_capital),
    ("/capital/credit", "exposures", 20_000, lambda size: workloads.repeated("capital-credit/irb", "exposures", size)),
    ("/capital/credit", "loans under crr3, standardised", 20_000, standardized_loans),
    ("/capital/credit", "loans under crr3, IRB", 20_000, irb_loans),
    (
        "/interest-rate/gap",
        "positions",
        20_000,
        lambda size: workloads.repeated("interest-rate-gap/small-bank", "positions", size),
    ),
]
