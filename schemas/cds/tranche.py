"""`/cds/tranche`."""

from typing import get_args

from riskmath.cds.tranches.implied import BaseMethod
from riskmath.cds.tranches.legs import Tranche
from riskmath.cds.tranches.pool import HIGHEST_CORRELATION
from riskmath.cds.tranches.price import PoolName, TrancheQuestion
from schemas.cds.basket import BasketName
from schemas.cds.fields import Spread, UpfrontShare, notional, recovery
from schemas.cds.terms import DerivativeFields
from schemas.common import WARNINGS, amount, share
from schemas.kit import Choice, Integer, Items, Number, Reply, Request, settings_part

_MOST_NAMES = 2000
_MOST_COUNT = 10_000
_MOST_TRANCHES = 100


def _correlation(description: str) -> Number:
    return Number(description, minimum=0, maximum=HIGHEST_CORRELATION, decimal=True, optional=True)


class TranchePoolName(BasketName):
    target = PoolName
    recovery = recovery("The share of its notional recovered if it defaults.")
    weight = Number("Its notional, in any unit that all the names share.", minimum=1e-12, default=1.0)
    count = Integer("How many such names there are, each of this `weight`.", minimum=1, maximum=_MOST_COUNT, default=1)


class TrancheTerms(Request):
    target = Tranche
    needs = {"attachment_correlation": ("detachment_correlation",)}
    attachment = share("The pool's loss, as a share of its notional, at which the tranche starts to lose.")
    detachment = share("The pool's loss at which the tranche is used up.")
    contract_spread = Spread("The running premium a year, as a decimal of what is left of the tranche.", default=0.0)
    upfront = UpfrontShare(
        "The market's upfront at `contract_spread`, as a share of the tranche, to imply correlations from. "
        "For a quote that is all running spread, send 0."
    )
    attachment_correlation = _correlation("The base correlation at `attachment`, as a decimal, unless that is 0.")
    detachment_correlation = _correlation(
        "The base correlation at `detachment`, as a decimal. With it, this tranche does not use `correlation`."
    )


class TrancheRequest(DerivativeFields):
    target = TrancheQuestion
    notional = notional("The size of each tranche, in money, for its `value`.", default=1.0)
    names = Items(TranchePoolName, "The names in the pool.", least=1, most=_MOST_NAMES)
    tranches = Items(TrancheTerms, "The tranches to price, in any order.", least=1, most=_MOST_TRANCHES)
    correlation = _correlation(
        "The correlation between every two names, as a decimal: the square of the factor loading. "
        "Without it, each tranche is priced at its own base correlations, or at what its quote implies."
    )
    base_method = Choice(
        "`bootstrap` finds the base correlations that reprice each quote. `expected_loss` is Hull's way, which "
        "matches each tranche's protection leg at its compound correlation.",
        get_args(BaseMethod),
        default="bootstrap",
    )


class TrancheFigures(Reply):
    attachment = Number("The `attachment` from the request.")
    detachment = Number("The `detachment` from the request.")
    spread = Number(
        "The fair running premium a year, as a decimal. This and the other prices are left out only if no "
        "correlation is given and the quote implies none.",
        optional=True,
    )
    upfront = Number("What the buyer pays today at `contract_spread`, as a share of the tranche.", optional=True)
    value = amount("The worth to a buyer who pays `contract_spread`: `upfront` times `notional`", optional=True)
    expected_loss = Number("The share of the tranche that is expected to be lost by maturity.", optional=True)
    protection_leg = Number("Today's value of the losses, as a share of the tranche.", optional=True)
    risky_annuity = Number("Today's value of a premium of 1 a year, accrual included, in years.", optional=True)
    compound_correlation = Number("The one correlation that gives its quote. Of two, the lower.", optional=True)
    base_correlation = Number(
        "The correlation of the tranche from 0 to `detachment` that the quotes up to this one imply.", optional=True
    )


class TrancheReply(Reply):
    tranches = Items(TrancheFigures, "By tranche, in the request's order.")
    expected_loss = Number("The share of the whole pool that is expected to be lost by maturity.")
    settings = settings_part("TrancheSettings", TrancheRequest, omit="maturity", sometimes="base_method")
    warnings = WARNINGS
