"""`/interest-rate/gap`."""

from riskmath.capital.banking_book.gaps import BalanceSheet, GapPositions
from schemas.common import (
    MOST_TENORS,
    NEXT_RESET_DATE,
    RESETS,
    VALUATION_DATE,
    WARNINGS,
    Maturing,
    Record,
    amount,
    rate,
    years,
)
from schemas.kit import Number, Part, Reply, Request, Rows, Table, Vector, settings_part


class GapPosition(Record, Maturing):
    target = GapPositions
    at_most_one = (RESETS,)
    needs = {"market_value": ("duration",), "duration": ("market_value",)}
    notional = amount("The principal, positive for an asset and negative for a liability")
    next_reset = years("For a floating rate: years to its next reset, when it reprices.", zero=True, optional=True)
    next_reset_date = NEXT_RESET_DATE
    market_value = amount("For the duration gap: its value, with the sign of `notional`", optional=True)
    duration = years(
        "For the duration gap: its duration in years, Macaulay unless `rate` is 0.", zero=True, optional=True
    )


class GapRequest(Request):
    target = BalanceSheet
    positions = Table(GapPosition, "The assets and liabilities of one currency, without equity.")
    bucket_edges = Vector(
        "Each bucket's inclusive upper edge in years, increasing. One more bucket holds what lies beyond.",
        years(zero=True),
        increasing=True,
        most=MOST_TENORS,
    )
    rate_change = Number(
        "The parallel shift in rates, as a decimal.", minimum=-1, maximum=1, decimal=True, warn_above=0.2, default=0.01
    )
    horizon_years = years("The years over which the change in income is measured.", default=1.0)
    rate = rate("Today's yield r in `equity_change`, as a decimal. Leave it 0 for modified durations.", default=0.0)
    valuation_date = VALUATION_DATE


class GapBucket(Reply):
    upper_edge = Number("Its inclusive upper edge in years; the last has none.", optional=True)
    assets = amount("The notional of the assets that reprice in it")
    liabilities = amount("That of the liabilities, as a positive sum")
    gap = amount("`assets` less `liabilities`")
    cumulative_gap = amount("The sum of the gaps up to and including this one")
    income_change = amount("`gap` x `rate_change`: the change in yearly net interest income once it has repriced")
    cumulative_income_change = amount("`cumulative_gap` x `rate_change`")


class BalanceSheetSide(Reply):
    market_value = amount("Its value, as a positive sum")
    duration = Number("Its mean duration in years, weighted by value, unless it has no value.", optional=True)


class GapReply(Reply):
    buckets = Rows(GapBucket, "The repricing gaps, from the nearest bucket.")
    horizon_gap = amount("Assets less liabilities that reprice within `horizon_years`")
    income_change = amount("`horizon_gap` x `rate_change`: the change in yearly net interest income by then")
    timed_income_change = amount(
        "The change in the income earned within `horizon_years`, each position from its repricing"
    )
    assets = Part(BalanceSheetSide, "The assets, if durations are given.", optional=True)
    liabilities = Part(BalanceSheetSide, "The liabilities, if durations are given.", optional=True)
    equity = amount("The value of the assets less that of the liabilities", optional=True)
    duration_gap = Number("D_A - (L / A) D_L in years, if durations are given and there are assets.", optional=True)
    equity_change = amount("-`duration_gap` x A x `rate_change` / (1 + `rate`)", optional=True)
    settings = settings_part("GapSettings", GapRequest, omit="valuation_date")
    warnings = WARNINGS
