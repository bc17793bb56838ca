from riskmath.capital.frtb.standardized.capital import SensitivityBook, SensitivityCapital, sensitivity_capital
from schemas.capital.frtb.standardized import FrtbStandardizedReply
from schemas.capital.frtb.trading_book import FrtbStandardizedRequest
from service.calculation import Calculations
from service.limits import Count, Sizes

blueprint = Calculations("frtb", "Capital for market risk under the Fundamental Review of the Trading Book.")


def _standardized_sizes(book: SensitivityBook) -> Sizes:
    yield Count(("sensitivities",), len(book.sensitivities or ()), "max_sensitivities")
    yield Count(("default_exposures",), len(book.default_exposures or ()))
    yield Count(("residual_risks",), len(book.residual_risks or ()))


@blueprint.calculation(
    "/capital/frtb/standardized", FrtbStandardizedRequest, FrtbStandardizedReply, _standardized_sizes
)
def capital_frtb_standardized(book: SensitivityBook) -> SensitivityCapital:
    """Capital by FRTB's standardised approach: sensitivities, default risk and residual risk."""
    return sensitivity_capital(book)
