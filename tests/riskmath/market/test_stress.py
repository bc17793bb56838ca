import pytest

from tests.riskmath.market.books import LINEAR, MARKET, OPTION, VECTOR
from tests.support import answer, column, refusal, warning_codes

CLASSES = {"equities": ["STOCK"], "other_currencies": ["EUR"], "swap_curves": ["CZK"]}


def test_the_standard_set_moves_what_it_says():
    unit = [
        {"id": f"{tenor}y", "type": "sensitivity", "factor": f"CZK:{tenor}", "delta": 10_000} for tenor in (1, 5, 10)
    ]
    reply = answer("/stress-test", {"positions": [*unit, *LINEAR, OPTION], "market": MARKET, "standard": CLASSES})
    moves = {outcome["name"]: column(outcome["positions"], "pnl") for outcome in reply["outcomes"]}
    assert len(moves) == 16
    assert moves["rates_down"][:3] == pytest.approx([-100] * 3)
    assert moves["rates_up_steeper"][:3] == pytest.approx([87.5, 87.5 + 25 * 3 / 8, 112.5])
    assert moves["swap_spreads_up"][:3] == pytest.approx([20] * 3)
    assert (moves["equities_up"][4], moves["other_currencies_down"][3]) == pytest.approx((-150, -800))
    assert moves["volatility_up"][5] < 0 < moves["volatility_down"][5]
    assert reply["worst"] == "other_currencies_down"
    assert all(outcome["pnl"] == pytest.approx(moves[outcome["name"]].sum()) for outcome in reply["outcomes"])


def test_a_replay_applies_the_change_over_its_range():
    replay = {"name": "spring", "start": "2019-01-01", "end": MARKET["dates"][40]}
    (outcome,) = answer("/stress-test", {"positions": [LINEAR[0], VECTOR], "market": MARKET, "replays": [replay]})[
        "outcomes"
    ]
    prices = MARKET["prices"]["EUR"]
    assert column(outcome["positions"], "pnl") == pytest.approx(
        [4000 * (prices[40] / prices[0] - 1), sum(VECTOR["pnl"][:40])]
    )
    assert outcome["start"] == MARKET["dates"][0]


@pytest.mark.parametrize(("start", "codes"), [("2019-12-28", []), ("2019-12-01", ["suspect_value"])])
def test_a_replay_that_the_history_does_not_cover_is_flagged(start, codes):
    replay = {"name": "winter", "start": start, "end": "2020-03-01"}
    assert warning_codes(answer("/stress-test", {"positions": LINEAR, "market": MARKET, "replays": [replay]})) == codes


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({}, "shocks"),
        ({"shocks": [{"name": "a", "prices": {"JPY": 0.1}}]}, "shocks/0/prices/JPY"),
        ({"shocks": [{"name": "a", "prices": {"EUR": -10}}]}, "shocks/0/prices/EUR"),
        ({"shocks": [{"name": "a", "curves": {"CZK": [0.1, 0.1]}}]}, "shocks/0/curves/CZK"),
        ({"shocks": [{"name": "a"}, {"name": "a"}]}, "shocks/1/name"),
        ({"shocks": [{"name": "a"}], "positions": [VECTOR]}, "positions/0/type"),
        ({"replays": [{"name": "a", "start": "2001-01-01", "end": "2001-12-31"}]}, "replays/0/start"),
        ({"standard": {"equities": ["STOCK"]}}, "standard"),
        ({"standard": CLASSES | {"major_currencies": ["STOCK"]}}, "standard/major_currencies/0"),
    ],
)
def test_refusals(fields, pointer):
    assert refusal("/stress-test", {"positions": LINEAR, "market": MARKET} | fields, f"#/{pointer}")
