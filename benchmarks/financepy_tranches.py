"""FinancePy's side of the tranche benchmark: a request on each line of input, and its spreads on a line of output.

FinancePy needs older releases of NumPy and Numba than Tailgauge does, so this runs in an environment of its own.
"""

import json
import sys
from contextlib import redirect_stdout

import numpy as np

with redirect_stdout(None):  # It prints a banner.
    from financepy.market.curves.cds_curve import CDSCurve
    from financepy.market.curves.flat_discount_curve import FlatDiscountCurve
    from financepy.products.credit.cds_tranche import CDSTranche
    from financepy.utils.date import Date
    from financepy.utils.day_count import DayCountTypes

TODAY = Date(20, 3, 2025)


def default_curve(name: dict, discount: FlatDiscountCurve) -> CDSCurve:
    curve, times = CDSCurve(TODAY, [], discount, name["recovery"]), np.array([0.0, *name["curve"]["tenors"]])
    curve.set_times(times)
    curve.set_qs(np.exp(-np.append(0.0, np.cumsum(np.diff(times) * name["curve"]["values"]))))
    return curve


def spread(tranche: dict, request: dict, curves: list[CDSCurve]) -> float:
    """By the recursion, on FinancePy's default of 50 points of the factor."""
    terms = TODAY, TODAY.add_years(request["maturity"]), float(tranche["attachment"]), float(tranche["detachment"])
    contract, correlation = CDSTranche(*terms, accrual_dc_type=DayCountTypes.ACT_365F), request["correlation"]
    return float(contract.value_bc(TODAY, curves, 0.0, 0.0, correlation, correlation)[3])


def main() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        discount = FlatDiscountCurve(TODAY, request["discount"]["rates"][0])
        curves = [default_curve(name, discount) for name in request["names"]]
        print(json.dumps([spread(tranche, request, curves) for tranche in request["tranches"]]), flush=True)


if __name__ == "__main__":
    main()
