"""What holds for every model: contributions, levels, histograms, and refusals of what makes no sense."""

import numpy as np
import pytest

from riskmath.market.positions import revaluation
from tests.riskmath.market.books import (
    BOND,
    EVERY_TYPE,
    FULL_MARKET,
    LINEAR,
    MARKET,
    MODELS,
    OPTION,
    VECTOR,
    label,
    one_factor,
    rows_of,
)
from tests.support import answer, column, refusal

every_model = pytest.mark.parametrize("model", MODELS, ids=label)
SIZES = ("value", "quantity", "notional", "amount", "delta", "gamma", "pnl")


def ask(route, model, positions=EVERY_TYPE, market=FULL_MARKET, **fields):
    return answer(
        route, model | {"confidence": 0.975, "horizon_days": 5, "positions": positions, "market": market} | fields
    )


def scaled(position, by):
    return position | {name: np.multiply(position[name], by) for name in SIZES if position.get(name) is not None}


@every_model
@pytest.mark.parametrize("measure", ["var", "cvar"])
def test_contributions_are_what_they_say(model, measure):
    reply = ask(f"/{measure}", model, contributions=True)
    rows = reply["contributions"]
    assert [row["id"] for row in rows] == [position["id"] for position in EVERY_TYPE]
    assert column(rows, "component").sum() == pytest.approx(reply[measure], rel=1e-8)
    option, rest = rows[EVERY_TYPE.index(OPTION)], [position for position in EVERY_TYPE if position is not OPTION]
    # The others stay, at a size of 0, so that a simulation draws the same scenarios.
    alone = [OPTION, *(scaled(position, 0) for position in rest)]
    assert option["standalone"] == pytest.approx(ask("/var", model, alone)[measure], rel=1e-6)
    assert option["incremental"] == pytest.approx(reply[measure] - ask("/var", model, rest)[measure], rel=1e-5)
    if model.get("tail") != "gpd":
        up, down = (ask("/var", model, [*rest, scaled(OPTION, by)])[measure] for by in (1.00001, 0.99999))
        assert option["component"] == pytest.approx(
            (up - down) / 0.00002, rel=2e-3 if "approximation" in model else 1e-5
        )


@every_model
def test_a_group_has_the_figures_of_its_positions_alone_and_children_add_up(model):
    desks = [("a", "b", None)[place % 3] for place in range(len(EVERY_TYPE))]
    tagged = [
        position | {"tags": {"book": f"book {place % 2}"} | ({"desk": desk} if desk else {})}
        for place, (position, desk) in enumerate(zip(EVERY_TYPE, desks, strict=True))
    ]
    reply = ask("/cvar", model, tagged, group_by=["desk", "book"], contributions=True)
    groups = {tuple(group["path"]): group for group in reply["groups"]}
    assert list(groups) == [(desk, *book) for desk in ("", "a", "b") for book in ((), ("book 0",), ("book 1",))]
    assert sum(groups[desk,]["component"] for desk in ("", "a", "b")) == pytest.approx(reply["cvar"])
    in_a = np.array(desks) == "a"
    assert groups["a",]["component"] == pytest.approx(column(reply["contributions"], "component")[in_a].sum())
    assert groups["a",]["component"] == pytest.approx(sum(groups["a", f"book {book}"]["component"] for book in (0, 1)))
    alone = ask("/var", model, [scaled(position, float(held)) for position, held in zip(EVERY_TYPE, in_a, strict=True)])
    assert (groups["a",]["var"], groups["a",]["cvar"]) == pytest.approx((alone["var"], alone["cvar"]), rel=1e-5)


@every_model
def test_a_risk_class_has_the_figures_of_the_positions_that_only_it_moves(model):
    oil = next(position for position in EVERY_TYPE if position["id"] == "oil")
    classes = {row["risk_class"]: row for row in ask("/var", model, by_risk_class=True)["risk_classes"]}
    assert list(classes) == ["commodity", "credit_spread", "fx", "interest_rate", "other"]
    alone = ask("/var", model, [scaled(position, float(position is oil)) for position in EVERY_TYPE])
    assert (classes["commodity"]["var"], classes["commodity"]["cvar"]) == pytest.approx((alone["var"], alone["cvar"]))


@every_model
def test_figures_scale_with_the_book_and_ignore_its_order(model):
    reply, tripled = ask("/var", model), ask("/var", model, [scaled(position, 3) for position in reversed(EVERY_TYPE)])
    assert reply["cvar"] > reply["var"]
    assert (tripled["var"], tripled["cvar"]) == pytest.approx((3 * reply["var"], 3 * reply["cvar"]), rel=1e-6)


@every_model
def test_levels_are_separate_answers(model):
    level, alone = ask("/var", model, confidence_levels=[0.99, 0.95])["levels"][1], ask("/var", model, confidence=0.95)
    assert level.pop("confidence") == 0.95
    assert level == {name: alone[name] for name in level}


@every_model
def test_the_histogram_puts_the_var_at_its_level(model):
    reply = ask("/var", model | ({"tail": "empirical"} if "tail" in model else {}), histogram_bins=200)
    edges, probabilities = reply["histogram"].values()
    cumulative = np.cumsum([0, *probabilities])
    place = np.searchsorted(edges, reply["var"])
    assert (len(edges), cumulative[-1]) == (201, pytest.approx(1))
    assert cumulative[place - 1] - 0.004 <= 0.975 <= cumulative[place] + 0.004


@every_model
def test_constant_prices_have_no_risk(model):
    still = rows_of(FULL_MARKET, np.zeros(301, int)) | {"dates": MARKET["dates"]}
    reply = ask(
        "/var", model, [position for position in EVERY_TYPE if position is not VECTOR], still, contributions=True
    )
    assert (reply["var"], reply["cvar"]) == (0, 0)
    assert {row[name] for row in reply["contributions"] for name in ("standalone", "component", "incremental")} == {0}


@pytest.mark.parametrize("method", ["historical", "parametric", "monte_carlo"])
def test_a_sure_gain_comes_off_the_var_unless_it_is_relative(method):
    pnl, body = np.random.default_rng(0).normal(size=200), {"method": method, "confidence": 0.95}
    for relative, shift in [(False, 5), (True, 0)]:
        plain, moved = (answer("/var", body | {"pnl": series, "relative": relative}) for series in (pnl, pnl + 5))
        assert (moved["var"], moved["cvar"]) == pytest.approx((plain["var"] - shift, plain["cvar"] - shift))


@pytest.mark.parametrize("model", [{"method": "historical"}, {"method": "parametric"}, MODELS[-1]], ids=label)
def test_cutting_a_book_into_pieces_changes_nothing(model, monkeypatch):
    whole = ask("/cvar", model, contributions=True)["contributions"]
    monkeypatch.setattr(revaluation, "PIECE_CELLS", 1)
    assert ask("/cvar", model, contributions=True)["contributions"] == [pytest.approx(row) for row in whole]


def test_tied_scenarios_share_the_var():
    positions = [{"id": "a", "type": "pnl", "pnl": [-4, 0, 1, 1]}, {"id": "b", "type": "pnl", "pnl": [0, -4, 1, 1]}]
    reply = answer("/var", {"method": "historical", "confidence": 0.75, "positions": positions, "contributions": True})
    assert column(reply["contributions"], "component").tolist() == [2, 2]


STATISTICS = {"positions": [LINEAR[0] | {"factor": "S"}], "market": one_factor()}


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({"decay": 0.9}, "decay"),
        ({"seed": 2}, "seed"),
        ({"garch": "gjr"}, "garch"),
        ({"scaling": "paths"}, "scaling"),
        ({"weighting": "garch", "scaling": "paths", "tail": "gpd"}, "tail"),
        ({"weighting": "garch", "scaling": "overlapping", "horizon_days": 5}, "weighting"),
        ({"weighting": "garch", "window": 29}, "window"),
        ({"tail": "gpd", "tail_threshold": 1e6}, "tail_threshold"),
        ({"tail": "gpd", "tail_threshold": 5, "tail_share": 0.2}, "tail_threshold"),
        ({"method": "parametric", "time_decay": True, "pull_to_par": True}, "time_decay"),
        ({"weighting": "age", "quantile": "excel"}, "quantile"),
        ({"weighting": "age", "tail": "gpd"}, "tail"),
        ({"tail": "gpd", "confidence": 0.8}, "tail_share"),
        ({"tail": "gpd", "window": 50}, "tail_share"),
        ({"weighting": "volatility", "scaling": "overlapping", "horizon_days": 5}, "weighting"),
        ({"window": 301}, "window"),
        ({"portfolio_value": 5}, "portfolio_value"),
        ({"pnl": [1, 2]}, "positions"),
        ({"method": "parametric", "window": 1}, "window"),
        ({"method": "parametric", "degrees_of_freedom": 5}, "degrees_of_freedom"),
        ({"method": "parametric", "distribution": "student_t"}, "degrees_of_freedom"),
        ({"method": "parametric", "distribution": "cornish_fisher", "approximation": "delta_gamma"}, "distribution"),
        ({"method": "parametric", "distribution": "cornish_fisher", **STATISTICS}, "distribution"),
        ({"method": "parametric", "covariance": "ewma", **STATISTICS}, "covariance"),
        ({"method": "parametric", "cash_flow_mapping": True, **STATISTICS}, "cash_flow_mapping"),
        ({"method": "monte_carlo", "window": 10, **STATISTICS}, "window"),
        ({"method": "monte_carlo", "distribution": "cornish_fisher"}, "distribution"),
    ],
)
def test_a_combination_that_makes_no_sense_is_refused(fields, pointer):
    body = {"method": "historical", "confidence": 0.99, "positions": [BOND], "market": MARKET}
    assert refusal("/var", body | fields, f"#/{pointer}")
