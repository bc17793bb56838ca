"""The default risk charge and the residual risk add-on."""

from dataclasses import astuple

import pytest

from tests.riskmath.capital.frtb import plain
from tests.riskmath.capital.frtb.books import capital, default_exposures


def issue(seniority="senior", **fields):
    row = {"portfolio": "non_securitization", "name": "A", "bucket": "corporate", "rating": "BBB"}
    return row | {"seniority": seniority} | fields


def tranche(portfolio, bucket, jump, weight):
    row = {"portfolio": portfolio, "name": f"{bucket} 1", "bucket": bucket, "tranche": "3-7"}
    return row | {"jump_to_default": jump, "risk_weight": weight}


@pytest.mark.parametrize("regime", ["basel", "crr"])
@pytest.mark.parametrize("seed", range(10))
def test_random_books_agree_with_the_plain_version(regime, seed):
    rows = default_exposures(seed, 10 + 25 * seed)
    expected = plain.default_risk(rows, regime)
    assert capital(regime=regime, default_exposures=rows).default_risk == pytest.approx(expected, rel=1e-12)


def test_a_short_offsets_only_longs_that_are_at_least_as_senior():
    def net(long, short):
        rows = [issue(long, jump_to_default=100), issue(short, jump_to_default=-60)]
        positions = capital(default_exposures=rows).default_positions
        return positions.net_long.item(), positions.net_short.item()

    assert net("senior", "equity") == net("senior", "senior") == net("covered", "senior") == (40, 0)
    assert net("equity", "senior") == net("senior", "covered") == (100, 60)


def test_the_hedge_benefit_is_unweighted_and_buckets_do_not_offset():
    rows = [
        issue(jump_to_default=300),
        issue(name="B", rating="B", jump_to_default=-50),
        issue(name="C", bucket="sovereign", jump_to_default=-1e6),
    ]
    assert capital(default_exposures=rows).default_risk == pytest.approx(18 - 300 / 350 * 15)


@pytest.mark.parametrize(
    ("fields", "long", "short"),
    [
        ({"notional": 100, "market_value": 95}, 70, 0),
        ({"notional": -100, "market_value": -95}, 0, 70),
        ({"notional": 100, "market_value": 95, "seniority": "covered"}, 20, 0),
        ({"notional": 0, "market_value": 8}, 8, 0),
        ({"notional": 0, "market_value": -8}, 0, 8),
        ({"notional": 100, "market_value": 20}, 0, 0),
        ({"notional": -100, "market_value": 95}, 0, 0),
        ({"jump_to_default": 100, "maturity": 0.5}, 50, 0),
        ({"jump_to_default": 100, "maturity": 0}, 25, 0),
        ({"jump_to_default": 100, "maturity": 30}, 100, 0),
    ],
)
def test_a_jump_follows_from_notional_value_and_maturity(fields, long, short):
    result = capital(default_exposures=[issue(**fields)])
    assert (result.default_buckets.net_long.item(), result.default_buckets.net_short.item()) == (long, short)
    assert [notice.code for notice in result.warnings] == ["floor_applied"] * (long == short)


def test_one_index_offsets_another_by_half():
    """The figures of MAR22.45: buckets of 100 and -100 give 50."""
    rows = [tranche("correlation_trading", "X", 2000, 0.05), tranche("correlation_trading", "Y", -2000, 0.1)]
    result = capital(default_exposures=rows)
    assert (list(result.default_buckets.charge), result.default_risk) == ([100, -100], 50)


def test_the_three_portfolios_do_not_offset():
    rows = [
        issue(jump_to_default=100),
        tranche("securitization", "X", 50, 0.2),
        tranche("correlation_trading", "X", 10, 0.1),
        tranche("correlation_trading", "Y", -1000, 1),
    ]
    assert astuple(capital(default_exposures=rows).default_portfolios) == (6, 10, 0)


@pytest.mark.parametrize(
    ("exemption", "basel", "crr", "relief"),
    [
        (None, 11, 11, 11),
        ("back_to_back", 0, 0, 0),
        ("listed_or_clearable", 10, 0, 0),
        ("hedge", 11, 0, 0),
        ("relieved_option", 11, 11, 0),
    ],
)
def test_residual_risk_is_on_gross_notional_less_what_the_regime_exempts(exemption, basel, crr, relief):
    sizes = [("exotic", 600), ("exotic", -400), ("other", -1000)]
    rows = [{"kind": kind, "notional": notional, "exemption": exemption} for kind, notional in sizes]
    regimes = [{"regime": "basel"}, {"regime": "crr"}, {"regime": "crr", "eu_relief": True}]
    assert [capital(residual_risks=rows, **regime).capital for regime in regimes] == [basel, crr, relief]
