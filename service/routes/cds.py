from riskmath.cds.basket import BasketPrice, BasketQuestion, price_basket
from riskmath.cds.hull_white import HullWhiteQuestion
from riskmath.cds.pricing import SwapPrice, SwapQuestion, price_swap
from schemas.cds.basket import BasketReply, BasketRequest
from schemas.cds.spread import CdsReply, CdsRequest
from service.calculation import Calculations
from service.limits import Count, Sizes, Work
from service.runtime import threads

blueprint = Calculations("cds", "Credit default swaps.")


def _spread_sizes(question: SwapQuestion) -> Sizes:
    seller = question.counterparty if isinstance(question, HullWhiteQuestion) else None
    if seller and seller.simulation:
        yield Count(("counterparty", "scenarios"), seller.simulation.scenarios, "max_scenarios")


def _basket_sizes(question: BasketQuestion) -> Sizes:
    scenarios, names = question.simulation.scenarios, len(question.names)
    yield Count(("scenarios",), scenarios, "max_scenarios")
    yield Work(("scenarios",), f"{scenarios:,} scenarios of {names} names", 50 * scenarios * names)


@blueprint.calculation("/cds/spread", CdsRequest, CdsReply, _spread_sizes)
def cds_spread(question: SwapQuestion) -> SwapPrice:
    """The fair spread and the value of a credit default swap."""
    return price_swap(question, threads())


@blueprint.calculation("/cds/basket", BasketRequest, BasketReply, _basket_sizes)
def cds_basket(question: BasketQuestion) -> BasketPrice:
    """The fair spread of protection on the n-th default among several names, or on the first n."""
    return price_basket(question, threads())
