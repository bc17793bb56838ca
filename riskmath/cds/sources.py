"""The ways to state a default curve."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Protocol

import numpy as np

from riskmath.arrays import Floats, first
from riskmath.cds.contract import Contract
from riskmath.cds.default_curve import DefaultCurve
from riskmath.cds.implied_hazard import implied_hazard
from riskmath.errors import InputError, require_one_each, within
from riskmath.notices import Code, Notice, Notices


class CurveSource(Protocol):
    uses_recovery: ClassVar[bool]

    def curve(self, contract: Contract, recovery: float) -> DefaultCurve: ...


@dataclass(frozen=True)
class ByTenor(ABC):
    uses_recovery: ClassVar[bool] = False
    tenors: Floats
    values: Floats

    def curve(self, contract: Contract, recovery: float) -> DefaultCurve:
        require_one_each(self.values, "values", self.tenors, "tenors")
        order = np.argsort(self.tenors)
        try:
            return replace(self, tenors=self.tenors[order], values=self.values[order])._curve(contract, recovery)
        except InputError as error:
            raise InputError(("values", int(order[int(error.path[0])])), error.detail) from error

    @abstractmethod
    def _curve(self, contract: Contract, recovery: float) -> DefaultCurve:
        """Build the curve from increasing tenors. The path of a refusal is its place among those."""


class HazardRates(ByTenor):
    def _curve(self, contract: Contract, recovery: float) -> DefaultCurve:
        return DefaultCurve(self.tenors, self.values)


class Densities(ByTenor):
    def _curve(self, contract: Contract, recovery: float) -> DefaultCurve:
        lengths = np.diff(self.tenors, prepend=0)
        probabilities = np.cumsum(self.values * lengths)
        if (place := first(probabilities >= 1)) is not None:
            most = (1 - np.append(0.0, probabilities)[place]) / lengths[place]
            detail = (
                f"Found {self.values[place]:g}, which makes the probability of default {probabilities[place]:.6g}. "
                f"After the earlier densities, it lies below {most:.8g}."
            )
            raise InputError((place,), detail)
        return DefaultCurve.from_probabilities(self.tenors, probabilities, "density")


class CumulativeProbabilities(ByTenor):
    def _curve(self, contract: Contract, recovery: float) -> DefaultCurve:
        if (place := first(np.diff(self.values, prepend=0) < 0)) is not None:
            detail = f"Found {self.values[place]:g} after {self.values[place - 1]:g}. They cannot fall with time."
            if (np.diff(self.values) <= 0).all():
                detail += " If they are probabilities of survival, send 1 less each."
            raise InputError((place,), detail)
        return DefaultCurve.from_probabilities(self.tenors, self.values, "hazard_rate")


class ZeroSpreads(ByTenor):
    """Continuously compounded spreads s of zero-coupon bonds, so that PD(T) = (1 - e^(-sT)) / (1 - R)."""

    uses_recovery = True

    def _curve(self, contract: Contract, recovery: float) -> DefaultCurve:
        exponents = self.values * self.tenors
        probabilities = -np.expm1(-exponents) / (1 - recovery)
        falls = np.diff(exponents, prepend=0) < -1e-14
        if (place := first(falls | (probabilities >= 1))) is not None:
            need = "a negative hazard rate" if falls[place] else "a default probability of 1 or more"
            # With no recovery, the bound is where the probability rounds to 1.
            bounds = np.array([exponents[place - 1] if place else 0, -np.log(max(recovery, 1e-16))])
            allowed = "between {:.8g} and {:.8g}".format(*bounds / self.tenors[place])
            detail = f"Found {self.values[place]:g}, which needs {need}. A valid spread here lies {allowed}."
            raise InputError((place,), detail)
        return DefaultCurve.from_probabilities(self.tenors, np.maximum.accumulate(probabilities), "hazard_rate")


class CdsSpreads(ByTenor):
    """Fair spreads of ordinary swaps that have the contract's own frequency and reference bond."""

    uses_recovery = True

    def _curve(self, contract: Contract, recovery: float) -> DefaultCurve:
        hazards: list[float] = []

        def spread_at(quoted: Contract, hazard: float) -> float:
            curve = DefaultCurve(self.tenors[: len(hazards) + 1], np.array([*hazards, hazard]))
            return quoted.legs(curve, recovery).spread

        for place, (tenor, spread) in enumerate(zip(self.tenors.tolist(), self.values.tolist(), strict=True)):
            with within(place):
                quote_at = partial(spread_at, quoted_contract(contract, tenor))
                hazards.append(implied_hazard(quote_at, spread, spread / (1 - recovery)))
        return DefaultCurve(self.tenors, np.array(hazards))


def curve_notices(source: CurveSource, curve: DefaultCurve, maturity: float, whose: str) -> Notices:
    """Warn if the curve is used past its end, or rests on a quote that may be an empty cell exported as 0."""
    notices = curve.notices(maturity, whose)
    if isinstance(source, CdsSpreads | ZeroSpreads) and source.values.any() and not source.values.all():
        message = (
            f"The spread of {whose} at {source.tenors[source.values == 0][0]:g} years is 0, though others are not. "
            "It was taken to mean no risk of default. Leave out a quote that is missing."
        )
        notices += (Notice(Code.SUSPECT_VALUE, message),)
    return notices


def quoted_contract(contract: Contract, tenor: float) -> Contract:
    return replace(contract, maturity=tenor, digital_payout=None, start=0.0)


@dataclass(frozen=True)
class CurveForms:
    """One curve as each source by tenor would state it."""

    tenors: Floats
    hazard_rates: Floats
    densities: Floats
    cumulative_probabilities: Floats
    zero_spreads: Floats
    cds_spreads: Floats


def curve_forms(curve: DefaultCurve, contract: Contract, recovery: float) -> CurveForms:
    tenors, probabilities = curve.tenors, curve.cumulative_probabilities
    # Without recovery the general form would take the logarithm of a survival probability that may have underflowed.
    exponents = -np.log(recovery + (1 - recovery) * curve.survival(tenors)) if recovery else curve.exponents[1:]
    spreads = [quoted_contract(contract, tenor).legs(curve, recovery).spread for tenor in tenors.tolist()]
    return CurveForms(tenors, curve.hazard_rates, curve.densities, probabilities, exponents / tenors, np.array(spreads))
