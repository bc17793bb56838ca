"""`/cds/total-return-swap`."""

from riskmath.cds.derivatives.total_return_swap import Bond, TotalReturnQuestion
from schemas.cds.fields import Spread, notional
from schemas.cds.terms import SingleNameFields
from schemas.common import WARNINGS, amount, coupon, frequency, years
from schemas.kit import Number, Part, Reply, Request, settings_part


class TotalReturnBond(Request):
    target = Bond
    maturity = years("Years to the bond's maturity, which is no sooner than the swap's.")
    coupon = coupon()
    frequency = frequency()


class TotalReturnSwapRequest(SingleNameFields):
    target = TotalReturnQuestion
    notional = notional("The bond's face value, in money.", default=1.0)
    bond = Part(TotalReturnBond, "The reference name's bond whose return is swapped.")
    contract_spread = Spread(
        "What the receiver pays a year above the floating rate, on the initial price, as a decimal.",
        warn_above=0.2,
        signed=True,
    )
    initial_price = Number(
        "The agreed price per unit of face, accrued interest included. Without it, the bond's price today.",
        minimum=1e-6,
        maximum=10,
        decimal=True,
        optional=True,
    )


class TotalReturnSwapReply(Reply):
    value = amount("The swap's worth to the receiver of the bond's return")
    spread = Number("The `contract_spread` at which the swap is worth nothing, as a decimal.")
    bond_price = Number("The bond's price today per unit of face, accrued interest included.")
    risky_annuity = Number("Today's value of a spread of 1 a year, accrual in default included, in years.")
    settings = settings_part("TotalReturnSwapSettings", TotalReturnSwapRequest, omit="maturity")
    warnings = WARNINGS
