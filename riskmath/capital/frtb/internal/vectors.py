"""The internal model from the caller's own P&L vectors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from riskmath.capital.frtb.internal.capital import BankFigures, ShortfallCapital, shortfall_capital
from riskmath.capital.frtb.internal.shortfall import ALL, PnlVector, modellable_charge
from riskmath.capital.frtb.rules.internal import BASE_HORIZON, FACTOR_SETS, HORIZONS
from riskmath.errors import InputError, Path
from riskmath.notices import Code, Notice, Notices, notice_if


@dataclass(frozen=True)
class ShortfallVectors:
    pnl: Sequence[PnlVector]
    bank: BankFigures


def capital_from_vectors(question: ShortfallVectors) -> ShortfallCapital:
    seen: dict[tuple[str, str, int], int] = {}
    for place, vector in enumerate(question.pnl):
        require_liquidity_horizon(vector.liquidity_horizon, ("pnl", place, "liquidity_horizon"))
        earlier = seen.setdefault((vector.factor_set, vector.risk_class, vector.liquidity_horizon), place)
        if earlier != place:
            detail = f"Entry {earlier} has the same factor set, class and horizon. Add the two up, day by day."
            raise InputError(("pnl", place), detail)
    result = shortfall_capital(modellable_charge(question.pnl, ("pnl",)), question.bank, "vectors")
    return replace(result, warnings=_missing_notices(set(seen)) + result.warnings)


def require_liquidity_horizon(days: int, path: Path) -> None:
    if days not in HORIZONS:
        raise InputError(path, f"Found {days}. Allowed: {', '.join(map(str, HORIZONS))}.")


def _missing_notices(sent: set[tuple[str, str, int]]) -> Notices:
    """A vector that is not sent counts as 0. Warn where no book could have it so, since the capital is then too low."""
    scopes = {scope for _, scope, _ in sent}
    message = "The rule needs vectors for `all` and for each risk class alone. The missing half counts as 0."
    notices = notice_if(ALL not in scopes or len(scopes) == 1, Code.NOT_REGULATORY, message)
    # Whatever moves at one horizon also moves at each shorter one.
    needed = {(factor_set, scope, BASE_HORIZON) for factor_set in FACTOR_SETS for scope in scopes}
    needed |= {(factor_set, scope, h) for factor_set, scope, horizon in sent for h in HORIZONS if h < horizon}
    if missing := needed - sent:
        factor_set, scope, horizon = min(missing)
        message = (
            f"`pnl` has no `{factor_set}` vector of `{scope}` at {horizon} days, though its other vectors imply one. "
            f"It counts as 0, as do all {len(missing)} that are missing so."
        )
        notices += (Notice(Code.SUSPECT_VALUE, message),)
    return notices
