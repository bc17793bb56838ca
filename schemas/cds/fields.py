"""The fields that the CDS requests and replies share."""

from typing import Any, Unpack

from riskmath.cds.contract import Contract
from riskmath.cds.figures import Holding
from schemas.common import DiscountCurve, amount, coupon, frequency, years
from schemas.kit import Number, Part, Reply, Request, construct
from schemas.kit.options import Presence


class Spread(Number):
    """A yearly premium. Markets quote these in basis points, so that is the slip to expect."""

    def __init__(
        self, description: str = "", warn_above: float = 1, signed: bool = False, **presence: Unpack[Presence]
    ) -> None:
        super().__init__(
            description, minimum=-5 if signed else 0, maximum=5, decimal=True, warn_above=warn_above, **presence
        )

    def hint(self, value: Any) -> str:
        if type(value) in (int, float) and self.low <= value / 10_000 <= self.high:
            return f" For {value:g} basis points, send {value / 10_000:.12g}."
        return ""


class UpfrontShare(Number):
    """An optional upfront per unit of notional. Screens show points, and trade tickets money."""

    def __init__(self, description: str) -> None:
        super().__init__(description, minimum=-1, maximum=1, decimal=True, optional=True)

    def hint(self, value: Any) -> str:
        return super().hint(value) or " It is a share of the notional, and not money."


def recovery(description: str, **presence: Unpack[Presence]) -> Number:
    return Number(description, minimum=0, below=1, decimal=True, **presence)


def notional(description: str, **presence: Unpack[Presence]) -> Number:
    return Number(description, minimum=1e-12, **presence)


class ContractFields(Request):
    """Mixed into a request, whose dataclass then gets `contract` and `holding`."""

    needs = {"notional": ("contract_spread",)}
    maturity = years("Years to the contract's end.")
    frequency = frequency("Premium payments a year, counted back from maturity.", default=4)
    reference_coupon = coupon("The reference bond's coupon rate, paid on the premium dates, as a decimal.", default=0.0)
    digital_payout = Number(
        "Makes the swap digital: a default pays this share of the notional, whatever is recovered.",
        above=0,
        maximum=1,
        decimal=True,
        optional=True,
    )
    contract_spread = Spread("The premium a year of a contract to value, as a decimal of the notional.", optional=True)
    notional = notional("The notional of the contract to value, in money. Without it, 1.", optional=True)
    discount = Part(DiscountCurve, "The riskless zero curve.")

    def build(self, values: dict[str, Any]) -> Any:
        contract = construct(Contract, values | {"start": 0.0})
        spread = values["contract_spread"]
        holding = None if spread is None else Holding(spread, values["notional"] or 1.0)
        return super().build(values | {"contract": contract, "holding": holding})


class SpreadErrors(Reply):
    spread = Number("The standard error of `spread`, as a decimal: 0.0001 is one basis point.")
    value = amount("The standard error of `value`", optional=True)


class LegFigures(Reply):
    spread = Number("The fair premium a year, as a decimal of the notional: 0.015 is 150 basis points.")
    protection_leg = Number("Today's value of the payoff, per unit of notional.")
    risky_annuity = Number("Today's value of a premium of 1 a year, accrual in default included, in years.")


class ContractFigures(LegFigures):
    value = amount("The worth to the buyer of a contract at `contract_spread`, if that is given", optional=True)
    standard_errors = Part(SpreadErrors, "How far the figures would scatter over seeds, if simulated.", optional=True)
