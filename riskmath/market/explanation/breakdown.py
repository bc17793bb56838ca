"""A portfolio's VaR by position, at every node of a hierarchy of tags, and by risk class."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from riskmath.market.data.factors import Factors
from riskmath.market.models.results import Contributions, FittedModel, Measure
from riskmath.market.portfolio import Portfolio
from riskmath.notices import Notices
from riskmath.tags import Group, groups_by, unknown_tag_notices


@dataclass(frozen=True)
class GroupRisk:
    path: tuple[str, ...]
    var: float
    cvar: float
    component: float


@dataclass(frozen=True)
class ClassRisk:
    risk_class: str
    var: float
    cvar: float


def hierarchy(portfolio: Portfolio, names: Sequence[str] | None) -> tuple[tuple[Group, ...], Notices]:
    if not names:
        return (), ()
    tags = portfolio.book.tags()
    return groups_by(tags, names), unknown_tag_notices(tags, names)


def membership(groups: Sequence[Group], positions: int) -> csr_array:
    """Give [groups, positions], with 1 where a position is in a group."""
    rows = np.concatenate([np.zeros(0, np.int64), *(group.rows for group in groups)])
    starts = np.cumsum([0, *(len(group.rows) for group in groups)])
    return csr_array((np.ones(len(rows)), rows, starts), (len(groups), positions))


def split_risk(
    distribution: FittedModel,
    confidence: float,
    measure: Measure,
    by_position: bool,
    groups: Sequence[Group],
    positions: int,
) -> tuple[Contributions | None, tuple[GroupRisk, ...] | None]:
    if not (by_position or groups):
        return None, None
    contributions, figures = distribution.split(confidence, measure, by_position, membership(groups, positions))
    nodes = zip(groups, figures.var, figures.cvar, figures.component, strict=True)
    return contributions, tuple(GroupRisk(group.path, var, cvar, share) for group, var, cvar, share in nodes) or None


def class_risks(distribution: FittedModel, factors: Factors, confidence: float) -> tuple[ClassRisk, ...]:
    """Measure the portfolio with only one class's factors moving, in the same scenarios."""
    estimates = {name: distribution.only(moving).estimate(confidence) for name, moving in factors.by_class().items()}
    return tuple(ClassRisk(name, estimate.var, estimate.cvar) for name, estimate in estimates.items())
