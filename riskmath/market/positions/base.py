"""What every position type has. A type is valued once, and every method and derivative comes from that value."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels
from riskmath.cash_flows import Flows
from riskmath.columns import Named
from riskmath.errors import quote
from riskmath.market.data.factors import Factors, Use
from riskmath.market.positions.pricing import Pricing, Valuer
from riskmath.notices import Code, Notices, notice_if
from riskmath.tags import Tags

SETTLED_LATE = "matures before the horizon, but is settled at the horizon's price, so it bears risk for too long."


@dataclass(frozen=True)
class Payments:
    """What positions are expected to pay, which gives them a yield."""

    flows: Flows
    frequency: Integers
    """How often each position's yield compounds."""
    are_fixed: bool = True


@dataclass(frozen=True)
class Positions(Named, ABC):
    fx_factor: Labels
    """The price that converts the position's currency into the reporting one."""
    tags: Tags

    uses: ClassVar[Mapping[str, Use]] = {"fx_factor": Use.PRICE}
    """The fields that name market data. Only those series are read, and `Pricing` looks up no other field."""

    @abstractmethod
    def valuer(self, pricing: Pricing) -> Valuer:
        """Give the value in the position's currency, less `fixed_value`, once `pricing.years` have passed."""

    def fixed_value(self) -> Floats | float:
        """Give any part of the value that no factor moves. Kept apart, it costs a small P&L no digits."""
        return 0.0

    def reads_levels(self) -> bool:
        """Give False if the P&L follows from the changes alone, which lets a backtest revalue each day just once."""
        return True

    def require_smooth(self, pricing: Pricing, levels: Floats, reach: float) -> None:
        """Refuse a position whose value has a kink within a change of `reach`, and so no gamma to speak of."""

    def terms(self) -> int:
        """Count the numbers that one valuation works through, which sizes its blocks."""
        return len(self)

    def payments(self, pricing: Pricing, levels: Floats) -> Payments | None:
        return None

    def notices(self) -> Notices:
        """Warn of terms that are legal, but are more often a slip."""
        return ()

    def decay_notices(self, years: float) -> Notices:
        """Warn of positions whose value, once `years` have passed, depends on prices along the way."""
        return ()

    def columns_used(self, factors: Factors) -> Integers:
        """Give the factors that any of the positions depends on. A curve counts with all its tenors."""
        named = np.concatenate([factors.locate(self, field, use) for field, use in self.uses.items()])
        return factors.columns_of(factors.series[place] for place in np.unique(factors.owners[named[named >= 0]]))

    def suspect(self, marks: Flags, fault: str) -> Notices:
        """Warn once of the marked positions, naming the first."""
        at, count = int(marks.argmax()), int(marks.sum())
        others = f" The same goes for {count - 1} more." * (count > 1)
        return notice_if(count, Code.SUSPECT_VALUE, f"Position {self.rows[at]}, {quote(self.id[at])}, {fault}{others}")


@dataclass(frozen=True)
class DatedPositions(Positions):
    """Positions that end, which shortens their liquidity horizons under FRTB."""

    maturity: Floats
