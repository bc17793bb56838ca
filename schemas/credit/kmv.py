"""`/kmv`."""

from riskmath.credit import merton
from schemas.common import ID, WARNINGS, Record, amount, rate, share, years
from schemas.kit import Number, Part, Reply, Request, Rows, Table, Vector, settings_part


class Firm(Record):
    target = merton.Firms
    equity = Number("The market value of its equity, in money.", above=0)
    equity_volatility = Number(
        "The equity's volatility a year, as a decimal.", above=0, maximum=100, decimal=True, warn_above=3
    )
    short_term_debt = Number("Debt due within the horizon, in money.", minimum=0)
    long_term_debt = Number(
        "Debt due later, in money. Half of it counts toward the default point.", minimum=0, default=0.0
    )


class FrequencyTable(Request):
    target = merton.FrequencyTable
    distances = Vector("KMV distances, in standard deviations, increasing.", increasing=True)
    frequencies = Vector("The share of firms that defaulted at each distance. Linear between, flat beyond.", share())


class KmvRequest(Request):
    target = merton.MertonQuestion
    rate = rate("The riskless rate, continuously compounded, as a decimal.")
    horizon_years = years("The horizon, in years.", default=1.0)
    firms = Table(Firm, "The firms. Each may have its own unit of money.")
    default_frequencies = Part(FrequencyTable, "The caller's map from distance to default frequency.", optional=True)


class SolvedFirm(Reply):
    id = ID
    asset_value = amount("V, the value of its assets")
    asset_volatility = Number("s, their volatility a year, as a decimal.")
    default_point = amount("D, short-term debt plus half the long-term debt")
    distance_to_default = Number("d2 = (ln(V / D) + (rate - s^2 / 2) T) / (s sqrt(T)), in standard deviations.")
    default_probability = share("N(-d2), the risk-neutral probability of default at the horizon.")
    kmv_distance = Number("(V - D) / (V s), in standard deviations.")
    default_frequency = share(
        "The frequency at `kmv_distance` in `default_frequencies`, if that is given.", optional=True
    )


class KmvReply(Reply):
    firms = Rows(SolvedFirm, "In the request's order.")
    settings = settings_part("KmvSettings", KmvRequest)
    warnings = WARNINGS
