"""`/capital/frtb/desk-tests`."""

from riskmath.capital.frtb.internal.desk_tests import CRR_ZONES, ZONES, DeskRecord
from riskmath.capital.frtb.rules.internal import MOST_EXCEPTIONS_99, MOST_EXCEPTIONS_975, YEAR_DAYS
from schemas.common import WARNINGS
from schemas.kit import Choice, Flag, Integer, Number, Part, Reply, Request, Text, Vector, settings_part


def _pnl(description: str) -> Vector:
    return Vector(
        f"{description} Daily, in money, oldest first, positive for a gain. A null marks a missing day.",
        least=2,
        gaps=True,
    )


def _var(level: str) -> Vector:
    description = f"The one-day {level} VaR that was forecast for each day, in money. A null is an exception."
    return Vector(description, Number(minimum=0), least=2, gaps=True)


class FrtbDeskTestsRequest(Request):
    target = DeskRecord
    hypothetical_pnl = _pnl("The front office's P&L, had each day's closing positions been held for the next.")
    risk_theoretical_pnl = _pnl("The risk model's P&L on those positions.")
    actual_pnl = _pnl("The P&L as booked, less fees and commissions.")
    var_99 = _var("99%")
    var_975 = _var("97.5%")
    previous_zone = Choice(
        "Last quarter's `zone_in_force`. Send `red` for any desk that was on the standardised approach.",
        ZONES,
        default="green",
    )


class FrtbExceptions(Reply):
    actual_99 = Integer("On actual P&L, at 99%.")
    hypothetical_99 = Integer("On hypothetical P&L, at 99%.")
    actual_975 = Integer("On actual P&L, at 97.5%.")
    hypothetical_975 = Integer("On hypothetical P&L, at 97.5%.")


class FrtbDeskTestsReply(Reply):
    spearman = Number("The rank correlation of hypothetical and risk-theoretical P&L.")
    kolmogorov_smirnov = Number("The largest gap between their two distributions.")
    zone = Choice("The result of this attribution test.", ZONES)
    zone_in_force = Choice("The worse of that and `previous_zone`, unless green and backtesting is passed.", ZONES)
    crr_zone = Choice("`zone` by the EU's names: amber is orange if `previous_zone` is red, else yellow.", CRR_ZONES)
    exceptions_99 = Integer("The higher of the two counts at 99%.")
    exceptions_975 = Integer("The higher of the two counts at 97.5%.")
    exceptions = Part(FrtbExceptions, "The days with a loss above VaR, or without a figure.")
    passes_backtesting = Flag(f"Whether the counts are at most {MOST_EXCEPTIONS_99} and {MOST_EXCEPTIONS_975}.")
    eligible = Flag("Whether the desk may use its model: it passes backtesting, and `zone_in_force` is not red.")
    observations = Integer(f"How many days were tested: the latest {YEAR_DAYS}, or all if there are fewer.")
    rule = Text("The rule that the tests follow.")
    settings = settings_part("FrtbDeskTestsSettings", FrtbDeskTestsRequest)
    warnings = WARNINGS
