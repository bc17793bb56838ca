"""`/creditmetrics/hedge`."""

from typing import Any, get_args

from riskmath.credit.hedging import DEFAULT_POINTS, HedgeQuestion, Selection
from schemas.common import WARNINGS, amount, share
from schemas.credit.book import MigrationFields
from schemas.credit.creditmetrics import METHOD_USED, CreditFigures
from schemas.kit import Choice, Flag, Integer, Items, Names, Number, Part, Reply, Vector, settings_part

_SELECTIONS = get_args(Selection)
_SELECTION = Choice("What the loans are ranked by: their expected loss, or their notional.", _SELECTIONS)


class HedgeRequest(MigrationFields):
    target = HedgeQuestion
    hedge_counts = Vector(
        f"How many top loans each point hedges, increasing. Without it, {DEFAULT_POINTS} points from none to all.",
        Integer(),
        increasing=True,
        most=200,
        optional=True,
    )
    selections = Vector("The rules to rank the loans by. Without it, both.", _SELECTION, unique=True, optional=True)
    proportional_cost = share("What a hedge costs beyond its fair premium, per unit of notional.", default=0.0)
    fixed_cost = Number("What each hedge costs beyond that, in money.", minimum=0, default=0.0)

    def build(self, values: dict[str, Any]) -> Any:
        return super().build(
            values | {"selections": _SELECTIONS if values["selections"] is None else tuple(values["selections"])}
        )


class FrontierPoint(CreditFigures):
    selection = _SELECTION
    hedged = Integer("How many loans are hedged, from the top of this rule's ranking.")
    hedged_notional = amount("Their notional")
    premium = amount("The fair premium of their CDS")
    cost = amount("The proportional and fixed costs")
    risk = Number("(`unexpected_loss` + `cost`) / `total_notional`, as a decimal.")
    expected_return = Number(
        "The yearly internal rate of return of the expected cash flows on notional plus cost, as a decimal."
    )
    efficient = Flag("Whether no other point has less risk with as much return, or more return with no more risk.")


class Ranking(Reply):
    selection = _SELECTION
    ids = Names("The loans in the order in which they are hedged, as far as the last point goes.", least=0)


class HedgeReply(Reply):
    total_notional = amount("The notional of the whole book")
    expected_value = amount("The mean value at the horizon, which fair hedges leave as it is")
    points = Items(FrontierPoint, "By rule, and then by the number of loans hedged; all on the same scenarios.")
    least_risky = Part(FrontierPoint, "The point with the lowest `risk`.")
    rankings = Items(Ranking, "Which loans each rule hedges.")
    settings = settings_part(
        "HedgeSettings",
        HedgeRequest,
        omit="valuation_date",
        unless_default="rescale_rows repay_at_maturity",
        method=METHOD_USED,
        hedge_counts=Vector("The `hedge_counts` in force.", Integer()),
        selections=Vector("The `selections` in force.", _SELECTION),
    )
    warnings = WARNINGS
