"""Everything that a trader reads off a standard contract."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import ClassVar

import numpy as np

from riskmath.arrays import Days, Floats, Integers
from riskmath.cds.contract import SwapLegs
from riskmath.cds.default_curve import DefaultCurve
from riskmath.cds.isda.checks import isda_notices
from riskmath.cds.isda.discount import DiscountFactors
from riskmath.cds.isda.question import PAR, IsdaQuestion
from riskmath.cds.isda.schedule import DAYS_A_YEAR, PREMIUM_DAYS_A_YEAR, STEP_IN
from riskmath.cds.isda.sensitivities import UpfrontSensitivities, sensitivities
from riskmath.cds.isda.trade import IsdaMarket, read_question
from riskmath.notices import Code, Notices, notice_if


@dataclass(frozen=True)
class Premiums:
    accrual_start_date: Days
    payment_date: Days
    days: Integers
    amount: Floats


@dataclass(frozen=True)
class DatedCurve:
    dates: Days
    tenors: Floats
    hazard_rates: Floats
    densities: Floats
    cumulative_probabilities: Floats


@dataclass(frozen=True)
class IsdaPrice(SwapLegs):
    model: ClassVar[str] = "isda"
    upfront: float
    price: float | None
    accrued: float
    accrued_days: int
    cash_settlement: float
    step_in_date: np.datetime64
    settlement_date: np.datetime64
    maturity_date: np.datetime64 | None
    sensitivities: UpfrontSensitivities
    premiums: Premiums
    default_curve: DatedCurve
    discount: DiscountFactors | None
    settings: Mapping[str, object]
    warnings: Notices


def price_isda(question: IsdaQuestion) -> IsdaPrice:
    trade, market = read_question(question)
    today, schedule, hazards = question.trade_date, trade.schedule, market.hazards()
    legs, upfront = market.legs(schedule, hazards), trade.upfront(market, hazards)
    daily_premium = trade.outstanding * trade.coupon / PREMIUM_DAYS_A_YEAR
    accrued, lengths = daily_premium * schedule.accrued_days, schedule.lengths
    risks = sensitivities(trade, market, upfront)
    by_tenor = question.tenor or any(quote.tenor for quote in question.quotes or ())
    is_index = question.price is not None or question.index_factor != 1
    message = "A sensitivity is left out, because no default curve fits the quotes once its input is raised."
    return IsdaPrice(
        protection_leg=legs.protection_leg,
        risky_annuity=legs.risky_annuity,
        upfront=upfront,
        price=PAR - PAR * upfront / trade.outstanding if is_index else None,
        accrued=accrued,
        accrued_days=schedule.accrued_days,
        cash_settlement=upfront - accrued,
        step_in_date=today + STEP_IN,
        settlement_date=today + market.calendar.settlement,
        maturity_date=today + schedule.maturity if by_tenor else None,
        sensitivities=risks,
        premiums=Premiums(
            today + schedule.starts, today + schedule.payments, lengths, daily_premium * lengths.astype(np.float64)
        ),
        default_curve=_dated_curve(market, hazards),
        discount=_dated_factors(market) if question.discount_quotes else None,
        settings=_settings(question),
        warnings=isda_notices(question, trade, market) + notice_if(not risks.complete, Code.NOT_APPLICABLE, message),
    )


def _dated_curve(market: IsdaMarket, hazards: Floats) -> DatedCurve:
    curve, dates = DefaultCurve(market.knots / DAYS_A_YEAR, hazards), market.calendar.trade_date + market.knots
    return DatedCurve(dates, curve.tenors, curve.hazard_rates, curve.densities, curve.cumulative_probabilities)


def _dated_factors(market: IsdaMarket) -> DiscountFactors:
    return DiscountFactors(market.calendar.trade_date + market.discount.ends, np.exp(-market.discount.exponents))


def _settings(question: IsdaQuestion) -> dict[str, object]:
    settings: dict[str, object] = {
        "model": IsdaPrice.model,
        "coupon": question.coupon,
        "notional": question.notional,
        "recovery": question.recovery,
        "index_factor": question.index_factor,
    }
    if quotes := question.discount_quotes:
        settings["discount_quotes"] = {"convention": quotes.convention, **asdict(quotes.terms)}
    return settings
