"""What the standardised approach knows of each exposure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels, given, or_else
from riskmath.capital.credit.amounts import conversion_factors, converted
from riskmath.capital.credit.explanation import Explanation
from riskmath.capital.credit.exposures import ClassedExposures, RulesInForce
from riskmath.capital.credit.rules import RETAIL_LIMIT
from riskmath.capital.rule_terms import rating_columns


@dataclass(frozen=True, kw_only=True)
class TableRules(RulesInForce):
    loan_splitting: bool | None = None
    output_floor: bool | None = None


@dataclass(frozen=True)
class RatedExposures(ClassedExposures):
    rating: Labels
    defaulted: Flags
    provisions: Floats
    country_group: Labels
    member_state_currency: Flags
    grade: Labels
    original_maturity: Floats
    common_equity_ratio: Floats
    leverage_ratio: Floats
    foreign_currency: Flags
    sovereign_rating: Labels
    issuer_risk_weight: Floats
    equity_kind: Labels
    previous_risk_weight: Floats
    project_phase: Labels
    pd: Floats
    regulatory_retail: Flags
    salary_backed: Flags
    currency_mismatch: Flags
    loan_to_value: Floats
    senior_liens: Floats
    borrower: Labels
    income_producing: Flags
    meets_conditions: Flags
    presold: Flags

    @cached_property
    def rating_column(self) -> Integers:
        return rating_columns(self.rating)

    def owed_by(self, borrower: str) -> Flags:
        """Mark the loans on property to one kind of borrower. A home loan is a person's unless it says otherwise."""
        named = np.asarray(self.borrower == borrower)
        return named | (self.of_class("mortgage") & ~given(self.borrower)) if borrower == "person" else named

    def fails_retail(self, in_force: RulesInForce) -> Flags:
        """Under `basel3` a row may be a whole pool in any unit, so only one that names what is owed is tested."""
        tested = in_force.in_the_eu or given(self.obligor) | given(self.total_owed)
        held = self.owed if in_force.in_the_eu else self._aggregated(in_force)
        return ~self.regulatory_retail | (tested & (held > RETAIL_LIMIT * in_force.units_per_euro * (1 + 1e-12)))

    def _aggregated(self, in_force: RulesInForce) -> Floats:
        """Basel's limit is on exposure, with undrawn amounts converted (CRE20.65). The EU's is on what is owed."""
        ead = converted(self, in_force, conversion_factors(self, in_force, Explanation(len(self)))).ead
        return or_else(self.total_owed, self.by_obligor(np.where(self.of_class("mortgage"), 0, ead)))

    def is_sme(self) -> Flags:
        """Mark what the EU's supporting factor is for: a performing SME's loans, other than for land and building."""
        business = self.of_class(
            "corporate", "revolving", "other_retail", "object_finance", "commodity_finance", "project_finance"
        )
        small = self.owed_by("small_business") | (self.owed_by("corporate") & self.has_sme_sales)
        on_property = self.of_class("mortgage", "commercial_property")
        return ~self.defaulted & ((business & self.has_sme_sales) | (on_property & small))
