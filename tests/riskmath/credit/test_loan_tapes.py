"""Loans with a PD of their own, floating loans, undrawn lines, early maturities and horizons in months."""

from io import BytesIO
from itertools import product

import numpy as np
import pytest
from scipy import linalg, stats

from tests.riskmath.credit.books import lattice_tail, one_factor_masses, risk, tape, uniform
from tests.support import answer, client, refusal, warning_codes

ONE_YEAR = np.array([[0.92, 0.079, 0.001], [0.06, 0.9, 0.04], [0, 0, 1]])
SCALE = {"ratings": ["A", "B", "D"], "transition_matrix": ONE_YEAR.tolist(), "risk_free_rate": 0.03}
RATED = {"id": "rated", "type": "bullet", "rating": "B", "notional": 1e6, "coupon": 0, "maturity": 3, "recovery": 0.4}
LOAN = {"id": "loan", "ead": 600, "pd": 0.02, "lgd": 0.45}
VALUES = {"id": "v", "type": "values", "rating": "B", "values": [101, 100, 40]}


def book(*exposures, **fields):
    return {"confidence": 0.99, "correlation": uniform(0.2), "exposures": list(exposures)} | fields


def assert_near(result, var, cvar, slack=1e-9):
    assert result.var == pytest.approx(var, abs=4 * result.standard_errors.var + slack)
    assert result.cvar == pytest.approx(cvar, abs=4 * result.standard_errors.cvar)


@pytest.mark.parametrize("importance_sampling", [True, False])
def test_a_pd_for_each_loan_matches_the_one_factor_integral(importance_sampling):
    """Within 4 standard errors, and one step of the losses for the VaR."""
    draw = np.random.default_rng(0)
    sizes, pds = draw.integers(1, 40, 200), draw.uniform(0.0005, 0.05, 200)
    result = risk(tape(sizes, pds, 0.2), importance_sampling=importance_sampling)
    assert_near(result, *lattice_tail(one_factor_masses(sizes, pds, 0.2), 0.999), slack=1)
    assert (result.expected_loss, result.value_unchanged) == pytest.approx((sizes @ pds, sizes.sum()))


def test_a_fine_grained_tape_nears_the_irb_formula():
    """Capital is the sum of EAD x LGD x (N((N^-1(PD) + sqrt(R) N^-1(0.999)) / sqrt(1 - R)) - PD), within 1%."""
    pds = np.random.default_rng(1).uniform(0.002, 0.05, 10_000)
    weight = np.expm1(-50 * pds) / np.expm1(-50)
    r_squared = 0.12 * weight + 0.24 * (1 - weight)
    loans = [
        {"id": str(row), "ead": 1, "pd": pds[row], "lgd": 0.45, "factor": "all", "r_squared": r_squared[row]}
        for row in range(len(pds))
    ]
    stressed = stats.norm.cdf(
        (stats.norm.ppf(pds) + np.sqrt(r_squared) * stats.norm.ppf(0.999)) / np.sqrt(1 - r_squared)
    )
    one_factor = {"type": "factor", "factors": ["all"], "matrix": [[1]]}
    result = risk(book(*loans, correlation=one_factor, confidence=0.999, scenarios=20_000))
    assert result.unexpected_loss == pytest.approx(0.45 * (stressed - pds).sum(), rel=0.01)


def test_six_loans_and_their_contributions_match_an_enumeration():
    """All 64 outcomes, each integrated over the factor. Each contribution lies within 4 of its own stated errors."""
    sizes, pds = np.array([1, 2, 4, 8, 16, 32]), np.array([0.1, 0.05, 0.08, 0.02, 0.03, 0.004])
    masses = one_factor_masses(sizes, pds, 0.3)
    var, cvar = lattice_tail(masses, 0.99)
    defaults = np.array(list(product([0, 1], repeat=6)))[:, ::-1]  # Row k is the one outcome that loses k.
    in_tail = masses * (np.arange(64) > var)
    in_tail[var] = 0.01 - in_tail.sum()
    result = risk(tape(sizes, pds, 0.3), confidence=0.99, var_contributions=True)
    assert_near(result, var, cvar)
    parts = result.contributions
    assert (np.abs(parts.cvar - in_tail @ defaults * sizes / 0.01) <= 4 * parts.cvar_standard_error).all()
    assert parts.var == pytest.approx(defaults[var] * sizes, abs=0.05 * var)


@pytest.mark.parametrize(
    ("loan", "fields", "pd"),
    [
        ({}, {}, 0.02),
        ({}, {"horizon_years": 3}, 1 - 0.98**3),
        ({}, {"horizon_months": 18}, 1 - 0.98**1.5),
        ({"maturity": 0.25}, {}, 0.02),
        ({"maturity": 0.25}, {"repay_at_maturity": True}, 1 - 0.98**0.25),
        ({"maturity_date": "2025-04-30"}, {"repay_at_maturity": True, "valuation_date": "2025-01-30"}, 1 - 0.98**0.25),
        ({"maturity": 0}, {"repay_at_maturity": True}, 0),
        ({"maturity": 5}, {"repay_at_maturity": True, "horizon_years": 2}, 1 - 0.98**2),
        ({"pd": 1, "maturity": 0}, {"repay_at_maturity": True}, 1),
        ({"pd": 0}, {"horizon_years": 3}, 0),
    ],
)
def test_the_pd_compounds_to_the_horizon_or_to_repayment(loan, fields, pd):
    assert risk(book(LOAN | loan, **fields)).expected_loss == pytest.approx(270 * pd)


def test_a_pd_of_one_moves_every_figure_by_its_loss():
    performing = tape(np.arange(1, 30), 0.02, 0.2, scenarios=20_000, contributions=True)
    with_defaulted = performing | {"exposures": [*performing["exposures"], LOAN | {"id": "z", "pd": 1}]}
    before, after = risk(performing), risk(with_defaulted)
    assert (after.var, after.cvar, after.unexpected_loss, after.contributions.cvar[-1]) == pytest.approx(
        (before.var + 270, before.cvar + 270, before.unexpected_loss, 270)
    )


def test_lgd_is_beta_distributed():
    """scipy.stats.beta, within 4 standard errors and 0.001 of the exposure."""
    result = risk(book(LOAN | {"pd": 0.1, "lgd_sd": 0.2}))
    concentration = 0.45 * 0.55 / 0.04 - 1
    lgd = stats.beta(0.45 * concentration, 0.55 * concentration)
    assert result.var == pytest.approx(600 * lgd.ppf(0.9), abs=4 * result.standard_errors.var + 0.6)


def test_each_of_many_lgds_keeps_its_own_deviation():
    """Beyond 500 distinct distributions the lesser ones share shapes. The book's deviation stays within 1%."""
    draw = np.random.default_rng(2)
    lgds, deviations = draw.uniform(0.3, 0.6, 600), draw.uniform(0.15, 0.2, 600)
    loans = [{"id": str(row), "ead": 1, "pd": 1, "lgd": lgds[row], "lgd_sd": deviations[row]} for row in range(600)]
    assert risk(book(*loans), scenarios=50_000).standard_deviation == pytest.approx(linalg.norm(deviations), rel=0.01)


@pytest.mark.parametrize(("loan", "lost_share", "pd"), [(LOAN, 0.45, 0.02), (RATED, 0.6, 0.04)])
def test_an_undrawn_line_is_drawn_in_default_and_lost_but_for_recovery(loan, lost_share, pd):
    drawn, line = (risk(book(loan | more, **SCALE)) for more in ({}, {"undrawn": 400, "usage_at_default": 0.5}))
    assert (line.value_unchanged, line.var, line.expected_loss) == pytest.approx(
        (drawn.value_unchanged, drawn.var + 200 * lost_share, drawn.expected_loss + 200 * lost_share * pd)
    )


def test_only_the_credit_spread_revalues_a_floating_loan():
    """A loan that pays its break-even spread, 0.6 x 4% / 96% for B, stays at par whatever the riskless rate."""
    floating = {name: RATED[name] for name in ("id", "rating", "notional", "recovery")}
    floating |= {"type": "floating", "maturity": 2, "margin": 0.025}
    for rate in (0, 0.03, 0.1):
        result = risk(book(floating, **SCALE), risk_free_rate=rate)
        assert result.value_unchanged == pytest.approx(1e6 * (1 + rate + 0.025))
        upgraded = 1e6 * (1 + rate + 0.025) / (1 + rate + 0.6 * 0.001 / 0.999)
        in_default = result.value_unchanged - 4e5
        assert result.expected_loss == pytest.approx(0.04 * in_default - 0.06 * (upgraded - 1e6))


TWO_YEAR_PD = (ONE_YEAR @ ONE_YEAR)[1, 2]


@pytest.mark.parametrize(
    ("maturity", "horizon", "pd"),
    [(1 / 12, 1, 1 - 0.96 ** (1 / 12)), (1, 5, 0.04), (1.5, 2, 1 - np.sqrt(0.96 * (1 - TWO_YEAR_PD))), (1, 1, 0.04)],
)
def test_a_repaid_loan_defaults_only_until_its_maturity(maturity, horizon, pd):
    """Survival is log-linear between whole years. The loan of one month has an expected loss of 2,038, not 24,000."""
    result = risk(book(RATED | {"maturity": maturity}, **SCALE), repay_at_maturity=True, horizon_years=horizon)
    assert (result.expected_loss, result.warnings) == (pytest.approx(6e5 * pd), ())


def test_a_loan_that_is_not_repaid_is_rolled_over_with_a_warning():
    reply = answer("/creditmetrics", book(RATED | {"maturity": 1 / 12}, **SCALE))
    assert (reply["expected_loss"], warning_codes(reply)) == (pytest.approx(24_000), ["suspect_value"])
    assert '"rated", matures before the horizon' in reply["warnings"][0]["message"]


@pytest.mark.parametrize("method", ["exact", "monte_carlo"])
def test_an_obligor_that_defaults_on_its_short_loan_defaults_on_its_long_one(method):
    """Its rated loan and its `default_only` loan share one asset return, so the worst 1% loses both."""
    short = LOAN | {"obligor": "acme", "pd": 0.04, "maturity": 0.5}
    result = risk(
        book(RATED | {"obligor": "acme", "maturity": 1}, short, **SCALE), repay_at_maturity=True, method=method
    )
    assert (result.var, result.cvar, result.obligors) == pytest.approx((600_270, 600_270, 1))
    assert result.expected_loss == pytest.approx(24_000 + 270 * (1 - np.sqrt(0.96)))


def test_months_go_through_the_generator():
    """A matrix that is made from a valid generator is recovered at any horizon, to 1e-12 and with no warning."""
    rates = np.array([[-0.1, 0.09, 0.01], [0.05, -0.15, 0.1], [0, 0, 0]])
    body = book(VALUES, ratings=SCALE["ratings"], transition_matrix=linalg.expm(rates).tolist())
    for months in (1, 6, 12, 30):
        result = risk(body, horizon_months=months)
        assert result.transition_matrix == pytest.approx(linalg.expm(rates * months / 12), abs=1e-12)
        assert result.warnings == ()


def test_a_negative_rate_in_the_generator_is_set_to_zero_with_a_warning():
    rates = linalg.logm(ONE_YEAR)
    assert rates[0, 2] < 0
    rates[0] = -rates[0, 1], rates[0, 1], 0
    reply = answer("/creditmetrics", book(VALUES, **SCALE, horizon_months=6))
    assert reply["transition_matrix"] == pytest.approx(linalg.expm(rates / 2), abs=1e-12)
    assert warning_codes(reply) == ["matrix_rescaled"]


def test_rows_are_rescaled_only_on_request():
    body = book(VALUES, ratings=SCALE["ratings"], transition_matrix=[[0.88, 0.075, 0.001], [0.05, 0.81, 0.04]])
    assert "rescale_rows" in refusal("/creditmetrics", body, "#/transition_matrix/0")
    assert risk(body, rescale_rows=True).expected_value == pytest.approx((5.05 + 81 + 1.6) / 0.9)


def test_the_hedge_frontier_takes_a_tape():
    """Each point is the book with those loans hedged, to 1e-9."""
    loans = [LOAN | {"id": str(row), "ead": 100 + row, "undrawn": 50, "usage_at_default": 0.5} for row in range(30)]
    body = book(*loans, scenarios=10_000, importance_sampling=False)
    (point,) = answer("/creditmetrics/hedge", body | {"hedge_counts": [10], "selections": ["exposure"]})["points"]
    hedged = risk(body, exposures=[loan | {"hedged": loan["ead"] >= 120} for loan in loans])
    assert (point["cvar"], point["unexpected_loss"]) == pytest.approx((hedged.cvar, hedged.unexpected_loss), rel=1e-9)


def test_a_csv_gives_the_figures_of_its_json():
    text = b"ID,EAD,PD,LGD,Branch\na,600,2%,45%,north\nb,100,0.5%,45%,south\n"
    form = {"confidence": "0.99", "correlation": '{"type": "uniform", "value": 0.2}', "group_by": "Branch"}
    reply = client().post("/creditmetrics", data=form | {"exposures": (BytesIO(text), "tape.csv")}).json
    assert reply["cvar"] == pytest.approx(risk(book(LOAN, LOAN | {"id": "b", "ead": 100, "pd": 0.005})).cvar)
    assert [group["path"] for group in reply["groups"]] == [["north"], ["south"]]


FLOATING = {"id": "f", "type": "floating", "rating": "B", "notional": 1, "margin": 0, "maturity": 2, "recovery": 0.4}


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [
        (book(LOAN, LOAN | {"id": "b", "obligor": "loan", "pd": 0.03}), "exposures/1/pd", '"loan" has another `pd`'),
        (book(RATED, LOAN | {"obligor": "rated"}, **SCALE), "exposures/1/pd", '"rated" has another `pd`'),
        (book(LOAN | {"pd": 2.5}), "exposures/0/pd", "0.025"),
        (book(LOAN | {"lgd": 45}), "exposures/0/lgd", "0.45"),
        (book(LOAN | {"lgd_sd": 0.5}), "exposures/0/lgd_sd", "Beta"),
        (book(LOAN | {"undrawn": 5}), "exposures/0/undrawn", "usage_at_default"),
        (book(LOAN, RATED), "ratings", "exposure 1"),
        (book(FLOATING, **SCALE | {"risk_free_rate": None}), "exposures/0/type", "risk_free_rate"),
        (book(LOAN, horizon_years=2, horizon_months=6), "horizon_months", "horizon_years"),
        (book(LOAN | {"hedged": True}, horizon_months=6), "exposures/0/hedged", "one year"),
        (
            book(VALUES, **SCALE | {"transition_matrix": [[0.1, 0.9, 0], [0.9, 0.1, 0]]}, horizon_months=6),
            "horizon_months",
            "no generator",
        ),
    ],
)
def test_refusals(body, pointer, words):
    assert words in refusal("/creditmetrics", body, f"#/{pointer}")


def with_matrix(ratings, matrix, **fields):
    return book(RATED, ratings=ratings, transition_matrix=matrix, risk_free_rate=0.03, **fields)


@pytest.mark.parametrize(
    ("body", "code", "words"),
    [
        (tape(np.ones(12), 0.4, 0.2, scenarios=10_000), "looks_like_percentage", "send 0.004"),
        (book(LOAN | {"obligor": "Acme"}, LOAN | {"id": "b", "obligor": "ACME "}), "suspect_value", "count as two"),
        (book(LOAN | {"obligor": "N/A"}, LOAN | {"id": "b", "obligor": "N/A"}), "suspect_value", "missing name"),
        (book(*(LOAN | {"id": name, "tags": {"customer_id": "7"}} for name in "ab")), "suspect_value", "no `obligor`"),
        (book(LOAN | {"tags": {"Undrawn amount": "500"}}), "suspect_value", "no `undrawn`"),
        (book(LOAN | {"tags": {"default_flag": "Y"}}), "suspect_value", "no `pd` of 1"),
        (book(LOAN, repay_at_maturity=True), "suspect_value", "no exposure has a `maturity`"),
        (book(LOAN | {"maturity": 0}, repay_at_maturity=True), "suspect_value", "on demand"),
        (
            with_matrix(["A", "B", "D"], [[0.93, 0.03, 0.04, 0], [0.05, 0.85, 0.02, 0.08]], withdrawn_column=True),
            "suspect_value",
            '"A", defaults more often than "B"',
        ),
    ],
)
def test_slips_of_an_export_are_flagged(body, code, words):
    (warning,) = answer("/creditmetrics", body)["warnings"]
    assert warning["code"] == code
    assert words in warning["message"]


def test_a_matrix_of_defaults_alone_may_have_ratings_that_nobody_leaves():
    assert risk(with_matrix(["AAA", "AA", "B", "D"], [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0.96, 0.04]])).warnings == ()


def test_tags_that_would_change_nothing_draw_no_warning():
    loans = (LOAN | {"id": name, "tags": {"customer": name, "undrawn_amount": "0.00", "npl": "N"}} for name in "ab")
    assert risk(book(*loans)).warnings == ()


@pytest.mark.parametrize("repay_at_maturity", [True, False])
@pytest.mark.parametrize(("pd", "warnings"), [(0.02, ["suspect_value"]), (1, [])])
def test_an_overdue_loan_can_default_all_year(repay_at_maturity, pd, warnings):
    loan = LOAN | {"pd": pd, "maturity_date": "2026-11-30"}
    reply = answer("/creditmetrics", book(loan, valuation_date="2026-12-31", repay_at_maturity=repay_at_maturity))
    assert (reply["expected_loss"], warning_codes(reply)) == (pytest.approx(600 * 0.45 * pd), warnings)
