"""`/creditrisk-plus`."""

from riskmath.credit.creditrisk_plus import ActuarialQuestion
from riskmath.credit.sectors import DefaultExposures
from schemas.common import HISTOGRAM, HISTOGRAM_BINS, WARNINGS, Confidence, Record, amount, group_name, share
from schemas.credit.creditmetrics import CONTRIBUTIONS, CVAR_PART, EXPECTED_LOSS_PART, ExposureContribution
from schemas.kit import ByName, Flag, Number, Reply, Request, Rows, Table, settings_part


class DefaultExposure(Record):
    target = DefaultExposures
    exposure = Number("The exposure at default, in money.", minimum=0)
    lgd = share("The share of it that is lost in default.", default=1.0)
    pd = share("The mean probability of default over the horizon. At 1 the loss is sure, and counts once.")
    pd_sd = share("The standard deviation of that probability. It acts through the sectors.", default=0.0)
    sector_weights = ByName(
        "The share of its default rate that each sector drives. What they leave of 1 is specific: plain Poisson.",
        share(),
        optional=True,
    )


class CreditRiskPlusRequest(Request):
    target = ActuarialQuestion
    confidence = Confidence()
    loss_unit = Number(
        "Losses round up to whole multiples of this, in money; PDs shrink to keep the mean.", minimum=1e-12
    )
    interpolate = Flag("Read VaR linearly between multiples of `loss_unit`, as the 1997 manual does.", default=False)
    exposures = Table(DefaultExposure, "The exposures, one an obligor.")
    contributions = CONTRIBUTIONS
    histogram_bins = HISTOGRAM_BINS


class SectorRate(Reply):
    sector = group_name("The sector.")
    expected_defaults = Number("Its mean number of defaults, after rescaling and without the sure ones.")
    variance = Number("The variance of its default rate relative to the mean: (sum w pd_sd / sum w pd)^2.")


class SectorContribution(Reply):
    sector = group_name("The sector. The last entry has none: it is the specific part.", optional=True)
    expected_loss, cvar = EXPECTED_LOSS_PART, CVAR_PART


class CreditRiskPlusReply(Reply):
    var = amount("The loss at the confidence level")
    cvar = amount("The mean loss in the tail")
    unexpected_loss = amount("Economic capital: `var` less `expected_loss`")
    expected_loss = amount("The mean loss")
    standard_deviation = amount("The standard deviation of the loss")
    sectors = Rows(SectorRate, "The sectors, by name.")
    contributions = Rows(ExposureContribution, "By exposure, in the request's order.", optional=True)
    contributions_by_sector = Rows(SectorContribution, "Summed by sector.", optional=True)
    histogram = HISTOGRAM
    settings = settings_part("CreditRiskPlusSettings", CreditRiskPlusRequest)
    warnings = WARNINGS
