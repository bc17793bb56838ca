"""The `isda` model of `/cds/spread`."""

from typing import get_args

from riskmath.cds.isda import discount, discount_quotes, question
from schemas.cds.curves import CurveProbabilities
from schemas.cds.fields import LegFigures, Spread, UpfrontShare, notional, recovery
from schemas.common import MOST_TENORS, WARNINGS, amount
from schemas.kit import (
    Choice,
    Date,
    Integer,
    Items,
    Number,
    Part,
    Reply,
    Request,
    Rows,
    Tag,
    Text,
    Vector,
    settings_part,
)

_MOST_QUOTES = 50
_MOST_HOLIDAYS = 20_000
_DAY_COUNTS = get_args(discount_quotes.DayCount)
_CONVENTION = Choice("The rate that is quoted, which sets the spot lag and day counts.", discount_quotes.CONVENTIONS)
_TENOR = Text("A standard tenor in place of `maturity_date`, such as `5Y`: a multiple of three months.", optional=True)


class DatedDiscountCurve(Request):
    target = discount.DiscountFactors
    dates = Vector("Dates after the trade date, in any order.", Date(), most=MOST_TENORS)
    discount_factors = Vector(
        "The worth on the trade date of 1 paid on each date. Log-linear between dates.",
        Number(above=0, maximum=10, decimal=True),
    )


# The conventions are of currencies with low rates, so a quote of 0.3 is likely to be 0.3%.
_QUOTED_RATE = Number(above=-1, maximum=100, decimal=True, warn_above=0.15)


class DiscountQuotes(Request):
    target = discount_quotes.DiscountQuotes
    convention = _CONVENTION
    tenors = Vector("Whole months or years, such as `6M` and `10Y`, in any order.", Text(), most=MOST_TENORS)
    rates = Vector("The deposit rate at each tenor up to a year, and the swap rate beyond, as a decimal.", _QUOTED_RATE)
    spot_lag = Integer("Weekdays from the trade to spot, in place of the convention's.", maximum=10, optional=True)
    day_count = Choice("The day count of deposits and swaps, in place of the convention's.", _DAY_COUNTS, optional=True)


class CdsQuote(Request):
    target = question.Quote
    exactly_one = (("maturity_date", "tenor"), ("spread", "upfront"))
    needs = {"upfront": ("coupon",), "coupon": ("upfront",)}
    maturity_date = Date("The last day of the quoted contract. Give this or `tenor`.", optional=True)
    tenor = _TENOR
    spread = Spread(
        "Its fair premium a year, as a decimal: 0.015 is 150 basis points. Give this or `upfront`.", optional=True
    )
    upfront = UpfrontShare(
        "Its clean upfront at `coupon`, as a share of its notional, positive when the buyer pays: 0.02 is 2 points."
    )
    coupon = Spread("The fixed premium a year that goes with `upfront`, as a decimal.", warn_above=0.5, optional=True)


class IsdaRequest(Request):
    target = question.IsdaQuestion
    exactly_one = (
        ("maturity_date", "tenor"),
        ("discount", "discount_quotes"),
        ("quoted_spread", "quotes", "upfront", "price"),
    )
    model = Tag("isda", "The ISDA standard model, in dates and money.")
    trade_date = Date("The day of the trade, or for a seasoned one the day of valuation. Its discount factor is 1.")
    maturity_date = Date("The last day of protection. It does not roll. Give this or `tenor`.", optional=True)
    tenor = _TENOR
    coupon = Spread("The contract's fixed premium a year, as a decimal: 0.01 is 100 basis points.", warn_above=0.5)
    notional = notional("The amount protected, in money. For an index, before any default.", default=1.0)
    index_factor = Number(
        "The share of an index that has not defaulted. Every amount is on `notional` times this.",
        minimum=1e-6,
        maximum=1,
        decimal=True,
        default=1.0,
    )
    recovery = recovery("The share of the notional recovered in default.")
    discount = Part(DatedDiscountCurve, "The riskless curve. Give this or `discount_quotes`.", optional=True)
    discount_quotes = Part(
        DiscountQuotes, "The previous business day's rates, to build the riskless curve from.", optional=True
    )
    holidays = Vector(
        "Days on which no premium is paid, in any order. They move no other date.",
        Date(),
        most=_MOST_HOLIDAYS,
        optional=True,
    )
    quoted_spread = Spread(
        "The contract's quoted spread, as a decimal, which means a flat hazard rate. "
        "Give this, `quotes`, `upfront` or `price`.",
        optional=True,
    )
    quotes = Items(
        CdsQuote,
        "Fair spreads or upfronts to bootstrap a curve from, in any order.",
        least=1,
        most=_MOST_QUOTES,
        optional=True,
    )
    upfront = amount("A clean upfront to turn into a quoted spread, positive when the buyer pays", optional=True)
    price = Number(
        "A clean price per 100 to turn into a quoted spread: 107.5 means that the seller pays 7.5 points upfront.",
        minimum=0,
        maximum=1000,
        optional=True,
    )


class QuoteSensitivity(Reply):
    maturity_date = Date("The quote's maturity.")
    cs01 = amount("The buyer's gain if this quote alone rises by one basis point", optional=True)


class CdsSensitivities(Reply):
    cs01 = amount("The buyer's gain if every quote rises by one basis point", optional=True)
    cs01_by_quote = Items(QuoteSensitivity, "By quote, in the request's order.")
    recovery01 = amount("The buyer's gain if recovery rises by 0.01 and the quotes stay", optional=True)
    ir01 = amount("The buyer's gain if every continuous zero rate rises by one basis point", optional=True)
    jump_to_default = amount("The buyer's gain on a default now: the payoff less `upfront`")


class CdsPremium(Reply):
    accrual_start_date = Date("The first day that it pays for.")
    payment_date = Date("The day on which it is paid.")
    days = Integer("How many days it pays for. The last premium includes the maturity date.")
    amount = amount("The premium at `coupon`")


class DatedDefaultCurve(CurveProbabilities):
    dates = Vector("The date of each tenor: the day after a quote's maturity, or after the next weekday.", Date())


class DatedDiscountFactors(Reply):
    dates = Vector("The last day of each quote, increasing.", Date())
    discount_factors = Vector("The worth on the trade date of 1 paid on each date.")


class DiscountQuoteSettings(Reply):
    convention = _CONVENTION
    spot_lag = Integer("Weekdays from the trade to spot.")
    deposit_day_count = Choice("The day count of the quotes up to a year.", _DAY_COUNTS)
    swap_day_count = Choice("The day count of the longer quotes' fixed legs.", _DAY_COUNTS)
    swap_period_months = Integer("The months between their payments.")


class IsdaReply(LegFigures):
    model = Tag("isda", "The model that was asked for.")
    risky_annuity = Number("Today's value of a premium of 1 a year, less the part already accrued, in years.")
    upfront = amount("The clean price of protection on `settlement_date`, positive when the buyer pays")
    price = Number("100 less `upfront` in points, if `price` or an `index_factor` below 1 is given.", optional=True)
    accrued = amount("The premium accrued before `step_in_date`, which the seller refunds")
    accrued_days = Integer("How many days have accrued.")
    cash_settlement = amount("What the buyer pays on `settlement_date`: `upfront` less `accrued`")
    step_in_date = Date("The day after the trade.")
    settlement_date = Date("Three weekdays after the trade.")
    maturity_date = Date("The last day of protection, if the request gives any `tenor`.", optional=True)
    sensitivities = Part(CdsSensitivities, "Changes in `upfront`. One that no curve fits is left out, with a warning.")
    premiums = Rows(CdsPremium, "The premiums still to be paid.")
    default_curve = Part(DatedDefaultCurve, "The curve that the quotes imply.")
    discount = Part(DatedDiscountFactors, "The curve that `discount_quotes` imply, if they are given.", optional=True)
    settings = settings_part(
        "IsdaSettings",
        IsdaRequest,
        omit="trade_date maturity_date tenor quoted_spread upfront price",
        unless_default="index_factor",
        discount_quotes=Part(DiscountQuoteSettings, "The conventions in force, if quotes are given.", optional=True),
    )
    warnings = WARNINGS
