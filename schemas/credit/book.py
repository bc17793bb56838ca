"""A loan book: its ratings, exposures and correlation. `/creditmetrics` and its hedge frontier share it."""

from typing import Any, ClassVar, get_args

from marshmallow import ValidationError

from riskmath.credit.book import dependence, exposures, loans
from riskmath.credit.book.portfolio import Copula, LoanBook
from riskmath.credit.book.recovery import SENIORITIES
from riskmath.credit.book.transitions import RatingScale
from riskmath.credit.creditmetrics import Method
from riskmath.credit.simulation.simulator import Simulation
from riskmath.errors import choices
from schemas.common import (
    LONGEST_MATURITY,
    REPAIR_CORRELATION,
    TAGS,
    VALUATION_DATE,
    Confidence,
    Maturing,
    Record,
    amount,
    correlation,
    coupon,
    degrees_of_freedom,
    frequency,
    loan_maturity,
    rate,
    scenarios,
    seed,
    share,
)
from schemas.kit import (
    ByName,
    Choice,
    Date,
    Flag,
    Matrix,
    Names,
    Number,
    Part,
    Request,
    Table,
    Tag,
    Text,
    Union,
    Vector,
    When,
    construct,
    members,
)

_MOST_RATINGS = 64
_R_SQUARED = (
    "The share of an obligor's asset variance that is systematic. It is the square of the factor loading, not the "
    "loading: two obligors of one factor, each with 0.25, have a loading of 0.5 and an asset correlation of 0.25."
)
_SIMULATED = When("method", "auto", "monte_carlo")


class Exposure(Record):
    at_most_one: ClassVar[tuple[tuple[str, ...], ...]] = (("factor", "factor_weights"),)
    obligor = Text("Exposures of one obligor migrate together. Without it, the `id`.", optional=True)
    rating = Text("The obligor's rating today.")
    factor = Text("The obligor's one factor, under factor correlation.", optional=True)
    factor_weights = ByName(
        "The obligor's weight on each of several factors. Only their ratios count.", Number(), optional=True
    )
    r_squared = share(f"In place of `correlation.r_squared`. {_R_SQUARED}", optional=True)
    hedged = Flag("Add a fairly priced one-year CDS that makes up the notional in default.", default=False)
    tags = TAGS


class CreditLine(Exposure):
    needs = {"undrawn": ("usage_at_default",)}
    undrawn = Number("What the obligor may still draw, in money.", minimum=0, default=0.0)
    usage_at_default = share(
        "The share of `undrawn` that is drawn in default, and lost but for recovery.", optional=True
    )


class DefaultOnlyExposure(CreditLine):
    target = exposures.DefaultOnlyLoans
    at_most_one = (*Exposure.at_most_one, ("maturity", "maturity_date"))
    type = Tag("default_only", "A loan with a PD of its own, which loses only in default.", default="default_only")
    rating = Text("Only a label, for `contributions_by_rating`.", optional=True)
    ead = Number("The exposure at default, in money. It is also the loan's value.", minimum=0)
    pd = share("The obligor's probability of default within one year. At 1 the loss is sure.")
    lgd = share("The mean share of the exposure that is lost in default.")
    lgd_sd = share("The standard deviation of a Beta-distributed LGD, from 0.001. At 0 it is fixed.", default=0.0)
    maturity = loan_maturity("Years to maturity. It acts only with `repay_at_maturity`.")
    maturity_date = Date("The day of maturity, in place of `maturity`.", years="maturity", optional=True)


class Loan(CreditLine, Maturing):
    exactly_one = (*Maturing.exactly_one, ("recovery", "seniority"))
    needs = {**CreditLine.needs, "recovery_sd": ("recovery",)}
    notional = amount("What is owed today, negative for a short position")
    frequency = frequency()
    recovery = share("The mean share recovered in default. Give this or `seniority`.", optional=True)
    recovery_sd = share(
        "The standard deviation of a Beta-distributed recovery, from 0.001. At 0 or left out, it is fixed.",
        optional=True,
    )
    seniority = Choice(
        "Stands in for `recovery` and `recovery_sd`, from CreditMetrics's table.", SENIORITIES, optional=True
    )


class BulletExposure(Loan):
    target = loans.BulletLoans
    type = Tag("bullet", "A bond or a loan that is repaid at maturity.")
    coupon = coupon()


class AmortizingExposure(Loan):
    target = loans.AmortizingLoans
    type = Tag("amortizing", "A loan that is repaid in equal parts, with interest on the balance.")
    coupon = coupon()


class FloatingExposure(Loan):
    target = loans.FloatingLoans
    type = Tag(
        "floating", "A loan that pays a margin over `risk_free_rate`, which it needs, and is repaid at maturity."
    )
    margin = rate("The yearly margin over `risk_free_rate`, as a decimal.")


class ValuesExposure(Exposure):
    target = exposures.GivenValues
    type = Tag("values", "An exposure priced elsewhere.")
    values = Vector("Its value in money at the horizon in each of `ratings`, default last.", most=_MOST_RATINGS)
    notional = amount("What a hedge would pay in default", optional=True)


class CreditExposure(Union):
    type_schemas = members(BulletExposure, AmortizingExposure, FloatingExposure, ValuesExposure, DefaultOnlyExposure)

    def check(self, data: Any) -> dict[str, Any]:
        """A loan tape needs no `type`. A rated loan without one is told so, and not that it lacks a tape's fields."""
        if isinstance(data, dict) and all(data.get(name) is None for name in ("type", "ead", "pd", "lgd")):
            detail = "This field is required, unless the exposure is `default_only`, with `ead`, `pd` and `lgd`."
            raise ValidationError({"type": f"{detail} {choices('', self.type_schemas)}"})
        return super().check(data)


class UniformCorrelation(Request):
    target = dependence.UniformCorrelation
    type = Tag("uniform", "Every two obligors have the same asset correlation.")
    value = correlation("The asset correlation.")


class MatrixCorrelation(Request):
    target = dependence.MatrixCorrelation
    type = Tag("matrix", "The asset correlation of each two obligors.")
    obligors = Names("The obligors, in the order of the matrix.")
    matrix = Matrix("Their correlation matrix.", correlation())


class FactorCorrelation(Request):
    target = dependence.FactorCorrelation
    type = Tag("factor", "Asset return = sqrt(r_squared) x systematic + sqrt(1 - r_squared) x specific.")
    factors = Names("The systematic factors, such as sectors or countries.")
    matrix = Matrix("Their correlation matrix.", correlation())
    volatilities = Vector(
        "Each factor's volatility, which scales its weight in `factor_weights`. Without it, they are equal.",
        Number(minimum=1e-12, maximum=1000),
        optional=True,
    )
    r_squared = share(f"For exposures that give none of their own. {_R_SQUARED}", optional=True)


class AssetCorrelation(Union):
    type_schemas = members(UniformCorrelation, MatrixCorrelation, FactorCorrelation)


class MigrationFields(Request):
    """Mixed into a request, whose dataclass then gets `book` and `simulation`."""

    at_most_one: ClassVar[tuple[tuple[str, ...], ...]] = (("forward_curves", "risk_free_rate"),)
    needs = {
        "ratings": ("transition_matrix",),
        "transition_matrix": ("ratings",),
        "forward_curves": ("ratings",),
        "rating_map": ("ratings",),
    }
    confidence = Confidence()
    method = Choice(
        "`exact` enumerates the ratings of one or two obligors with fixed recoveries. `auto` picks it where it can.",
        get_args(Method),
        default="auto",
    )
    scenarios = scenarios(default=100_000, when=_SIMULATED)
    seed = seed(when=_SIMULATED)
    importance_sampling = Flag(
        "Draw more of the scenarios from the tail, and weigh them back.", default=True, when=_SIMULATED
    )
    ratings = Names(
        "The ratings from best to worst, with default last. A book that is all `default_only` needs none.",
        least=2,
        most=_MOST_RATINGS,
        optional=True,
    )
    # Above 1 is let through to here, so that a matrix in percent is named as one, by its row.
    transition_matrix = Matrix(
        "One-year probabilities, from the row's rating to the column's, as decimals. The default row may be left out.",
        Number(minimum=0),
        optional=True,
    )
    withdrawn_column = Flag(
        "The matrix has one more column, of withdrawn ratings, to spread over the rest.", default=False
    )
    rescale_rows = Flag("Scale every row to 1, for a matrix printed without its withdrawn column.", default=False)
    strip_notches = Flag("Read an exposure's `BBB+`, `BBB-` or `Baa1` as `BBB` or `Baa`.", default=False)
    rating_map = ByName("Other names that exposures use, each with its rating.", Text(), optional=True)
    forward_curves = ByName(
        "By rating above default, yearly compounded zero rates for 1, 2, ... years after the horizon, as decimals.",
        Vector(item=rate(), most=LONGEST_MATURITY),
        optional=True,
    )
    risk_free_rate = rate(
        "In place of `forward_curves`: loans are discounted at this yearly rate plus their break-even spread.",
        optional=True,
    )
    recovery_basis = Choice("What recovery is a share of.", get_args(exposures.RecoveryBasis), default="notional")
    repay_at_maturity = Flag(
        "An exposure that matures before the horizon can default only until then. Otherwise it counts as rolled over.",
        default=False,
    )
    correlation = Part(AssetCorrelation, "How the obligors' asset returns move together.")
    repair_correlation = REPAIR_CORRELATION
    copula = Choice("Under `student_t`, obligors fail together more often.", get_args(Copula), default="gaussian")
    degrees_of_freedom = degrees_of_freedom(when=When("copula", "student_t"))
    exposures = Table(CreditExposure, "The exposures.")
    valuation_date = VALUATION_DATE

    def build(self, values: dict[str, Any]) -> Any:
        scale = None if values["ratings"] is None else construct(RatingScale, values)
        one_plain_year = {"horizon_years": 1, "horizon_months": None, "stress": None}
        book = construct(LoanBook, one_plain_year | values | {"scale": scale})
        simulation = None if values["method"] == "exact" else construct(Simulation, values)
        return super().build(values | {"book": book, "simulation": simulation})
