"""The fields that the notes, total return swaps, options and tranches share."""

from typing import Any

from riskmath.cds.contract import Contract
from schemas.cds.curves import DefaultCurveSource
from schemas.cds.fields import notional, recovery
from schemas.common import DiscountCurve, frequency, years
from schemas.kit import Part, Request


class DerivativeFields(Request):
    """Mixed into a request, whose dataclass then gets `contract`."""

    maturity = years("Years to the contract's end.")
    frequency = frequency("Payments a year, counted back from maturity.", default=4)
    discount = Part(DiscountCurve, "The riskless zero curve.")
    notional = notional("The contract's size, in money.", default=1.0)

    def build(self, values: dict[str, Any]) -> Any:
        contract = Contract(
            values["maturity"],
            values["frequency"],
            reference_coupon=0.0,
            digital_payout=None,
            discount=values["discount"],
        )
        return super().build(values | {"contract": contract})


class SingleNameFields(DerivativeFields):
    reference = Part(DefaultCurveSource, "The reference name's risk-neutral default curve.")
    recovery = recovery("The share of face recovered if the reference name defaults.")
