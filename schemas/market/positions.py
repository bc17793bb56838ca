"""The position types of the market routes."""

from riskmath.market.positions import types as positions
from schemas.common import NEXT_RESET_DATE, RESETS, Maturing, Record, amount, coupon, frequency, rate, years
from schemas.kit import Choice, Number, Tag, Text, Union, Vector, members

_CURVE = Text("The curve in `market.curves` that discounts it.")
_SPOT = Text("The underlying's price in `market`.")
_STRIKE = Number("The price agreed for one unit of the underlying.", above=0)


class MarketRecord(Record):
    fx_factor = Text(
        "A price in `market` that converts this position's currency into the reporting one, and adds its risk.",
        optional=True,
    )


class LinearPosition(MarketRecord):
    target = positions.Linear
    type = Tag("linear", "A holding that gains its value times a price's simple return.")
    factor = Text("The price in `market` that it follows.")
    value = amount("Today's value, negative if short")


class SensitivityPosition(MarketRecord):
    target = positions.Sensitivities
    type = Tag("sensitivity", "Gains delta x + gamma x^2 / 2, where x is the change in a price or a rate itself.")
    factor = Text("A price in `market`, or a curve's tenor such as `CZK:5`.")
    delta = Number("Money gained per unit rise of the factor. For a rate the unit is 1, not a basis point.")
    gamma = Number("The change in `delta` per unit rise of the factor.", default=0.0)


class PnlPosition(MarketRecord):
    target = positions.PnlVectors
    type = Tag("pnl", "A position priced elsewhere.")
    pnl = Vector("Its P&L in money under each daily change of the history, oldest first.")


class CashFlowPosition(MarketRecord, Maturing):
    target = positions.CashFlows
    type = Tag("cash_flow", "One payment.")
    curve = _CURVE
    amount = amount("The payment, negative if it is owed")


class BondPosition(MarketRecord, Maturing):
    target = positions.Bonds
    type = Tag("bond", "A fixed-rate bond. Its value includes accrued interest.")
    curve = _CURVE
    notional = amount("The face value, negative if short or issued")
    coupon = coupon()
    frequency = frequency()


class SwapPosition(MarketRecord, Maturing):
    target = positions.Swaps
    at_most_one = (RESETS,)
    needs = {"floating_rate": RESETS} | dict.fromkeys(RESETS, ("floating_rate",))
    type = Tag("swap", "An interest-rate swap: a fixed bond against a floater.")
    curve = _CURVE
    notional = amount("The notional, positive to receive fixed and negative to pay it")
    coupon = rate("The fixed rate, as a decimal.")
    next_reset = years("Years to the floating leg's next reset. Without it, it resets today.", zero=True, optional=True)
    next_reset_date = NEXT_RESET_DATE
    floating_rate = rate(
        "The rate paid at the next reset, as a decimal. It and the reset need each other.", optional=True
    )
    floating_frequency = frequency("Floating payments a year.", default=4)
    frequency = frequency("Fixed payments a year, counted back from maturity.")


class FxForwardPosition(MarketRecord, Maturing):
    target = positions.FxForwards
    exactly_one = (*Maturing.exactly_one, ("rate", "curve"), ("foreign_rate", "foreign_curve"))
    type = Tag("fx_forward", "A forward purchase of a currency, worth quantity x (S e^(-yT) - K e^(-rT)).")
    factor = _SPOT
    quantity = Number("Units of the foreign currency bought, negative if sold.")
    strike = _STRIKE
    foreign_rate = rate("y, continuously compounded, as a decimal. Give this or `foreign_curve`.", optional=True)
    foreign_curve = Text("The curve that discounts the foreign currency, and adds its risk.", optional=True)
    rate = rate("r, continuously compounded, as a decimal. Give this or `curve`.", optional=True)
    curve = Text("The curve that discounts the strike, and adds its risk.", optional=True)


class OptionPosition(MarketRecord, Maturing):
    target = positions.Options
    type = Tag("option", "A European option, valued by Black-Scholes-Merton.")
    factor = _SPOT
    option_type = Choice("The right to buy, or to sell.", ["call", "put"])
    quantity = Number("Units of the underlying, negative if the option is written.")
    strike = _STRIKE
    volatility = Number("The implied volatility a year, as a decimal.", minimum=0, maximum=1000, decimal=True, doubt=3)
    dividend_yield = rate("The dividend yield or foreign rate, continuously compounded, as a decimal.", default=0.0)
    rate = rate("The riskless rate, continuously compounded, as a decimal.")


class MarketPosition(Union):
    type_schemas = members(
        LinearPosition,
        SensitivityPosition,
        PnlPosition,
        CashFlowPosition,
        BondPosition,
        SwapPosition,
        FxForwardPosition,
        OptionPosition,
    )
