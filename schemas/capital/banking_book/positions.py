"""The position types of `/interest-rate/banking-book`. Fields have the names and signs of the other routes."""

from riskmath.capital.banking_book import deposits, floating, loans, options, positions
from riskmath.capital.banking_book.rules import CORE_CAPS
from schemas.common import NEXT_RESET_DATE, RESETS, Maturing, Record, amount, frequency, rate, share, years
from schemas.kit import Choice, Date, Number, Tag, Text, Union, members

_BALANCE = amount("The principal outstanding in the reporting currency, negative for a liability")
_DEPOSIT = amount("The balance in the reporting currency, negative as the bank owes it")
_COUPON = rate("The fixed yearly rate, as a decimal.")


class BankingRecord(Record):
    currency = Text("The currency whose rates it depends on, as a name in `curves`.")


class BankingCashFlow(BankingRecord, Maturing):
    target = positions.KnownPayments
    type = Tag("cash_flow", "One payment, or an amount that reprices, at `maturity`.")
    amount = amount("The payment in the reporting currency, negative if the bank makes it")


class BankingBullet(BankingRecord, Maturing):
    target = loans.FixedRateLoans
    type = Tag("bullet", "A loan or bond at a fixed rate that is repaid at maturity.")
    notional = _BALANCE
    coupon = _COUPON
    frequency = frequency()
    prepayment_rate = share(
        "The share of the balance that retail customers prepay in a year at today's rates, as a decimal.", default=0.0
    )


class BankingAmortizing(BankingBullet):
    target = loans.InstalmentLoans
    type = Tag("amortizing", "A loan at a fixed rate that is repaid in equal parts.")


class FloatingRecord(BankingRecord, Maturing):
    next_reset_date = NEXT_RESET_DATE
    floating_frequency = frequency("Floating payments a year.", default=4)
    margin = Number(
        "The yearly margin over the index, as a decimal, paid from the next reset to maturity. 0 leaves margins out.",
        minimum=-1,
        maximum=1,
        decimal=True,
        warn_above=0.25,
        default=0.0,
    )


class BankingFloating(FloatingRecord):
    target = floating.Floaters
    exactly_one = (*Maturing.exactly_one, RESETS)
    type = Tag("floating", "A loan, bond or deposit at a floating rate, whose principal falls at its next reset.")
    notional = _BALANCE
    next_reset = years("Years to the next reset. Give this or `next_reset_date`.", zero=True, optional=True)
    floating_rate = rate("The yearly rate that is paid at the next reset, margin included, as a decimal.")


class BankingSwap(FloatingRecord):
    target = floating.HedgingSwaps
    at_most_one = (RESETS,)
    needs = {"floating_rate": RESETS} | dict.fromkeys(RESETS, ("floating_rate",))
    type = Tag("swap", "An interest-rate swap that has started: a `bullet` against a `floating`.")
    notional = amount("The notional in the reporting currency, positive to receive fixed and negative to pay it")
    coupon = _COUPON
    frequency = frequency("Fixed payments a year, counted back from maturity.")
    next_reset = years("Years to the floating leg's next reset. Without it, it resets today.", zero=True, optional=True)
    floating_rate = rate(
        "The rate paid at the next reset, margin included, as a decimal. It and the reset need each other.",
        optional=True,
    )


class BankingTermDeposit(BankingRecord, Maturing):
    target = deposits.TermDeposits
    type = Tag("term_deposit", "A retail deposit at a fixed rate that the customer may redeem early.")
    notional = _DEPOSIT
    coupon = _COUPON
    frequency = frequency()
    redemption_ratio = share("The share that is redeemed early at today's rates, over the whole term and not a year.")


class BankingSightDeposit(BankingRecord):
    target = deposits.SightDeposits
    at_most_one = (("core_maturity", "core_profile"),)
    type = Tag("sight_deposit", "A deposit without a maturity. What is not core reprices overnight.")
    notional = _DEPOSIT
    category = Choice("It sets the caps on the core's share and mean maturity.", CORE_CAPS)
    core_share = share("The share that stays and does not reprice, as a decimal. It is cut to the category's cap.")
    core_maturity = years(
        "The core's mean maturity in years. A core needs this or a profile.", zero=True, optional=True
    )
    core_profile = Text("The name in `core_profiles` by which the core is spread over time.", optional=True)


class BankingCap(BankingRecord, Maturing):
    target = options.RateCaps
    at_most_one = (("start", "start_date"),)
    type = Tag("cap", "A cap on a floating rate, on its own or stripped from a loan, valued by Bachelier's model.")
    notional = amount("The notional in the reporting currency, positive if the bank bought it and negative if sold")
    strike = rate("The strike on the index, without any margin, as a decimal.")
    volatility = Number(
        "The normal volatility of the rate over a year, as a decimal: 0.008 is 80 basis points.",
        minimum=0,
        maximum=1,
        decimal=True,
    )
    frequency = frequency("Periods a year, counted back from maturity. One that has begun is left out.", default=4)
    start = years("Years to the start of its first period, if that lies ahead.", zero=True, default=0.0)
    start_date = Date(
        "The day on which it starts, if that lies ahead, in place of `start`.", years="start", optional=True
    )


class BankingFloor(BankingCap):
    target = options.RateFloors
    type = Tag("floor", "A floor on a floating rate, on its own or stripped from a loan, valued by Bachelier's model.")


def _value_under(shock: str) -> Number:
    return amount(f"Its value on the curve of `{shock}`, with 1.25 times today's volatility")


class BankingOptionValues(BankingRecord):
    target = options.ValuedOptions
    type = Tag("option_values", "An option that was priced elsewhere, such as a swaption.")
    market_value = amount("Its value today in the reporting currency, positive if bought and negative if sold")
    parallel_up = _value_under("parallel_up")
    parallel_down = _value_under("parallel_down")
    steepener = _value_under("steepener")
    flattener = _value_under("flattener")
    short_up = _value_under("short_up")
    short_down = _value_under("short_down")


class BankingPosition(Union):
    type_schemas = members(
        BankingCashFlow,
        BankingBullet,
        BankingAmortizing,
        BankingFloating,
        BankingSwap,
        BankingTermDeposit,
        BankingSightDeposit,
        BankingCap,
        BankingFloor,
        BankingOptionValues,
    )
