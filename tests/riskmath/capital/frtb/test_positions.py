"""The internal model from positions, against vectors that are priced here without the market engine."""

import itertools

import numpy as np
import pytest
from scipy.special import ndtr

from riskmath.capital.frtb.internal.positions import capital_from_positions
from riskmath.capital.frtb.internal.vectors import capital_from_vectors
from schemas.capital.frtb.internal_request import FrtbInternalRequest
from tests.support import answer, refusal, warning_codes, without

ROUTE = "/capital/frtb/internal"
DAYS = 800
HORIZONS = (10, 20, 40, 60, 120)
TERMS = {
    "LARGE": {"risk_class": "equity", "liquidity_horizon": 10},
    "SMALL": {"risk_class": "equity", "liquidity_horizon": 20, "reduced_set": False},
    "VOL": {"risk_class": "equity", "liquidity_horizon": 60},
    "USD": {"risk_class": "fx", "liquidity_horizon": 10},
    "WHEAT": {"risk_class": "commodity", "liquidity_horizon": 120},
    "EUR": {"risk_class": "interest_rate", "liquidity_horizon": 10},
    "ACME": {"risk_class": "credit_spread", "liquidity_horizon": 40},
}
CALL = {"type": "option", "factor": "LARGE", "option_type": "call", "strike": 100, "volatility": 0.2, "rate": 0}
POSITIONS = [
    {"id": "large", "type": "linear", "factor": "LARGE", "value": 9000},
    {"id": "small", "type": "linear", "factor": "SMALL", "value": 20, "fx_factor": "USD"},
    {"id": "wheat", "type": "linear", "factor": "WHEAT", "value": -500},
    {"id": "zero", "type": "cash_flow", "curve": "EUR", "spread_curve": "ACME", "amount": 20_000, "maturity": 5},
    CALL | {"id": "year", "quantity": -60, "maturity": 1, "volatility_factor": "VOL"},
    CALL | {"id": "month", "quantity": -90, "maturity": 30 / 365, "volatility_factor": "VOL"},
]
BANK = {
    "exceptions": 7,
    "non_modellable": [{"kind": "other", "loss": 50}],
    "history": {"imcc": [4000] * 59, "ses": [40] * 59},
    "default_risk": [300] * 12,
}


def made_up_levels():
    """Wheat has its storm long before the rest, so that the horizons' weights decide which year is the worst."""
    shocks = np.random.default_rng(5).standard_t(5, (len(TERMS), DAYS))
    shocks[:, 380:450] *= 2
    shocks[list(TERMS).index("WHEAT"), 40:110] *= 9
    walks = dict(zip(TERMS, shocks.cumsum(axis=1) - shocks.sum(axis=1, keepdims=True), strict=True))
    levels = {name: 100 * np.exp(0.01 * walk) for name, walk in walks.items()}
    return levels | {"VOL": levels["VOL"] / 500} | {name: 0.03 + 0.0002 * walks[name] for name in ("EUR", "ACME")}


LEVELS = made_up_levels()
DATES = [str(day) for day in np.busday_offset("2007-01-02", np.arange(DAYS))]
MARKET = {
    "dates": DATES,
    "prices": {name: LEVELS[name].tolist() for name in ("LARGE", "SMALL", "USD", "WHEAT")},
    "volatilities": {"VOL": LEVELS["VOL"].tolist()},
    "curves": {"EUR": {"tenors": [5], "compounding": "continuous", "rates": LEVELS["EUR"][:, None].tolist()}},
    "spread_curves": {"ACME": {"tenors": [5], "rates": LEVELS["ACME"][:, None].tolist()}},
    "factors": TERMS,
}
BODY = {"source": "portfolio", "positions": POSITIONS, "market": MARKET} | BANK


def capital(**fields):
    return capital_from_positions(FrtbInternalRequest().load(BODY | fields))


def with_terms(name, **terms):
    return MARKET | {"factors": TERMS | {name: TERMS[name] | terms}}


def plain_pnl(scope, horizon, reduced):
    """Give the P&L under every ten-day change of the history."""

    def value(moves):
        def moved(name):
            terms, past = TERMS[name], LEVELS[name]
            chosen = scope in ("all", terms["risk_class"]) and terms["liquidity_horizon"] >= horizon
            if not (moves and chosen and (terms.get("reduced_set", True) or not reduced)):
                return np.full(DAYS - 10, past[-1])
            return past[-1] + past[10:] - past[:-10] if name in ("EUR", "ACME") else past[-1] * past[10:] / past[:-10]

        def call(years):
            deviation = moved("VOL") * np.sqrt(years)
            d1 = np.log(moved("LARGE") / 100) / deviation + deviation / 2
            return moved("LARGE") * ndtr(d1) - 100 * ndtr(d1 - deviation)

        holdings = 90 * moved("LARGE") + 0.2 * moved("SMALL") * moved("USD") - 5 * moved("WHEAT")
        zero = 20_000 * np.exp(-5 * (moved("EUR") + moved("ACME")))
        return holdings + zero - 60 * call(1) - 90 * call(30 / 365) * (horizon <= 40)

    return value(True) - value(False)


def plain_worst_year():
    """At 97.5%, the tail of 250 scenarios holds six and a quarter."""
    vectors = [plain_pnl("all", horizon, reduced=True) for horizon in HORIZONS]

    def squared(start):
        worst = [np.sort(vector[start : start + 250])[:7] @ ([1] * 6 + [0.25]) / 6.25 for vector in vectors]
        return np.square(worst) @ [1, 1, 2, 2, 6]

    return max(range(DAYS - 259), key=squared)


def plain_vectors(stress):
    scopes = ("all", "interest_rate", "credit_spread", "equity", "fx", "commodity")
    years = {"full_current": slice(-250, None), "reduced_current": slice(-250, None), "reduced_stressed": stress}
    return [
        {"factor_set": name, "risk_class": scope, "liquidity_horizon": horizon}
        | {"values": plain_pnl(scope, horizon, name != "full_current")[years[name]].tolist()}
        for name, scope, horizon in itertools.product(years, scopes, HORIZONS)
    ]


def assert_agrees(result, stress):
    expected = capital_from_vectors(
        FrtbInternalRequest().load({"source": "vectors", "pnl": plain_vectors(stress)} | BANK)
    )

    def by_vector(found):
        rows = (row for row in found.shortfalls if row.expected_shortfall)
        return {(row.factor_set, row.risk_class, row.liquidity_horizon): row.expected_shortfall for row in rows}

    assert by_vector(result) == pytest.approx(by_vector(expected), rel=1e-9)
    assert (result.imcc, result.capital) == pytest.approx((expected.imcc, expected.capital), rel=1e-9)


def test_the_two_sources_agree_on_one_book():
    result, start = capital(), plain_worst_year()
    assert (str(result.stress_period.start), str(result.stress_period.end)) == (DATES[start + 1], DATES[start + 259])
    assert_agrees(result, slice(start, start + 250))
    assert result.warnings == ()


def test_a_chosen_stress_period_takes_the_ten_day_changes_within_it():
    assert_agrees(capital(stress_period={"start": DATES[301], "end": DATES[555]}), slice(300, 546))


def test_the_reply_can_be_sent_back():
    reply = answer(ROUTE, BODY | {"pnl_vectors": True})
    again = answer(ROUTE, {"source": "vectors", "pnl": reply["pnl"]} | BANK)
    assert without(again, "settings") == without(reply, "settings", "pnl", "stress_period")
    dated = answer(ROUTE, BODY | {"stress_period": without(reply["stress_period"], "first_change", "observations")})
    assert without(dated, "settings") == without(reply, "settings", "pnl")


def test_the_current_shortfall_is_the_ten_day_cvar_of_the_same_request():
    model = {"method": "historical", "confidence": 0.975, "horizon_days": 10, "scaling": "overlapping", "window": 250}
    cvar = answer("/cvar", model | {"positions": POSITIONS, "market": MARKET})["cvar"]
    assert capital().shortfalls[0].expected_shortfall == pytest.approx(cvar, rel=1e-12)


@pytest.mark.parametrize(("days", "longest"), [(3, 10), (10, 10), (11, 20), (40, 40), (41, 60), (60, 60), (900, 60)])
def test_a_maturity_caps_the_horizon(days, longest):
    result = capital(positions=[POSITIONS[-1] | {"maturity": days / 365}])
    assert max(row.liquidity_horizon for row in result.shortfalls) == longest


def test_only_the_reduced_set_needs_a_long_history():
    def young(name):
        return MARKET | {"prices": MARKET["prices"] | {name: [None] * (DAYS - 260) + MARKET["prices"][name][-260:]}}

    assert capital(market=young("SMALL")) == capital()
    assert capital(market=young("SMALL") | {"missing": "drop"}).capital == capital().capital
    refusal(ROUTE, BODY | {"market": young("LARGE")}, "#/market/prices/LARGE/0")


def sharing_a_name(name, group, field, terms):
    """Call a series LARGE, as the share is called, and give it these terms under that name."""
    series = {"LARGE": MARKET[group][name]}
    factors = without(TERMS, name) | {"LARGE": TERMS["LARGE"] | {field: terms}}
    positions = [{key: "LARGE" if value == name else value for key, value in row.items()} for row in POSITIONS]
    return {"positions": positions, "market": MARKET | {group: series, "factors": factors}}


@pytest.mark.parametrize(
    ("name", "group", "field"),
    [("ACME", "spread_curves", "spread_curve"), ("EUR", "curves", "curve"), ("VOL", "volatilities", "volatility")],
)
def test_series_of_one_name_have_a_horizon_each(name, group, field):
    result, start = (
        capital(**sharing_a_name(name, group, field, without(TERMS[name], "risk_class"))),
        plain_worst_year(),
    )
    assert_agrees(result, slice(start, start + 250))
    refusal(ROUTE, BODY | sharing_a_name(name, group, field, None), f"#/market/factors/LARGE/{field}")
    refusal(ROUTE, BODY | sharing_a_name(name, group, field, {}), f"#/market/factors/LARGE/{field}/liquidity_horizon")


def test_a_spread_curve_does_not_take_the_horizon_of_a_share_that_is_not_held():
    def bond_alone(terms):
        fields = sharing_a_name("ACME", "spread_curves", "spread_curve", terms)
        return fields | {"positions": fields["positions"][3:4]}

    assert capital(**bond_alone({"liquidity_horizon": 40})).imcc == capital(positions=POSITIONS[3:4]).imcc
    refusal(ROUTE, BODY | bond_alone(None), "#/market/factors/LARGE/spread_curve")


def test_a_series_that_is_not_modellable_stands_still():
    market = MARKET | {"factors": TERMS | {"WHEAT": {"modellable": False}}}
    assert capital(market=market).imcc == pytest.approx(capital(positions=POSITIONS[:2] + POSITIONS[3:]).imcc)
    (warning,) = capital(market=market, non_modellable=None).warnings
    assert "WHEAT" in warning.message


@pytest.mark.parametrize(
    "fields",
    [
        {"market": without(MARKET, "dates")},
        {"market": MARKET | {"dates": [str(day) for day in np.busday_offset("2008-01-02", np.arange(DAYS))]}},
        {"stress_period": {"start": DATES[301], "end": DATES[400]}},
    ],
)
def test_a_stress_period_that_departs_from_the_rule_is_said_to(fields):
    assert list(warning_codes(answer(ROUTE, BODY | fields))) == ["not_regulatory"]


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({"market": with_terms("EUR", liquidity_horizon=None)}, "market/factors/EUR/liquidity_horizon"),
        ({"market": with_terms("EUR", liquidity_horizon=30)}, "market/factors/EUR/liquidity_horizon"),
        ({"market": with_terms("VOL", risk_class=None)}, "market/factors/VOL/risk_class"),
        ({"market": with_terms("WHEAT", reduced_set=False)}, "market/factors"),
        ({"positions": POSITIONS[2:3], "market": with_terms("WHEAT", reduced_set=False)}, "market/factors"),
        ({"market": MARKET | {"as_of": DATES[258]}}, "market"),
        ({"market": MARKET | {"period_days": 5}}, "market/period_days"),
        ({"positions": [*POSITIONS, {"id": "desk", "type": "pnl", "pnl": [1] * (DAYS - 1)}]}, "positions/6/type"),
        ({"stress_period": {"start": DATES[301], "end": DATES[309]}}, "stress_period"),
        (
            {
                "positions": [*POSITIONS, {"id": "share", "type": "linear", "factor": "ACME", "value": 1}],
                "market": MARKET | {"prices": MARKET["prices"] | {"ACME": MARKET["prices"]["LARGE"]}},
            },
            "market/factors/ACME/spread_curve",
        ),
        ({"market": with_terms("ACME", spread_curve={"liquidity_horizon": 60})}, "market/factors/ACME/spread_curve"),
    ],
)
def test_refusals_name_the_field(fields, pointer):
    refusal(ROUTE, BODY | fields, f"#/{pointer}")
