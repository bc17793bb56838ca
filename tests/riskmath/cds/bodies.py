"""Requests that the CDS tests vary."""

import numpy as np

from riskmath.cds.contract import Contract
from riskmath.cds.sources import HazardRates
from riskmath.curves import ZeroCurve
from tests.support import answer

SPREAD, BASKET = "/cds/spread", "/cds/basket"
BASIS_POINT = 1e-4


def flat_rate(rate):
    return {"tenors": [1], "rates": [rate], "compounding": "continuous"}


def by_tenor(kind, tenors, values):
    return {"type": kind, "tenors": tenors, "values": values}


def flat_hazard(hazard):
    return by_tenor("hazard_rates", [100], [hazard])


def swap(reference, **fields):
    terms = {"model": "hull_white", "maturity": 5, "recovery": 0.4, "discount": flat_rate(0.05)}
    return terms | {"reference": reference} | fields


def priced(reference, **fields):
    return answer(SPREAD, swap(reference, **fields))


def contract(maturity, rate=0.03, frequency=4):
    """Give riskmath's own terms, on a flat rate or on rates at 1, 3 and 10 years."""
    discount = ZeroCurve(np.array([1.0, 3, 10]), np.ones(3) * rate, "continuous")
    return Contract(maturity, frequency, reference_coupon=0.0, digital_payout=None, discount=discount)


def hazards(rate):
    """Give a flat hazard rate, or those up to 1.3, 4 and 100 years."""
    return HazardRates(np.array([1.3, 4, 100]), np.ones(3) * rate)
