"""The position types of `/capital/standardized`. Bonds and swaps have the names and signs of the market routes."""

from riskmath.capital.rule_terms import RATINGS
from riskmath.capital.standardized.debt import credit_derivatives, instruments
from riskmath.capital.standardized.debt.specific_rules import BASEL_SPECIFIC
from schemas.common import NEXT_RESET_DATE, RESETS, Maturing, Record, amount, coupon, frequency, rate, years
from schemas.kit import Choice, Date, Flag, Integer, Number, Request, Tag, Text, Union, members

SETTLEMENTS = ("settlement", "settlement_date")
SETTLEMENT_DATE = Date("The day of settlement, in place of `settlement`.", years="settlement", optional=True)
_FACE_VALUE = amount("The face value in the reporting currency, negative if short or issued")
_SWAPPED = amount("The notional in the reporting currency, positive to receive fixed and negative to pay it")
_FLOATING_FREQUENCY = frequency("Floating payments a year.", default=4)
LADDER_CURRENCY = Text("The currency whose rates it depends on. Each has its own ladder.")


class LadderRecord(Record, Maturing):
    currency = LADDER_CURRENCY
    issue = Text(
        "The name of the security or contract, such as its ISIN. Opposite positions in one issue are netted.",
        optional=True,
    )


class IssuerFields(Request):
    needs = {"issuer_type": ("rating",), "rating": ("issuer_type",)}
    risk_weight = Number(
        "For specific risk under `crr` and `cnb_2007`: its standardised credit risk weight, as a decimal. One of 0, "
        "0.1 (covered bonds), 0.2, 0.5, 1 and 1.5 or, under `crr`, also 0.15, 0.25, 0.3, 0.35, 0.4 and 0.75.",
        minimum=0,
        maximum=1.5,
        decimal=True,
        optional=True,
    )
    issuer_type = Choice("For specific risk under `basel`, with `rating`.", BASEL_SPECIFIC.categories, optional=True)
    rating = Choice("For specific risk under `basel`, with `issuer_type`.", RATINGS, optional=True)
    qualifying = Flag(
        "Whether it is a qualifying item although its risk weight is 0.75 or 1 or, under `basel`, it is unrated.",
        default=False,
    )


class SecurityRecord(LadderRecord, IssuerFields):
    market_value = amount("Its value with accrued interest in the reporting currency, negative if short")
    modified_duration = years(
        "In years, for the duration method. Without it, it follows from the yield that `market_value` implies.",
        zero=True,
        optional=True,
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
    exactly_one = (*Maturing.exactly_one, SETTLEMENTS)
    type = Tag("fra", "A forward rate agreement on the period from `settlement` to `maturity`.")
    notional = _SWAPPED
    coupon = rate("The agreed rate, as a decimal.")
    settlement = years("Years to the start of the period. Give this or `settlement_date`.", zero=True, optional=True)
    settlement_date = SETTLEMENT_DATE


class LadderFuture(SecurityRecord):
    target = instruments.Futures
    exactly_one = (*Maturing.exactly_one, SETTLEMENTS)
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
    settlement_date = SETTLEMENT_DATE


class LadderCds(LadderRecord, IssuerFields):
    target = credit_derivatives.DefaultSwaps
    at_most_one = (("issue", "basket"),)
    needs = {**IssuerFields.needs, "deliverable": ("hedges",), "nth": ("basket",)}
    type = Tag("cds", "A credit default swap. The issuer's fields describe its reference entity.")
    notional = amount("The notional in the reporting currency, positive to buy protection and negative to sell it")
    coupon = coupon("The premium a year, as a decimal: 0.01 is 100 basis points. It is 0 if all was paid at the start.")
    frequency = frequency("Premiums a year, counted back from maturity.", default=4)
    value_change = amount("The bank's gain on it since the start, if the bank adds that to the position", default=0.0)
    largest_loss = Number(
        "The most that default can cost, in money, which caps the charge. For a name in a basket it is the notional.",
        minimum=0,
        optional=True,
    )
    hedges = Text("The `issue` of a bond or another CDS, on the same obligation, that it offsets.", optional=True)
    deliverable = Flag("Whether the bond in `hedges` is only deliverable, and not the reference.", default=False)
    basket = Text("For an nth-to-default swap, its name. Send one entry for each reference entity.", optional=True)
    nth = Integer("Which default in the basket is paid for.", minimum=1, maximum=1000, default=1)


class LadderTotalReturnSwap(SecurityRecord):
    target = credit_derivatives.TotalReturnSwaps
    exactly_one = (*Maturing.exactly_one, RESETS)
    type = Tag("total_return_swap", "A total return swap. Every field but the reset describes its reference bond.")
    market_value = amount("The bond's value in the reporting currency, negative if the bank pays its return")
    notional = amount("The bond's face value in the reporting currency, negative if the bank pays its return")
    coupon = coupon()
    frequency = frequency()
    next_reset = years("Years to the swap's next fixing. Give this or `next_reset_date`.", zero=True, optional=True)
    next_reset_date = NEXT_RESET_DATE
    hedges = Text(
        "The `issue` of another bond of the obligor that it offsets: one that ranks no lower, with cross-default.",
        optional=True,
    )


class LadderPosition(Union):
    type_schemas = members(
        LegPosition,
        LadderBond,
        LadderFloatingBond,
        LadderSwap,
        LadderFra,
        LadderFuture,
        LadderCds,
        LadderTotalReturnSwap,
    )
