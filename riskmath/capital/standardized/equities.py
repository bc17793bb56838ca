"""Equity risk: specific risk on each net issue, and general risk on each market's net position."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats, Labels, categories, first, given, totals
from riskmath.capital.standardized import rules
from riskmath.capital.standardized.debt.ladder_rules import Regime
from riskmath.columns import Named
from riskmath.errors import quote
from riskmath.notices import Code, Notice, Notices
from riskmath.spelling import plain, spelling_notices


@dataclass(frozen=True)
class Equities(Named):
    name: Labels
    market: Labels
    market_value: Floats
    index: Flags
    arbitrage: Flags
    fund: Labels


@dataclass(frozen=True)
class EquityMarkets:
    market: Labels
    gross: Floats
    net: Floats
    specific_risk: Floats
    general_risk: Floats

    @property
    def charge(self) -> float:
        return float(self.specific_risk.sum() + self.general_risk.sum())


def equity_risk(equities: Equities, regime: Regime) -> tuple[EquityMarkets, Notices]:
    """Charge 8% of each issue's absolute net position and 8% of each market's (CRR Articles 341 to 344).

    A fund's one rate covers both, so it stays out of its market's net position.
    """
    rate = specific_rates(equities, regime)
    (markets, market), (names, name) = categories(equities.market), categories(equities.name)
    rates, treatment = np.unique(rate, return_inverse=True)
    keys = (market * len(names) + name) * len(rates) + treatment
    _, leaders, issue = np.unique(keys, return_index=True, return_inverse=True)
    size = np.abs(totals(issue, equities.market_value, len(leaders)))
    net = totals(market, np.where(given(equities.fund), 0, equities.market_value), len(markets))
    charges = EquityMarkets(
        market=np.array(markets, object),
        gross=totals(market[leaders], size, len(markets)),
        net=net,
        specific_risk=totals(market[leaders], size * rate[leaders], len(markets)),
        general_risk=rules.EQUITY_GENERAL * np.abs(net),
    )
    notices = spelling_notices(markets, "markets") + spelling_notices(names, "equities")
    if regime == "crr":
        notices += _euro_area_notices(markets)
    held = ~equities.arbitrage[leaders]  # An arbitrage is kept apart from the same share's other positions on purpose.
    if (split := first(np.bincount(name[leaders][held], minlength=len(names)) > 1)) is not None:
        message = f"{quote(names[split])} is in two markets, or is not always an index or a fund. Its parts do not net."
        notices += (Notice(Code.SUSPECT_VALUE, message),)
    return charges, notices


def _euro_area_notices(markets: list[str]) -> Notices:
    """An export has each share's country, where the EU's rule has one market for the whole euro area."""
    members = [name for name in markets if plain(name).upper() in rules.EURO_AREA]
    if len(members) < 2:
        return ()
    message = (
        f"{quote(members[0])} and {quote(members[1])} count as two markets, and do not offset. In the EU the euro "
        "area is one market: give its shares one `market`."
    )
    return (Notice(Code.SUSPECT_VALUE, message),)


def specific_rates(equities: Equities, regime: Regime) -> Floats:
    if regime == "basel":
        equities.refuse(given(equities.fund), "fund", "This treatment of a fund is the EU's, and `regime` is `basel`.")
    else:
        equities.refuse(equities.arbitrage, "arbitrage", "This field is used only when `regime` is `basel`.")
    rate = np.where(equities.index, rules.INDEX_SPECIFIC[regime], rules.EQUITY_SPECIFIC)
    rate[equities.arbitrage] = rules.ARBITRAGE_SPECIFIC
    for kind, fund_rate in rules.FUND_RATES.items():
        rate[equities.fund == kind] = fund_rate
    return rate
