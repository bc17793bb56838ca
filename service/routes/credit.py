from riskmath.credit.creditmetrics import CreditQuestion, CreditRisk, MigrationQuestion, credit_risk
from riskmath.credit.creditrisk_plus import ActuarialQuestion, ActuarialRisk, actuarial_risk
from riskmath.credit.hedging import Frontier, HedgeQuestion, hedge_frontier
from riskmath.credit.merton import MertonQuestion, MertonResult, solve_firms
from schemas.credit.creditmetrics import CreditMetricsReply, CreditMetricsRequest
from schemas.credit.creditrisk_plus import CreditRiskPlusReply, CreditRiskPlusRequest
from schemas.credit.hedging import HedgeReply, HedgeRequest
from schemas.credit.kmv import KmvReply, KmvRequest
from service.calculation import Calculations
from service.limits import Count, Sizes, Work
from service.runtime import threads

blueprint = Calculations("credit", "The risk of a loan book, and of single firms.")


def _migration_sizes(question: MigrationQuestion) -> Sizes:
    yield Count(("exposures",), len(question.book.exposures))
    if question.simulation:
        scenarios, count = question.simulation.scenarios, len(question.book.obligors)
        yield Count(("scenarios",), scenarios, "max_scenarios")
        yield Work(("scenarios",), f"{scenarios:,} scenarios of {count:,} obligors", scenarios * count)


def _actuarial_sizes(question: ActuarialQuestion) -> Sizes:
    yield Count(("exposures",), len(question.exposures))
    size = question.sectors.grid_size()
    yield Work(("loss_unit",), f"a grid of {size:,.0f} loss units", 500 * size)


@blueprint.calculation("/creditmetrics", CreditMetricsRequest, CreditMetricsReply, _migration_sizes)
def creditmetrics(question: CreditQuestion) -> CreditRisk:
    """The distribution of a credit portfolio's value under default and rating migration."""
    return credit_risk(question, threads())


@blueprint.calculation("/creditmetrics/hedge", HedgeRequest, HedgeReply, _migration_sizes)
def creditmetrics_hedge(question: HedgeQuestion) -> Frontier:
    """Risk against return as more loans are hedged with CDS."""
    return hedge_frontier(question, threads())


@blueprint.calculation("/creditrisk-plus", CreditRiskPlusRequest, CreditRiskPlusReply, _actuarial_sizes)
def creditrisk_plus(question: ActuarialQuestion) -> ActuarialRisk:
    """The distribution of default losses by the actuarial model, with no simulation."""
    return actuarial_risk(question)


@blueprint.calculation("/kmv", KmvRequest, KmvReply, lambda question: [Count(("firms",), len(question.firms))])
def kmv(question: MertonQuestion) -> MertonResult:
    """Firms' default risk from their equity, by the Merton model."""
    return solve_firms(question)
