"""The reply of `/capital/frtb/internal`."""

from riskmath.capital.frtb.internal.shortfall import SCOPES
from riskmath.capital.frtb.rules.internal import AVERAGE_DAYS, FACTOR_SETS
from schemas.capital.frtb.internal_request import FrtbPortfolioRequest, FrtbVectorsRequest
from schemas.capital.internal import StressWindow
from schemas.common import WARNINGS, amount
from schemas.kit import Choice, Flag, Integer, Items, Number, Part, Reply, Rows, Text, Vector, settings_part
from schemas.market.data import MARKET_SETTINGS

_SCOPE = Choice("The class whose factors move, or `all`.", SCOPES)


class VectorKeyFields(Reply):
    factor_set = Choice("The factors and the year.", FACTOR_SETS)
    risk_class = _SCOPE
    liquidity_horizon = Integer("Only factors with this liquidity horizon or a longer one move.")


class FrtbRevaluedVector(VectorKeyFields):
    values = Vector("The ten-day P&L of each scenario in money, oldest first, positive for a gain.")


class FrtbShortfall(VectorKeyFields):
    scenarios = Integer("How many values the vector has.")
    expected_shortfall = amount("The ten-day expected shortfall at 97.5%")


class FrtbStressedShortfall(Reply):
    risk_class = _SCOPE
    full_current = amount("The liquidity-adjusted shortfall of all modellable factors in the last year")
    reduced_current = amount("The liquidity-adjusted shortfall of the reduced set in the last year")
    reduced_stressed = amount("The liquidity-adjusted shortfall of the reduced set in the stressed year")
    scaling = Number("`full_current` over `reduced_current`, and at least 1.")
    imcc = amount("`reduced_stressed` x `scaling`")


class FrtbNonModellable(Reply):
    credit = amount("The idiosyncratic credit losses, uncorrelated")
    equity = amount("The idiosyncratic equity losses, uncorrelated")
    other = amount("The other losses, combined with a rho of 0.6")


class FrtbModellability(Reply):
    name = Text("The risk factor.")
    real_prices = Integer("The days of the last 365 on which it has a real price.")
    fewest_in_90_days = Integer("The fewest of those in any 90 days.")
    modellable = Flag("Whether it has 100, or has 24 and at least 4 in any 90 days.")


class FrtbInternalReply(Reply):
    capital = amount("The bank's capital for market risk, with the desks on the standardised approach")
    risk_weighted_assets = amount("12.5 times the capital")
    imcc = amount("Today's charge for modellable factors: half that of `all`, and half the sum of the classes'")
    ses = amount("Today's charge for the other factors: the sum of `non_modellable`")
    average_imcc = amount(f"The mean `imcc` of {AVERAGE_DAYS} days, today included")
    average_ses = amount(f"The mean `ses` of {AVERAGE_DAYS} days, today included")
    multiplier = Number("From 1.5 to 2 by `exceptions`, plus `qualitative_add_on`.")
    shortfall_charge = amount("The greater of `imcc` + `ses` and `multiplier` x `average_imcc` + `average_ses`")
    default_risk = amount("The greater of the latest weekly default figure and their mean")
    internal_charge = amount("`shortfall_charge` + `default_risk`")
    surcharge_factor = Number("Half the amber desks' share of the modelled desks' stand-alone standardised capital.")
    surcharge = amount("`surcharge_factor` x the excess of `modelled_desks` over `internal_charge`")
    reduced_share = Number("`reduced_current` over `full_current` for `all`, unless that is 0.", optional=True)
    risk_classes = Items(FrtbStressedShortfall, "The stress scaling of `all`, and of each class that has vectors.")
    shortfalls = Items(FrtbShortfall, "The expected shortfall of each vector.")
    non_modellable = Part(FrtbNonModellable, "The three parts of `ses`.")
    modellability = Rows(FrtbModellability, "With `real_prices`: each factor's test, by name.", optional=True)
    stress_period = Part(StressWindow, "From a portfolio: the daily changes of the stressed year.", optional=True)
    pnl = Items(FrtbRevaluedVector, "With `pnl_vectors`: the vectors, as the other source takes them.", optional=True)
    rule = Text("The rule that the capital follows.")
    settings = settings_part(
        "FrtbInternalSettings",
        FrtbVectorsRequest,
        FrtbPortfolioRequest,
        omit="valuation_date",
        **{name: field for name, field in MARKET_SETTINGS.items() if name != "period_days"},
    )
    warnings = WARNINGS
