"""Credit risk-weighted assets and their capital: by exposure, by asset class, by the caller's groups and in total."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Labels, given, totals
from riskmath.capital.credit.amounts import conversion_factors, converted, supporting_factors
from riskmath.capital.credit.explanation import Explanation
from riskmath.capital.credit.exposures import ClassedExposures, Weights
from riskmath.capital.credit.irb.inputs import IrbExposures, IrbOptions
from riskmath.capital.credit.irb.weights import irb_weights
from riskmath.capital.credit.mitigation.collateral import Collateral, collateral_cover
from riskmath.capital.credit.mitigation.protection import explain_protection, protected_shares
from riskmath.capital.credit.slips import date_notices, table_slips
from riskmath.capital.credit.standardized import rules
from riskmath.capital.credit.standardized.exposures import RatedExposures, TableRules
from riskmath.capital.credit.standardized.weights import table_weights
from riskmath.capital.credit.vasicek import VasicekExposures, vasicek_weights
from riskmath.capital.rule_terms import MINIMUM_RATIO
from riskmath.columns import refuse_duplicates
from riskmath.credit.book.headers import header_notices
from riskmath.errors import within
from riskmath.notices import Notices
from riskmath.tags import Tags, groups_by, unknown_tag_notices


@dataclass(frozen=True, kw_only=True)
class RatedBook(TableRules):
    approach: str = "standardized"
    exposures: RatedExposures
    collateral: Collateral | None = None
    explain: bool = False
    group_by: Sequence[str] | None = None


@dataclass(frozen=True, kw_only=True)
class IrbBook(IrbOptions):
    approach: str = "irb"
    exposures: IrbExposures
    collateral: Collateral | None = None
    explain: bool = False
    group_by: Sequence[str] | None = None


@dataclass(frozen=True, kw_only=True)
class VasicekBook:
    approach: str = "vasicek"
    confidence: float
    exposures: VasicekExposures
    group_by: Sequence[str] | None = None


CreditBook = RatedBook | IrbBook | VasicekBook


@dataclass(frozen=True, kw_only=True)
class WeightedExposures:
    id: Labels
    risk_weight: Floats
    risk_weighted_assets: Floats
    capital: Floats
    expected_loss: Floats | None
    loss_quantile: Floats | None
    pd: Floats | None
    correlation: Floats | None
    conditional_pd: Floats | None
    maturity: Floats | None
    maturity_adjustment: Floats | None
    ead: Floats | None
    rule: Labels | None
    lgd: Floats | None
    conversion_factor: Floats | None
    obligor_risk_weight: Floats | None
    secured_share: Floats | None
    protected_share: Floats | None
    supporting_factor: Floats | None


@dataclass(frozen=True)
class ClassTotals:
    asset_class: Labels
    ead: Floats
    risk_weighted_assets: Floats


@dataclass(frozen=True)
class GroupCapital:
    path: tuple[str, ...]
    ead: float
    risk_weighted_assets: float
    capital: float
    expected_loss: float | None


@dataclass(frozen=True)
class CreditCapital:
    capital: float
    risk_weighted_assets: float
    scaling_factor: float
    ead: float
    expected_loss: float | None
    loss_quantile: float | None
    rule: str
    asset_classes: ClassTotals | None
    groups: tuple[GroupCapital, ...] | None
    exposures: WeightedExposures
    settings: CreditBook
    warnings: Notices


def credit_capital(book: CreditBook) -> CreditCapital:
    """A regime's scaling factor applies to the totals alone, so that each weight is the published one."""
    exposures, explanation = book.exposures, Explanation(len(book.exposures))
    with within("exposures"):
        refuse_duplicates(exposures.id)
    if isinstance(book, VasicekBook):
        weights = vasicek_weights(book.exposures, book.confidence)
    elif isinstance(book, IrbBook):
        weights = irb_weights(book.exposures, book.collateral, book, explanation)
    else:
        weights = standardized_weights(book, explanation)
    assets = weights.ead * weights.risk_weight
    total = weights.scaling_factor * float(assets.sum())
    return CreditCapital(
        capital=MINIMUM_RATIO * total,
        risk_weighted_assets=total,
        scaling_factor=weights.scaling_factor,
        ead=float(weights.ead.sum()),
        expected_loss=None if weights.expected_loss is None else float(weights.expected_loss.sum()),
        loss_quantile=None if weights.loss_quantile is None else float(weights.loss_quantile.sum()),
        rule=weights.rule,
        asset_classes=_by_class(exposures, weights.ead, assets) if isinstance(exposures, ClassedExposures) else None,
        groups=_by_group(exposures.tags, book.group_by, weights, assets) if book.group_by else None,
        exposures=_by_exposure(book, weights, assets, explanation),
        settings=book,
        warnings=weights.warnings + _tag_notices(book),
    )


def standardized_weights(book: RatedBook, explanation: Explanation) -> Weights:
    """Collateral comes off the exposure, protection covers what it can of the rest, and the obligor remains."""
    exposures = book.exposures
    obligor_weight = table_weights(exposures, book, explanation)
    factor = conversion_factors(exposures, book, explanation)
    amounts = converted(exposures, book, factor)
    notices = table_slips(exposures, book, obligor_weight)
    left, secured, protected = np.ones(len(exposures)), None, None
    if book.collateral is not None:
        cover = collateral_cover(exposures, book.collateral, amounts, physical=False)
        secured, notices = cover.secured, notices + cover.warnings
        left = (1 + cover.exposure_haircut) * (1 - secured)
        explanation.add(
            left != 1, f"{book.cite('CRE22', '223')}: only what collateral leaves after haircuts is weighed"
        )
    weight = obligor_weight * left
    if (protection := exposures.protection) is not None:
        rows, provider_weight = protection.rows, protection.risk_weight
        detail = "Protection is recognised from `basel2` on."
        exposures.refuse(exposures.marks(rows) & (book.regime == "basel1"), "protection", detail)
        share, ignored = protected_shares(exposures, protection, amounts, provider_weight <= obligor_weight[rows])
        protected, notices = np.minimum(share, left), notices + ignored
        explain_protection(protected, book, explanation)
        weight[rows] += protected[rows] * (provider_weight - obligor_weight[rows])
    projects = exposures.of_class("corporate", "object_finance", "project_finance") & ~exposures.defaulted
    support = supporting_factors(exposures, book, exposures.is_sme(), projects, explanation)
    return Weights(
        rule=(rules.BASEL_1 if book.regime == "basel1" else rules.RATING_WEIGHTS[book.regime]).rule,
        risk_weight=np.maximum(weight, 0) * support,
        ead=amounts.ead,
        warnings=notices + date_notices(book),
        conversion_factor=factor,
        obligor_risk_weight=obligor_weight,
        secured_share=secured,
        protected_share=protected,
        supporting_factor=support,
    )


def _tag_notices(book: CreditBook) -> Notices:
    tags, grouped_by = book.exposures.tags, book.group_by or ()
    notices = unknown_tag_notices(tags, grouped_by)
    if isinstance(book, VasicekBook) or not tags.columns:
        return notices
    in_use = {
        "undrawn": bool(book.exposures.undrawn.any()),
        "sales": bool(given(book.exposures.sales).any()),
        "protection": book.exposures.protection is not None,
    }
    if book.in_the_eu or (book.is_current and isinstance(book, RatedBook)):
        in_use["obligor"] = bool((given(book.exposures.obligor) | given(book.exposures.total_owed)).any())
    if isinstance(book, IrbBook):
        in_use["pd"] = bool((book.exposures.pd == 1).any())
        in_use["lgd"] = bool(given(book.exposures.lgd).any())
        in_use["maturity"] = bool(given(book.exposures.maturity).any())
    else:
        in_use["rating"] = bool(given(book.exposures.rating).any())
        in_use["defaulted"] = bool(book.exposures.defaulted.any())
        in_use["collateral"] = book.collateral is not None
    return notices + header_notices(tags, grouped_by, in_use)


def _by_exposure(book: CreditBook, weights: Weights, assets: Floats, explanation: Explanation) -> WeightedExposures:
    explain = not isinstance(book, VasicekBook) and book.explain

    def step(column: Floats | None, idle: float = np.nan) -> Floats | None:
        """Show a step only on request, and only where it is not idle."""
        return np.where(column == idle, np.nan, column) if explain and column is not None else None

    factor = weights.conversion_factor
    return WeightedExposures(
        id=book.exposures.id,
        risk_weight=weights.risk_weight,
        risk_weighted_assets=assets,
        capital=MINIMUM_RATIO * assets,
        expected_loss=weights.expected_loss,
        loss_quantile=weights.loss_quantile,
        pd=weights.pd,
        correlation=weights.correlation,
        conditional_pd=weights.conditional_pd,
        maturity=weights.maturity,
        maturity_adjustment=weights.maturity_adjustment,
        ead=None if factor is None else np.where(given(factor) | explain, weights.ead, np.nan),
        rule=explanation.texts() if explain else None,
        lgd=step(weights.lgd),
        conversion_factor=step(factor),
        obligor_risk_weight=step(weights.obligor_risk_weight),
        secured_share=step(weights.secured_share, 0),
        protected_share=step(weights.protected_share, 0),
        supporting_factor=step(weights.supporting_factor, 1),
    )


def _by_class(exposures: ClassedExposures, ead: Floats, assets: Floats) -> ClassTotals:
    names, place = exposures.classes
    return ClassTotals(np.array(names, object), totals(place, ead, len(names)), totals(place, assets, len(names)))


def _by_group(tags: Tags, names: Sequence[str], weights: Weights, assets: Floats) -> tuple[GroupCapital, ...]:
    scaled, losses = weights.scaling_factor * assets, weights.expected_loss
    return tuple(
        GroupCapital(
            path=group.path,
            ead=float(weights.ead[group.rows].sum()),
            risk_weighted_assets=float(scaled[group.rows].sum()),
            capital=MINIMUM_RATIO * float(scaled[group.rows].sum()),
            expected_loss=None if losses is None else float(losses[group.rows].sum()),
        )
        for group in groups_by(tags, names)
    )
