"""Foreign-exchange risk, with gold, by the shorthand method."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Labels, categories, totals
from riskmath.capital.standardized import rules
from riskmath.columns import Named
from riskmath.errors import InputError, choices, quote
from riskmath.notices import Code, Notice, Notices
from riskmath.spelling import currency_notices, plain

_OTHER_METALS = ("xag", "xpt", "xpd")
_GOLD_NAMES = ("xau", "gold")


@dataclass(frozen=True)
class FxPositions(Named):
    currency: Labels
    market_value: Floats


@dataclass(frozen=True)
class CurrencyPair:
    currency: str
    against: str
    kind: str


@dataclass(frozen=True)
class NetCurrencies:
    currency: Labels
    net: Floats
    matched: Floats


@dataclass(frozen=True)
class FxRisk:
    currencies: NetCurrencies
    long: float
    short: float
    gold: float
    open_position: float
    matched_charge: float
    threshold: float | None
    charge: float


def fx_risk(positions: FxPositions, pairs: Sequence[CurrencyPair], own_funds: float | None) -> tuple[FxRisk, Notices]:
    """Charge 8% x (max(net longs, net shorts) + |gold|), less what the pairs match (CRR Articles 351 to 354).

    The threshold on own funds is tested before any pair is matched, on the position that Article 352 defines.
    """
    names, currency = categories(positions.currency)
    net = totals(currency, positions.market_value, len(names))
    in_gold = np.array([name == rules.GOLD for name in names], bool)
    gold = float(np.abs(net[in_gold]).sum())
    left, matched_charge = _match_pairs(names, net, pairs)
    long, short = _sides(left[~in_gold])
    open_position = max(long, short) + gold
    threshold = None if own_funds is None else rules.FX_THRESHOLD * own_funds
    exempt = threshold is not None and max(_sides(net[~in_gold])) + gold <= threshold * (1 + 1e-12)
    risk = FxRisk(
        currencies=NetCurrencies(np.array(names, object), net, np.abs(net - left)),
        long=long,
        short=short,
        gold=gold,
        open_position=open_position,
        matched_charge=matched_charge,
        threshold=threshold,
        charge=0.0 if exempt else rules.FX_RATE * open_position + matched_charge,
    )
    return risk, _metal_notices(names) + currency_notices([name for name in names if not is_gold(name)])


def is_gold(name: str) -> bool:
    return plain(name) in _GOLD_NAMES


def _sides(net: Floats) -> tuple[float, float]:
    return float(net[net > 0].sum()), float(-net[net < 0].sum())


def _match_pairs(names: list[str], net: Floats, pairs: Sequence[CurrencyPair]) -> tuple[Floats, float]:
    """Match the pairs in the caller's order. Give what is left of each currency, and the charge on the matches."""
    places, left, charge = {name: at for at, name in enumerate(names) if name != rules.GOLD}, net.copy(), 0.0
    for row, pair in enumerate(pairs):
        for field, name in (("currency", pair.currency), ("against", pair.against)):
            if name not in places:
                detail = f"{quote(name)} is not a currency with a position. {choices(name, places)}"
                raise InputError(("currency_pairs", row, field), detail)
        both = [places[pair.currency], places[pair.against]]
        matched = np.abs(left[both]).min() * (np.sign(left[both]).prod() < 0)
        left[both] -= np.sign(left[both]) * matched
        charge += rules.MATCHED_RATES[pair.kind] * float(matched)
    return left, charge


def _metal_notices(names: list[str]) -> Notices:
    advice = f"counts as a currency. Gold is `{rules.GOLD}`, and the other precious metals are commodities."
    return tuple(
        Notice(Code.SUSPECT_VALUE, f"{quote(name)} {advice}")
        for name in names
        if name != rules.GOLD and (is_gold(name) or plain(name) in _OTHER_METALS)
    )[:1]
