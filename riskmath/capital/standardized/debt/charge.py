"""Capital for interest-rate risk: general risk by the maturity or the duration method, plus specific risk."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers, Labels, categories, given, totals
from riskmath.capital.rule_terms import slot
from riskmath.capital.standardized.debt.instruments import Futures, Instruments, PricedBonds
from riskmath.capital.standardized.debt.ladder import Matching, match
from riskmath.capital.standardized.debt.ladder_rules import LADDERS, LOW_COUPON, Ladder, Method, Regime
from riskmath.capital.standardized.debt.legs import LadderLegs, join, net_issues
from riskmath.capital.standardized.debt.specific import SpecificClasses, specific_risk
from riskmath.capital.standardized.debt.specific_rules import SPECIFIC_RULES
from riskmath.columns import Book, duplicate_notices
from riskmath.errors import within
from riskmath.notices import Code, Notice, Notices, notice_if


@dataclass(frozen=True)
class RateBook:
    method: Method
    regime: Regime
    positions: Book[Instruments]
    scaling_factor: float
    slots: bool


@dataclass(frozen=True)
class CurrencyCapital(Matching):
    currency: str
    specific_risk: float

    @property
    def capital(self) -> float:
        return self.general_risk + self.specific_risk


@dataclass(frozen=True)
class Slots:
    id: Labels
    leg: Labels
    currency: Labels
    market_value: Floats
    net_value: Floats
    years: Floats
    band: Integers
    zone: Integers
    weight: Floats
    weighted: Floats
    specific_rate: Floats
    specific_charge: Floats


@dataclass(frozen=True)
class StandardizedCapital:
    capital: float
    general_risk: float
    specific_risk: float
    rule: str
    specific_rule: str
    currencies: tuple[CurrencyCapital, ...]
    specific_classes: SpecificClasses
    slots: Slots | None
    settings: Mapping[str, object]
    warnings: Notices


def standardized_capital(book: RateBook) -> StandardizedCapital:
    """Break the positions into legs, net each issue, and charge what is left for general and specific risk."""
    ladder = LADDERS[book.regime, book.method]
    with within("positions"):
        parts = [legs for positions in book.positions for legs in positions.legs(book.method, book.regime)]
        legs, net_value = net_issues(join(parts))
        specific_rate, classes = specific_risk(legs, net_value)
    slots = _slots(legs, net_value, specific_rate, ladder)
    currencies = _currencies(slots, ladder)
    general, specific = sum(own.general_risk for own in currencies), float(classes.charge.sum())
    return StandardizedCapital(
        capital=book.scaling_factor * (general + specific),
        general_risk=general,
        specific_risk=specific,
        rule=ladder.rule,
        specific_rule=SPECIFIC_RULES[book.regime].rule,
        currencies=currencies,
        specific_classes=classes,
        slots=slots if book.slots else None,
        settings=vars(book),
        warnings=duplicate_notices(book.positions.column("id"))
        + _issuer_notices(book)
        + _slip_notices(book, legs, currencies),
    )


def _slots(legs: LadderLegs, net_value: Floats, specific_rate: Floats, ladder: Ladder) -> Slots:
    if ladder.low_coupon_edges is None:
        years, exposure = legs.modified_duration, net_value * legs.modified_duration
        band = slot(years, ladder.edges)
    else:
        years, exposure = legs.repricing, net_value
        band = np.where(legs.coupon < LOW_COUPON, slot(years, ladder.low_coupon_edges), slot(years, ladder.edges))
    weight = np.take(ladder.weights, band)
    return Slots(
        id=legs.id,
        leg=legs.leg,
        currency=legs.currency,
        market_value=legs.market_value,
        net_value=net_value,
        years=years,
        band=band + 1,
        zone=np.take(ladder.zones, band),
        weight=weight,
        weighted=exposure * weight,
        specific_rate=specific_rate,
        specific_charge=np.abs(net_value) * specific_rate,
    )


def _currencies(slots: Slots, ladder: Ladder) -> tuple[CurrencyCapital, ...]:
    """Each currency has its own ladder, and none offsets another."""
    (names, currency), bands = categories(slots.currency), len(ladder.zones)
    long, short = (
        totals(currency * bands + slots.band - 1, np.maximum(side, 0), len(names) * bands).reshape(-1, bands)
        for side in (slots.weighted, -slots.weighted)
    )
    specific = totals(currency, slots.specific_charge, len(names))
    return tuple(
        CurrencyCapital(**vars(match(long[row], short[row], ladder)), currency=name, specific_risk=specific[row])
        for row, name in enumerate(names)
    )


def _issuer_notices(book: RateBook) -> Notices:
    """A bond always has an issuer. A ready leg or a future may well have none."""
    rows = [
        row
        for bonds in book.positions
        if isinstance(bonds, PricedBonds) and not isinstance(bonds, Futures)
        for row in bonds.rows[~given(bonds.risk_weight) & ~given(bonds.issuer_type)].tolist()
    ]
    message = (
        f"Specific risk is left out for the bonds that say nothing of their issuer: {len(rows)} in all, from entry "
        f"{min(rows, default=0)}. Give `risk_weight` or, under `basel`, `issuer_type` and `rating`."
    )
    return notice_if(rows, Code.NOT_REGULATORY, message)


def _slip_notices(book: RateBook, legs: LadderLegs, currencies: tuple[CurrencyCapital, ...]) -> Notices:
    """Warn of what is legal, moves the capital a lot, and is usually a mistake."""
    spellings = {own.currency.strip().casefold() for own in currencies}
    message = "Two currencies differ only in case or spaces. Each has its own ladder, and they do not offset."
    notices = notice_if(len(spellings) < len(currencies), Code.SUSPECT_VALUE, message)
    slips = [(legs.rows[legs.modified_duration > 2 * legs.maturity], "a duration far beyond its maturity")]
    for bonds in book.positions:
        if isinstance(bonds, PricedBonds):
            value, face = np.abs(bonds.market_value), np.abs(bonds.notional)
            odd = (value < face / 100) | (value > face * 10)
            slips.append(
                (bonds.rows[odd], "a `market_value` far from its `notional`. It is a sum of money, not a price")
            )
    return notices + tuple(
        Notice(Code.SUSPECT_VALUE, f"Entry {rows[0]} has {what}.") for rows, what in slips if len(rows)
    )
