"""Which exposures migrate together."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Integers, Labels, categories, first, given
from riskmath.errors import InputError, quote


@dataclass(frozen=True)
class Obligors:
    """In the order of their names, so that no result depends on the order of the exposures."""

    names: list[str]
    of_exposure: Integers
    first_exposure: Integers

    def __len__(self) -> int:
        return len(self.names)

    @property
    def lead(self) -> Integers:
        """Give each exposure the first exposure of its obligor."""
        return self.first_exposure[self.of_exposure]

    def lead_among(self, preferred: Flags) -> Integers:
        """Give each exposure the first `preferred` exposure of its obligor, or the first of all if there is none."""
        leads, rows = self.first_exposure.copy(), np.flatnonzero(preferred)
        owners, firsts = np.unique(self.of_exposure[rows], return_index=True)
        leads[owners] = rows[firsts]
        return leads[self.of_exposure]

    def require_same(self, differs: Flags, field: str, lead: Integers | None = None) -> None:
        """Refuse the first exposure that `differs` from its `lead` in a trait of the obligor."""
        if (row := first(differs)) is not None:
            obligor, other = quote(self.names[self.of_exposure[row]]), (self.lead if lead is None else lead)[row]
            detail = f"The obligor {obligor} has another `{field}` in exposure {other}. An obligor has only one."
            raise InputError(("exposures", row, field), detail)


def group_obligors(ids: Labels, obligor: Labels) -> Obligors:
    names, of_exposure = categories(np.where(given(obligor), obligor, ids))
    return Obligors(names, of_exposure, np.unique(of_exposure, return_index=True)[1])
