"""What the IRB formula is given: the lender's estimates or the foundation values, within their floors."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from riskmath.arrays import Flags, Floats, Labels, given, or_else
from riskmath.capital.credit.explanation import Explanation
from riskmath.capital.credit.exposures import LARGEST_USUAL_SALES, ClassedExposures, Protection, RulesInForce
from riskmath.capital.credit.irb import rules
from riskmath.capital.credit.mitigation.collateral import Cover
from riskmath.capital.credit.rules import COMMITMENTS
from riskmath.notices import Code, Notices

_ROUNDING = 1e-9


@dataclass(frozen=True, kw_only=True)
class IrbOptions(RulesInForce):
    lgd_floors: bool = False
    effective_maturity: bool = False


@dataclass(frozen=True)
class IrbProtection(Protection):
    """The provider has a standardised `risk_weight`, or else a `pd`."""

    pd: Floats
    lgd: Floats
    asset_class: Labels
    large_financial: Flags


@dataclass(frozen=True)
class IrbExposures(ClassedExposures):
    protection: IrbProtection | None
    pd: Floats
    lgd: Floats
    best_estimate_loss: Floats
    seniority: Labels
    conversion_factor: Floats
    financial: Flags
    large_financial: Flags
    high_volatility: Flags
    daily_margined: Flags

    @property
    def retail(self) -> Flags:
        return self.of_class(*get_args(rules.RetailClass))

    @property
    def foundation(self) -> Flags:
        return ~given(self.lgd)

    @property
    def non_financial_corporate(self) -> Flags:
        return self.of_class("corporate") & ~self.financial & ~self.large_financial

    def barred_from_own_estimates(self, options: IrbOptions) -> Flags:
        """Banks, other financials and large groups (CRE30.34). Huge sales have a warning of their own."""
        large = (self.sales > rules.LARGE_SALES) & (self.sales <= LARGEST_USUAL_SALES)
        corporate = self.of_class("corporate") & (~self.non_financial_corporate | large)
        return (self.of_class("bank") | corporate) & options.is_current


def default_probabilities(exposures: IrbExposures, options: IrbOptions) -> tuple[Floats, Notices]:
    regime, (present, place) = rules.IRB_RULES[options.regime], exposures.classes
    floors = {str(name): floor for name, floor in regime.pd_floors.items()}
    floor = np.array([floors.get(name, np.nan) for name in present])[place]
    detail = "This class is the EU's, under `crr3`. Basel treats a public body as a `sovereign` or a `bank`."
    exposures.refuse(~given(floor), "asset_class", detail)
    floor[exposures.of_class("revolving") & ~exposures.transactor] = regime.revolver_pd_floor
    pd = np.maximum(exposures.pd, floor)
    return pd, exposures.notice(pd > exposures.pd, Code.FLOOR_APPLIED, "The PD is raised to its floor")


def maturities(exposures: IrbExposures, options: IrbOptions) -> tuple[Floats, Notices]:
    """Give M within its bounds, or NaN for retail and in default, where the formula has none (CRE32.44 to 52)."""
    stated = or_else(exposures.maturity, rules.USUAL_MATURITY)
    fixed = exposures.foundation & (not options.effective_maturity)
    stated[fixed] = np.where(exposures.transaction[fixed] == "repo", rules.REPO_MATURITY, rules.USUAL_MATURITY)
    stated[exposures.retail | (exposures.pd == 1)] = np.nan
    may_be_short = fixed | exposures.daily_margined | exposures.trade_finance
    shortest, longest = rules.MATURITY_BOUNDS
    maturity = np.clip(stated, np.where(may_be_short, rules.ONE_DAY, shortest), longest)
    held = np.abs(maturity - stated) > 0
    return maturity, (
        *exposures.notice(
            held & (maturity > rules.ONE_DAY), Code.FLOOR_APPLIED, "The maturity is held within 1 to 5 years"
        ),
        *exposures.notice(held & (maturity == rules.ONE_DAY), Code.FLOOR_APPLIED, "The maturity is raised to one day"),
    )


def loss_rates(
    exposures: IrbExposures, options: IrbOptions, cover: Cover | None, explanation: Explanation
) -> tuple[Floats, Notices]:
    """Give each LGD. A foundation LGD, and the floor on an own one, blend secured and unsecured parts (CRE32.10)."""
    regime, foundation = rules.IRB_RULES[options.regime], exposures.foundation
    exposures.require("lgd", exposures.lgd, exposures.retail, "retail exposures, which have no foundation LGD")
    standard, floor = _unsecured_lgds(exposures, options), np.zeros(len(exposures))
    for name, least in regime.lgd_floors.items():
        floor[exposures.of_class(name)] = least
    if cover is not None:
        standard = standard * (1 - cover.secured) + sum(
            loss.foundation_lgd * part for loss, part in cover.shares.items()
        )
        blended = floor * (1 - cover.secured) + sum(loss.lgd_floor * part for loss, part in cover.shares.items())
        floor = np.where(exposures.of_class("mortgage", "revolving") | (floor == 0), floor, blended)
    below = exposures.lgd < floor - _ROUNDING
    lgd = np.where(foundation, standard, np.where(below & options.lgd_floors, floor, exposures.lgd))
    explanation.add(foundation, f"{regime.lgd_article}: the foundation LGD")
    explanation.add(below & options.lgd_floors, f"{regime.lgd_article}: the LGD is raised to its floor")

    unranked = ~given(exposures.seniority)
    junior = unranked & (np.abs(lgd - rules.JUNIOR_AND_COVERED_LGDS["subordinated"]) < _ROUNDING)
    departs = exposures.barred_from_own_estimates(options) & (np.abs(lgd - standard) > _ROUNDING) & ~junior
    barred = "A bank, a financial or a large group must have the foundation LGD, but an own one is used"
    assumed = "With neither `lgd` nor `seniority`, the foundation LGD of a senior claim is used"
    return lgd, (
        *_floor_notices(exposures, options, below),
        *exposures.notice(departs, Code.NOT_REGULATORY, barred),
        *exposures.notice(foundation & unranked, Code.SUSPECT_VALUE, assumed),
    )


def _unsecured_lgds(exposures: IrbExposures, options: IrbOptions) -> Floats:
    lgd = np.where(exposures.non_financial_corporate, rules.IRB_RULES[options.regime].corporate_lgd, rules.SENIOR_LGD)
    lgd[exposures.seniority == "subordinated"] = rules.JUNIOR_AND_COVERED_LGDS["subordinated"]
    if options.in_the_eu:
        lgd[exposures.seniority == "covered_bond"] = rules.JUNIOR_AND_COVERED_LGDS["covered_bond"]
    return lgd


def _floor_notices(exposures: IrbExposures, options: IrbOptions, below: Flags) -> Notices:
    if options.lgd_floors:
        return exposures.notice(below, Code.FLOOR_APPLIED, "The LGD is raised to its floor")
    notices: Notices = ()
    for name, floor in rules.IRB_RULES[options.regime].lgd_floors.items():
        kind = f"`{name}` exposures," if name in ("mortgage", "revolving") else f"unsecured `{name}` exposures,"
        what = f"The LGD is used as sent, though below the floor of {floor:g} on {kind}"
        notices += exposures.notice(below & exposures.of_class(name), Code.NOT_REGULATORY, what)
    return notices


def own_conversion_factors(
    exposures: IrbExposures, options: IrbOptions, standard: Floats, explanation: Explanation
) -> tuple[Floats, Notices]:
    """Put the lender's estimates in place of the standard factors, down to half of each (CRE32.36)."""
    if not (estimated := given(exposures.conversion_factor) & (exposures.undrawn > 0)).any():
        return standard, ()
    detail = (
        "An own estimate is only for a revolving commitment, whose `undrawn_kind` is `commitment` or `cancellable`."
    )
    exposures.refuse(estimated & ~np.isin(exposures.undrawn_kind, COMMITMENTS), "conversion_factor", detail)
    floor = np.where(exposures.of_class("sovereign"), 0, rules.OWN_CONVERSION_FLOOR * standard)
    explanation.add(estimated, f"{options.cite('CRE32.36', '166')}: the lender's own factor takes its place")
    raised = "The conversion factor is raised to half the standard one"
    barred = "The foundation approach has only standard conversion factors, but an own one is used"
    departs = estimated & (exposures.foundation | exposures.barred_from_own_estimates(options))
    return np.where(estimated, np.maximum(exposures.conversion_factor, floor), standard), (
        *exposures.notice(estimated & (exposures.conversion_factor < floor), Code.FLOOR_APPLIED, raised),
        *exposures.notice(departs, Code.NOT_REGULATORY, barred),
    )
