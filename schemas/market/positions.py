"""The position types of the market routes."""

from riskmath.market.positions import credit, forwards, linear, options, rates
from schemas.common import NEXT_RESET_DATE, RESETS, TAGS, Maturing, Record, amount, coupon, frequency, rate, years
from schemas.kit import Choice, Number, Tag, Text, Union, Vector, members

_CURVE = Text("The curve in `market.curves` that discounts it.")
_SPREAD_CURVE = Text("A curve in `market.spread_curves`, whose spreads are added to the zero rates.", optional=True)
_SPOT = Text("The underlying's price in `market`.")
_FACE_VALUE = amount("The face value, negative if short or issued")
_STRIKE = Number("The price agreed for one unit of the underlying.", above=0)


class MarketRecord(Record):
    fx_factor = Text(
        "A price in `market` that converts this position's currency into the reporting one, and adds its risk.",
        optional=True,
    )
    tags = TAGS


class LinearPosition(MarketRecord):
    target = linear.Linear
    exactly_one = (("value", "quantity"),)
    type = Tag("linear", "A holding that gains its value times a price's simple return.")
    factor = Text("The price in `market` that it follows.")
    value = amount("Today's value, negative if short", optional=True)
    quantity = Number("Units held, in place of `value`. A price that moves by differences needs it.", optional=True)


class SensitivityPosition(MarketRecord):
    target = linear.FactorSensitivities
    type = Tag("sensitivity", "Gains delta x + gamma x^2 / 2, where x is the change in a price or a rate itself.")
    factor = Text("A price or a volatility in `market`, or a curve's tenor such as `CZK:5`.")
    delta = Number("Money gained per unit rise of the factor. For a rate the unit is 1, not a basis point.")
    gamma = Number("The change in `delta` per unit rise of the factor.", default=0.0)


class PnlPosition(MarketRecord):
    target = linear.PnlVectors
    type = Tag("pnl", "A position priced elsewhere.")
    pnl = Vector("Its P&L in money under each daily change of the history, oldest first.")


class CashFlowPosition(MarketRecord, Maturing):
    target = rates.CashFlows
    type = Tag("cash_flow", "One payment.")
    curve = _CURVE
    spread_curve = _SPREAD_CURVE
    amount = amount("The payment, negative if it is owed")


class BondPosition(MarketRecord, Maturing):
    target = rates.Bonds
    type = Tag("bond", "A fixed-rate bond. Its value includes accrued interest.")
    curve = _CURVE
    spread_curve = _SPREAD_CURVE
    notional = _FACE_VALUE
    coupon = coupon()
    frequency = frequency()


class FloatingLeg(Maturing):
    at_most_one = (RESETS,)
    needs = {"floating_rate": RESETS} | dict.fromkeys(RESETS, ("floating_rate",))
    next_reset = years("Years to the floating leg's next reset. Without it, it resets today.", zero=True, optional=True)
    next_reset_date = NEXT_RESET_DATE
    floating_rate = rate(
        "The rate paid at the next reset, as a decimal. It and the reset need each other.", optional=True
    )
    floating_frequency = frequency("Floating payments a year.", default=4)


class FloatingBondPosition(MarketRecord, FloatingLeg):
    target = rates.FloatingBonds
    type = Tag("floating_bond", "A floating-rate bond. Its value includes accrued interest.")
    curve = Text("The curve in `market.curves` that gives its forward rates and discounts it.")
    spread_curve = _SPREAD_CURVE
    notional = _FACE_VALUE
    margin = rate("What it pays over the forward rate after the next reset, as a decimal.", default=0.0)


class CdsPosition(MarketRecord, Maturing):
    target = credit.DefaultSwaps
    type = Tag("cds", "A credit default swap with quarterly premiums.")
    curve = _CURVE
    spread_curve = Text("The curve in `market.spread_curves` of the name that it protects against.")
    notional = amount("The notional, positive to buy protection and negative to sell it")
    coupon = coupon("The yearly premium, as a decimal: 0.01 is 100 basis points.")
    recovery = Number("The share recovered on default, as a decimal.", minimum=0, below=1, decimal=True)


class SwapPosition(MarketRecord, FloatingLeg):
    target = rates.Swaps
    type = Tag("swap", "An interest-rate swap: a fixed bond against a floater.")
    curve = _CURVE
    notional = amount("The notional, positive to receive fixed and negative to pay it")
    coupon = rate("The fixed rate, as a decimal.")
    frequency = frequency("Fixed payments a year, counted back from maturity.")


class FxForwardPosition(MarketRecord, Maturing):
    target = forwards.FxForwards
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
    target = options.Options
    exactly_one = (*Maturing.exactly_one, ("rate", "curve"))
    type = Tag("option", "A European option, valued by Black-Scholes-Merton.")
    factor = _SPOT
    option_type = Choice("The right to buy, or to sell.", ["call", "put"])
    quantity = Number("Units of the underlying, negative if the option is written.")
    strike = _STRIKE
    volatility = Number(
        "The implied volatility a year, as a decimal.", minimum=0, maximum=1000, decimal=True, warn_above=3
    )
    dividend_yield = rate("The dividend yield or foreign rate, continuously compounded, as a decimal.", default=0.0)
    volatility_factor = Text("A volatility in `market`, by whose ratio `volatility` moves.", optional=True)
    rate = rate("The riskless rate, continuously compounded, as a decimal. Give this or `curve`.", optional=True)
    curve = Text("The curve that discounts the strike, and adds its risk.", optional=True)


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
        FloatingBondPosition,
        CdsPosition,
    )
