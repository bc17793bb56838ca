"""Where each type's flows fall, against sums worked by hand and a plain loop over every payment."""

from bisect import bisect_left

import numpy as np
import pytest

from tests.riskmath.capital.banking_book.books import (
    EDGES,
    MIDPOINTS,
    SHOCKS,
    at_midpoints,
    contract,
    floater,
    flows,
    payment,
    risk,
    sight_deposit,
)

SCENARIOS = ["base", *SHOCKS]
PREPAYMENT = dict(zip(SCENARIOS, (1, 0.8, 1.2, 0.8, 1.2, 0.8, 1.2), strict=True))
REDEMPTION = dict(zip(SCENARIOS, (1, 1.2, 0.8, 0.8, 1.2, 1.2, 0.8), strict=True))


def plain_payments(loan, multiplier):
    """Yield (time, amount), following one loan's balance from payment to payment and from bucket to bucket."""
    frequency, balance = loan["frequency"], loan["notional"]
    times = [loan["maturity"] - back / frequency for back in range(1201)]
    times = [time for time in times if time > 1e-9] or [0]
    for lower, upper, midpoint in zip([0, *EDGES], EDGES, MIDPOINTS, strict=False):
        wanted = min(1, multiplier * loan["prepayment_rate"]) * min(upper - lower, 10) * balance
        while times and times[-1] <= upper + 1e-9:
            repaid = balance / len(times) if loan["type"] == "amortizing" or len(times) == 1 else 0
            yield times.pop(), repaid + balance * loan["coupon"] / frequency
            balance -= repaid
        yield midpoint, min(wanted, balance)
        balance -= min(wanted, balance)


@pytest.mark.parametrize("slotting", ["bucket", "split"])
def test_loans_against_a_plain_loop(slotting):
    """To 1e-10 relative, with maturities on the edges and between them, and rates up to a whole loan a year."""
    draw = np.random.default_rng(3)
    loans = [
        contract(kind, draw.uniform(1, 100), draw.uniform(-0.01, 0.1), maturity)
        | {"frequency": int(draw.choice([1, 2, 5, 12])), "prepayment_rate": float(draw.choice([0, 0.03, 0.3, 0.9]))}
        for kind in ("bullet", "amortizing")
        for maturity in [0, *EDGES[:-1], *draw.uniform(0, 40, 15).tolist()]
    ]
    actual = risk(*loans, slotting=slotting).currencies[0].flows
    for scenario, multiplier in PREPAYMENT.items():
        times, amounts = np.array([pair for loan in loans for pair in plain_payments(loan, multiplier)]).T
        if slotting == "bucket":
            expected = np.bincount([bisect_left(EDGES, time - 1e-9) for time in times], amounts)
        else:
            expected = [np.interp(times, MIDPOINTS, tent) @ amounts for tent in np.eye(19)]
        assert actual[scenario] == pytest.approx(expected, rel=1e-10)


def test_a_prepaid_bullet_by_hand():
    loan = contract("bullet", 1000, 0.06, 0.5, prepayment_rate=0.1)
    left = 1000 * np.cumprod([1, 1 - 0.00028, 1 - 0.1 * (1 / 12 - 0.0028), 1 - 0.1 / 6])
    assert flows(loan) == pytest.approx([*-np.diff(left), left[-1] * 1.06, *[0] * 15])


def test_a_large_book_repays_its_principal_once_in_every_scenario():
    draw = np.random.default_rng(5)
    terms = draw.uniform([1, 0, 0], [100, 40, 1], (4000, 3))
    loans = [contract("amortizing", size, 0, years, prepayment_rate=rate) for size, years, rate in terms.tolist()]
    for amounts in risk(*loans).currencies[0].flows.values():
        assert (amounts.sum(), amounts.min() >= 0) == (pytest.approx(terms[:, 0].sum()), True)


@pytest.mark.parametrize("bucket", range(18))
def test_each_edge_belongs_to_the_bucket_below(bucket):
    edge = EDGES[bucket]
    for on, beyond in (
        (payment(1, edge), payment(10, edge + 1e-9)),
        (contract("bullet", 1, 0, edge), contract("bullet", 10, 0, edge + 1e-8)),
    ):
        assert flows(on, beyond).tolist() == at_midpoints({MIDPOINTS[bucket]: 1, MIDPOINTS[bucket + 1]: 10})


def test_dates_land_on_the_edges():
    dated = [payment(1, None, maturity_date=day) for day in ("2026-01-01", "2026-03-31", "2026-04-01", "2028-12-31")]
    expected = at_midpoints({0.0028: 1, 0.1667: 1, 0.375: 1, 2.5: 1})
    assert flows(*dated, valuation_date="2025-12-31").tolist() == expected


def test_a_split_flow_keeps_its_mean_time_up_to_the_last_midpoint():
    split = flows(payment(100, 2.7), payment(7, 40), slotting="split")
    assert split == pytest.approx(at_midpoints({2.5: 80, 3.5: 20, 25: 7}))


def test_a_floater_reprices_at_its_reset_and_its_margin_runs_on():
    assert flows(floater()) == pytest.approx(at_midpoints({0.1667: 1015}))
    expected = {0.1667: 1015, 0.375: 5, 0.625: 5, 0.875: 5, 1.25: 10, 1.75: 10}
    assert flows(floater(margin=0.02)) == pytest.approx(at_midpoints(expected))


def test_the_margin_is_earned_for_exactly_the_time_from_reset_to_maturity():
    terms = np.random.default_rng(9).uniform([0, 0.25], [0.25, 30], (400, 2))
    loans = [
        floater(next_reset=reset, maturity=years, floating_rate=0, floating_frequency=12, margin=0.01)
        for reset, years in [*terms.tolist(), (0.1, 0.1)]
    ]
    assert flows(*loans).sum() == pytest.approx(401_000 + 10 * np.diff(terms).sum())


def test_a_swap_is_a_bullet_less_a_floater():
    swap = floater(type="swap", coupon=0.03, frequency=2, margin=0.01)
    legs = contract("bullet", 1000, 0.03, 2, frequency=2), floater(notional=-1000, margin=0.01)
    assert flows(swap) == pytest.approx(flows(*legs))
    assert flows(contract("swap", -100, 0.03, 2)) == pytest.approx(at_midpoints({0.0028: 100, 0.875: -3, 1.75: -103}))


@pytest.mark.parametrize("scenario", SCENARIOS)
@pytest.mark.parametrize("ratio", [0, 0.1, 0.9])
def test_early_redemption(scenario, ratio):
    gone = min(1, REDEMPTION[scenario] * ratio)
    expected = at_midpoints({0.0028: -1000 * gone, 0.875: -30 * (1 - gone), 1.75: -1030 * (1 - gone)})
    deposit = contract("term_deposit", -1000, 0.03, 2, redemption_ratio=ratio)
    assert flows(deposit, scenario=scenario) == pytest.approx(expected)


def test_a_core_falls_on_the_two_nearest_midpoints():
    expected = at_midpoints({0.0028: -500, 2.5: -125, 3.5: -375})
    assert flows(sight_deposit(core_maturity=3.25)) == pytest.approx(expected)
    assert flows(sight_deposit(core_share=0)) == pytest.approx(at_midpoints({0.0028: -1000}))


def test_a_core_follows_its_profile_beyond_the_cap_on_its_mean():
    profiles = {"unused": {"maturities": [1], "shares": [1]}, "long": {"maturities": [1, 10], "shares": [0.6, 0.4]}}
    deposits = sight_deposit(core_profile="long"), sight_deposit(core_maturity=2.5)
    expected = at_midpoints({0.0028: -1000, 0.875: -300, 2.5: -500, 9.5: -200})
    assert flows(*deposits, core_profiles=profiles) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("category", "cap"), [("retail_transactional", 0.9), ("retail_other", 0.7), ("wholesale", 0.5)]
)
def test_a_core_share_is_cut_to_its_cap(category, cap):
    for share, codes in ((cap, []), (cap + 1e-6, ["floor_applied"])):
        result = risk(sight_deposit(category, core_share=share, core_maturity=3.5))
        assert result.currencies[0].flows["base"][9] == pytest.approx(-1000 * cap, abs=1e-9)
        assert [warning.code for warning in result.warnings] == codes
