"""The output floor: a bank's models may not take its risk-weighted assets far below the standardised total."""

from dataclasses import dataclass

import numpy as np

from riskmath.capital.adequacy import rules
from riskmath.capital.rule_terms import calendar_year, step_in_force
from riskmath.notices import Code, Notices, notice_if


@dataclass(frozen=True)
class OutputFloor:
    factor: float
    floor: float
    modelled: float
    add_on: float
    capped: bool
    rule: str


def output_floor(
    modelled: float, standardized: float, regime: rules.AdequacyRegime, day: np.datetime64, cap: bool
) -> tuple[OutputFloor, Notices]:
    """Raise the total of all risks to factor x the standardised total and, if `cap`, to at most 125% of itself."""
    schedule, year = rules.OUTPUT_FLOORS[regime], calendar_year(day)
    factor = step_in_force(schedule.factors, year) or 0.0
    floored, may_cap = max(modelled, factor * standardized), year <= schedule.last_capped_year
    total = min(floored, rules.OUTPUT_FLOOR_CAP * modelled) if cap and may_cap else floored
    early = f"There is no output floor before {min(schedule.factors)}."
    late = f"`cap_output_floor` is left out: the cap ends with {schedule.last_capped_year}."
    raised = f"The output floor raises risk-weighted assets from {modelled:g} to {total:g}."
    return OutputFloor(factor, factor * standardized, modelled, total - modelled, total < floored, schedule.rule), (
        *notice_if(not factor, Code.NOT_APPLICABLE, early),
        *notice_if(cap and not may_cap, Code.NOT_APPLICABLE, late),
        *notice_if(total > modelled, Code.FLOOR_APPLIED, raised),
    )
