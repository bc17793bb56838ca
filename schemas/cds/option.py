"""`/cds/option`."""

from typing import get_args

from riskmath.cds.derivatives.option import OptionPayoff, SpreadOptionQuestion, Underlying
from schemas.cds.fields import Spread
from schemas.cds.terms import SingleNameFields
from schemas.common import WARNINGS, amount, years
from schemas.kit import Choice, Flag, Number, Reply, When, settings_part

_ON_A_BOND = When("underlying", "bond_spread")


class SpreadOptionRequest(SingleNameFields):
    target = SpreadOptionQuestion
    maturity = years("Years from today to the end of the swap or the zero-coupon bond underneath.")
    underlying = Choice(
        "`cds` is a swap from `expiry` to `maturity`. `bond_spread` is a zero-coupon bond's continuous credit spread.",
        get_args(Underlying),
    )
    payoff = Choice(
        "A `call`, or payer, gains if the spread ends above the strike, and a `put`, or receiver, if it ends below. "
        "A `forward` is a call less a put.",
        get_args(OptionPayoff),
    )
    expiry = years("Years to exercise or settlement, before `maturity`.", zero=True)
    strike = Spread("The agreed spread, as a decimal: 0.015 is 150 basis points.")
    volatility = Number(
        "The yearly volatility of the spread's logarithm, as a decimal. A forward needs none.",
        minimum=0,
        maximum=10,
        decimal=True,
        warn_above=3,
        optional=True,
    )
    knock_out = Flag(
        "Whether a default before `expiry` cancels the contract. If not, a payer is paid for it at `expiry`.",
        default=True,
        when=When("underlying", "cds"),
    )
    risk_factor = Number(
        "The payoff per unit of notional and of spread, in years. Without it, `maturity` less `expiry`.",
        above=0,
        maximum=1000,
        optional=True,
        when=_ON_A_BOND,
    )
    forward_spread = Spread(
        "The forward spread, as a decimal, in place of the one on the `reference` curve.",
        optional=True,
        when=_ON_A_BOND,
    )


class SpreadOptionReply(Reply):
    value = amount("The contract's worth to its holder")
    forward_spread = Number("The spread from `expiry` to `maturity` that is fair today, as a decimal.")
    risky_annuity = Number(
        "Today's value of each unit of spread gained, in years. It holds discounting and survival to `expiry`."
    )
    front_end_protection = amount("The part of `value` that pays for a default before `expiry`", optional=True)
    settings = settings_part("SpreadOptionSettings", SpreadOptionRequest, omit="maturity expiry forward_spread")
    warnings = WARNINGS
