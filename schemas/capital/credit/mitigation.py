"""Protection and collateral on `/capital/credit`."""

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
from marshmallow import ValidationError

from riskmath.arrays import given
from riskmath.capital.credit.exposures import Protection
from riskmath.capital.credit.irb.inputs import IrbProtection
from riskmath.capital.credit.mitigation import rules
from riskmath.capital.credit.mitigation.collateral import Collateral
from riskmath.capital.rule_terms import RATINGS
from schemas.common import Maturing, share, years
from schemas.kit import Choice, Date, Flag, Integer, Number, Part, Request, Table, Text
from schemas.kit.requests import require_object

_PROVIDER_WEIGHT = "The provider's standardised risk weight, as a decimal."


def risk_weight(description: str, *, optional: bool = True) -> Number:
    return Number(description, minimum=0, maximum=12.5, decimal=True, optional=optional)


def revaluation_days(what: str) -> Integer:
    return Integer(f"Business days between revaluations of the {what}.", minimum=1, maximum=1000, default=1)


class RatedProtection(Maturing):
    target: ClassVar[Any] = Protection
    exactly_one: ClassVar[tuple[tuple[str, ...], ...]] = ()
    at_most_one = Maturing.exactly_one
    amount = Number("What the provider has promised to pay, in money.", minimum=0)
    risk_weight = risk_weight(_PROVIDER_WEIGHT, optional=False)
    maturity = years("The years that it has left. Without it, it lasts as the exposure does.", zero=True, optional=True)
    original_maturity = years("Its original term in years, if it ends before the exposure.", optional=True)
    other_currency = Flag("Whether it is in another currency than the exposure.", default=False)
    restructuring = Flag("For a CDS: whether restructuring is a credit event.", default=True)
    revaluation_days = revaluation_days("protection")


class ModelledProtection(RatedProtection):
    target = IrbProtection
    exactly_one = (("risk_weight", "pd"),)
    needs = {"pd": ("asset_class",), "lgd": ("pd",), "large_financial": ("pd",)}
    risk_weight = risk_weight(f"{_PROVIDER_WEIGHT} Give this or `pd`.")
    pd = Number("The provider's probability of default, as a decimal.", minimum=0, below=1, decimal=True, optional=True)
    lgd = share("The LGD of a claim on the provider. Without it, the foundation LGD of a senior one.", optional=True)
    asset_class = Choice("The provider's class, with `pd`.", ["sovereign", "bank", "corporate"], optional=True)
    large_financial = Flag("Whether the provider is a large or an unregulated financial.", default=False)


class ProtectionPart(Part):
    """An exposure's protection, which is left as it came until `ExposureTable` loads all of them by column."""

    def __init__(self, schema: type[RatedProtection]) -> None:
        super().__init__(schema, "A guarantee or a bought CDS from an eligible provider.", optional=True)

    def _deserialize(self, value: Any, attr: Any, data: Any, partial: Any = None, **kwargs: Any) -> Any:
        require_object(value)
        return value


class ExposureTable(Table):
    """Loads the exposures' protection as a table of its own, which is ten times faster than one object at a time."""

    def __init__(self, schema: type[Request]) -> None:
        super().__init__(schema, "The exposures.")
        self._protection = Table(type(self.record.fields["protection"].schema), "")

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        exposures = super()._deserialize(value, attr, data)
        rows = np.flatnonzero(given(exposures.protection))
        if not len(rows):
            return replace(exposures, protection=None)
        try:
            protection = self._protection.deserialize(exposures.protection[rows].tolist(), attr, data)
        except ValidationError as error:
            faults = error.messages_dict.items()
            raise ValidationError({int(rows[int(at)]): {"protection": fault} for at, fault in faults}) from error
        return replace(exposures, protection=replace(protection, rows=rows))


class CollateralItem(Maturing):
    target = Collateral
    exactly_one = ()
    at_most_one = (*Maturing.exactly_one, ("pledge_maturity", "pledge_maturity_date"))
    exposure = Text("The `id` of the exposure that it secures. An exposure may have several items.")
    kind = Choice(
        "What it is. `receivables`, `property` and `other_physical` count only under IRB.",
        [*rules.FLAT_HAIRCUTS, *rules.DEBT_HAIRCUTS, *rules.PHYSICAL],
    )
    market_value = Number("Its value in the reporting currency, in money.", minimum=0)
    rating = Choice("The rating of debt. Without it, it is unrated.", RATINGS, optional=True)
    maturity = years("Required for debt: the years that the security has left.", zero=True, optional=True)
    other_currency = Flag("Whether it is in another currency than the exposure.", default=False)
    pledge_maturity = years(
        "The years for which it stays pledged. Without it, it lasts as the exposure does.", zero=True, optional=True
    )
    pledge_maturity_date = Date("The day that the pledge ends.", years="pledge_maturity", optional=True)
    pledge_original_maturity = years("The pledge's original term in years, if it ends early.", optional=True)
    lent = Flag("Whether the bank has lent this item, so that its haircut raises the exposure.", default=False)
