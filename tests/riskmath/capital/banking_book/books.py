"""Small banking books, answered without Flask, and the rules' buckets typed again."""

import math

import numpy as np

from riskmath.capital.banking_book.outlier_tests import outlier_tests
from schemas.capital.banking_book.request import BankingBookRequest

ROUTE = "/interest-rate/banking-book"
SHOCKS = ["parallel_up", "parallel_down", "steepener", "flattener", "short_up", "short_down"]
EDGES = [0.0028, *(months / 12 for months in (1, 3, 6, 9, 12, 18)), *range(2, 11), 15, 20, math.inf]
MIDPOINTS = np.array([0.0028, 0.0417, 0.1667, 0.375, 0.625, 0.875, 1.25, 1.75, *np.arange(2.5, 10), 12.5, 17.5, 25])
REQUEST = BankingBookRequest()


def flat(rate):
    return {"tenors": [1], "rates": [rate], "compounding": "continuous"}


def book(*positions, rate=0.02, **more):
    named = [{"id": f"p{row}", "currency": "EUR"} | position for row, position in enumerate(positions)]
    curves = {position["currency"]: flat(rate) for position in named}
    return {"regime": "basel", "tier1": 1000, "curves": curves, "positions": named} | more


def risk(*positions, **more):
    return outlier_tests(REQUEST.load(book(*positions, **more)))


def flows(*positions, scenario="base", **more):
    return risk(*positions, **more).currencies[0].flows[scenario]


def payment(amount, maturity, **more):
    return {"type": "cash_flow", "amount": amount, "maturity": maturity} | more


def contract(kind, notional, coupon, maturity, **more):
    return {"type": kind, "notional": notional, "coupon": coupon, "maturity": maturity} | more


def floater(**more):
    return {"type": "floating", "notional": 1000, "maturity": 2, "next_reset": 0.25, "floating_rate": 0.06} | more


def sight_deposit(category="retail_transactional", **more):
    return {"type": "sight_deposit", "notional": -1000, "category": category, "core_share": 0.5} | more


def option(kind="cap", **more):
    return {"type": kind, "notional": 1000, "strike": 0.025, "maturity": 5, "volatility": 0.008} | more


def at_midpoints(amounts):
    """Give the 19 buckets from the amounts at some of their midpoints."""
    assert set(amounts) <= set(MIDPOINTS.tolist())
    return [amounts.get(midpoint, 0) for midpoint in MIDPOINTS.tolist()]
