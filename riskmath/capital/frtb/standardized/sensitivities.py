"""The caller's sensitivities, and which fields each risk class and measure takes (MAR21.8 to 21.14)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers, Labels, given
from riskmath.capital.frtb.rules.terms import MEASURES, RISK_CLASSES
from riskmath.capital.frtb.standardized.keys import encode, partition
from riskmath.capital.frtb.standardized.rows import TradingRows

RATE_KINDS, CREDIT_KINDS, EQUITY_KINDS = ("rate", "inflation", "basis"), ("bond", "cds"), ("spot", "repo")
KINDS = (*RATE_KINDS, *CREDIT_KINDS, *EQUITY_KINDS)
DEFAULT_KIND = "rate"
"""It stands in every row that gives no `kind`, whatever the class."""

_KINDS: Mapping[tuple[str, str], tuple[str, ...]] = {
    ("interest_rate", "delta"): RATE_KINDS,
    ("interest_rate", "vega"): RATE_KINDS,
    ("credit_spread", "delta"): CREDIT_KINDS,
    ("securitization", "delta"): CREDIT_KINDS,
    ("correlation_trading", "delta"): CREDIT_KINDS,
    ("equity", "delta"): EQUITY_KINDS,
}


@dataclass(frozen=True)
class SensitivityRows(TradingRows):
    risk_class: Labels
    measure: Labels
    name: Labels
    bucket: Labels
    tenor: Floats
    underlying_tenor: Floats
    kind: Labels
    curve: Labels
    location: Labels
    rating: Labels
    amount: Floats
    up: Floats
    down: Floats


def takes_kind(risk_class: str, measure: str) -> bool:
    return (risk_class, measure) in _KINDS


def by_risk_class(rows: SensitivityRows) -> Iterator[tuple[str, SensitivityRows, Integers]]:
    """Check each row's fields. Give each class in the rule's order, with its rows and their places in `MEASURES`."""
    classes = encode(rows.risk_class).map(RISK_CLASSES.index, np.int64)
    measures = encode(rows.measure).map(MEASURES.index, np.int64)
    _check_fields(rows, classes, measures)
    for place in np.flatnonzero(np.bincount(classes)).tolist():
        chosen = np.flatnonzero(classes == place)
        yield RISK_CLASSES[place], rows.take(chosen), measures[chosen]


def _fields_taken(risk_class: str, measure: str, kind: str) -> dict[str, bool]:
    """Give the fields that such a row may have besides `name` and `kind`, and whether each is required."""
    taken = {"up": True, "down": True} if measure == "curvature" else {"amount": True}
    rates = risk_class == "interest_rate"
    if not rates and risk_class != "fx":
        taken["bucket"] = True
    if risk_class == "credit_spread":
        taken["rating"] = False
    if measure == "vega":
        taken["tenor"] = True
        if rates and kind == "rate":
            taken["underlying_tenor"] = True
    if measure == "delta":
        if risk_class not in ("equity", "fx") and kind not in ("inflation", "basis"):
            taken["tenor"] = True
        if rates:
            taken["curve"] = False
        if risk_class == "commodity":
            taken["location"] = False
    return taken


def _check_fields(rows: SensitivityRows, classes: Integers, measures: Integers) -> None:
    types = partition(classes, measures, encode(rows.kind).codes)
    examples = [(rows.risk_class[row], rows.measure[row], rows.kind[row]) for row in types.first.tolist()]

    def described(at: int) -> str:
        kind = "" if rows.kind[at] == DEFAULT_KIND else f" of kind `{rows.kind[at]}`"
        return f"`{rows.risk_class[at]}` {rows.measure[at]}{kind}"

    known = np.array([kind in _KINDS.get((group, measure), (DEFAULT_KIND,)) for group, measure, kind in examples])
    rows.refuse(~known[types.index], "kind", lambda at: _wrong_kind(*examples[types.index[at]]))
    taken = [_fields_taken(*example) for example in examples]
    for field in ("bucket", "tenor", "underlying_tenor", "curve", "location", "rating", "amount", "up", "down"):
        present = given(getattr(rows, field))
        allowed = np.array([field in fields for fields in taken])[types.index]
        required = np.array([fields.get(field, False) for fields in taken])[types.index]
        rows.refuse(present & ~allowed, field, lambda at: f"This field is not used for {described(at)}.")
        rows.refuse(required & ~present, field, lambda at: f"This field is required for {described(at)}.")


def _wrong_kind(risk_class: str, measure: str, kind: str) -> str:
    if not takes_kind(risk_class, measure):
        return f"This field is not used for `{risk_class}` {measure}."
    allowed = " or ".join(f"`{name}`" for name in _KINDS[risk_class, measure])
    found = "This field is required" if kind == DEFAULT_KIND else f"Found `{kind}`, which is no kind"
    return f"{found} for `{risk_class}` {measure}. Give {allowed}."
