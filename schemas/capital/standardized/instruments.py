"""The position types of `/capital/standardized`. Bonds and swaps have the names and signs of the market routes."""

from riskmath.capital.rule_terms import RATINGS
from riskmath.capital.standardized.debt import instruments
from riskmath.capital.standardized.debt.specific_rules import BASEL_SPECIFIC
from schemas.common import NEXT_RESET_DATE, RESETS, Maturing, Record, amount, coupon, frequency, rate, years
from schemas.kit import Choice, Date, Flag, Number, Tag, Text, Union, members

_SETTLEMENTS = ("settlement", "settlement_date")
_SETTLEMENT_DATE = Date("The day of settlement, in place of `settlement`.", years="settlement", optional=True)
_FACE_VALUE = amount("The face value in the reporting currency, negative if short or issued")
_SWAPPED = amount("The notional in the reporting currency, positive to receive fixed and negative to pay it")
_FLOATING_FREQUENCY = frequency("Floating payments a year.", default=4)


class LadderRecord(Record, Maturing):
    currency = Text("The currency whose rates it depends on. Each has its own ladder.")


class SecurityRecord(LadderRecord):
    needs = {"issuer_type": ("rating",), "rating": ("issuer_type",)}
    market_value = amount("Its value with accrued interest in the reporting currency, negative if short")
    modified_duration = years(
        "In years, for the duration method. Without it, it follows from the yield that `market_value` implies.",
        zero=True,
        optional=True,
    )
    issue = Text("The security's name, such as its ISIN. Opposite positions in one issue are netted.", optional=True)
    risk_weight = Number(
        "For specific risk under `crr` and `cnb_2007`: its standardised credit risk weight, as a decimal. "
        "One of 0, 0.1 (covered bonds), 0.2, 0.5, 1 and 1.5.",
        minimum=0,
        maximum=1.5,
        decimal=True,
        optional=True,
    )
    issuer_type = Choice("For specific risk under `basel`, with `rating`.", BASEL_SPECIFIC.categories, optional=True)
    rating = Choice("For specific risk under `basel`, with `issuer_type`.", RATINGS, optional=True)
    qualifying = Flag(
        "Whether it is a qualifying item although its risk weight is 1 or, under `basel`, it is unrated.", default=False
    )


class LegPosition(SecurityRecord):
    target = instruments.ReadyLegs
    exactly_one = ()
    at_most_one = Maturing.exactly_one
    type = Tag("leg", "A position that is ready to be slotted.", default="leg")
    market_value = amount("Its value in the reporting currency, negative if short")
    coupon = rate(
        "The yearly coupon rate, as a decimal. The maturity method needs it, and the maturity.", optional=True
    )
    modified_duration = years("In years. The duration method needs it.", zero=True, optional=True)


class LadderBond(SecurityRecord):
    target = instruments.FixedBonds
    type = Tag("bond", "A fixed-rate bond.")
    notional = _FACE_VALUE
    coupon = coupon()
    frequency = frequency()


class LadderFloatingBond(SecurityRecord):
    target = instruments.FloatingBonds
    exactly_one = (*Maturing.exactly_one, RESETS)
    type = Tag("floating_bond", "A floating-rate bond, slotted by its next reset.")
    notional = _FACE_VALUE
    next_reset = years("Years to the next reset. Give this or `next_reset_date`.", zero=True, optional=True)
    next_reset_date = NEXT_RESET_DATE
    floating_rate = rate("The yearly rate that is paid at the next reset, as a decimal.")
    floating_frequency = _FLOATING_FREQUENCY


class LadderSwap(LadderRecord):
    target = instruments.RateSwaps
    at_most_one = (RESETS,)
    needs = {"floating_rate": RESETS} | dict.fromkeys(RESETS, ("floating_rate",))
    type = Tag("swap", "An interest-rate swap: a fixed leg against a floating one, each at par.")
    notional = _SWAPPED
    coupon = rate("The fixed rate, as a decimal.")
    frequency = frequency("Fixed payments a year, counted back from maturity.")
    modified_duration = years(
        "The fixed leg's, in years, for the duration method. Without it, that of a bond at par.",
        zero=True,
        optional=True,
    )
    next_reset = years("Years to the floating leg's next reset. Without it, it resets today.", zero=True, optional=True)
    next_reset_date = NEXT_RESET_DATE
    floating_rate = rate(
        "The rate paid at the next reset, as a decimal. It and the reset need each other.", optional=True
    )
    floating_frequency = _FLOATING_FREQUENCY


class LadderFra(LadderRecord):
    target = instruments.RateAgreements
    exactly_one = (*Maturing.exactly_one, _SETTLEMENTS)
    type = Tag("fra", "A forward rate agreement on the period from `settlement` to `maturity`.")
    notional = _SWAPPED
    coupon = rate("The agreed rate, as a decimal.")
    settlement = years("Years to the start of the period. Give this or `settlement_date`.", zero=True, optional=True)
    settlement_date = _SETTLEMENT_DATE


class LadderFuture(SecurityRecord):
    target = instruments.Futures
    exactly_one = (*Maturing.exactly_one, _SETTLEMENTS)
    type = Tag(
        "future",
        "A future or forward on a bond or a deposit. Every field but `settlement` describes that underlying, whose "
        "maturity counts from today. A deposit has a coupon of 0.",
    )
    market_value = amount("The underlying's value in the reporting currency, negative if sold")
    notional = amount("The underlying's face value in the reporting currency, negative if sold")
    coupon = coupon()
    frequency = frequency()
    settlement = years("Years to delivery. Give this or `settlement_date`.", zero=True, optional=True)
    settlement_date = _SETTLEMENT_DATE


class LadderPosition(Union):
    type_schemas = members(LegPosition, LadderBond, LadderFloatingBond, LadderSwap, LadderFra, LadderFuture)
