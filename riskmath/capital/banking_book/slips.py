"""Warnings about a banking book as a whole. What concerns one type of position is in that type's `check`."""

from collections.abc import Iterable, Sequence

import numpy as np

from riskmath.arrays import Floats, Labels
from riskmath.capital.banking_book.book import RateRiskBook
from riskmath.capital.banking_book.buckets import MIDPOINTS
from riskmath.capital.banking_book.options import RateCaps
from riskmath.capital.banking_book.positions import BankPositions, KnownPayments, unsigned_notices
from riskmath.capital.banking_book.rules import REGIMES
from riskmath.columns import duplicate_notices
from riskmath.curves import ZeroCurve
from riskmath.errors import quote
from riskmath.notices import Code, Notice, Notices, notice_if

_HIGHEST_RATIO = 10


def book_notices(book: RateRiskBook, currencies: Sequence[str]) -> Notices:
    balances = np.concatenate([positions.balances() for positions in book.positions])
    return _repeats(book) + unsigned_notices(balances) + _spellings(book, currencies) + _overrides(book, currencies)


def curve_notices(currency: str, curve: ZeroCurve, flows: Floats, holdings: Iterable[BankPositions]) -> Notices:
    """Warn where a curve ends too soon. One with a single tenor is meant to be flat."""
    option_ends = [positions.maturity.max() for positions in holdings if isinstance(positions, RateCaps)]
    needed = max([MIDPOINTS[flows != 0].max(initial=0), *option_ends])
    message = (
        f"The curve of {quote(currency)} ends at {curve.tenors[-1]:g} years and is needed up to {needed:g}. "
        "Its last rate was used beyond its end."
    )
    return notice_if(len(curve.tenors) > 1 and needed > curve.tenors[-1], Code.CURVE_EXTRAPOLATED, message)


def unit_notices(ratio: float) -> Notices:
    message = f"The worst loss is {ratio:.3g} times `tier1`. Check that both are in the same unit of money."
    return notice_if(ratio > _HIGHEST_RATIO, Code.SUSPECT_VALUE, message)


def _repeats(book: RateRiskBook) -> Notices:
    """The payments of one contract may share its id, as long as each has its own time or amount."""
    ids = book.positions.column("id")
    if not duplicate_notices(ids):
        return ()
    return duplicate_notices(book.positions.join(map(_identities, book.positions)))


def _identities(positions: BankPositions) -> Labels:
    if not isinstance(positions, KnownPayments):
        return positions.id
    payments = zip(positions.id.tolist(), positions.amount.tolist(), positions.maturity.tolist(), strict=True)
    return np.array([f"{name}: {amount} in {years} years" for name, amount, years in payments], object)


def _spellings(book: RateRiskBook, currencies: Sequence[str]) -> Notices:
    """Two spellings of one currency would not net, and sizes under another spelling would not be used."""
    held: dict[str, str] = {}
    for name in (*currencies, *(book.shock_sizes or ())):
        letters = "".join(filter(str.isalnum, name)).casefold()
        if name in currencies:
            held.setdefault(letters, name)
        if held.get(letters, name) != name:
            message = f"{quote(held[letters])} and {quote(name)} look like one currency, but count as two."
            return (Notice(Code.SUSPECT_VALUE, message),)
    return ()


def _overrides(book: RateRiskBook, currencies: Sequence[str]) -> Notices:
    listed = REGIMES[book.regime].sizes
    changed = [
        quote(currency)
        for currency, sizes in (book.shock_sizes or {}).items()
        if currency in currencies and listed.get(currency, sizes) != sizes
    ]
    message = f"`shock_sizes` replaces the sizes that `{book.regime}` has for {', '.join(changed)}."
    return notice_if(changed, Code.NOT_REGULATORY, message)
