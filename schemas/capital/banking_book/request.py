"""The request of `/interest-rate/banking-book`."""

from typing import get_args

from riskmath.capital.banking_book.book import RateRiskBook
from riskmath.capital.banking_book.buckets import Slotting
from riskmath.capital.banking_book.deposits import CoreProfile
from riskmath.capital.banking_book.rules import REGIMES, ShockSizes
from schemas.capital.banking_book.positions import BankingPosition
from schemas.common import VALUATION_DATE, DiscountCurve, share, years
from schemas.kit import ByName, Choice, Number, Part, Request, Table, Vector, When

_MOST_CURRENCIES = 200
_MOST_PROFILES = 200
_MOST_PROFILE_STEPS = 1200


def _size(name: str) -> Number:
    description = f"The size of the {name} shock, as a decimal: 0.02 is 200 basis points."
    return Number(description, minimum=0, maximum=1, decimal=True, warn_above=0.2)


class CurrencyShockSizes(Request):
    target = ShockSizes
    parallel = _size("parallel")
    short = _size("short")
    long = _size("long")


class DepositCoreProfile(Request):
    target = CoreProfile
    maturities = Vector("The years at which parts of the core reprice.", years(zero=True), most=_MOST_PROFILE_STEPS)
    shares = Vector("The share of the core at each maturity. They add up to 1.", share(), most=_MOST_PROFILE_STEPS)


class BankingBookRequest(Request):
    target = RateRiskBook
    regime = Choice(
        "Whose rules apply: the Basel Committee's with the shock sizes of 2024 or of 2016, or the EU's.", REGIMES
    )
    tier1 = Number("Tier 1 capital in the reporting currency, in money.", minimum=1e-12)
    positions = Table(BankingPosition, "What is sensitive to rates: no CET1 capital, fixed assets or equity holdings.")
    curves = ByName("The riskless zero curve of each currency.", Part(DiscountCurve), most=_MOST_CURRENCIES)
    shock_sizes = ByName(
        "Sizes by currency, for one that the regime does not list or in place of the regime's.",
        Part(CurrencyShockSizes),
        most=_MOST_CURRENCIES,
        optional=True,
    )
    core_profiles = ByName(
        "Ways to spread the core of sight deposits over time, by the name that a deposit gives as `core_profile`.",
        Part(DepositCoreProfile),
        most=_MOST_PROFILES,
        optional=True,
    )
    slotting = Choice(
        "`bucket` puts a flow in the bucket that holds its time. `split` shares it between the two nearest midpoints, "
        "which keeps its mean time.",
        get_args(Slotting),
        default="bucket",
    )
    rate_floor = Number(
        "The supervisor's floor on shocked rates, as a decimal. A rate that is already lower stays where it is.",
        minimum=-1,
        maximum=0,
        decimal=True,
        warn_above=0.2,
        optional=True,
        when=When("regime", "basel", "basel_2016"),
    )
    valuation_date = VALUATION_DATE
