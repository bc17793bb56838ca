"""Contributions, desks, and the steps in the reply."""

import math

import numpy as np
import pytest

from tests.riskmath.capital.frtb.books import ROUTE, capital, default_exposures, on_desks, sensitivities, share
from tests.riskmath.capital.frtb.plain import SCENARIOS
from tests.riskmath.capital.frtb.test_sensitivities import sovereigns_against_regions
from tests.support import answer, warning_codes

SIZES = ("amount", "up", "down", "jump_to_default", "notional", "market_value")
CRR = {"regime": "crr", "reporting_currency": "EUR", "eu_relief": True}


def book(seed, count):
    return {
        "sensitivities": on_desks(sensitivities(seed, count, "crr", "EUR"), seed),
        "default_exposures": on_desks(default_exposures(seed, count // 2), seed),
        "residual_risks": on_desks([{"kind": "exotic", "notional": -1e5}, {"kind": "other", "notional": 1e6}], seed),
    }


def slope(lists, name, direction, **settings):
    """Differentiate the capital as each row of one list grows in proportion to its entry of `direction`."""

    def moved(step):
        rows = [
            row | {size: row[size] * (1 + step * move) for size in SIZES if size in row}
            for row, move in zip(lists[name], direction, strict=True)
        ]
        return capital(**lists | {name: rows}, **settings).capital

    return (moved(1e-6) - moved(-1e-6)) / 2e-6


@pytest.mark.parametrize("seed", range(4))
def test_contributions_add_up_and_are_the_derivatives(seed):
    lists = book(seed, 300)
    result = capital(**lists, **CRR, contributions=True)
    shares = {name: getattr(result.contributions, name) for name in lists}
    assert sum(part.sum() for part in shares.values()) == pytest.approx(result.capital, rel=1e-12)
    for name, part in shares.items():
        direction = np.random.default_rng(seed).normal(size=len(part))
        expected = slope(lists, name, direction.tolist(), **CRR)
        assert part @ direction == pytest.approx(expected, abs=1e-8 * result.capital)


def test_contributions_hold_under_the_alternative_s():
    lists = {"sensitivities": sovereigns_against_regions(-9e4)}
    result = capital(**lists, contributions=True)
    assert result.measures.uses_alternative_s.all()
    expected = [slope(lists, "sensitivities", row) for row in np.eye(8).tolist()]
    assert result.contributions.sensitivities == pytest.approx(expected, rel=1e-6)


def test_a_book_that_nets_to_nothing_has_nothing_to_share():
    result = capital(sensitivities=[share("A", 5, 100), share("A", 5, -100)], contributions=True)
    assert (result.capital, result.scenario, list(result.contributions.sensitivities)) == (0, "medium", [0, 0])


def test_each_group_is_charged_as_if_it_were_the_whole_book():
    lists = book(5, 200)
    result = capital(**lists, **CRR, group_by=["desk", "book"])
    groups = result.groups
    assert groups.path[:3] == [("a",), ("a", "x"), ("a", "y")]
    for place, path in enumerate(groups.path):
        rows = {
            name: [row for row in every if tuple(row["tags"].values())[: len(path)] == path]
            for name, every in lists.items()
        }
        alone = capital(**rows, **CRR)
        assert groups.scenario[place] == alone.scenario
        for figure in ("capital", "sensitivities_charge", "default_risk", "residual_risk"):
            assert getattr(groups, figure)[place] == pytest.approx(getattr(alone, figure), rel=1e-12)
    assert len(set(groups.scenario)) > 1
    assert groups.contribution[::3].sum() == pytest.approx(result.capital)
    assert groups.contribution[0] == pytest.approx(groups.contribution[1:3].sum())


def test_rows_without_the_tag_form_a_group_and_an_unknown_tag_is_flagged():
    rows = [share("A", 5, 100, tags={"desk": "a"}), share("A", 5, -100)]
    body = {"regime": "basel", "reporting_currency": "USD", "sensitivities": rows}
    groups = answer(ROUTE, body | {"group_by": ["desk"]})["groups"]
    assert [(group["path"], group["capital"]) for group in groups] == [([""], 30), (["a"], 30)]
    assert warning_codes(answer(ROUTE, body | {"group_by": ["dsk"]})) == ["suspect_value"]


def test_a_bucket_can_be_redone_from_the_reply_alone():
    reply = answer(ROUTE, CRR | {"sensitivities": sensitivities(3, 400, "crr", "EUR", ["commodity"])})
    buckets = [bucket for bucket in reply["buckets"] if bucket["measure"] == "delta"]
    assert len(buckets) == 13 * 3
    for bucket in buckets:
        factors = [
            row for row in reply["risk_factors"] if (row["measure"], row["bucket"]) == ("delta", bucket["bucket"])
        ]
        constants = {name: bucket[f"{name}_correlation"] for name in ("name", "tenor")}
        constants["location"] = bucket["basis_correlation"]
        total = sum(
            SCENARIOS[bucket["scenario"]](math.prod(rho for key, rho in constants.items() if one[key] != other[key]))
            * (one["amount"] * one["risk_weight"])
            * other["weighted"]
            for one in factors
            for other in factors
        )
        assert bucket["risk_factor_count"] == len(factors)
        assert (bucket["k"], bucket["s"]) == pytest.approx((math.sqrt(total), sum(row["weighted"] for row in factors)))


def test_the_steps_add_up_to_the_capital():
    reply = answer(ROUTE, CRR | book(6, 200))
    assert sum(entry["charge"] for entry in reply["risk_classes"]) == pytest.approx(reply["sensitivities_charge"])
    for scenario, total in reply["scenarios"].items():
        assert sum(row["charge"] for row in reply["measures"] if row["scenario"] == scenario) == pytest.approx(total)
        assert sum(entry[scenario] for entry in reply["risk_classes"]) == pytest.approx(total)
    parts = [reply["sensitivities_charge"], *reply["default_portfolios"].values()]
    parts += [kind["charge"] for kind in reply["residual_kinds"]]
    assert sum(parts) == pytest.approx(reply["capital"]) == reply["risk_weighted_assets"] / 12.5


def test_only_whole_buckets_are_listed():
    rows = [share("A", 5, 1), share("B", 5, 1), share("C", 6, 1)]
    assert list(capital(sensitivities=rows, detail_limit=1).risk_factors.name) == ["C"]
    assert list(capital(sensitivities=rows, detail_limit=2).risk_factors.name) == ["A", "B", "C"]
