"""What each of these contracts is written on."""

from dataclasses import dataclass

from riskmath.cds.contract import Contract
from riskmath.cds.default_curve import DefaultCurve
from riskmath.cds.sources import CurveSource, curve_notices
from riskmath.errors import within
from riskmath.notices import Notices


@dataclass(frozen=True)
class SingleName:
    """A contract's dates and size, and the name that it refers to."""

    contract: Contract
    reference: CurveSource
    recovery: float
    notional: float

    @property
    def settings(self) -> dict[str, object]:
        return {"frequency": self.contract.frequency, "recovery": self.recovery, "notional": self.notional}

    def default_curve(self, horizon: float) -> tuple[DefaultCurve, Notices]:
        """Give the reference name's curve, with the warnings that go with reading it up to `horizon`."""
        self.contract.check()
        with within("reference"):
            curve = self.reference.curve(self.contract, self.recovery)
        return curve, curve_notices(self.reference, curve, horizon, "the reference name")
