"""The fields and parts that several routes share, so that one idea has one name, one range and one shape."""

from typing import Any, ClassVar, Unpack, get_args

from riskmath.curves import Compounding, ZeroCurve
from riskmath.notices import Code
from riskmath.random import DEFAULT_SEED
from schemas.kit import Choice, Date, Flag, Integer, Items, Names, Number, Part, Reply, Request, Text, Vector
from schemas.kit.options import Presence
from schemas.kit.tags import TagsField

LONGEST_MATURITY = 100
MOST_TENORS = 200


class Confidence(Number):
    def __init__(self, description: str = "The confidence level, as a decimal: 0.99 is 99%.") -> None:
        super().__init__(description, minimum=0.5, below=1)

    def hint(self, value: Any) -> str:
        if type(value) not in (int, float) or not 0 < value < 100:
            return " For 99%, send 0.99."
        level = value if value < 1 else value / 100
        return f" For {max(level, 1 - level) * 100:.12g}%, send {max(level, 1 - level):.12g}."


def share(description: str = "", **presence: Unpack[Presence]) -> Number:
    """A probability, or another part of a whole."""
    return Number(description, minimum=0, maximum=1, decimal=True, **presence)


def rate(description: str = "", **presence: Unpack[Presence]) -> Number:
    """An interest rate or a yield, which may be negative."""
    return Number(description, above=-1, maximum=100, decimal=True, warn_above=0.5, **presence)


def coupon(description: str = "The yearly coupon rate, as a decimal.", **presence: Unpack[Presence]) -> Number:
    return Number(description, minimum=0, maximum=100, decimal=True, warn_above=0.5, **presence)


def correlation(description: str = "", **presence: Unpack[Presence]) -> Number:
    return Number(description, minimum=-1, maximum=1, decimal=True, **presence)


def years(description: str = "", *, zero: bool = False, **presence: Unpack[Presence]) -> Number:
    """A time from today. Unless it may be `zero`, it is at least about a minute."""
    return Number(description, minimum=0 if zero else 2e-6, maximum=LONGEST_MATURITY, **presence)


def frequency(description: str = "Payments a year, counted back from maturity.", default: int = 1) -> Integer:
    return Integer(description, minimum=1, maximum=12, default=default)


def scenarios(**presence: Unpack[Presence]) -> Integer:
    return Integer("How many scenarios to simulate.", minimum=100, **presence)


def seed(**presence: Unpack[Presence]) -> Integer:
    return Integer("The same seed gives the same scenarios.", **(presence | {"default": DEFAULT_SEED}))


def degrees_of_freedom(**presence: Unpack[Presence]) -> Number:
    return Number("Of the Student t distribution; fewer give heavier tails.", above=2, maximum=1000, **presence)


def amount(description: str, **presence: Unpack[Presence]) -> Number:
    """A sum of money, in whatever one unit the caller uses."""
    return Number(f"{description.removesuffix('.')}, in money.", **presence)


TENORS = Vector("Times in years, increasing.", years(), increasing=True, most=MOST_TENORS)
COMPOUNDING = Choice("How often the rates compound.", get_args(Compounding))
VALUATION_DATE = Date("Today's date, from which dates such as `maturity_date` are counted.", optional=True)
RESETS = ("next_reset", "next_reset_date")
NEXT_RESET_DATE = Date("The day of the next reset, in place of `next_reset`.", years="next_reset", optional=True)
REPAIR_CORRELATION = Flag(
    "Use the nearest valid correlation matrix, with a warning, in place of one that is not positive semi-definite.",
    default=False,
)
HISTOGRAM_BINS = Integer("How many bins the histogram has.", minimum=1, maximum=1000, default=50)
ID = Text("The `id` from the request.")
TAGS = TagsField('The caller\'s labels for `group_by`, such as `{"desk": "rates", "book": "swaps"}`.')
GROUP_BY = Names("The names of tags, from the top of the hierarchy down. It adds `groups`.", most=10, optional=True)
GROUP_PATH = Vector("The group's value of each tag down to its level. It is empty for entries without the tag.", Text())


class Record(Request):
    id = Text("The caller's name for this entry.")


def loan_maturity(description: str) -> Number:
    """A loan stays in a bank's books after its maturity if it has not been repaid."""
    text = f"{description} It is negative for a loan that is overdue."
    return Number(text, minimum=-LONGEST_MATURITY, maximum=LONGEST_MATURITY, optional=True)


class Maturing(Request):
    """A record that gives its maturity in years or as a date."""

    exactly_one: ClassVar[tuple[tuple[str, ...], ...]] = (("maturity", "maturity_date"),)
    maturity = years("Years to maturity. Give this or `maturity_date`.", zero=True, optional=True)
    maturity_date = Date(
        "The day of maturity. Whole months from `valuation_date` count as twelfths, and the days left as 365ths.",
        years="maturity",
        optional=True,
    )


class DiscountCurve(Request):
    target = ZeroCurve
    tenors = TENORS
    rates = Vector("The riskless zero rate at each tenor, as a decimal. Linear between, flat beyond.", rate())
    compounding = COMPOUNDING


def group_name(description: str, **presence: Unpack[Presence]) -> Text:
    """The name of a group in a table of results, whose dataclass holds every kind of name as `id`."""
    field = Text(description, **presence)
    field.attribute = "id"
    return field


class Notice(Reply):
    code = Choice("What kind of warning this is.", Code)
    message = Text("What happened, in words.")


class StandardErrors(Reply):
    var = amount("The standard error of `var`")
    cvar = amount("The standard error of `cvar`")


class Histogram(Reply):
    edges = Vector("The edges of the bins, as losses in money, increasing; one more than `probabilities`.")
    probabilities = Vector(
        "The probability of a loss within each bin. They add up to 1: the outer bins take any far tail."
    )


WARNINGS = Items(Notice, "What a caller should know about these figures; empty if there is nothing to say.")
STANDARD_ERRORS = Part(StandardErrors, "How far the figures would scatter over seeds, if simulated.", optional=True)
HISTOGRAM = Part(Histogram, "The distribution of the loss, measured as `var` is.")
