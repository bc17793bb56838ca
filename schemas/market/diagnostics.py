"""`/var/diagnostics`."""

from riskmath.market.validation.diagnostics import FEWEST_DAYS, DiagnosticsQuestion
from schemas.common import WARNINGS, Confidence, amount, correlation, share
from schemas.kit import Integer, Number, Part, Reply, Rows, Text, settings_part
from schemas.market.backtests import P_VALUE, REJECT, SIGNIFICANCE, Verdict
from schemas.market.data import MARKET_SETTINGS, AnyPortfolio
from schemas.market.explanation import ANALYTICS, DATA_REPORT, REPORT_FLAGS, ReportFields


class DiagnosticsRequest(AnyPortfolio, ReportFields):
    target = DiagnosticsQuestion
    declined = dict.fromkeys(
        ("group_by", "by_risk_class"), "The diagnostics are of one series of P&L. Send a part's positions alone."
    )
    confidence = Confidence()
    significance = SIGNIFICANCE
    window = Integer("How many of the latest changes to use. Without it, all.", minimum=FEWEST_DAYS, optional=True)
    loss = amount("A loss whose probability is wanted, positive for a loss", optional=True)


class Moments(Reply):
    mean = amount("The mean daily P&L")
    standard_deviation = amount("Its standard deviation, with n - 1")
    skewness = Number("Its skewness, negative for a long tail of losses; not corrected for bias.")
    excess_kurtosis = Number("Its kurtosis less 3; not corrected for bias.")


class LossProbability(Reply):
    probability = share("The probability of a greater loss in one day, under the fitted normal.")
    empirical_probability = share("The share of the days that had a greater loss.")
    sensitivity = Number("The fall in `probability` per unit of money added to the loss: the density there.")


class CorrelationTest(Reply):
    first = Text("One factor.")
    second = Text("The other factor.")
    correlation = correlation("Pearson's correlation of their daily changes.")
    p_value = P_VALUE
    reject = REJECT


class Correction(Reply):
    var = amount("One-day VaR under the corrected distribution")
    cvar = amount("One-day CVaR under the corrected distribution")
    uniformity = Part(Verdict, "The Kolmogorov-Smirnov test of the corrected distribution.")


class BetaDistortion(Correction):
    alpha = Number("The Beta distribution's first parameter.")
    beta = Number("Its second parameter.")


class Distortion(Correction):
    parameter = Number("The distortion's parameter a, fitted to the mean of F(x).")


class DiagnosticsReply(Reply):
    observations = Integer("Days tested.")
    moments = Part(Moments, "Of the daily P&L.")
    var = amount("One-day VaR under the fitted normal F")
    cvar = amount("One-day CVaR under the fitted normal")
    var_sensitivity = Number("The rise in `var`, in money, per unit rise in `confidence`: 1 over the density there.")
    kolmogorov_smirnov = Part(Verdict, "Is F(x) uniform? Fitted parameters make this test lenient.")
    jarque_bera = Part(Verdict, "Are skewness and kurtosis those of a normal? Chi-squared(2).")
    loss_probability = Part(LossProbability, "For the request's `loss`.", optional=True)
    factor_correlations = Rows(CorrelationTest, "Tests of no correlation, for a portfolio of positions.", optional=True)
    distortion_distance = share("The largest distance of the empirical distortion from the identity.")
    distortion = Part(BetaDistortion, "The correction G(F(x)) with G a Beta distribution, fitted by moments.")
    power_distortion = Part(Distortion, "G(y) = y^a.")
    wang_distortion = Part(Distortion, "G(y) = N(N^-1(y) + a).")
    gini_distortion = Part(Distortion, "G(y) = (1 + a) y - a y^2.")
    analytics = ANALYTICS
    data_report = DATA_REPORT
    settings = settings_part(
        "DiagnosticsSettings", DiagnosticsRequest, omit="valuation_date", unless_default=REPORT_FLAGS, **MARKET_SETTINGS
    )
    warnings = WARNINGS
