"""Contributions to a book's expected loss and tail: by exposure, and added up by rating, factor and tag."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from riskmath.arrays import Floats, Integers, Labels, categories, given
from riskmath.credit.book.dependence import FactorCorrelation
from riskmath.credit.book.portfolio import CreditPortfolio, LoanBook
from riskmath.credit.outcomes import TailParts
from riskmath.tags import Group

UNRATED = "unrated"


@dataclass(frozen=True)
class CreditContributions:
    id: Labels
    expected_loss: Floats
    cvar: Floats
    var: Floats | None = None
    cvar_standard_error: Floats | None = None

    @property
    def path(self) -> Labels:
        """Groups of tags go by their paths."""
        return self.id


@dataclass(frozen=True)
class Attribution:
    book: LoanBook
    portfolio: CreditPortfolio
    parts: TailParts
    with_var: bool

    def by_exposure(self) -> CreditContributions:
        count = len(self.portfolio.ids)
        return self._added_up(self.portfolio.ids, _membership(np.arange(count), count))

    def by_rating(self) -> CreditContributions | None:
        """The scale's ratings come first, in its order. A `default_only` loan's rating is a label, and may be any."""
        labels, places = self.book.exposures.column("rating"), self.portfolio.rating.copy()
        if not given(labels).any():
            return None
        scale = self.book.scale.ratings if self.book.scale else ()
        stated, codes = categories(np.where(given(labels), labels, UNRATED)[places < 0])
        known = self.book.scale.places(set(stated)) if self.book.scale else {}
        others = [name for name in stated if name not in known]
        known |= {name: len(scale) + place for place, name in enumerate(others)}
        places[places < 0] = np.array([known[name] for name in stated], np.int64)[codes]
        held, rows = np.unique(places, return_inverse=True)
        return self._added_up(np.array([*scale, *others], object)[held], _membership(rows, len(held)))

    def by_factor(self) -> CreditContributions | None:
        stated, obligors = self.book.correlation, self.portfolio.obligors
        if not isinstance(stated, FactorCorrelation):
            return None
        by_obligor = _membership(obligors.of_exposure, len(obligors))
        return self._added_up(np.array(stated.factors, object), by_obligor, self.portfolio.dependence.factor_shares.T)

    def by_group(self, groups: tuple[Group, ...]) -> CreditContributions:
        rows, starts = np.concatenate([group.rows for group in groups]), np.cumsum([0, *(len(g.rows) for g in groups)])
        paths = np.fromiter((list(group.path) for group in groups), object, len(groups))
        return self._added_up(paths, csr_array((np.ones(len(rows)), rows, starts), (len(groups), len(self.parts.cvar))))

    def _added_up(self, names: Labels, *memberships: Any) -> CreditContributions:
        """Take the exposures through sparse [groups, members] matrices, one after another."""

        def total(values: Floats) -> Floats:
            for membership in memberships:
                values = membership @ values
            return values

        batches, errors = self.parts.cvar_by_batch, None
        if self.with_var and batches is not None:
            errors = total(batches.T).std(axis=1, ddof=1) / np.sqrt(len(batches))
        var = total(self.parts.var) if self.with_var else None
        return CreditContributions(names, total(self.portfolio.expected_losses), total(self.parts.cvar), var, errors)


def _membership(groups: Integers, count: int) -> Any:
    return csr_array((np.ones(len(groups)), (groups, np.arange(len(groups)))), (count, len(groups)))
