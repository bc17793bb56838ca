"""The leverage ratio: Tier 1 over all that the bank is exposed to, unweighted."""

from dataclasses import dataclass

from riskmath.arrays import Floats, Labels
from riskmath.capital.adequacy import rules
from riskmath.capital.credit.rules import CONVERSION_FACTORS, EU_CONVERSION_FACTORS
from riskmath.columns import Batch
from riskmath.errors import InputError


@dataclass(frozen=True)
class OffBalanceItems(Batch):
    undrawn: Floats
    undrawn_kind: Labels


@dataclass(frozen=True)
class LeverageExposures:
    assets: float
    tier1_deductions: float = 0.0
    replacement_cost: float = 0.0
    potential_future_exposure: float = 0.0
    protection_sold: float = 0.0
    protection_sold_losses: float = 0.0
    protection_bought: float = 0.0
    repo_assets: float = 0.0
    repo_add_on: float = 0.0
    off_balance: OffBalanceItems | None = None


@dataclass(frozen=True)
class Leverage:
    on_balance: float
    derivatives: float
    repos: float
    off_balance: float
    exposure: float
    ratio: float
    minimum: float
    buffer: float
    surplus: float
    met: bool
    buffer_met: bool


def leverage_ratio(exposures: LeverageExposures, tier1: float, global_systemic: float, in_the_eu: bool) -> Leverage:
    """Add assets, 1.4 x (replacement cost + future exposure), protection sold, repos and converted items (LEV30).

    Cancellable commitments convert at 10% in the EU too: its phase-in is for credit risk alone (CRR Article 429f).
    """
    if exposures.tier1_deductions > exposures.assets:
        detail = f"Found {exposures.tier1_deductions:g}. Expected at most `assets`, {exposures.assets:g}."
        raise InputError(("leverage", "tier1_deductions"), detail)
    on_balance, repos = exposures.assets - exposures.tier1_deductions, exposures.repo_assets + exposures.repo_add_on
    sold = max(exposures.protection_sold - exposures.protection_sold_losses - exposures.protection_bought, 0)
    derivatives = rules.DERIVATIVE_MULTIPLE * (exposures.replacement_cost + exposures.potential_future_exposure) + sold
    off_balance = 0.0
    if (items := exposures.off_balance) is not None:
        factors = EU_CONVERSION_FACTORS if in_the_eu else CONVERSION_FACTORS
        off_balance = float(items.undrawn @ [factors[kind] for kind in items.undrawn_kind.tolist()])
    if (exposure := on_balance + derivatives + repos + off_balance) < rules.ROUNDING:
        raise InputError(("leverage", "assets"), f"Found an exposure of {exposure:g} in all. A ratio needs more.")
    ratio, buffer = tier1 / exposure, rules.LEVERAGE_BUFFER_SHARE * global_systemic
    return Leverage(
        on_balance=on_balance,
        derivatives=derivatives,
        repos=repos,
        off_balance=off_balance,
        exposure=exposure,
        ratio=ratio,
        minimum=rules.LEVERAGE_MINIMUM,
        buffer=buffer,
        surplus=tier1 - rules.LEVERAGE_MINIMUM * exposure,
        met=ratio >= rules.LEVERAGE_MINIMUM - rules.ROUNDING,
        buffer_met=ratio >= rules.LEVERAGE_MINIMUM + buffer - rules.ROUNDING,
    )
