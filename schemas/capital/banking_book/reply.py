"""The reply of `/interest-rate/banking-book`."""

from riskmath.capital.banking_book.rules import INCOME_SHOCKS, SHOCKS
from schemas.capital.banking_book.request import BankingBookRequest
from schemas.common import WARNINGS, amount
from schemas.kit import Choice, Flag, Items, Number, Part, Reply, Rows, Text, Vector, settings_part

_WORST = "The scenario with the largest loss; the first of them if several tie."
_RATIO = Number("The largest loss as a share of `tier1`. It is negative if every scenario is a gain.")


class ParallelShockLosses(Reply):
    parallel_up = amount("The loss when all rates rise")
    parallel_down = amount("The loss when all rates fall")


class SixShockLosses(ParallelShockLosses):
    steepener = amount("The loss when short rates fall and long ones rise")
    flattener = amount("The loss when short rates rise and long ones fall")
    short_up = amount("The loss when short rates rise")
    short_down = amount("The loss when short rates fall")


class EconomicValueTest(Reply):
    base = amount("The present value of all bucketed flows on today's curves, without options")
    losses = Part(SixShockLosses, "The fall in value over all currencies, with gains at the regime's weight.")
    worst = Choice(_WORST, SHOCKS)
    ratio = _RATIO
    threshold = Number("The ratio above which a bank is an outlier.")
    outlier = Flag("Whether `ratio` is above `threshold`.")


class InterestIncomeTest(Reply):
    losses = Part(ParallelShockLosses, "The fall in income over all currencies, with gains at the regime's weight.")
    worst = Choice(_WORST, INCOME_SHOCKS)
    ratio = _RATIO
    threshold = Number("Under `eu`: the ratio above which the decline is large.", optional=True)
    outlier = Flag("Under `eu`: whether `ratio` is above `threshold`.", optional=True)


class CurrencyEconomicValue(Reply):
    base = amount("The present value of its bucketed flows on today's curve, without options")
    losses = Part(SixShockLosses, "The fall in value before any weighting, options included. A gain is negative.")
    option_value = amount("The net value of its automatic options today")
    option_losses = Part(SixShockLosses, "The part of `losses` that is due to automatic options.")


class CurrencyInterestIncome(Reply):
    losses = Part(ParallelShockLosses, "The fall in a year's income before any weighting. A gain is negative.")


class ShockSizesUsed(Reply):
    parallel = Number("The size of the parallel shock, as a decimal.")
    short = Number("The size of the short shock, as a decimal.")
    long = Number("The size of the long shock, as a decimal.")


class BucketsByScenario(Reply):
    base = Vector("One value for each of `buckets`, without a shock.")
    parallel_up = Vector("One value for each of `buckets`, when all rates rise.")
    parallel_down = Vector("One value for each of `buckets`, when all rates fall.")
    steepener = Vector("One value for each of `buckets`, when short rates fall and long ones rise.")
    flattener = Vector("One value for each of `buckets`, when short rates rise and long ones fall.")
    short_up = Vector("One value for each of `buckets`, when short rates rise.")
    short_down = Vector("One value for each of `buckets`, when short rates fall.")


class BankingBookCurrency(Reply):
    currency = Text("The `currency` from the request.")
    shock_sizes = Part(ShockSizesUsed, "The sizes that were used.")
    economic_value = Part(CurrencyEconomicValue, "Its economic value, and the losses under the six shocks.")
    net_interest_income = Part(CurrencyInterestIncome, "The losses of income under the parallel shocks.")
    flows = Part(BucketsByScenario, "The net repricing flows in money, after prepayment and early redemption.")
    rates = Part(BucketsByScenario, "The continuous zero rates at the midpoints, as decimals, after any floor.")


class RepricingBucket(Reply):
    upper_edge = Number("Its inclusive upper edge in years; the last has none.", optional=True)
    midpoint = Number("The time in years from which its flows are discounted.")


class BankingBookReply(Reply):
    economic_value = Part(EconomicValueTest, "The outlier test on the economic value of equity.")
    net_interest_income = Part(InterestIncomeTest, "The change in net interest income over one year.")
    currencies = Items(BankingBookCurrency, "Each currency that has positions, in alphabetical order.")
    buckets = Rows(RepricingBucket, "The 19 time buckets, from overnight.")
    rule = Text("The rule that the shocks and thresholds follow.")
    settings = settings_part("BankingBookSettings", BankingBookRequest, omit="valuation_date")
    warnings = WARNINGS
