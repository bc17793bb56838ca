from riskmath.cds.basket import BasketPrice, BasketQuestion, price_basket
from riskmath.cds.derivatives.note import NotePrice, NoteQuestion, price_note
from riskmath.cds.derivatives.option import SpreadOptionPrice, SpreadOptionQuestion, price_spread_option
from riskmath.cds.derivatives.total_return_swap import TotalReturnPrice, TotalReturnQuestion, price_total_return_swap
from riskmath.cds.hull_white import HullWhiteQuestion
from riskmath.cds.joint_defaults import monthly_steps
from riskmath.cds.pricing import SwapPrice, SwapQuestion, price_swap
from riskmath.cds.tranches.implied import TRIALS
from riskmath.cds.tranches.pool import FACTOR_POINTS
from riskmath.cds.tranches.price import TranchePrices, TrancheQuestion, price_tranches
from riskmath.errors import Path
from schemas.cds.basket import BasketReply, BasketRequest
from schemas.cds.note import NoteReply, NoteRequest
from schemas.cds.option import SpreadOptionReply, SpreadOptionRequest
from schemas.cds.spread import CdsReply, CdsRequest
from schemas.cds.total_return_swap import TotalReturnSwapReply, TotalReturnSwapRequest
from schemas.cds.tranche import TrancheReply, TrancheRequest
from service.calculation import Calculations
from service.limits import Count, Sizes, Work
from service.runtime import threads

blueprint = Calculations("cds", "Credit default swaps and other credit derivatives.")


def _simulation_sizes(path: Path, scenarios: int, names: int, months: int) -> Sizes:
    """A name costs about 50 steps a scenario to settle, and 30 for each month that its credit index is drawn."""
    yield Count(path, scenarios, "max_scenarios")
    what = f"{scenarios:,} scenarios of {names} names" + (f" over {months:,} months" if months else "")
    yield Work(path, what, (50 + 30 * months) * scenarios * names)


def _spread_sizes(question: SwapQuestion) -> Sizes:
    if not (isinstance(question, HullWhiteQuestion) and question.counterparty and question.counterparty.simulation):
        return ()
    scenarios, months = question.counterparty.simulation.scenarios, monthly_steps(question.contract.maturity)
    return _simulation_sizes(("counterparty", "scenarios"), scenarios, 2, months)


def _basket_sizes(question: BasketQuestion) -> Sizes:
    months = monthly_steps(question.contract.maturity) if question.method == "credit_index" else 0
    return _simulation_sizes(("scenarios",), question.simulation.scenarios, len(question.names), months)


def _tranche_sizes(question: TrancheQuestion) -> Sizes:
    names, dates = int(question.counts.sum()), len(question.contract.premium_times)
    yield Count(("names",), names)
    cells = question.grid.cells
    correlations = len(TRIALS) if any(tranche.upfront is not None for tranche in question.tranches) else 1
    what = f"{names:,} names on {dates:,} dates, with {cells:,} sizes of loss"
    yield Work(("names",), what, correlations * FACTOR_POINTS * dates * names * cells / 2)


def _always_small(question: object) -> Sizes:
    return ()


@blueprint.calculation("/cds/spread", CdsRequest, CdsReply, _spread_sizes)
def cds_spread(question: SwapQuestion) -> SwapPrice:
    """The fair spread and the value of a credit default swap."""
    return price_swap(question, threads())


@blueprint.calculation("/cds/basket", BasketRequest, BasketReply, _basket_sizes)
def cds_basket(question: BasketQuestion) -> BasketPrice:
    """The fair spread of protection on the n-th default among several names, or on the first n."""
    return price_basket(question, threads())


@blueprint.calculation("/cds/note", NoteRequest, NoteReply, _always_small)
def cds_note(question: NoteQuestion) -> NotePrice:
    """The value and the par coupon of a credit-linked note."""
    return price_note(question)


@blueprint.calculation("/cds/total-return-swap", TotalReturnSwapRequest, TotalReturnSwapReply, _always_small)
def cds_total_return_swap(question: TotalReturnQuestion) -> TotalReturnPrice:
    """The value and the fair spread of a total return swap on a bond."""
    return price_total_return_swap(question)


@blueprint.calculation("/cds/option", SpreadOptionRequest, SpreadOptionReply, _always_small)
def cds_option(question: SpreadOptionQuestion) -> SpreadOptionPrice:
    """The value of an option or a forward on a CDS spread, or on a bond's credit spread."""
    return price_spread_option(question)


@blueprint.calculation("/cds/tranche", TrancheRequest, TrancheReply, _tranche_sizes)
def cds_tranche(question: TrancheQuestion) -> TranchePrices:
    """The prices of tranches of a pool of names, and the correlations that their quotes imply."""
    return price_tranches(question, threads())
