"""The request of `/capital/frtb/internal`."""

from typing import Any

from riskmath.capital.frtb.internal.capital import (
    NON_MODELLABLE_KINDS,
    BankFigures,
    ChargeHistory,
    ModelledDesk,
    StandardizedCharges,
    StressLosses,
)
from riskmath.capital.frtb.internal.modellability import RealPrices
from riskmath.capital.frtb.internal.positions import ShortfallBook
from riskmath.capital.frtb.internal.shortfall import SCOPES, PnlVector
from riskmath.capital.frtb.internal.vectors import ShortfallVectors
from riskmath.capital.frtb.rules.internal import AVERAGE_DAYS, DEFAULT_RISK_WEEKS, FACTOR_SETS, HORIZONS, YEAR_DAYS
from schemas.capital.internal import StressPeriod
from schemas.common import VALUATION_DATE
from schemas.kit import (
    Choice,
    Date,
    Flag,
    Integer,
    Items,
    Number,
    Part,
    Request,
    Table,
    Tag,
    Text,
    Union,
    Vector,
    construct,
    members,
)
from schemas.market.data import PositionsPortfolio


def _charges(description: str, count: int, optional: bool = False) -> Vector:
    return Vector(description, Number(minimum=0), least=count, most=count, optional=optional)


def _charge(description: str) -> Number:
    return Number(f"{description}, in money.", minimum=0)


class FrtbPnlVector(Request):
    target = PnlVector
    factor_set = Choice("All modellable factors or the reduced set, in the last or the stressed year.", FACTOR_SETS)
    risk_class = Choice("The class whose factors move, or `all`.", SCOPES)
    liquidity_horizon = Integer(
        "Only factors with this liquidity horizon or a longer one move: 10, 20, 40, 60 or 120 days.",
        minimum=HORIZONS[0],
        maximum=HORIZONS[-1],
    )
    values = Vector("The ten-day P&L of each scenario, in money, positive for a gain.")


class FrtbStressLoss(Request):
    target = StressLosses
    kind = Choice("`credit` and `equity` are for idiosyncratic factors alone.", NON_MODELLABLE_KINDS)
    loss = _charge("The factor's loss under stress, over its liquidity horizon and 20 days at least")


class FrtbHistory(Request):
    target = ChargeHistory
    imcc = _charges(f"The `imcc` of the {AVERAGE_DAYS - 1} days before today, in money.", AVERAGE_DAYS - 1)
    ses = _charges(f"The `ses` of the {AVERAGE_DAYS - 1} days before today, in money.", AVERAGE_DAYS - 1)


class FrtbModelledDesk(Request):
    target = ModelledDesk
    zone = Choice("Its zone in the attribution test. A red desk belongs under `other_desks`.", ("green", "amber"))
    capital = _charge("Its standardised capital alone")


class FrtbStandardizedCharges(Request):
    target = StandardizedCharges
    all_desks = _charge("The standardised capital of every desk together")
    other_desks = _charge("The standardised capital of the desks that are not modelled, together")
    modelled_desks = _charge("The standardised capital of the green and amber desks together")
    desks = Items(FrtbModelledDesk, "Each modelled desk.", least=1, most=10_000)


class FrtbRealPrice(Request):
    target = RealPrices
    name = Text("The risk factor.")
    date = Date("The day of a trade or a committed quote that is representative for it.")


class BankFigureFields(Request):
    non_modellable = Table(FrtbStressLoss, "Each risk factor that is not modellable.", optional=True)
    exceptions = Integer(
        f"The bank's exceptions at 99% in the last {YEAR_DAYS} days, which set the multiplier.",
        maximum=YEAR_DAYS,
        default=0,
    )
    qualitative_add_on = Number("What the supervisor adds to the multiplier.", minimum=0, maximum=100, default=0.0)
    history = Part(FrtbHistory, "Without it, today's figures stand for the means, with a warning.", optional=True)
    default_risk = _charges(
        f"The default model's last {DEFAULT_RISK_WEEKS} weekly figures in money, the latest last. Without it, 0.",
        DEFAULT_RISK_WEEKS,
        optional=True,
    )
    standardized = Part(FrtbStandardizedCharges, "Without it, every desk is modelled and green.", optional=True)
    real_prices = Table(FrtbRealPrice, "Adds `modellability`, for the year to `valuation_date`.", optional=True)
    valuation_date = VALUATION_DATE


class FrtbVectorsRequest(BankFigureFields):
    source = Tag("vectors", "From the caller's own ten-day P&L.")
    pnl = Items(
        FrtbPnlVector,
        "One vector for each factor set, class and horizon. One that is not sent counts as 0.",
        least=1,
        most=len(FACTOR_SETS) * len(SCOPES) * len(HORIZONS),
    )

    def build(self, values: dict[str, Any]) -> Any:
        return ShortfallVectors(values["pnl"], construct(BankFigures, values))


class FrtbPortfolioRequest(PositionsPortfolio, BankFigureFields):
    target = ShortfallBook
    declined = dict.fromkeys(
        ("group_by", "by_risk_class"),
        "The rule sets one charge for the modelled desks together. The reply has each risk class's part.",
    )
    source = Tag("portfolio", "From positions, revalued under their market's ten-day changes.")
    stress_period = Part(
        StressPeriod,
        "Twelve months of stress. Without it, the earliest year that gives the reduced set its highest shortfall.",
        optional=True,
    )
    pnl_vectors = Flag("Whether the reply lists the P&L vectors, as `pnl`.", default=False)

    def build(self, values: dict[str, Any]) -> Any:
        return super().build(values | {"bank": construct(BankFigures, values)})


class FrtbInternalRequest(Union):
    type_field = "source"
    type_schemas = members(FrtbVectorsRequest, FrtbPortfolioRequest)
