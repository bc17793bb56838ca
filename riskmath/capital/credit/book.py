"""Credit risk-weighted assets and their capital: by exposure, by asset class and in total."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Labels, categories, totals
from riskmath.capital.credit.exposures import ClassedExposures, Weights
from riskmath.capital.credit.irb import IrbExposures, VasicekExposures, irb_weights, vasicek_weights
from riskmath.capital.credit.rules import CreditRegime, IrbRegime
from riskmath.capital.credit.standardized import RatedExposures, table_weights
from riskmath.capital.rule_terms import MINIMUM_RATIO
from riskmath.columns import refuse_duplicates
from riskmath.errors import within
from riskmath.notices import Notices


@dataclass(frozen=True)
class RatedBook:
    approach: str
    regime: CreditRegime
    exposures: RatedExposures

    def weights(self) -> Weights:
        return table_weights(self.exposures, self.regime)


@dataclass(frozen=True)
class IrbBook:
    approach: str
    regime: IrbRegime
    exposures: IrbExposures

    def weights(self) -> Weights:
        return irb_weights(self.exposures, self.regime)


@dataclass(frozen=True)
class VasicekBook:
    approach: str
    confidence: float
    exposures: VasicekExposures

    def weights(self) -> Weights:
        return vasicek_weights(self.exposures, self.confidence)


BankingBook = RatedBook | IrbBook | VasicekBook


@dataclass(frozen=True, kw_only=True)
class WeightedExposures(Weights):
    id: Labels
    risk_weighted_assets: Floats
    capital: Floats


@dataclass(frozen=True)
class ClassTotals:
    asset_class: Labels
    ead: Floats
    risk_weighted_assets: Floats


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
    exposures: WeightedExposures
    settings: Mapping[str, object]
    warnings: Notices


def credit_capital(book: BankingBook) -> CreditCapital:
    """A regime's scaling factor applies to the total alone, so that each weight is the published one."""
    exposures = book.exposures
    with within("exposures"):
        refuse_duplicates(exposures.id)
        weights = book.weights()
    assets = exposures.ead * weights.risk_weight
    total = weights.scaling_factor * float(assets.sum())
    return CreditCapital(
        capital=MINIMUM_RATIO * total,
        risk_weighted_assets=total,
        scaling_factor=weights.scaling_factor,
        ead=float(exposures.ead.sum()),
        expected_loss=None if weights.expected_loss is None else float(weights.expected_loss.sum()),
        loss_quantile=None if weights.loss_quantile is None else float(weights.loss_quantile.sum()),
        rule=weights.rule,
        asset_classes=_by_class(exposures, assets) if isinstance(exposures, ClassedExposures) else None,
        exposures=WeightedExposures(
            **vars(weights), id=exposures.id, risk_weighted_assets=assets, capital=MINIMUM_RATIO * assets
        ),
        settings=vars(book),
        warnings=weights.warnings,
    )


def _by_class(exposures: ClassedExposures, assets: Floats) -> ClassTotals:
    names, place = categories(exposures.asset_class)
    return ClassTotals(np.array(names, object), *(totals(place, own, len(names)) for own in (exposures.ead, assets)))
