"""The `hull_white` model of `/cds/spread`."""

from typing import Any, get_args

from riskmath.cds import counterparty
from riskmath.cds.hull_white import HullWhiteQuestion
from riskmath.cds.simulation import SimulationSize
from schemas.cds.curves import DefaultCurve, DefaultCurveSource
from schemas.cds.fields import ContractFields, ContractFigures, recovery
from schemas.common import WARNINGS, correlation, scenarios, seed
from schemas.kit import Choice, Number, Part, Reply, Request, Tag, When, construct, settings_part

_SIMULATED = When("method", "simulation")


class CdsCounterparty(Request):
    target = counterparty.Counterparty
    curve = Part(DefaultCurveSource, "The seller's risk-neutral default curve.")
    recovery = recovery(
        "The share recovered on the seller's debt, for a `curve` of bonds or spreads. Without it, the contract's.",
        optional=True,
    )
    correlation = correlation("The correlation between the two names' credit indices, as a decimal.")
    method = Choice(
        "`simulation` draws both credit indices month by month. `approximation` is Hull and White's closed form.",
        get_args(counterparty.Method),
        default="simulation",
    )
    scenarios = scenarios(default=500_000, when=_SIMULATED)
    seed = seed(when=_SIMULATED)

    def build(self, values: dict[str, Any]) -> Any:
        simulation = construct(SimulationSize, values) if _SIMULATED.holds(values) else None
        return super().build(values | {"simulation": simulation})


class HullWhiteRequest(ContractFields):
    target = HullWhiteQuestion
    model = Tag("hull_white", "The textbook model of Hull and White, in years and per unit of notional.")
    recovery = recovery("The share of face and accrued interest recovered in default.")
    reference = Part(DefaultCurveSource, "The reference name's risk-neutral default curve.")
    counterparty = Part(CdsCounterparty, "The seller of protection, if it may default too.", optional=True)


class CounterpartyRisk(Reply):
    spread_without_risk = Number("The fair spread from a seller that cannot default, as a decimal.")
    reference_default_probability = Number("The probability that the reference name defaults by maturity.")
    default_probability = Number("The probability that the seller defaults by maturity.")
    joint_default_probability = Number("The probability that both do.")
    default_correlation = Number(
        "The correlation between those two events, as a decimal, unless one is certain or impossible.", optional=True
    )
    default_curve = Part(DefaultCurve, "The seller's curve, in each form.")


_COUNTERPARTY_SETTINGS = settings_part("CdsCounterpartySettings", CdsCounterparty)
_COUNTERPARTY_SETTINGS.required = False


class HullWhiteReply(ContractFigures):
    model = Tag("hull_white", "The model that was asked for.")
    counterparty = Part(
        CounterpartyRisk, "The seller's risk, if a seller is given. The figures above include it.", optional=True
    )
    default_curve = Part(DefaultCurve, "The reference name's curve, in each form.")
    settings = settings_part(
        "HullWhiteSettings", HullWhiteRequest, omit="maturity", counterparty=_COUNTERPARTY_SETTINGS
    )
    warnings = WARNINGS
