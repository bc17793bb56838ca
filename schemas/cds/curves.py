"""Default curves, in and out."""

from typing import Any

from riskmath.cds import bonds, sources
from riskmath.cds.implied_hazard import HIGHEST_HAZARD
from schemas.cds.fields import Spread
from schemas.common import MOST_TENORS, TENORS, coupon, frequency, rate, share, years
from schemas.kit import Items, Number, Reply, Request, Tag, Union, Vector, members

_QUOTED_TENORS = Vector("Times in years, in any order.", years(), unique=True, most=MOST_TENORS)


class IssuerBond(Request):
    class Meta:
        include = {"yield": rate("Its yield, compounded at its `frequency`, as a decimal.", optional=True)}

    target = bonds.IssuerBond
    exactly_one = (("price", "yield"),)
    maturity = years("Years to maturity.")
    coupon = coupon()
    frequency = frequency()
    price = Number(
        "Its price per unit of face, accrued interest included. Give this or `yield`.",
        above=0,
        maximum=10,
        decimal=True,
        optional=True,
    )

    def build(self, values: dict[str, Any]) -> Any:
        return super().build(values | {"bond_yield": values["yield"]})


class BondCurve(Request):
    target = bonds.IssuerBonds
    type = Tag("bonds", "Implied by the issuer's coupon bonds, with a constant default density between maturities.")
    bonds = Items(IssuerBond, "One bond a maturity, in any order.", least=1, most=MOST_TENORS)


class HazardRateCurve(Request):
    target = sources.HazardRates
    type = Tag("hazard_rates", "A constant hazard rate up to each tenor.")
    tenors = TENORS
    values = Vector(
        "The hazard rate a year up to each tenor, as a decimal.",
        Number(minimum=0, maximum=HIGHEST_HAZARD, decimal=True, warn_above=1.5),
    )


class DensityCurve(Request):
    target = sources.Densities
    type = Tag("densities", "A constant default density, as seen from today, up to each tenor.")
    tenors = TENORS
    values = Vector(
        "The probability of default a year up to each tenor, as a decimal.",
        Number(minimum=0, maximum=HIGHEST_HAZARD, decimal=True, warn_above=1.5),
    )


class CumulativeProbabilityCurve(Request):
    target = sources.CumulativeProbabilities
    type = Tag("cumulative_probabilities", "Probabilities of default, with a constant hazard rate between tenors.")
    tenors = TENORS
    values = Vector("The probability of default by each tenor.", Number(minimum=0, below=1, decimal=True))


class ZeroSpreadCurve(Request):
    target = sources.ZeroSpreads
    type = Tag("zero_spreads", "Implied by zero-coupon spreads, with a constant hazard rate between tenors.")
    tenors = _QUOTED_TENORS
    values = Vector("The spread over the riskless zero rate, compounded continuously, as a decimal.", Spread())


class CdsSpreadCurve(Request):
    target = sources.CdsSpreads
    type = Tag("cds_spreads", "Implied by CDS quotes, with a constant hazard rate between tenors.")
    tenors = _QUOTED_TENORS
    values = Vector(
        "The fair spread, as a decimal, of a swap to each tenor with the request's `frequency` and any "
        "`reference_coupon`.",
        Spread(),
    )


class DefaultCurveSource(Union):
    type_schemas = members(
        BondCurve, HazardRateCurve, DensityCurve, CumulativeProbabilityCurve, ZeroSpreadCurve, CdsSpreadCurve
    )


class CurveProbabilities(Reply):
    tenors = Vector("Times in years.")
    hazard_rates = Vector("The mean hazard rate a year over the interval up to each tenor, as a decimal.")
    densities = Vector("The mean default density a year over the same interval, as a decimal.")
    cumulative_probabilities = Vector("The probability of default by each tenor.", share())


class DefaultCurve(CurveProbabilities):
    zero_spreads = Vector("The zero-coupon spread at each tenor, compounded continuously, as a decimal.")
    cds_spreads = Vector("The fair spread of an ordinary swap to each tenor, as a decimal.")
