"""What every approach to credit capital shares: exposures in, and a risk weight for each of them out."""

from dataclasses import dataclass

from riskmath.arrays import Flags, Floats, Labels, first, given
from riskmath.columns import Named
from riskmath.errors import quote
from riskmath.notices import Code, Notice, Notices

_LARGEST_USUAL_SALES = 100_000


@dataclass(frozen=True)
class Exposures(Named):
    ead: Floats

    def notice(self, marked: Flags, code: Code, what: str) -> Notices:
        if (row := first(marked)) is None:
            return ()
        return (Notice(code, f"{what} for {marked.sum()} of the exposures, first for {quote(self.id[row])}."),)


@dataclass(frozen=True)
class ClassedExposures(Exposures):
    asset_class: Labels
    maturity: Floats
    sales: Floats
    transactor: Flags

    def require(self, field: str, needed: Flags, whom: str) -> None:
        """A fact that the rules do not need may still be sent, so that one book serves every regime."""
        self.refuse(needed & ~given(getattr(self, field)), field, f"This field is required for {whom}.")

    def sales_notices(self) -> Notices:
        return self.notice(
            self.sales > _LARGEST_USUAL_SALES, Code.SUSPECT_VALUE, "`sales`, in millions of euros, is huge"
        )


@dataclass(frozen=True, kw_only=True)
class Weights:
    """Each exposure's risk weight, with the steps that led to it. NaN marks a step that does not apply."""

    rule: str
    risk_weight: Floats
    scaling_factor: float = 1.0
    warnings: Notices = ()
    pd: Floats | None = None
    maturity: Floats | None = None
    correlation: Floats | None = None
    conditional_pd: Floats | None = None
    maturity_adjustment: Floats | None = None
    expected_loss: Floats | None = None
    loss_quantile: Floats | None = None
