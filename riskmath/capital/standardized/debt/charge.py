"""The charge for interest-rate risk: general risk by the maturity or the duration method, plus specific risk."""

from dataclasses import dataclass, replace

import numpy as np

from riskmath.arrays import Floats, Integers, Labels, categories, given, totals
from riskmath.capital.rule_terms import slot
from riskmath.capital.standardized.debt.credit_derivatives import DefaultSwaps, TotalReturnSwaps
from riskmath.capital.standardized.debt.instruments import (
    DeltaPositions,
    FloatingBonds,
    Futures,
    Instruments,
    PricedBonds,
    RateSwaps,
)
from riskmath.capital.standardized.debt.ladder import Matching, match
from riskmath.capital.standardized.debt.ladder_rules import LADDERS, LOW_COUPON, Ladder, Method, Regime
from riskmath.capital.standardized.debt.legs import LadderLegs, join, net_issues, no_legs
from riskmath.capital.standardized.debt.offsets import charged_shares
from riskmath.capital.standardized.debt.specific import SpecificClasses, specific_classes, specific_rates
from riskmath.capital.standardized.deltas import then_options
from riskmath.columns import Book
from riskmath.errors import within
from riskmath.notices import Code, Notice, Notices, notice_if
from riskmath.spelling import currency_notices, spelling_notices

_LATEST_RESET = 1.5
"""In floating periods."""


@dataclass(frozen=True)
class CurrencyCapital(Matching):
    currency: str
    specific_risk: float

    @property
    def capital(self) -> float:
        return self.general_risk + self.specific_risk


@dataclass(frozen=True)
class SlottedLegs:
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
    specific_share: Floats | None
    specific_charge: Floats


@dataclass(frozen=True)
class RateRisk:
    general_risk: float
    specific_risk: float
    currencies: tuple[CurrencyCapital, ...]
    specific_classes: SpecificClasses
    slots: SlottedLegs
    warnings: Notices


def rate_risk(positions: Book[Instruments], deltas: DeltaPositions | None, method: Method, regime: Regime) -> RateRisk:
    """Break the positions into legs, net each issue, and charge what is left for general and specific risk."""
    ladder = LADDERS[regime, method]
    with within("positions"):
        parts = [legs for batch in positions for legs in batch.legs(method, regime)]
    if deltas is not None:
        with within("options"):
            option_legs = join(deltas.legs(method, regime))
            net_issues(option_legs)  # Options that disagree among themselves are refused under their own numbers.
        parts.append(replace(option_legs, rows=option_legs.rows + len(positions)))
    with then_options("positions", len(positions)):
        legs, net_value = net_issues(join(parts) if parts else no_legs())
        rate = specific_rates(legs)
        derivatives = [batch for batch in positions if isinstance(batch, DefaultSwaps | TotalReturnSwaps)]
        share, hedge_notices = charged_shares(legs, net_value, rate, derivatives) if derivatives else (None, ())
    slots = _slots(legs, net_value, rate, share, ladder)
    currencies = _currencies(slots, ladder)
    classes = specific_classes(legs, net_value if share is None else net_value * share)
    baskets = [name for swaps in derivatives if isinstance(swaps, DefaultSwaps) for name in swaps.basket if name]
    return RateRisk(
        general_risk=sum(currency.general_risk for currency in currencies),
        specific_risk=float(classes.charge.sum()),
        currencies=currencies,
        specific_classes=classes,
        slots=slots,
        warnings=_issuer_notices(positions)
        + currency_notices([currency.currency for currency in currencies])
        + spelling_notices(dict.fromkeys(legs.issue[given(legs.issue)].tolist()), "issues", punctuation_counts=True)
        + spelling_notices(baskets, "baskets", punctuation_counts=True)
        + _slip_notices(positions, legs, method)
        + hedge_notices,
    )


def maturity_bands(years: Floats, coupon: Floats, ladder: Ladder) -> Integers:
    """Give each band of the maturity method, counted from 0. A low coupon has edges of its own."""
    return np.where(coupon < LOW_COUPON, slot(years, ladder.low_coupon_edges or ()), slot(years, ladder.edges))


def _slots(legs: LadderLegs, net_value: Floats, rate: Floats, share: Floats | None, ladder: Ladder) -> SlottedLegs:
    if ladder.low_coupon_edges is None:
        years, exposure = legs.modified_duration, net_value * legs.modified_duration
        band = slot(years, ladder.edges)
    else:
        years, exposure = legs.repricing, net_value
        band = maturity_bands(years, legs.coupon, ladder)
    weight = np.take(ladder.weights, band)
    return SlottedLegs(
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
        specific_rate=rate,
        specific_share=share,
        specific_charge=np.abs(net_value) * rate * (1 if share is None else share),
    )


def _currencies(slots: SlottedLegs, ladder: Ladder) -> tuple[CurrencyCapital, ...]:
    """Each currency has its own ladder, and none offsets another."""
    (names, currency), bands = categories(slots.currency), len(ladder.zones)
    long, short = (
        totals(currency * bands + slots.band - 1, np.maximum(side, 0), len(names) * bands).reshape(-1, bands)
        for side in (slots.weighted, -slots.weighted)
    )
    specific = totals(currency, slots.specific_charge, len(names))
    ladders = (match(long[row], short[row], ladder) for row in range(len(names)))
    return tuple(
        CurrencyCapital(worked.bands, worked.zones, worked.matched, worked.charges, name, charge)
        for worked, name, charge in zip(ladders, names, specific.tolist(), strict=True)
    )


def _issuer_notices(positions: Book[Instruments]) -> Notices:
    """A bond always has an issuer. A ready leg or a future may well have none."""
    rows = [
        row
        for bonds in positions
        if isinstance(bonds, PricedBonds) and not isinstance(bonds, Futures)
        for row in bonds.rows[~given(bonds.risk_weight) & ~given(bonds.issuer_type)].tolist()
    ]
    message = (
        f"Specific risk is left out for the bonds that say nothing of their issuer: {len(rows)} in all, from entry "
        f"{min(rows, default=0)}. Give `risk_weight` or, under `basel`, `issuer_type` and `rating`."
    )
    return notice_if(rows, Code.NOT_REGULATORY, message)


def _slip_notices(positions: Book[Instruments], legs: LadderLegs, method: Method) -> Notices:
    """Warn of what is legal, moves the capital a lot, and is usually a mistake."""
    too_long = (legs.modified_duration > 2 * legs.maturity) & (legs.rows < len(positions))
    slips = [(legs.rows[too_long], "a duration far beyond its maturity")]
    for batch in positions:
        if isinstance(batch, PricedBonds):
            value, face = np.abs(batch.market_value), np.abs(batch.notional)
            odd = (value < face / 100) | (value > face * 10)
            slips.append(
                (batch.rows[odd], "a `market_value` far from its `notional`. It is a sum of money, not a price")
            )
        if isinstance(batch, FloatingBonds | RateSwaps):
            # The frequency counts only where it sizes the coupon from which a floater's yield is implied. Elsewhere
            # callers rightly leave it out, so the reset is held against the longest period, a year.
            periods = batch.next_reset
            if isinstance(batch, FloatingBonds) and method == "duration":
                periods = periods * np.where(given(batch.modified_duration), 1, batch.floating_frequency)
            what = "a `next_reset` far beyond one period of its `floating_frequency`"
            slips.append((batch.rows[periods > _LATEST_RESET], what))
    return tuple(Notice(Code.SUSPECT_VALUE, f"Entry {rows[0]} has {what}.") for rows, what in slips if len(rows))
