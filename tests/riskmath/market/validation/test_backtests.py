import numpy as np
import pytest
from scipy import stats

from riskmath.tail import sample_tail
from tests.riskmath.market.books import (
    BOND,
    EVERY_TYPE,
    FULL_MARKET,
    LINEAR,
    MARKET,
    MIXED,
    MODELS,
    VECTOR,
    label,
    rows_of,
)
from tests.support import answer, refusal, warning_codes


def counts(observations, exceptions, confidence=0.99):
    return answer("/kupiec-test", {"observations": observations, "exceptions": exceptions, "confidence": confidence})


def series(exceeded, confidence=0.95):
    return answer(
        "/kupiec-test", {"pnl": -2.0 * np.array(exceeded), "var": np.ones(len(exceeded)), "confidence": confidence}
    )


@pytest.mark.parametrize(
    ("days", "confidence", "least", "most"),
    [
        (510, 0.99, 2, 10),
        (1000, 0.99, 5, 16),
        (255, 0.975, 3, 11),
        (255, 0.95, 7, 20),
        (1000, 0.95, 38, 64),
        (510, 0.9, 39, 64),
    ],
)
def test_kupiecs_acceptance_regions(days, confidence, least, most):
    """Kupiec (1995), exactly."""
    assert counts(days, 0, confidence)["acceptance_region"] == {"min": least, "max": most}
    assert [counts(days, count, confidence)["reject"] for count in (least - 1, least, most, most + 1)] == [
        True,
        False,
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("days", "exceptions"), [(250, 0), (250, 2), (250, 7), (250, 250), (1, 1), (99, 1), (5_000_000, 50_500)]
)
def test_counts_match_scipy(days, exceptions):
    """The G-test and binomtest of scipy.stats, to 1e-7: with none, with all, and where likelihoods underflow."""
    reply = counts(days, exceptions)
    peer = stats.power_divergence([exceptions, days - exceptions], [days * 0.01, days * 0.99], lambda_=0)
    assert (reply["statistic"], reply["p_value"]) == pytest.approx((peer.statistic, peer.pvalue), rel=1e-7)
    for name, side in [("p_value", "two-sided"), ("p_value_too_many", "greater")]:
        assert reply["binomial"][name] == pytest.approx(stats.binomtest(exceptions, days, 0.01, side).pvalue, rel=1e-7)


@pytest.mark.parametrize(
    ("exceptions", "zone", "cumulative", "plus"),
    [
        (0, "green", 0.0811, 0),
        (4, "green", 0.8922, 0),
        (5, "yellow", 0.9588, 0.4),
        (6, "yellow", 0.9863, 0.5),
        (7, "yellow", 0.9960, 0.65),
        (8, "yellow", 0.9989, 0.75),
        (9, "yellow", 0.9997, 0.85),
        (10, "red", 0.9999, 1),
        (30, "red", 1, 1),
    ],
)
def test_the_basel_traffic_light(exceptions, zone, cumulative, plus):
    """The Basel Committee's backtesting framework (1996), to its four decimals."""
    expected = {"zone": zone, "cumulative_probability": pytest.approx(cumulative, abs=5.1e-5), "plus_factor": plus}
    assert counts(250, exceptions)["traffic_light"] == expected


def test_the_plus_factor_is_only_for_250_days_at_99():
    assert "plus_factor" not in counts(251, 5)["traffic_light"] | counts(250, 5, 0.975)["traffic_light"]


def test_a_loss_equal_to_the_var_is_no_exception():
    assert answer("/kupiec-test", {"pnl": [-1, -1.0001], "var": [1, 1], "confidence": 0.99})["exceptions"] == 1


@pytest.mark.parametrize(
    ("exceeded", "table"),
    [([0, 0, 1, 1, 1, 0, 0, 0, 0, 1, 0, 0], [[5, 2], [2, 2]]), ([0, 1, 0, 0, 0, 1, 0, 0], [[3, 2], [2, 0]])],
    ids=["clustered", "an empty cell"],
)
def test_christoffersen_is_the_g_test_of_the_transitions(exceeded, table):
    """scipy.stats.chi2_contingency, to 1e-12."""
    reply, peer = series(exceeded), stats.chi2_contingency(table, correction=False, lambda_=0).statistic
    assert reply["christoffersen"]["independence"]["statistic"] == pytest.approx(peer, abs=1e-12)
    assert reply["christoffersen"]["conditional_coverage"]["p_value"] == pytest.approx(
        stats.chi2.sf(peer + reply["statistic"], 2)
    )


@pytest.mark.parametrize("exceeded", [[0] * 50, [1] * 50, [1]])
def test_a_record_with_one_state_shows_no_clustering(exceeded):
    assert series(exceeded)["christoffersen"]["independence"] == {"statistic": 0, "p_value": 1, "reject": False}


def test_z2_is_significant_from_the_published_threshold():
    """Acerbi and Szekely (2014) give -0.70 at 5% for 250 days at 97.5%; the p-value there is within 0.003."""
    pnl = np.append(np.full(5, -1.7 * 6.25 / 5), np.zeros(245))
    test = answer("/kupiec-test", {"pnl": pnl, "var": np.full(250, 0.8), "cvar": np.ones(250), "confidence": 0.975})[
        "acerbi_szekely"
    ]
    assert (test["statistic"], test["p_value"]) == (pytest.approx(-0.7), pytest.approx(0.05, abs=0.003))


def test_var_sent_as_a_negative_number_is_flagged():
    assert warning_codes(answer("/kupiec-test", {"pnl": [1, -2], "var": [-3, -3], "confidence": 0.99})) == [
        "suspect_value"
    ]


MANY_BONDS = [BOND | {"id": str(row), "maturity": 9 + row / 100} for row in range(40)]


@pytest.mark.parametrize(
    ("model", "positions"),
    [
        *((model, [position for position in MIXED if position is not VECTOR]) for model in MODELS),
        *((model, book) for model in MODELS[:5] for book in (LINEAR, MANY_BONDS)),
    ],
    ids=lambda value: label(value) if isinstance(value, dict) else len(value),
)
def test_each_forecast_is_the_var_of_the_day_before(model, positions):
    """/var on the history cut off at that day, which cannot look ahead."""
    market, body = rows_of(MARKET, slice(125)), model | {"confidence": 0.95, "window": 120, "positions": positions}
    daily_fits = {"refit_days": 1} if model.get("weighting") == "garch" else {}
    rolled = answer("/backtest", body | daily_fits | {"market": market})["series"]
    assert rolled["dates"] == market["dates"][121:]
    for place, day in enumerate(range(121, 125)):
        forecast = answer("/var", body | {"market": rows_of(market, slice(day))})
        assert (rolled["var"][place], rolled["cvar"][place]) == pytest.approx(
            (forecast["var"], forecast["cvar"]), rel=1e-6
        )


def test_the_pnl_is_the_change_in_the_positions_value():
    priced = [position for position in MIXED if position["type"] in ("bond", "option", "swap", "fx_forward")]
    body = {"method": "historical", "confidence": 0.9, "window": 20, "positions": priced}
    values = [
        answer("/var", body | {"market": rows_of(MARKET, slice(days))})["portfolio_value"] for days in (299, 300, 301)
    ]
    reply = answer("/backtest", body | {"market": MARKET})
    assert reply["series"]["pnl"][-2:] == pytest.approx(np.diff(values))
    own = answer("/kupiec-test", {"confidence": 0.9} | {name: reply["series"][name] for name in ("pnl", "var", "cvar")})
    assert all(reply[name] == own[name] for name in own if name != "settings")


@pytest.mark.parametrize(
    ("route", "body", "pointer"),
    [
        ("/backtest", {"method": "historical", "window": 5, "pnl": [1] * 9, "horizon_days": 10}, "horizon_days"),
        ("/backtest", {"method": "historical", "window": 9, "pnl": [1] * 9}, "window"),
        ("/kupiec-test", {"observations": 10, "exceptions": 11}, "exceptions"),
        ("/kupiec-test", {"observations": 10}, "observations"),
        ("/kupiec-test", {"pnl": [1, 2], "var": [1]}, "var"),
        ("/kupiec-test", {"pnl": [1, 2], "var": [1, 1], "cvar": [2, 0.5]}, "cvar/1"),
    ],
)
def test_refusals(route, body, pointer):
    assert refusal(route, body | {"confidence": 0.99}, f"#/{pointer}")


@pytest.mark.parametrize("rule", ["kth_worst", "loss_quantile", "averaged", "interpolated", "excel"])
@pytest.mark.parametrize(("window", "confidence"), [(100, 0.99), (101, 0.95), (250, 0.99), (7, 0.6), (1, 0.99)])
def test_skipping_windows_with_an_unchanged_tail_changes_nothing(rule, window, confidence):
    """Every window measured afresh, exactly, on a series with ties and a calm spell."""
    pnl = (np.random.default_rng(window).standard_t(3, 1500) * np.repeat([1, 0.1, 3], 500)).round(1)
    rolled = answer(
        "/backtest", {"method": "historical", "confidence": confidence, "window": window, "quantile": rule, "pnl": pnl}
    )["series"]
    afresh = sample_tail(-np.lib.stride_tricks.sliding_window_view(pnl[:-1], window), confidence, rule)
    assert (rolled["var"], rolled["cvar"]) == (afresh.var.tolist(), afresh.cvar.tolist())


@pytest.mark.parametrize("time_decay", [False, True])
def test_a_forecast_of_a_trading_book_is_its_var_as_of_the_day_before(time_decay):
    model = {"method": "historical", "confidence": 0.99, "window": 250, "time_decay": time_decay}
    body = model | {"positions": EVERY_TYPE, "market": FULL_MARKET}
    then = answer("/var", body | {"market": FULL_MARKET | {"as_of": FULL_MARKET["dates"][250]}})
    assert answer("/backtest", body)["series"]["var"][0] == pytest.approx(then["var"], rel=1e-9)
