from riskmath.capital.banking_book.book import RateRiskBook
from riskmath.capital.banking_book.outlier_tests import BankingBookRisk, outlier_tests
from schemas.capital.banking_book.reply import BankingBookReply
from schemas.capital.banking_book.request import BankingBookRequest
from service.calculation import Calculations
from service.limits import Count, Sizes

blueprint = Calculations("banking", "Interest-rate risk in the banking book.")


def _sizes(book: RateRiskBook) -> Sizes:
    yield Count(("positions",), len(book.positions))


@blueprint.calculation("/interest-rate/banking-book", BankingBookRequest, BankingBookReply, _sizes)
def interest_rate_banking_book(book: RateRiskBook) -> BankingBookRisk:
    """The supervisory outlier tests: economic value under six shocks to rates, and income under two."""
    return outlier_tests(book)
