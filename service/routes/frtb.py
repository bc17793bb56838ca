from riskmath.capital.frtb.internal.capital import ShortfallCapital
from riskmath.capital.frtb.internal.desk_tests import DeskRecord, DeskVerdict, assess_desk
from riskmath.capital.frtb.internal.positions import ShortfallBook, capital_from_positions
from riskmath.capital.frtb.internal.vectors import ShortfallVectors, capital_from_vectors
from riskmath.capital.frtb.standardized.capital import SensitivityBook, SensitivityCapital, sensitivity_capital
from schemas.capital.frtb.desk_tests import FrtbDeskTestsReply, FrtbDeskTestsRequest
from schemas.capital.frtb.internal_reply import FrtbInternalReply
from schemas.capital.frtb.internal_request import FrtbInternalRequest
from schemas.capital.frtb.standardized_reply import FrtbStandardizedReply
from schemas.capital.frtb.standardized_request import FrtbStandardizedRequest
from service.calculation import Calculations
from service.limits import Count, Sizes

blueprint = Calculations("frtb", "Capital for market risk under the Fundamental Review of the Trading Book.")


def _standardized_sizes(book: SensitivityBook) -> Sizes:
    yield Count(("sensitivities",), len(book.sensitivities or ()), "max_sensitivities")
    yield Count(("default_exposures",), len(book.default_exposures or ()))
    yield Count(("residual_risks",), len(book.residual_risks or ()))


def _internal_sizes(question: ShortfallVectors | ShortfallBook) -> Sizes:
    if isinstance(question, ShortfallBook):
        yield Count(("positions",), len(question.holdings.positions or ()))
    yield Count(("non_modellable",), len(question.bank.non_modellable or ()))
    yield Count(("real_prices",), len(question.bank.real_prices or ()), "max_sensitivities")


@blueprint.calculation(
    "/capital/frtb/standardized", FrtbStandardizedRequest, FrtbStandardizedReply, _standardized_sizes
)
def capital_frtb_standardized(book: SensitivityBook) -> SensitivityCapital:
    """Capital by FRTB's standardised approach: sensitivities, default risk and residual risk."""
    return sensitivity_capital(book)


@blueprint.calculation("/capital/frtb/internal", FrtbInternalRequest, FrtbInternalReply, _internal_sizes)
def capital_frtb_internal(question: ShortfallVectors | ShortfallBook) -> ShortfallCapital:
    """Capital by FRTB's internal models approach, from expected shortfall by liquidity horizon."""
    return capital_from_positions(question) if isinstance(question, ShortfallBook) else capital_from_vectors(question)


@blueprint.calculation("/capital/frtb/desk-tests", FrtbDeskTestsRequest, FrtbDeskTestsReply, lambda record: ())
def capital_frtb_desk_tests(record: DeskRecord) -> DeskVerdict:
    """A desk's P&L attribution and backtesting under FRTB."""
    return assess_desk(record)
