"""`/creditmetrics`."""

from riskmath.credit.creditmetrics import CreditQuestion
from schemas.common import (
    GROUP_BY,
    GROUP_PATH,
    HISTOGRAM,
    HISTOGRAM_BINS,
    ID,
    STANDARD_ERRORS,
    WARNINGS,
    amount,
    group_name,
)
from schemas.credit.book import MigrationFields
from schemas.kit import ByName, Choice, Flag, Integer, Matrix, Number, Reply, Rows, settings_part

CONTRIBUTIONS = Flag("Split the expected loss and the CVaR among the exposures.", default=False)
METHOD_USED = Choice("The method that was used.", ["exact", "monte_carlo"])


class CreditMetricsRequest(MigrationFields):
    target = CreditQuestion
    at_most_one = (*MigrationFields.at_most_one, ("horizon_years", "horizon_months"))
    horizon_years = Integer(
        "The horizon in years, to whose power the matrix is raised.", minimum=1, maximum=30, default=1
    )
    horizon_months = Integer(
        "In place of `horizon_years`. A part of a year raises the matrix to its power through its generator.",
        minimum=1,
        maximum=360,
        optional=True,
    )
    stress = ByName(
        "By factor, the value that it takes, in standard deviations: -2 is a downturn. The other factors follow "
        "through their correlation, and every figure is conditional on it.",
        Number(minimum=-10, maximum=10),
        optional=True,
    )
    contributions = CONTRIBUTIONS
    var_contributions = Flag(
        "Give contributions, and add to each its part of the VaR and the standard error of its `cvar`.", default=False
    )
    group_by = GROUP_BY
    histogram_bins = HISTOGRAM_BINS


EXPECTED_LOSS_PART = amount("Its part of `expected_loss`")
CVAR_PART = amount("Its part of `cvar`: its mean loss where the portfolio is in the tail")
VAR_PART = amount("With `var_contributions`, its part of `var`: its mean loss near the VaR, scaled", optional=True)
CVAR_PART_ERROR = amount("With `var_contributions`, the standard error of its `cvar`, if simulated", optional=True)


class ExposureContribution(Reply):
    id = ID
    expected_loss, cvar = EXPECTED_LOSS_PART, CVAR_PART
    var, cvar_standard_error = VAR_PART, CVAR_PART_ERROR


class RatingContribution(Reply):
    rating = group_name("Today's rating, or `unrated` for the `default_only` loans that give none.")
    expected_loss, cvar = EXPECTED_LOSS_PART, CVAR_PART
    var, cvar_standard_error = VAR_PART, CVAR_PART_ERROR


class FactorContribution(Reply):
    factor = group_name("The factor. An obligor of several is split by their shares of its systematic variance.")
    expected_loss, cvar = EXPECTED_LOSS_PART, CVAR_PART
    var, cvar_standard_error = VAR_PART, CVAR_PART_ERROR


class CreditGroup(Reply):
    path = GROUP_PATH
    expected_loss, cvar = EXPECTED_LOSS_PART, CVAR_PART
    var, cvar_standard_error = VAR_PART, CVAR_PART_ERROR


class CreditFigures(Reply):
    var = amount("The loss at the confidence level, from the value if no rating changes")
    cvar = amount("The mean loss in the tail, measured likewise")
    unexpected_loss = amount("Economic capital: the loss at the confidence level, from the expected value")
    standard_errors = STANDARD_ERRORS


class CreditMetricsReply(CreditFigures):
    value_unchanged = amount("The value at the horizon if no rating changes")
    expected_value = amount("The mean value at the horizon, which is never simulated")
    expected_loss = amount("`value_unchanged` less `expected_value`, migration included")
    standard_deviation = amount("The standard deviation of the value")
    value_at_confidence = amount("`value_unchanged` less `var`")
    obligors = Integer("How many obligors the exposures belong to.")
    transition_matrix = Matrix("The matrix as used: rescaled, with the default row, over the horizon; or empty.")
    contributions = Rows(ExposureContribution, "By exposure, in the request's order.", optional=True)
    contributions_by_rating = Rows(RatingContribution, "Summed by today's rating.", optional=True)
    contributions_by_factor = Rows(FactorContribution, "Summed by factor, under factor correlation.", optional=True)
    groups = Rows(CreditGroup, "With `group_by`: each group, parents before their children.", optional=True)
    histogram = HISTOGRAM
    settings = settings_part(
        "CreditMetricsSettings",
        CreditMetricsRequest,
        omit="valuation_date",
        unless_default="rescale_rows repay_at_maturity var_contributions",
        method=METHOD_USED,
        horizon_years=Integer(
            "The horizon in years. If `horizon_months` is given, that holds, and this is rounded up."
        ),
        stress=ByName("The `stress` in force.", Number(), optional=True),
    )
    warnings = WARNINGS
