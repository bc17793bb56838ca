"""`/cds/basket`."""

from typing import Any, get_args

from riskmath.cds import basket
from riskmath.cds.joint_defaults import Dependence
from riskmath.cds.names import Name
from riskmath.cds.simulation import SimulationSize
from schemas.cds.curves import DefaultCurveSource
from schemas.cds.fields import ContractFields, ContractFigures, SpreadErrors, recovery
from schemas.common import ID, REPAIR_CORRELATION, WARNINGS, Record, correlation, scenarios, seed
from schemas.kit import Choice, Integer, Items, Matrix, Number, Part, Reply, construct, settings_part

_MOST_NAMES = 250


class BasketName(Record):
    target = Name
    curve = Part(DefaultCurveSource, "The name's risk-neutral default curve.")
    recovery = recovery("The share of face and accrued interest recovered if it defaults.")


class BasketRequest(ContractFields):
    target = basket.BasketQuestion
    at_most_one = (("correlation", "correlation_matrix"),)
    needs = {**ContractFields.needs, "repair_correlation": ("correlation_matrix",)}
    names = Items(BasketName, "The reference names, each for the whole notional.", least=1, most=_MOST_NAMES)
    n = Integer("Which default ends the contract: 1 for the first.", minimum=1, maximum=_MOST_NAMES, default=1)
    payoff = Choice(
        "`nth_default` pays on the n-th default alone, and `first_n` on each default up to it.",
        get_args(basket.Payoff),
        default="nth_default",
    )
    method = Choice(
        "`credit_index` draws Hull and White's indices month by month; `gaussian_copula` draws default times.",
        get_args(Dependence),
        default="credit_index",
    )
    correlation_matrix = Matrix("The correlations as decimals, in the order of `names`.", correlation(), optional=True)
    correlation = correlation(
        "The correlation between every two names' indices or normals, as a decimal. Give this or `correlation_matrix`.",
        optional=True,
    )
    repair_correlation = REPAIR_CORRELATION
    scenarios = scenarios(default=200_000)
    seed = seed()

    def build(self, values: dict[str, Any]) -> Any:
        return super().build(values | {"simulation": construct(SimulationSize, values)})


class BasketNameFigures(Reply):
    id = ID
    spread = Number("The fair spread of the same contract on this name alone, as a decimal.")
    default_probability = Number("The probability that it defaults by maturity.")


class BasketReply(ContractFigures):
    standard_errors = Part(SpreadErrors, "How far the figures would scatter over seeds.")
    nth_default_probability = Number("The share of the scenarios with at least n defaults by maturity.")
    names = Items(BasketNameFigures, "By name, in the request's order.")
    settings = settings_part("BasketSettings", BasketRequest, omit="maturity", sometimes="repair_correlation")
    warnings = WARNINGS
