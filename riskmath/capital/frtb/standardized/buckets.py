"""Each sensitivity's bucket: one from the rule's table, or its currency or currency pair."""

import re
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers, given
from riskmath.capital.frtb.rules.basel import LIQUIDITY_RELIEF
from riskmath.capital.frtb.rules.terms import RATING_GRADES, Bucket, BucketTable, FxRules, RateRules
from riskmath.capital.frtb.standardized.keys import Coded, encode
from riskmath.capital.frtb.standardized.sensitivities import SensitivityRows
from riskmath.errors import choices, quote
from riskmath.notices import Code, Notices

CURRENCY = re.compile("[A-Z]{3}")
_PAIR = re.compile(r"([A-Z]{3})/?(?!\1)([A-Z]{3})")
_HIGH_YIELD = ("BB", "B", "CCC", "defaulted")


@dataclass(frozen=True)
class Bucketing:
    """The buckets of one risk class, and the bucket and name of each of its rows, as codes."""

    rule: str
    buckets: tuple[Bucket, ...]
    gamma: Floats
    gamma_places: Integers
    """Each bucket's row of `gamma`. Currencies share rows, so the matrix stays small however many there are."""
    bucket: Integers
    name: Integers
    warnings: Notices = ()


def listed_buckets(rows: SensitivityRows, risk_class: str, table: BucketTable) -> Bucketing:
    places = {bucket.name: place for place, bucket in enumerate(table.buckets)}
    bucket = encode(rows.bucket).map(lambda label: places.get(label, -1), np.int64)
    rows.refuse(
        bucket < 0,
        "bucket",
        lambda at: (
            f"{quote(rows.bucket[at])} is not a bucket of `{risk_class}` under {table.rule}. "
            f"{choices(rows.bucket[at], places)}"
        ),
    )
    names = encode(rows.name)
    rows.refuse_two_buckets(rows.name, rows.bucket, names.codes, bucket)
    warnings = names.spelling_notices(f"names in `{risk_class}`")
    if covered := [entry.name for entry in table.buckets if entry.best_rated_weight is not None]:
        elsewhere = ~np.isin(bucket, [places[label] for label in covered])
        detail = f"This field is used only for covered bonds, in bucket {' or '.join(covered)} under {table.rule}."
        rows.refuse(elsewhere & given(rows.rating), "rating", detail)
        warnings += _high_yield_notices(rows.take(~elsewhere))
    return Bucketing(table.rule, table.buckets, table.gamma, np.arange(len(places)), bucket, names.codes, warnings)


def _high_yield_notices(covered: SensitivityRows) -> Notices:
    high_yield = encode(covered.rating).map(lambda rating: RATING_GRADES.get(rating) in _HIGH_YIELD, bool)
    what = "The buckets of covered bonds are for investment grade. A lower `rating` was weighted in the bucket as sent."
    return covered.notice(high_yield, Code.NOT_REGULATORY, "sensitivities", "bucket", what)


def rate_buckets(rows: SensitivityRows, rules: RateRules, reporting_currency: str) -> Bucketing:
    """A currency's `weight` is what the weights of its vertices are multiplied by."""
    names = encode(rows.name)
    rows.refuse(~names.map(CURRENCY.fullmatch, bool), "name", lambda at: not_a_currency(rows.name[at]))
    currencies, bucket = _sorted(names, names.labels)
    relieved = rules.liquid | {reporting_currency} if rules.relief else frozenset()
    buckets = tuple(Bucket(code, 1 / LIQUIDITY_RELIEF if code in relieved else 1.0, 1.0) for code in currencies)
    special = sorted({code for pair in rules.pair_gammas for code in pair})
    places = {code: place for place, code in enumerate(special, 1)}
    gamma = np.full((len(places) + 1, len(places) + 1), rules.gamma)
    for (one, other), value in rules.pair_gammas.items():
        gamma[places[one], places[other]] = gamma[places[other], places[one]] = value
    gamma_places = np.array([places.get(code, 0) for code in currencies])
    return Bucketing(rules.rule, buckets, gamma, gamma_places, bucket, np.zeros_like(bucket))


def fx_buckets(rows: SensitivityRows, rules: FxRules, reporting_currency: str) -> Bucketing:
    """Delta and curvature go by currency, and vega by pair."""
    names, vega = encode(rows.name), rows.measure == "vega"
    rows.refuse(~vega & ~names.map(CURRENCY.fullmatch, bool), "name", lambda at: not_a_currency(rows.name[at]))
    rows.refuse(
        vega & ~names.map(_PAIR.fullmatch, bool),
        "name",
        lambda at: f'Found {quote(rows.name[at])}. FX vega is on a pair of two currencies, such as "EURUSD".',
    )
    rows.refuse(
        names.among(reporting_currency),
        "name",
        f"Found {reporting_currency}, the reporting currency, which has no exchange rate against itself.",
    )
    labels, bucket = _sorted(names, [_in_order(label) for label in names.labels])
    buckets = tuple(Bucket(label, _fx_weight(rules, frozenset({label, reporting_currency})), 1.0) for label in labels)
    gamma = np.array([[rules.gamma]])
    return Bucketing(rules.rule, buckets, gamma, np.zeros(len(labels), np.int64), bucket, np.zeros_like(bucket))


def not_a_currency(text: str) -> str:
    return f'Found {quote(text)}. Expected a currency code of three capital letters, such as "EUR".'


def _in_order(name: str) -> str:
    """Spell a pair one way: EURUSD and USDEUR are one risk factor."""
    return "".join(sorted(pair.groups())) if (pair := _PAIR.fullmatch(name)) else name


def _sorted(names: Coded, buckets: list[str]) -> tuple[list[str], Integers]:
    """Take a bucket for each distinct name. Give the buckets in order, and each row's place among them."""
    places = {label: place for place, label in enumerate(sorted(set(buckets)))}
    return list(places), np.array([places[label] for label in buckets])[names.codes]


def _fx_weight(rules: FxRules, pair: frozenset[str]) -> float:
    liquid = rules.relief and pair <= rules.liquid
    return rules.pair_weights.get(pair, rules.weight / LIQUIDITY_RELIEF if liquid else rules.weight)
