"""Commodity risk, by the simplified method or a maturity ladder. No commodity offsets another."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels, categories, first, given, or_else, totals
from riskmath.capital.rule_terms import slot
from riskmath.capital.standardized import rules
from riskmath.capital.standardized.currencies import is_gold
from riskmath.cash_flows import TIME_TOLERANCE
from riskmath.columns import Named
from riskmath.errors import quote
from riskmath.notices import Code, Notice, Notices, notice_if
from riskmath.spelling import spelling_notices

_BANDS = len(rules.COMMODITY_EDGES)


@dataclass(frozen=True)
class Commodities(Named):
    commodity: Labels
    market_value: Floats
    maturity: Floats
    """NaN for stock."""
    group: Labels
    daily_delivery: Flags


@dataclass(frozen=True)
class CommodityCharges:
    commodity: Labels
    long: Floats
    short: Floats
    spread_charge: Floats
    carry_charge: Floats
    outright_charge: Floats

    @property
    def charge(self) -> Floats:
        return self.spread_charge + self.carry_charge + self.outright_charge


def commodity_risk(
    positions: Commodities, method: rules.CommodityMethod, net_same_day: bool
) -> tuple[CommodityCharges, Notices]:
    """Charge each commodity by CRR Articles 359 to 361, which agree with MAR40.68 to MAR40.73.

    Simplified: 15% x |net| + 3% x (longs + shorts). By a ladder: the spread rate on matched longs plus matched
    shorts, the carry rate for each band that a matched amount moves, and the outright rate on |net|.
    """
    names, commodity = categories(positions.commodity)
    value = _net_by_day(positions, commodity) if net_same_day else positions.market_value
    cell = commodity * _BANDS + slot(or_else(positions.maturity, 0), rules.COMMODITY_EDGES)
    by_band = [totals(cell, np.maximum(side, 0), len(names) * _BANDS).reshape(-1, _BANDS) for side in (value, -value)]
    long, short = (side.sum(axis=1) for side in by_band)
    if method == "simplified":
        spread, carry = rules.COMMODITY_GROSS * (long + short), np.zeros(len(names))
        outright = rules.COMMODITY_NET * np.abs(long - short)
    else:
        rates = [rules.LADDER_RATES] if method == "ladder" else _extended_rates(positions, commodity)
        # Carrying goes on until one side is used up, so all of the smaller side is matched somewhere.
        spread = 2 * np.minimum(long, short) * [rate.spread for rate in rates]
        carry = _carried(by_band[0] - by_band[1]) * [rate.carry for rate in rates]
        outright = np.abs(long - short) * [rate.outright for rate in rates]
    charges = CommodityCharges(np.array(names, object), long, short, spread, carry, outright)
    return charges, _slip_notices(positions, names, method)


def _slip_notices(positions: Commodities, names: list[str], method: rules.CommodityMethod) -> Notices:
    gold = f"Gold is charged here as a commodity. The rules count it as a currency, `{rules.GOLD}` in `fx_positions`."
    notices = spelling_notices(names, "commodities") + notice_if(any(map(is_gold, names)), Code.NOT_REGULATORY, gold)
    if method != "simplified" and (at := first((positions.market_value < 0) & ~given(positions.maturity))) is not None:
        message = f"{quote(positions.id[at])} is short but has no `maturity`, so it counts as stock, in the first band."
        notices += (Notice(Code.SUSPECT_VALUE, message),)
    return notices


def _carried(net: Floats) -> Floats:
    """Add up amount x bands moved, given each commodity's net position by band, as [commodities, bands].

    From the shortest band on, what is left in each goes out to the nearest later bands that can match it.
    """
    left, moved = net.copy(), np.zeros(len(net))
    for near, far in combinations(range(_BANDS), 2):
        pair = left[:, [near, far]]
        matched = np.abs(pair).min(axis=1) * (np.sign(pair).prod(axis=1) < 0)
        left[:, [near, far]] -= np.sign(pair) * matched[:, None]
        moved += matched * (far - near)
    return moved


def _extended_rates(positions: Commodities, commodity: Integers) -> list[rules.CommodityRates]:
    """Give the rates of each commodity's group."""
    positions.refuse(~given(positions.group), "group", "This field is required by the extended ladder.")
    groups = positions.group[np.unique(commodity, return_index=True)[1]]
    positions.refuse(
        positions.group != groups[commodity],
        "group",
        lambda at: f"An earlier entry has {quote(positions.commodity[at])} in the group `{groups[commodity[at]]}`.",
    )
    return [rules.EXTENDED_RATES[group] for group in groups.tolist()]


def _net_by_day(positions: Commodities, commodity: Integers) -> Floats:
    """Net the contracts of a commodity that mature together. The larger side shares what is left pro rata.

    Where delivery is daily, a run starts at the earliest contract not yet in one, and lasts ten days.
    """
    years, daily = or_else(positions.maturity, -1), positions.daily_delivery
    order = np.lexsort((years, daily, commodity))
    run, count, current, end = np.empty(len(order), np.int64), 0, None, 0.0
    for at, market, time in zip(order, (2 * commodity + daily)[order].tolist(), years[order].tolist(), strict=True):
        if market != current or time > end + TIME_TOLERANCE:
            count, current, end = count + 1, market, time + rules.NETTING_YEARS * (market % 2)
        run[at] = count - 1
    value = positions.market_value
    net, gross = (totals(run, values, count)[run] for values in (value, np.abs(value)))
    survives = np.sign(value) * np.sign(net) > 0
    return np.asarray(net * np.divide(2 * np.abs(value), gross + np.abs(net), out=np.zeros(len(run)), where=survives))
