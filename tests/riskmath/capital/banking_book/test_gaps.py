"""Repricing gaps and the duration gap."""

import pytest

from tests.support import answer, column, refusal, warning_codes

ROUTE = "/interest-rate/gap"
FIELDS = ("notional", "maturity", "market_value", "duration")


def sheet(*positions, **more):
    named = [{"id": f"p{row}"} | position for row, position in enumerate(positions)]
    return {"bucket_edges": [1 / 12, 0.25, 1, 5], "positions": named} | more


def item(*values):
    return dict(zip(FIELDS, values, strict=False))


def test_boleslavs_model_bank():
    """Boleslav (2015), tables 15 and 16: gaps exactly, and durations to his two decimals. His total gap is a slip."""
    rows = [
        (1500, 1 / 6, 1501.8, 0.17),
        (3000, 3, 3410.3, 2.87),
        (2500, 4.75, 3295.5, 4.47),
        (3000, 10, 5267.2, 7.77),
        (-3700, 1, -3715.3, 1),
        (-3000, 3, -3187.3, 2.93),
        (-1800, 6, -2263.6, 5.41),
    ]
    reply = answer(ROUTE, sheet(*(item(*row) for row in rows)))
    assert column(reply["buckets"], "assets").tolist() == [0, 1500, 0, 5500, 3000]
    assert column(reply["buckets"], "liabilities").tolist() == [0, 0, 3700, 3000, 1800]
    assert column(reply["buckets"], "cumulative_gap").tolist() == [0, 1500, -2200, 300, 1500]
    assert column(reply["buckets"], "income_change") == pytest.approx([0, 15, -37, 25, 12])
    assert column(reply["buckets"], "cumulative_income_change") == pytest.approx([0, 15, -22, 3, 15])
    assert reply["assets"] == pytest.approx({"market_value": 13474.8, "duration": 4.88}, abs=0.005)
    assert reply["liabilities"] == pytest.approx({"market_value": 9166.2, "duration": 2.76}, abs=0.005)
    assert (reply["equity"], reply["duration_gap"]) == pytest.approx((4308.6, 3), abs=0.005)


def test_the_change_in_equity_is_that_of_revaluing():
    """Zero-coupon bonds repriced after a shift of 1e-7, to 1e-6 relative."""
    bonds, rate, shift = [(1000, 7), (500, 0.5), (-1200, 2)], 0.06, 1e-7
    items = [item(face, years, face / (1 + rate) ** years, years) for face, years in bonds]
    expected = sum(face * ((1 + rate + shift) ** -years - (1 + rate) ** -years) for face, years in bonds)
    assert answer(ROUTE, sheet(*items, rate=rate, rate_change=shift))["equity_change"] == pytest.approx(
        expected, rel=1e-6
    )


def test_income_changes_from_the_day_that_each_position_reprices():
    """1,200 earns 2% more for 21 months of the 24, and 600 costs as much more for 12."""
    floater = item(1200, 10) | {"next_reset": 0.25}
    reply = answer(
        ROUTE, sheet(floater, item(-600, 1), item(50, 2), item(900, 2.01), horizon_years=2, rate_change=0.02)
    )
    assert (reply["horizon_gap"], reply["income_change"]) == pytest.approx((650, 13))
    assert reply["timed_income_change"] == pytest.approx(2 * 21 - 1 * 12)
    assert "duration_gap" not in reply


def test_each_edge_belongs_to_the_bucket_below():
    items = [item(size, edge + step) for edge in (1 / 12, 0.25, 1, 5) for size, step in ((1, 0), (10, 1e-9))]
    buckets = answer(ROUTE, sheet(*items))["buckets"]
    assert column(buckets, "gap").tolist() == [1, 11, 11, 11, 10]
    assert [bucket.get("upper_edge") for bucket in buckets] == [1 / 12, 0.25, 1, 5, None]


def test_without_assets_there_is_a_change_in_equity_but_no_duration_gap():
    debt = item(-100, 3, -100, 3) | {"id": "twice"}
    reply = answer(ROUTE, sheet(debt, debt))
    assert (reply["equity_change"], warning_codes(reply)) == (pytest.approx(6), ["duplicate_id", "not_applicable"])
    assert "duration_gap" not in reply


@pytest.mark.parametrize(
    ("positions", "words"),
    [
        ([item(100, years) for years in range(5)], "None of the 5 balances is negative"),
        ([item(100, 3, 99, 2.8), item(-90, 2, -90, 23)], 'Position 1 ("p1"): `duration`'),
        ([item(100, 5, 100, 4.6) | {"next_reset": 0.25}], "spread duration"),
        ([item(1e6, 3, 98.5, 2.8), item(2e6, 2, 101.2, 1.9)], 'Position 0 ("p0") and 1 more: `market_value`'),
        ([item(100, 3, 99_000, 2.8)], "in another unit"),
    ],
)
def test_a_slip_in_an_export_is_named(positions, words):
    (warning,) = answer(ROUTE, sheet(*positions))["warnings"]
    assert warning["code"] == "suspect_value"
    assert words in warning["message"]


def test_a_modelled_deposit_a_long_zero_and_a_fixed_asset_are_no_slips():
    positions = item(-500, 0, -480, 2.5), item(1000, 50, 90, 50), item(0, 0, 40, 0), item(100, 1 / 6, 100, 0.17)
    assert answer(ROUTE, sheet(*positions, item(5, 1, 5, 1)))["warnings"] == []


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [
        (sheet(item(1, 1), bucket_edges=[1, 1]), "bucket_edges/1", "must increase"),
        (sheet(item(1, 1) | {"next_reset": 2}), "positions/0/next_reset", "at most the maturity"),
        (sheet(item(1, 1), rate=0.05), "rate", "only for the duration gap"),
        (sheet(item(-1, 1, 1, 1)), "positions/0/market_value", "Both are negative"),
        (sheet(item(1, 1, 1)), "positions/0/market_value", "`duration`"),
        (sheet(item(1, 1, 1, 1), item(1, 1)), "positions/1/duration", "every position's"),
    ],
)
def test_refusals(body, pointer, words):
    assert words in refusal(ROUTE, body, f"#/{pointer}")
