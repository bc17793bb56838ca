"""What the CRR, as amended by CRR3, changes in Basel's tables, and the EU's relief of 2027 to 2029."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from riskmath.capital.frtb.rules.basel import ACROSS_QUALITY, BASEL, RESIDUAL_RATES
from riskmath.capital.frtb.rules.terms import BucketTable, Rules

_EVERY_KIND = tuple(RESIDUAL_RATES)

# Articles 325ah and 325ak split sovereigns into Member States and others, and covered bonds likewise.
_BASEL_CREDIT_BUCKETS = (1, 1, 2, 3, 4, 5, 6, 7, 8, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18)
_CREDIT_BUCKETS = {str(number): basel for number, basel in enumerate(_BASEL_CREDIT_BUCKETS, 1)}
# Article 325as takes carbon out of electricity's bucket.
_COMMODITY_BUCKETS = {"1": 1, "2": 2, "3": 3, "3a": 3, "3b": 3} | {str(number): number for number in range(4, 12)}


def _renumbered(risk_class: str, rule: str, basel_numbers: Mapping[str, int]) -> BucketTable:
    """Give each of the CRR's buckets the parameters of the Basel bucket that it comes from, if the class has it."""
    table = BASEL.tables[risk_class]
    places = {name: number - 1 for name, number in basel_numbers.items() if number <= len(table.buckets)}
    buckets = tuple(replace(table.buckets[place], name=name) for name, place in places.items())
    order = list(places.values())
    return replace(table, rule=rule, buckets=buckets, gamma=table.gamma[np.ix_(order, order)])


def _with_bucket(table: BucketTable, name: str, **changes: float) -> BucketTable:
    buckets = (replace(bucket, **changes) if bucket.name == name else bucket for bucket in table.buckets)  # type: ignore[arg-type]
    return replace(table, buckets=tuple(buckets))


def _credit_spread() -> BucketTable:
    table = _renumbered("credit_spread", "CRR Articles 325ah to 325aj", _CREDIT_BUCKETS)
    # Article 325aj halves gamma across credit quality for the two index buckets too.
    numbers = np.arange(1, 21)
    index, high_yield = numbers >= 19, (numbers >= 11) & (numbers != 19)
    halved = (index[:, None] | index) & (high_yield[:, None] != high_yield)
    table = replace(table, gamma=table.gamma * np.where(halved, ACROSS_QUALITY, 1))
    return _with_bucket(table, "9", weight=0.01, best_rated_weight=0.01)


def _equity() -> BucketTable:
    """Article 325ax prints the large caps' vega weight as 77.78%, where Basel gives a formula."""
    table = BASEL.tables["equity"]
    buckets = tuple(replace(bucket, vega_weight=round(bucket.vega_weight, 4)) for bucket in table.buckets)
    return replace(table, rule="CRR Articles 325ap to 325ar", buckets=buckets)


CRR = replace(
    BASEL,
    rule="CRR Articles 325c to 325ay, as amended by CRR3",
    # The krone is the one currency in ERM II, and keeps a narrow band: Articles 325ag, 325av and 325bd(5a).
    rates=replace(
        BASEL.rates,
        rule="CRR Articles 325ae to 325ag",
        liquid=BASEL.rates.liquid | {"DKK"},
        pair_gammas={("EUR", "DKK"): 0.8},
    ),
    fx=replace(BASEL.fx, rule="CRR Articles 325av and 325aw", pair_weights={frozenset({"EUR", "DKK"}): 0.0225}),
    tables={
        "credit_spread": _credit_spread(),
        "securitization": replace(BASEL.tables["securitization"], rule="CRR Articles 325am to 325ao"),
        "correlation_trading": _with_bucket(
            _renumbered("correlation_trading", "CRR Articles 325ak and 325al", _CREDIT_BUCKETS), "9", weight=0.03
        ),
        "equity": _equity(),
        "commodity": _with_bucket(
            _renumbered("commodity", "CRR Articles 325as to 325au", _COMMODITY_BUCKETS), "3a", weight=0.4
        ),
    },
    # Article 325y goes by credit quality step, and the first step holds AA.
    default_weights={**BASEL.default_weights, "AA": 0.005},
    # Article 325u.
    residual_exemptions=dict.fromkeys(("back_to_back", "listed_or_clearable", "hedge"), _EVERY_KIND),
    # Article 325l, from memory.
    one_inflation_curve=True,
)

# From secondary sources: Delegated Regulation (EU) 2026/1221 itself was not seen.
CRR_WITH_RELIEF: Rules = replace(
    CRR,
    rule=f"{CRR.rule}, with the relief of Articles 495p, 495r and 495s",
    # Article 495p.
    residual_exemptions={**CRR.residual_exemptions, "relieved_option": _EVERY_KIND},
    # Article 495r.
    tables={**CRR.tables, "commodity": _with_bucket(CRR.tables["commodity"], "3a", tenor_correlation=0.99 / 0.991)},
    # Article 495s.
    sensitivities_scale=0.9,
)
