"""A standard contract and its market, as a caller states them."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Days
from riskmath.cds.isda.discount import DiscountFactors
from riskmath.cds.isda.discount_quotes import DiscountQuotes
from riskmath.cds.isda.schedule import day_number, standard_maturity
from riskmath.cds.isda.tenors import tenor_months
from riskmath.errors import InputError, quote, within

LONGEST_DAYS = 36_525
PAR = 100.0
"""The price of a contract that needs no upfront."""


@dataclass(frozen=True)
class Quote:
    """With one of `maturity_date` and `tenor`, and either a `spread` or an `upfront` and its `coupon`."""

    maturity_date: np.datetime64 | None = None
    spread: float | None = None
    tenor: str | None = None
    upfront: float | None = None
    """Per unit of notional."""
    coupon: float | None = None


@dataclass(frozen=True)
class IsdaQuestion:
    """With one maturity, one discount curve, and one of `quoted_spread`, `quotes`, `upfront` and `price`."""

    trade_date: np.datetime64
    maturity_date: np.datetime64 | None
    coupon: float
    notional: float
    recovery: float
    discount: DiscountFactors | None = None
    quoted_spread: float | None = None
    quotes: tuple[Quote, ...] | None = None
    upfront: float | None = None
    """In money."""
    price: float | None = None
    tenor: str | None = None
    discount_quotes: DiscountQuotes | None = None
    holidays: Days | None = None
    index_factor: float = 1.0

    @property
    def outstanding(self) -> float:
        """The notional on the names that have not defaulted."""
        return self.notional * self.index_factor


def days_to_maturity(trade_date: np.datetime64, contract: IsdaQuestion | Quote) -> int:
    maturity = contract.maturity_date
    if maturity is None:
        with within("tenor"):
            maturity = standard_maturity(trade_date, _whole_quarters(contract.tenor or ""))
    if not 0 < (days := day_number(maturity) - day_number(trade_date)) <= LONGEST_DAYS:
        found = f"{quote(contract.tenor)}, which ends on {maturity}" if contract.tenor else maturity
        detail = f"Found {found}. Expected a date after the trade date, {trade_date}, by at most 100 years."
        raise InputError((maturity_field(contract),), detail)
    return days


def maturity_field(contract: IsdaQuestion | Quote) -> str:
    return "tenor" if contract.tenor else "maturity_date"


def _whole_quarters(tenor: str) -> int:
    if (months := tenor_months(tenor)) % 3:
        detail = f'Found {quote(tenor)}. A standard tenor is a multiple of three months, such as "6M" or "5Y".'
        raise InputError((), detail)
    return months
