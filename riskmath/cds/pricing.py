"""One swap, by whichever model the question is put in."""

from riskmath.cds.hull_white import HullWhitePrice, HullWhiteQuestion, price_hull_white
from riskmath.cds.isda.price import IsdaPrice, price_isda
from riskmath.cds.isda.question import IsdaQuestion

SwapQuestion = HullWhiteQuestion | IsdaQuestion
SwapPrice = HullWhitePrice | IsdaPrice


def price_swap(question: SwapQuestion, threads: int) -> SwapPrice:
    return price_isda(question) if isinstance(question, IsdaQuestion) else price_hull_white(question, threads)
