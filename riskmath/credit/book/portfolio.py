"""A credit portfolio as sent, and as checked and valued."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels, first, given
from riskmath.columns import Book, refuse_duplicates
from riskmath.credit.book.checks import entries_notice, percent_pd_notices
from riskmath.credit.book.dependence import Dependence, FactorFields, StatedCorrelation, dependence_of
from riskmath.credit.book.exposures import (
    CreditLines,
    DefaultOnlyLoans,
    Exposures,
    HorizonValues,
    Recoveries,
    RecoveryBasis,
    Revaluation,
)
from riskmath.credit.book.headers import header_notices
from riskmath.credit.book.obligors import Obligors, group_obligors
from riskmath.credit.book.steps import LossSteps, loss_steps
from riskmath.credit.book.stress import stressed, stressed_probabilities
from riskmath.credit.book.transitions import RatingScale, transitions_of
from riskmath.curves import ZeroCurve
from riskmath.errors import InputError, choices, quote, within
from riskmath.notices import Code, Notices, notice_if
from riskmath.spelling import spelling_notices

Copula = Literal["gaussian", "student_t"]


@dataclass(frozen=True)
class LoanBook:
    scale: RatingScale | None
    exposures: Book[Exposures]
    correlation: StatedCorrelation
    repair_correlation: bool
    copula: Copula
    degrees_of_freedom: float | None
    forward_curves: Mapping[str, Floats] | None
    risk_free_rate: float | None
    recovery_basis: RecoveryBasis
    repay_at_maturity: bool
    horizon_years: int
    horizon_months: int | None
    stress: Mapping[str, float] | None

    @property
    def horizon(self) -> float:
        return self.horizon_years if self.horizon_months is None else self.horizon_months / 12

    @cached_property
    def obligors(self) -> Obligors:
        return group_obligors(self.exposures.column("id"), self.exposures.column("obligor"))


@dataclass(frozen=True)
class CreditPortfolio:
    """Arrays by exposure are in the caller's order, and values include hedges."""

    ids: Labels
    obligors: Obligors
    rating: Integers
    """The place on the scale, or -1 for a loan that only defaults."""
    notional: Floats
    hedged: Flags
    unchanged: Floats
    """The value at the horizon if no rating changes."""
    default_value: Floats
    default_probability: Floats
    """By the horizon or an earlier repayment, without any stress."""
    recoveries: Recoveries
    steps: LossSteps
    dependence: Dependence
    freedom: float | None
    revaluation: Revaluation
    warnings: Notices

    @property
    def shocks(self) -> int:
        """Count the normals that all obligors share: those behind the factors, and the t copula's mixing variable."""
        return int(self.dependence.root.shape[1]) + bool(self.freedom)

    @cached_property
    def expected_losses(self) -> Floats:
        return self.steps.exposure_losses(self.steps.probability)


def assemble(book: LoanBook) -> CreditPortfolio:
    exposures, obligors, transitions = book.exposures, book.obligors, transitions_of(book.scale, book.horizon)
    revaluation = Revaluation(
        transitions=transitions,
        horizon=book.horizon,
        forward_curves=_forward_curves(book),
        risk_free_rate=book.risk_free_rate,
        recovery_basis=book.recovery_basis,
        repay_at_maturity=book.repay_at_maturity,
    )
    ids, hedged, rating = exposures.column("id"), exposures.column("hedged"), _ratings(book)
    with within("exposures"):
        refuse_duplicates(ids)
        valued = [_hedged(batch.horizon_values(revaluation, rating[batch.rows]), batch.hedged) for batch in exposures]
    one_year_pd = exposures.join(values.one_year_pd for values in valued)
    _require_one_standing(obligors, rating, one_year_pd)
    if book.horizon != 1 and (row := first(hedged)) is not None:
        raise InputError(("exposures", row, "hedged"), "The hedge is a one-year CDS, so the horizon must be one year.")
    fields = FactorFields(exposures.column("factor"), exposures.column("factor_weights"), exposures.column("r_squared"))
    dependence = dependence_of(book.correlation, fields, obligors, book.repair_correlation)
    freedom = book.degrees_of_freedom
    steps = loss_steps(
        [(batch.rows, values) for batch, values in zip(exposures, valued, strict=True)], obligors, freedom
    )
    if book.stress:
        dependence = stressed(dependence, book.correlation, book.stress)
        steps = replace(steps, probability=stressed_probabilities(steps.threshold, steps.obligor, dependence, freedom))
    maturity = exposures.join(values.maturity for values in valued)
    slips = _maturity_notices(revaluation, ids, maturity, one_year_pd < 1) + _export_notices(book, one_year_pd, rating)
    return CreditPortfolio(
        ids=ids,
        obligors=obligors,
        rating=rating,
        notional=exposures.join(values.notional for values in valued),
        hedged=hedged,
        unchanged=exposures.join(values.unchanged for values in valued),
        default_value=exposures.join(values.by_state[:, -1] for values in valued),
        default_probability=exposures.join(values.worse[:, -1] for values in valued),
        recoveries=Recoveries(
            claim=exposures.join(values.recoveries.claim for values in valued),
            mean=exposures.join(values.recoveries.mean for values in valued),
            deviation=np.where(hedged, 0, exposures.join(values.recoveries.deviation for values in valued)),
        ),
        steps=steps,
        dependence=dependence,
        freedom=freedom,
        revaluation=revaluation,
        warnings=transitions.warnings + dependence.warnings + slips,
    )


def hedge_terms(shortfall: Floats, default_probability: Floats) -> tuple[Floats, Floats]:
    """Give a one-year CDS's payout, which makes up the notional in default, and its fair premium."""
    return shortfall, shortfall * default_probability


def _hedged(values: HorizonValues, hedged: Flags) -> HorizonValues:
    payout, premium = hedge_terms(np.where(hedged, values.notional - values.by_state[:, -1], 0), values.worse[:, -1])
    by_state = values.by_state - premium[:, None]
    by_state[:, -1] += payout
    # An exposure that is rated as in default has been paid out already.
    is_paid = (values.one_year_pd == 1) & (values.unchanged == values.by_state[:, -1])
    return replace(values, by_state=by_state, unchanged=values.unchanged - premium + payout * is_paid)


def _ratings(book: LoanBook) -> Integers:
    ratings = np.full(len(book.exposures), -1)
    if not (rated := [batch for batch in book.exposures if not isinstance(batch, DefaultOnlyLoans)]):
        return ratings
    if book.scale is None:
        row = min(batch.rows[0] for batch in rated)
        detail = f"This field and `transition_matrix` are required, as exposure {row} is not `default_only`."
        raise InputError(("ratings",), detail)
    places = book.scale.places({name for batch in rated for name in batch.rating.tolist()})
    with within("exposures"):
        for batch in rated:
            ratings[batch.rows] = batch.look_up("rating", places, "one of `ratings`")
    return ratings


def _require_one_standing(obligors: Obligors, rating: Integers, one_year_pd: Floats) -> None:
    """An obligor has one rating and one PD. If it has loans of both kinds, the PD is that of its rating."""
    lead = obligors.lead_among(rating >= 0)
    obligors.require_same((rating >= 0) & (rating != rating[lead]), "rating", lead)
    obligors.require_same(~np.isclose(one_year_pd, one_year_pd[lead], rtol=1e-9, atol=0), "pd", lead)


def _maturity_notices(revaluation: Revaluation, ids: Labels, maturity: Floats, performing: Flags) -> Notices:
    findings = {"is past its maturity, and is taken as unpaid: it can default until the horizon.": maturity < 0}
    if revaluation.repay_at_maturity:
        today = "matures today, so it cannot default. If it is repayable on demand, give it no maturity or a later one."
        findings[today] = maturity == 0
    else:
        rolled_over = (
            "matures before the horizon, and is taken as rolled over: it can default until the horizon. "
            'Send "repay_at_maturity": true if it is repaid.'
        )
        findings[rolled_over] = revaluation.matures_early(maturity)
    idle = "`repay_at_maturity` changes nothing, because no exposure has a `maturity` or a `maturity_date`."
    return notice_if(revaluation.repay_at_maturity and not given(maturity).any(), Code.SUSPECT_VALUE, idle) + tuple(
        notice
        for finding, marks in findings.items()
        for notice in entries_notice(marks & performing, ids, Code.SUSPECT_VALUE, finding)
    )


def _export_notices(book: LoanBook, one_year_pd: Floats, rating: Integers) -> Notices:
    named = book.exposures.column("obligor")
    in_use = {
        "obligor": bool(given(named).any()),
        "undrawn": any(batch.undrawn.any() for batch in book.exposures if isinstance(batch, CreditLines)),
        "pd": bool((one_year_pd == 1).any() or (rating >= 0).all()),
    }
    return (
        spelling_notices(named[given(named)].tolist(), "obligors", punctuation_counts=True)
        + header_notices(book.exposures.tags(), (), in_use)
        + percent_pd_notices(one_year_pd[rating < 0])
    )


def _forward_curves(book: LoanBook) -> dict[int, ZeroCurve] | None:
    if book.forward_curves is None or book.scale is None:
        return None
    live = book.scale.ratings[:-1]
    for name in book.forward_curves:
        if name not in live:
            raise InputError(("forward_curves", name), f"This is not a rating above default. {choices(name, live)}")
    if absent := [name for name in live if name not in book.forward_curves]:
        raise InputError(
            ("forward_curves",), f"The curve of {quote(absent[0])} is missing. Each rating above default needs one."
        )
    curves = (book.forward_curves[name] for name in live)
    return {place: ZeroCurve(np.arange(1.0, len(rates) + 1), rates, "annual") for place, rates in enumerate(curves)}
