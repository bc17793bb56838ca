"""Make the example loan book: 2,471 made-up corporate loans in 15 correlated sectors.

    python examples/make_loan_book.py > examples/loan_book.json

The matrix and the curves are those of CreditMetrics - Technical Document (J.P. Morgan, 1997). The curves end
four years after the horizon there; here their last rate is held for five more.
"""

import json
import random

RATINGS = ["AAA", "AA", "A", "BBB", "BB", "B", "CCC", "D"]
MATRIX = [
    [0.9081, 0.0833, 0.0068, 0.0006, 0.0012, 0.0, 0.0, 0.0],
    [0.0070, 0.9065, 0.0779, 0.0064, 0.0006, 0.0014, 0.0002, 0.0],
    [0.0009, 0.0227, 0.9105, 0.0552, 0.0074, 0.0026, 0.0001, 0.0006],
    [0.0002, 0.0033, 0.0595, 0.8693, 0.0530, 0.0117, 0.0012, 0.0018],
    [0.0003, 0.0014, 0.0067, 0.0773, 0.8053, 0.0884, 0.0100, 0.0106],
    [0.0, 0.0011, 0.0024, 0.0043, 0.0648, 0.8346, 0.0407, 0.0520],
    [0.0022, 0.0, 0.0022, 0.0130, 0.0238, 0.1124, 0.6486, 0.1979],
]
CURVES = {
    "AAA": [0.0360, 0.0417, 0.0473, 0.0512],
    "AA": [0.0365, 0.0422, 0.0478, 0.0517],
    "A": [0.0372, 0.0432, 0.0493, 0.0532],
    "BBB": [0.0410, 0.0467, 0.0525, 0.0563],
    "BB": [0.0555, 0.0602, 0.0678, 0.0727],
    "B": [0.0605, 0.0702, 0.0803, 0.0852],
    "CCC": [0.1505, 0.1502, 0.1403, 0.1352],
}
SECTORS = [
    "agriculture", "chemicals", "construction", "electronics", "energy", "finance", "food", "machinery",
    "metals", "property", "retail", "services", "textiles", "transport", "vehicles",
]  # fmt: skip
RATING_MIX = [1, 4, 15, 35, 30, 12, 3]


def loan_book(loans: int = 2471, seed: int = 2471) -> dict:
    draw = random.Random(seed)
    # Sectors that share one economy: a matrix of this form is always a valid correlation.
    cyclicality = [draw.uniform(0.5, 0.85) for _ in SECTORS]
    matrix = [
        [1 if row == column else round(one * other, 3) for column, other in enumerate(cyclicality)]
        for row, one in enumerate(cyclicality)
    ]
    return {
        "confidence": 0.999,
        "scenarios": 100_000,
        "ratings": RATINGS,
        "transition_matrix": MATRIX,
        "forward_curves": {rating: rates + rates[-1:] * 5 for rating, rates in CURVES.items()},
        "correlation": {"type": "factor", "factors": SECTORS, "matrix": matrix},
        "exposures": [_loan(number, draw) for number in range(1, loans + 1)],
    }


def _loan(number: int, draw: random.Random) -> dict:
    rating = draw.choices(RATINGS[:-1], RATING_MIX)[0]
    return {
        "id": f"loan-{number:04}",
        "type": draw.choice(["bullet", "amortizing"]),
        "rating": rating,
        "factor": draw.choice(SECTORS),
        "r_squared": round(draw.uniform(0.15, 0.45), 6),
        "notional": round(draw.lognormvariate(15.5, 1.1), -3),
        "coupon": round(CURVES[rating][-1] + draw.uniform(0, 0.01), 4),
        "maturity": draw.randint(1, 10),
        "recovery": draw.choice([0.538, 0.5113, 0.3852]),
    }


if __name__ == "__main__":
    book = loan_book()
    rows = ",\n".join(json.dumps(loan) for loan in book.pop("exposures"))
    head = ",\n".join(f"{json.dumps(name)}: {json.dumps(value)}" for name, value in book.items())
    print(f'{{\n{head},\n"exposures": [\n{rows}\n]\n}}')
