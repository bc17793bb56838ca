"""IRB for sovereigns and banks, the foundation approach, floors and mitigation, against the formula written plainly."""

from math import exp, log, sqrt
from statistics import NormalDist

import pytest

from tests.riskmath.capital.calls import NUDGE, codes, credit, percents

OWN = {"asset_class": "corporate", "pd": 0.01, "lgd": 0.45}
FOUNDATION = {"asset_class": "corporate", "pd": 0.01, "seniority": "senior"}


def plain_weight(pd, lgd, maturity=2.5, safest=0.24, multiple=1):
    normal, progress = NormalDist(), (1 - exp(-50 * pd)) / (1 - exp(-50))
    correlation, slope = multiple * (0.12 * progress + safest * (1 - progress)), (0.11852 - 0.05478 * log(pd)) ** 2
    stressed = normal.cdf((normal.inv_cdf(pd) + sqrt(correlation) * normal.inv_cdf(0.999)) / sqrt(1 - correlation))
    return 1250 * lgd * (stressed - pd) * (1 + (maturity - 2.5) * slope) / (1 - 1.5 * slope)


def explained(regime, *exposures, **fields):
    return credit("irb", regime, *exposures, explain=True, **fields)


def test_a_large_bank_a_floored_lgd_and_a_sovereign():
    """The first two agree with a peer's calculator."""
    bank, sovereign = OWN | {"asset_class": "bank", "large_financial": True}, OWN | {"asset_class": "sovereign"}
    result = explained("basel3", bank, OWN | {"lgd": 0.1}, sovereign | {"pd": 0.0001}, lgd_floors=True)
    assert (percents(result), codes(result)) == (pytest.approx([117.949, 51.287, 7.532], abs=0.0005), ["floor_applied"])


def test_a_sovereigns_charge_stays_within_its_loss_around_the_pole_of_the_formula():
    result = explained("basel3", *(OWN | {"asset_class": "sovereign", "pd": pd} for pd in (0, 1e-6, 2.9e-6, 2.93e-6)))
    assert percents(result)[:3] == [0, 0, 0]
    assert 0 < percents(result)[3] <= 1250 * 0.45
    assert codes(result) == ["suspect_value"]


@pytest.mark.parametrize(
    ("regime", "exposure", "fields", "weight"),
    [
        ("basel3", OWN | {"high_volatility": True}, {}, plain_weight(0.01, 0.45, safest=0.3)),
        ("crr3", OWN | {"high_volatility": True}, {}, plain_weight(0.01, 0.45)),
        ("crr3", OWN | {"large_financial": True}, {}, plain_weight(0.01, 0.45, multiple=1.25)),
        ("crr3", OWN | {"infrastructure": True}, {}, 0.75 * plain_weight(0.01, 0.45)),
        ("crr3", OWN | {"sales": 50}, {}, 0.7619 * plain_weight(0.01, 0.45)),
        ("basel3", FOUNDATION | {"maturity": 5}, {}, plain_weight(0.01, 0.4)),
        ("basel3", FOUNDATION | {"maturity": 5}, {"effective_maturity": True}, plain_weight(0.01, 0.4, 5)),
        ("basel3", FOUNDATION | {"transaction": "repo"}, {}, plain_weight(0.01, 0.4, 0.5)),
        ("basel3", OWN | {"maturity": 0.1}, {}, plain_weight(0.01, 0.45, 1)),
        ("basel3", OWN | {"maturity": 0.1, "trade_finance": True}, {}, plain_weight(0.01, 0.45, 0.1)),
        ("basel3", OWN | {"maturity": 0, "daily_margined": True}, {}, plain_weight(0.01, 0.45, 1 / 365)),
    ],
)
def test_correlations_maturities_and_supporting_factors(regime, exposure, fields, weight):
    assert percents(explained(regime, exposure, **fields)) == pytest.approx([weight], rel=1e-9)


@pytest.mark.parametrize(("asset_class", "floor"), [("bank", 0.0005), ("corporate", 0.0005), ("public_body", 0.0003)])
def test_each_pd_floor_from_both_sides(asset_class, floor):
    result = explained("crr3", *(OWN | {"asset_class": asset_class, "pd": floor + side} for side in (-NUDGE, NUDGE)))
    assert (result.exposures.pd.tolist(), codes(result)) == ([floor, floor + NUDGE], ["floor_applied"])


@pytest.mark.parametrize(
    ("regime", "lgds"),
    [("basel2", [45, 45, 45, 45, 75, 45]), ("basel3", [40, 45, 45, 45, 75, 45]), ("crr3", [40, 45, 45, 45, 75, 11.25])],
)
def test_foundation_lgds(regime, lgds):
    kinds = [{}, {"financial": True}, {"asset_class": "bank"}, {"asset_class": "sovereign"}]
    kinds += [{"seniority": "subordinated"}, {"asset_class": "bank", "seniority": "covered_bond"}]
    assert 100 * explained(regime, *(FOUNDATION | kind for kind in kinds)).exposures.lgd == pytest.approx(lgds)


def test_a_foundation_exposure_in_default_has_no_weight_and_loses_its_lgd():
    result = explained("basel3", FOUNDATION | {"pd": 1})
    assert (result.risk_weighted_assets, result.expected_loss, codes(result)) == (0, pytest.approx(40), [])


@pytest.mark.parametrize(
    ("asset_class", "floor"),
    [("corporate", 0.25), ("other_retail", 0.3), ("revolving", 0.5), ("mortgage", 0.05), ("public_body", 0.05)],
)
def test_each_lgd_floor_from_both_sides(asset_class, floor):
    at, below = (OWN | {"asset_class": asset_class, "lgd": lgd} for lgd in (floor, floor - 0.001))
    as_sent, floored = explained("crr3", below), explained("crr3", below, lgd_floors=True)
    assert (as_sent.expected_loss, codes(as_sent)) == (pytest.approx(floor - 0.001), ["not_regulatory"])
    assert (floored.expected_loss, codes(floored)) == (pytest.approx(floor), ["floor_applied"])
    assert codes(explained("crr3", at)) == []


@pytest.mark.parametrize(
    ("kind", "value", "foundation", "floor"),
    [
        ("property", 100, 0.28, 0.16),
        ("receivables", 100, 0.28, 0.16),
        ("other_physical", 100, 0.31, 0.19),
        ("property", 500, 0.2, 0.1),
        ("cash", 50, 0.2, 0.125),
    ],
)
def test_collateral_blends_the_foundation_lgd_and_the_floor(kind, value, foundation, floor):
    exposures = [FOUNDATION, OWN | {"lgd": 0}, OWN | {"lgd": 0, "asset_class": "mortgage"}]
    collateral = [{"exposure": f"e{row}", "kind": kind, "market_value": value} for row in range(3)]
    result = explained("basel3", *exposures, collateral=collateral, lgd_floors=True)
    assert (result.exposures.lgd, result.ead) == (pytest.approx([foundation, floor, 0.05]), 300)
    assert percents(result)[0] == pytest.approx(57.442 * foundation / 0.28, abs=0.001)


@pytest.mark.parametrize(
    ("exposure", "warnings"),
    [
        ({"asset_class": "bank", "lgd": 0.45}, []),
        ({"asset_class": "bank"}, ["not_regulatory"]),
        ({"financial": True}, ["not_regulatory"]),
        ({"sales": 500}, []),
        ({"sales": 500 + NUDGE}, ["not_regulatory"]),
        ({"asset_class": "sovereign", "lgd": 0.01}, []),
    ],
)
def test_an_own_lgd_that_the_rule_bars_is_used_with_a_warning(exposure, warnings):
    exposure = OWN | {"lgd": 0.3} | exposure
    result = explained("basel3", exposure, lgd_floors=True)
    assert (result.exposures.lgd.tolist(), codes(result)) == ([exposure["lgd"]], warnings)


@pytest.mark.parametrize(
    ("asset_class", "factor", "ead"),
    [("corporate", None, 140), ("corporate", 0.21, 121), ("corporate", 0.19, 120), ("sovereign", 0.05, 105)],
)
def test_an_own_conversion_factor_is_at_least_half_the_standard_one(asset_class, factor, ead):
    line = {"asset_class": asset_class, "undrawn": 100, "undrawn_kind": "commitment", "conversion_factor": factor}
    assert explained("basel3", OWN | line).ead == pytest.approx(ead)


@pytest.mark.parametrize(
    ("provider", "weight", "loss"),
    [
        ({"risk_weight": 0.2}, 20, 0),
        ({"pd": 0.0001, "asset_class": "bank"}, plain_weight(0.0005, 0.45), 0.0005 * 45),
        ({"pd": 0.0001, "asset_class": "sovereign", "lgd": 0.1}, plain_weight(0.0001, 0.1), 0.0001 * 10),
        ({"pd": 0.002, "asset_class": "corporate"}, plain_weight(0.002, 0.4), 0.002 * 40),
        ({"pd": 0.05, "asset_class": "corporate"}, plain_weight(0.01, 0.45), 0.45),
    ],
)
def test_the_covered_part_is_a_claim_on_the_provider_unless_that_weighs_more(provider, weight, loss):
    result = explained("basel3", OWN | {"protection": {"amount": 40} | provider}, lgd_floors=True)
    assert result.risk_weighted_assets == pytest.approx(0.4 * weight + 0.6 * plain_weight(0.01, 0.45))
    assert result.expected_loss == pytest.approx(0.4 * loss + 0.6 * 0.45)
