"""Warnings for amounts that seem to be in different units, as they often are when each comes from its own report."""

from riskmath.capital.adequacy.leverage import Leverage
from riskmath.capital.adequacy.operational import OperationalCharge
from riskmath.notices import Code, Notices, notice_if

_USUAL_RATIOS = (0.002, 20)
"""Amounts in thousands beside amounts in units take a ratio of 10% beyond these."""
_USUAL_FLOOR_MULTIPLES = (0.1, 10)
_INDICATORS_IN_MILLIONS = (1e3, 2e5)
"""As euros, these are too small for a bank. As millions, they pass the first edge, so the unit changes the charge."""

_ADVICE = "Send every amount in the same unit."


def tier1_notices(tier1: float, weighted_assets: float, leverage: Leverage | None) -> Notices:
    if tier1 <= 0:
        return ()
    notices = _multiple_notices("`tier1`", tier1 / weighted_assets, "the risk-weighted assets", _USUAL_RATIOS)
    if leverage is None or notices:
        return notices
    return _multiple_notices("`tier1`", tier1 / leverage.exposure, "the leverage exposure", _USUAL_RATIOS)


def floor_notices(standardized: float | None, modelled: float) -> Notices:
    if standardized is None or not modelled:
        return ()
    field = "`standardized_risk_weighted_assets`"
    return _multiple_notices(field, standardized / modelled, "the modelled total", _USUAL_FLOOR_MULTIPLES)


def indicator_notices(charge: OperationalCharge | None, units_per_euro: float) -> Notices:
    if charge is None or units_per_euro != 1:
        return ()
    least, most = _INDICATORS_IN_MILLIONS
    message = (
        f"The business indicator counts as {charge.business_indicator:g} euros. If the amounts are in millions, send "
        "a `units_per_euro` of 0.000001: the rates rise from 1 billion euros."
    )
    return notice_if(least < charge.business_indicator < most, Code.SUSPECT_VALUE, message)


def _multiple_notices(field: str, multiple: float, base: str, usual: tuple[float, float]) -> Notices:
    message = f"{field} is {multiple:.3g} times {base}. {_ADVICE}"
    return notice_if(not usual[0] <= multiple <= usual[1], Code.SUSPECT_VALUE, message)
