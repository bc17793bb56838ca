"""The tables in force for one bank: its regime's, less the reliefs that it does not take."""

from dataclasses import dataclass, replace

from riskmath.capital.frtb.rules.basel import BASEL
from riskmath.capital.frtb.rules.crr import CRR, CRR_WITH_RELIEF
from riskmath.capital.frtb.rules.terms import Regime, Rules


@dataclass(frozen=True)
class Elections:
    """A relief is None under the regime that does not leave it to the bank."""

    regime: Regime
    eu_relief: bool | None = None
    rate_relief: bool | None = None
    fx_relief: bool | None = None
    covered_bond_relief: bool | None = None


def rules_in_force(elections: Elections) -> Rules:
    if elections.regime == "crr":
        return CRR_WITH_RELIEF if elections.eu_relief else CRR
    credit = BASEL.tables["credit_spread"]
    if elections.covered_bond_relief is False:
        buckets = (
            bucket if bucket.best_rated_weight is None else replace(bucket, best_rated_weight=bucket.weight)
            for bucket in credit.buckets
        )
        credit = replace(credit, buckets=tuple(buckets))
    return replace(
        BASEL,
        rates=replace(BASEL.rates, relief=elections.rate_relief is not False),
        fx=replace(BASEL.fx, relief=elections.fx_relief is not False),
        tables={**BASEL.tables, "credit_spread": credit},
    )
