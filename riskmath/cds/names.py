"""The reference names of a basket or of a pool."""

from collections.abc import Sequence
from dataclasses import dataclass

from riskmath.cds.contract import Contract
from riskmath.cds.default_curve import DefaultCurve
from riskmath.cds.sources import CurveSource, curve_notices
from riskmath.errors import InputError, quote, within
from riskmath.notices import Code, Notice, Notices

_MOST_NOTICES_OF_A_KIND = 5


@dataclass(frozen=True)
class Name:
    id: str
    curve: CurveSource
    recovery: float


def default_curves(names: Sequence[Name], contract: Contract) -> list[DefaultCurve]:
    curves, places = [], dict[str, int]()
    for place, name in enumerate(names):
        with within("names", place):
            if places.setdefault(name.id, place) != place:
                raise InputError(("id",), f"{quote(name.id)} is also name {places[name.id]}. Each may appear once.")
            contract.check_recovery(name.recovery)
            with within("curve"):
                curves.append(name.curve.curve(contract, name.recovery))
    return curves


def name_notices(names: Sequence[Name], curves: Sequence[DefaultCurve], maturity: float) -> Notices:
    """Give the first few warnings of each kind. The last of them says how many more names it is true of."""
    by_code: dict[Code, list[Notice]] = {}
    for name, curve in zip(names, curves, strict=True):
        for notice in curve_notices(name.curve, curve, maturity, quote(name.id)):
            by_code.setdefault(notice.code, []).append(notice)
    for code, notices in by_code.items():
        if (more := len(notices) - _MOST_NOTICES_OF_A_KIND) > 0:
            last = _MOST_NOTICES_OF_A_KIND - 1
            notices[last:] = [Notice(code, f"{notices[last].message} The like is true of {more} more of the names.")]
    return tuple(notice for notices in by_code.values() for notice in notices)
