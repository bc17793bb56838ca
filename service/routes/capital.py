from riskmath.capital.adequacy.ratios import Adequacy, Bank, assess_adequacy
from riskmath.capital.banking_book.gaps import BalanceSheet, Gaps, rate_gaps
from riskmath.capital.credit.book import CreditBook, CreditCapital, VasicekBook, credit_capital
from riskmath.capital.internal.charges import InternalCapital, VarSeries
from riskmath.capital.internal.modelled import ModelledBook, internal_capital
from riskmath.capital.standardized.charge import StandardizedCapital, TradingBook, standardized_capital
from riskmath.market.validation.coverage import BASEL_DAYS
from schemas.capital.adequacy import AdequacyReply, AdequacyRequest
from schemas.capital.banking_book.gaps import GapReply, GapRequest
from schemas.capital.credit.request import CreditCapitalReply, CreditCapitalRequest
from schemas.capital.internal import InternalReply, InternalRequest
from schemas.capital.standardized.reply import StandardizedReply
from schemas.capital.standardized.request import StandardizedRequest
from service.calculation import Calculations
from service.limits import Count, Sizes
from service.routes.market import model_sizes

blueprint = Calculations("capital", "Regulatory capital.")


def _trading_sizes(book: TradingBook) -> Sizes:
    for name, entries in book.lists().items():
        yield Count((name,), len(entries))


def _position_sizes(sheet: BalanceSheet) -> Sizes:
    yield Count(("positions",), len(sheet.positions))


def _internal_sizes(question: VarSeries | ModelledBook) -> Sizes:
    if isinstance(question, ModelledBook):
        yield from model_sizes(question.holdings, question.model, "model", days=BASEL_DAYS)


def _credit_sizes(book: CreditBook) -> Sizes:
    yield Count(("exposures",), len(book.exposures))
    if not isinstance(book, VasicekBook) and book.collateral is not None:
        yield Count(("collateral",), len(book.collateral))


@blueprint.calculation("/capital/standardized", StandardizedRequest, StandardizedReply, _trading_sizes)
def capital_standardized(book: TradingBook) -> StandardizedCapital:
    """Capital for market risk by the simplified standardised approach."""
    return standardized_capital(book)


@blueprint.calculation("/capital/internal", InternalRequest, InternalReply, _internal_sizes)
def capital_internal(question: VarSeries | ModelledBook) -> InternalCapital:
    """Capital for market risk from VaR and stressed VaR."""
    return internal_capital(question)


@blueprint.calculation("/capital/credit", CreditCapitalRequest, CreditCapitalReply, _credit_sizes)
def capital_credit(book: CreditBook) -> CreditCapital:
    """Credit risk-weighted assets by the standardised or the IRB approach, or Vasicek's loss quantile."""
    return credit_capital(book)


@blueprint.calculation("/capital/adequacy", AdequacyRequest, AdequacyReply, lambda bank: ())
def capital_adequacy(bank: Bank) -> Adequacy:
    """The capital ratios against their minimums."""
    return assess_adequacy(bank)


@blueprint.calculation("/interest-rate/gap", GapRequest, GapReply, _position_sizes)
def interest_rate_gap(sheet: BalanceSheet) -> Gaps:
    """Repricing gaps and the duration gap: what a shift in rates does to income and equity."""
    return rate_gaps(sheet)
