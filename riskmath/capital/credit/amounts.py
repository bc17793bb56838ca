"""What the size of an exposure decides: the conversion of undrawn amounts, and the EU's supporting factors."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats, Labels, categories, given
from riskmath.capital.credit import rules
from riskmath.capital.credit.explanation import Explanation, in_percent
from riskmath.capital.credit.exposures import ClassedExposures, RulesInForce
from riskmath.capital.rule_terms import step_in_force


@dataclass(frozen=True)
class Amounts:
    ead: Floats
    to_cover: Floats
    """What collateral and protection are set against. The EU counts all that is undrawn, and converts afterwards."""

    def share(self, cover: Floats) -> Floats:
        """Give the share of each exposure that an amount covers, which is at most all of it."""
        return np.asarray(np.divide(cover, self.to_cover, out=(cover > 0) * 1.0, where=cover < self.to_cover))


def converted(exposures: ClassedExposures, in_force: RulesInForce, factor: Floats) -> Amounts:
    ead = exposures.ead + np.where(exposures.undrawn > 0, factor * exposures.undrawn, 0)
    return Amounts(ead, exposures.ead + exposures.undrawn if in_force.in_the_eu else ead)


def conversion_factors(exposures: ClassedExposures, in_force: RulesInForce, explanation: Explanation) -> Floats:
    """Give the standard factor of each undrawn amount, or NaN. A commitment to give another item takes the lower."""
    factor, undrawn = np.full(len(exposures), np.nan), exposures.undrawn > 0
    if not undrawn.any():
        return factor
    detail = "Undrawn amounts are converted only under `basel3` and `crr3`. Add the converted amount to `ead`."
    exposures.refuse(undrawn & (not in_force.is_current), "undrawn", detail)
    exposures.require("undrawn_kind", exposures.undrawn_kind, undrawn, "an `undrawn` amount")
    article = in_force.cite("CRE20.95 to CRE20.100", "111")
    for kind, marked in _kinds(exposures.undrawn_kind, undrawn):
        factor[marked] = standard = _standard_factor(kind, in_force)
        explanation.add(marked, f"{article}: undrawn as `{kind}`, converted at {in_percent(standard)}")
        if kind not in rules.COMMITMENTS:
            detail = "This field is used only when `undrawn_kind` is `commitment` or `cancellable`."
            exposures.refuse(marked & given(exposures.commits_to), "commits_to", detail)
    for kind, marked in _kinds(exposures.commits_to, undrawn & given(exposures.commits_to)):
        lower = marked & (factor > (standard := _standard_factor(kind, in_force)))
        factor[lower] = standard
        explanation.add(lower, f"{article}: lowered to the {in_percent(standard)} of the `{kind}` that it commits to")
    return factor


def _kinds(column: Labels, marked: Flags) -> list[tuple[str, Flags]]:
    place = np.full(len(column), -1)
    kinds, place[marked] = categories(column[marked])
    return [(kind, place == at) for at, kind in enumerate(kinds)]


def _standard_factor(kind: str, in_force: RulesInForce) -> float:
    if not in_force.in_the_eu:
        return rules.CONVERSION_FACTORS[kind]
    if kind == "cancellable":
        return step_in_force(rules.EU_CANCELLABLE, in_force.year("cancellable commitments")) or 0.0
    return rules.EU_CONVERSION_FACTORS[kind]


def supporting_factors(
    exposures: ClassedExposures,
    in_force: RulesInForce,
    sme: Flags,
    may_be_infrastructure: Flags,
    explanation: Explanation,
) -> Floats:
    """For an SME that owes E: (0.7619 min(E, 2.5m) + 0.85 max(E - 2.5m, 0)) / E. For infrastructure: 0.75."""
    factor = np.ones(len(exposures))
    if not in_force.in_the_eu:
        return factor
    # Home loans count only for an SME that owes nothing else.
    owed = np.where(exposures.owed > 0, exposures.owed, exposures.by_obligor(exposures.ead))[sme]
    tier = rules.SME_TIER * in_force.units_per_euro
    first_tier = np.divide(tier, owed, out=np.ones(len(owed)), where=owed > tier)
    factor[sme] = rules.SME_FACTORS[0] * first_tier + rules.SME_FACTORS[1] * (1 - first_tier)
    infrastructure = exposures.infrastructure & may_be_infrastructure
    factor[infrastructure] *= rules.INFRASTRUCTURE_FACTOR
    explanation.add(sme, "CRR Article 501: the supporting factor for an SME")
    explanation.add(infrastructure, "CRR Article 501a: the supporting factor for infrastructure")
    return factor
