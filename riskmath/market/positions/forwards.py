"""Currency forwards."""

from dataclasses import dataclass

from riskmath.arrays import Floats, Labels
from riskmath.market.data.factors import Use
from riskmath.market.positions.base import SETTLED_LATE, DatedPositions, Positions
from riskmath.market.positions.pricing import Pricing, Valuer
from riskmath.notices import Notices


@dataclass(frozen=True)
class FxForwards(DatedPositions):
    """Worth quantity x (S e^(-yT) - K e^(-rT)), each side discounted at a flat rate or on a curve."""

    factor: Labels
    quantity: Floats
    strike: Floats
    rate: Floats
    curve: Labels
    foreign_rate: Floats
    foreign_curve: Labels

    uses = {**Positions.uses, "factor": Use.PRICE, "curve": Use.CURVE, "foreign_curve": Use.CURVE}

    def valuer(self, pricing: Pricing) -> Valuer:
        spot = pricing.prices(self, "factor").each
        home = pricing.unit_discount(self, "curve", self.rate, self.maturity)
        foreign = pricing.unit_discount(self, "foreign_curve", self.foreign_rate, self.maturity)
        return lambda move: self.quantity * (spot(move) * foreign(move) - self.strike * home(move))

    def terms(self) -> int:
        return 3 * len(self)

    def decay_notices(self, years: float) -> Notices:
        return self.suspect(self.maturity < years, SETTLED_LATE)
