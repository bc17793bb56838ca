"""What every approach to credit capital shares: exposures in, and a risk weight for each of them out."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels, categories, first, given, or_else, totals
from riskmath.capital.credit.rules import FIRST_YEARS, SME_SALES, CreditRegime
from riskmath.capital.rule_terms import calendar_year
from riskmath.columns import Batch, Named
from riskmath.errors import InputError, quote, within
from riskmath.notices import Code, Notice, Notices
from riskmath.tags import Tags

LARGEST_USUAL_SALES = 100_000


@dataclass(frozen=True, kw_only=True)
class RulesInForce:
    regime: CreditRegime = "basel3"
    reporting_date: np.datetime64 | None = None
    units_per_euro: float = 1.0

    @property
    def in_the_eu(self) -> bool:
        return self.regime == "crr3"

    @property
    def is_current(self) -> bool:
        """Whether the regime is Basel III, in the Committee's version or the EU's."""
        return self.regime in FIRST_YEARS

    def year(self, needed_for: str) -> int:
        """Give the year of the report, for a rule that is being phased in."""
        if self.reporting_date is None:
            detail = f"This field is required under `{self.regime}` for {needed_for}, whose rule changes by the year."
            raise InputError(("reporting_date",), detail)
        if (year := calendar_year(self.reporting_date)) < FIRST_YEARS[self.regime]:
            detail = f"Found {self.reporting_date}, but `{self.regime}` holds from {FIRST_YEARS[self.regime]}."
            raise InputError(("reporting_date",), detail)
        return year

    def cite(self, basel: str, eu: str) -> str:
        return f"CRR Article {eu}" if self.in_the_eu else basel


@dataclass(frozen=True)
class Protection(Batch):
    """Guarantees and bought CDS. `rows` are those of the exposures that have one."""

    amount: Floats
    risk_weight: Floats
    maturity: Floats
    original_maturity: Floats
    other_currency: Flags
    restructuring: Flags
    revaluation_days: Integers


@dataclass(frozen=True)
class CapitalExposures(Named):
    ead: Floats
    tags: Tags

    def refuse(self, wrong: Flags, field: str, detail: str | Callable[[int], str]) -> None:
        with within("exposures"):
            super().refuse(wrong, field, detail)

    def notice(self, marked: Flags, code: Code, what: str) -> Notices:
        if (row := first(marked)) is None:
            return ()
        return (Notice(code, f"{what} for {marked.sum()} of the exposures, first for {quote(self.id[row])}."),)

    def marks(self, rows: Integers) -> Flags:
        marked = np.zeros(len(self), bool)
        marked[rows] = True
        return marked


@dataclass(frozen=True)
class ClassedExposures(CapitalExposures):
    asset_class: Labels
    maturity: Floats
    sales: Floats
    transactor: Flags
    trade_finance: Flags
    undrawn: Floats
    undrawn_kind: Labels
    commits_to: Labels
    protection: Protection | None
    transaction: Labels
    revaluation_days: Integers
    obligor: Labels
    total_owed: Floats
    infrastructure: Flags

    @cached_property
    def classes(self) -> tuple[list[str], Integers]:
        """The classes in the book, sorted, and each exposure's place among them."""
        return categories(self.asset_class)

    def of_class(self, *names: str) -> Flags:
        present, place = self.classes
        return np.array([name in names for name in present], bool)[place]

    @property
    def has_sme_sales(self) -> Flags:
        return self.sales <= SME_SALES[1]

    @cached_property
    def owed(self) -> Floats:
        """What each exposure's obligor owes in all, without its home loans."""
        return or_else(self.total_owed, self.by_obligor(np.where(self.of_class("mortgage"), 0, self.ead)))

    def by_obligor(self, amounts: Floats) -> Floats:
        """Give each exposure the total of its obligor's amounts. One that names no obligor stands alone."""
        return totals(self.obligors[1], amounts, len(self))[self.obligors[1]]

    @cached_property
    def obligors(self) -> tuple[list[str], Integers]:
        """The obligors' names, and for each exposure the first row of its obligor, or itself if it names none."""
        first_rows: dict[str, int] = {}
        leader, named = np.arange(len(self)), np.flatnonzero(given(self.obligor))
        found = map(first_rows.setdefault, self.obligor[named].tolist(), named.tolist())
        leader[named] = np.fromiter(found, np.int64, len(named))
        return list(first_rows), leader

    def require(self, field: str, column: Floats | Labels, needed: Flags, whom: str) -> None:
        """A fact that the rules do not need may still be sent, so that one book serves every regime."""
        if needed.any():
            self.refuse(needed & ~given(column), field, f"This field is required for {whom}.")


@dataclass(frozen=True, kw_only=True)
class Weights:
    """Each exposure's risk weight, with the steps that led to it. NaN marks a step that does not apply."""

    rule: str
    risk_weight: Floats
    ead: Floats
    scaling_factor: float = 1.0
    warnings: Notices = ()
    pd: Floats | None = None
    lgd: Floats | None = None
    maturity: Floats | None = None
    correlation: Floats | None = None
    conditional_pd: Floats | None = None
    maturity_adjustment: Floats | None = None
    expected_loss: Floats | None = None
    loss_quantile: Floats | None = None
    conversion_factor: Floats | None = None
    obligor_risk_weight: Floats | None = None
    secured_share: Floats | None = None
    protected_share: Floats | None = None
    supporting_factor: Floats | None = None
