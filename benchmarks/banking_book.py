"""The banking book: the speed targets, and the route at its usual size."""

import numpy as np

from benchmarks.timing import Job, Target, against_parsing
from tests.server import Server
from tests.support import example

ROUTE = "/interest-rate/banking-book"


def retail_loans(count: int) -> dict:
    """Give loans of up to 30 years in two currencies, each with terms of its own. Most pay monthly, and all prepay."""
    draw = np.random.default_rng(1)
    columns = {
        "id": np.char.add("loan-", np.arange(count).astype(str)),
        "type": draw.choice(["amortizing", "bullet"], count, p=[0.7, 0.3]),
        "currency": draw.choice(["EUR", "USD"], count, p=[0.8, 0.2]),
        "notional": draw.uniform(1e4, 5e5, count).round(2),
        "coupon": draw.uniform(0.01, 0.08, count).round(4),
        "maturity": draw.uniform(0.1, 30, count).round(3),
        "frequency": draw.choice([12, 4, 1], count, p=[0.8, 0.1, 0.1]),
        "prepayment_rate": draw.uniform(0.01, 0.15, count).round(3),
    }
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    positions = [dict(zip(columns, row, strict=True)) for row in rows]
    return example("interest-rate-banking-book/small-bank") | {"tier1": 2e4 * count, "positions": positions}


def targets(one: Server, two: Server) -> list[Target]:
    return [
        (
            f"`{ROUTE}`, 200,000 loans through the six shocks: times `json.loads`",
            "<=",
            5,
            lambda: against_parsing(one, ROUTE, retail_loans(200_000)),
        ),
    ]


JOBS: list[Job] = [(ROUTE, "loans", 20_000, retail_loans)]
