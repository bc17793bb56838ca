"""Credit capital: the tables of Basel I to III, the IRB formulas and Vasicek's quantile."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import binom, norm

from tests.support import answer, column, example, refusal, warning_codes

ROUTE = "/capital/credit"
CORPORATE = {"asset_class": "corporate", "pd": 0.01, "lgd": 0.45}


def request(approach, regime, *exposures):
    named = [{"id": f"e{row}", "ead": 100} | entry for row, entry in enumerate(exposures)]
    return {"approach": approach, "exposures": named} | ({"regime": regime} if regime else {})


def irb(regime, *exposures):
    return answer(ROUTE, request("irb", regime, *exposures))


def percents(reply):
    return column(reply["exposures"], "risk_weight") * 100


@pytest.mark.parametrize(
    ("pd", "published"),
    [
        (0.0003, [14.44, 11.30, 4.15, 2.30, 4.45, 8.41, 0.98, 1.85]),
        (0.001, [29.65, 23.30, 10.69, 5.94, 11.16, 21.08, 2.71, 5.12]),
        (0.01, [92.32, 72.40, 56.40, 31.33, 45.77, 86.46, 17.22, 32.53]),
        (0.05, [149.86, 112.27, 148.22, 82.35, 66.42, 125.45, 54.75, 103.41]),
        (0.2, [238.23, 188.42, 253.12, 140.62, 100.28, 189.41, 117.99, 222.86]),
    ],
)
def test_irb_weights_match_the_committees_table(pd, published):
    """Basel II (2006), annex 5, in percent, to 0.01."""
    retail = {"mortgage": (0.45, 0.25), "other_retail": (0.45, 0.85), "revolving": (0.45, 0.85)}
    kinds = [{"sales": 50}, {"sales": 5}] + [
        {"asset_class": name, "lgd": lgd} for name in retail for lgd in retail[name]
    ]
    reply = irb("basel2", *(CORPORATE | kind | {"pd": pd} for kind in kinds))
    assert percents(reply) == pytest.approx(published, abs=0.01)
    assert reply["risk_weighted_assets"] == pytest.approx(1.06 * sum(published), abs=0.05)
    assert reply["capital"] == pytest.approx(0.08 * 1.06 * sum(published), abs=0.005)


def test_the_maturity_adjustment_is_linear_from_one_year_to_five():
    """It is 1 at one year, and the rule's slope at a PD of 1% is b = 0.137486, to 1e-5."""
    reply = irb("basel3", *(CORPORATE | {"maturity": years} for years in (0.2, 1, 3, 5, 30)))
    assert column(reply["exposures"], "maturity").tolist() == [1, 1, 3, 5, 5]
    expected = 1 + np.array([0, 0, 2, 4, 4]) * 0.137486 / (1 - 1.5 * 0.137486)
    assert percents(reply) / percents(reply)[0] == pytest.approx(expected, abs=1e-5)
    assert warning_codes(reply) == ["floor_applied"]


def test_small_firms_have_a_lower_correlation():
    rows = irb("basel3", CORPORATE, *(CORPORATE | {"sales": sales} for sales in (900, 50, 27.5, 5, 0)))["exposures"]
    assert rows[0]["correlation"] - column(rows[1:], "correlation") == pytest.approx([0, 0, 0.02, 0.04, 0.04])


@pytest.mark.parametrize(
    ("regime", "kind", "floor"),
    [
        ("basel2", {}, 0.0003),
        ("basel2", {"asset_class": "revolving"}, 0.0003),
        ("basel3", {}, 0.0005),
        ("basel3", {"asset_class": "mortgage"}, 0.0005),
        ("basel3", {"asset_class": "revolving"}, 0.001),
        ("basel3", {"asset_class": "revolving", "transactor": True}, 0.0005),
    ],
)
def test_a_pd_below_its_floor_is_raised_in_plain_sight(regime, kind, floor):
    below, at = (irb(regime, CORPORATE | kind | {"pd": pd, "lgd": 0.6}) for pd in (0, floor))
    assert below["exposures"] == at["exposures"]
    assert (below["exposures"][0]["pd"], below["expected_loss"]) == (floor, pytest.approx(60 * floor))
    assert (warning_codes(below), warning_codes(at)) == (["floor_applied"], [])


def test_an_lgd_below_its_floor_is_used_with_a_warning():
    low, at = (irb("basel3", CORPORATE | {"asset_class": "revolving", "lgd": lgd}) for lgd in (0.25, 0.5))
    assert low["capital"] == pytest.approx(at["capital"] / 2)
    assert (warning_codes(low), warning_codes(at)) == (["not_regulatory"], [])


def test_in_default_capital_covers_what_the_best_estimate_of_loss_does_not():
    """Basel II, paragraph 272: K = max(0, LGD - the best estimate), to rounding."""
    estimates = [{"best_estimate_loss": 0.35, "maturity": 5}, {"best_estimate_loss": 0.6}, {}]
    rows = irb("basel3", *(CORPORATE | {"pd": 1} | entry for entry in estimates))["exposures"]
    assert column(rows, "capital") == pytest.approx([10, 0, 0])
    assert column(rows, "expected_loss") == pytest.approx([35, 60, 45])


@pytest.mark.parametrize(("pd", "correlation", "confidence"), [(0.01, 0.2, 0.999), (0.08, 0.05, 0.95)])
def test_vasiceks_quantile_is_that_of_a_large_pool(pd, correlation, confidence):
    """The binomial of 100,000 loans, integrated over the factor: its tail beyond the quantile is right to 1%."""
    pool = {"ead": 100_000, "pd": pd, "lgd": 0.5, "correlation": correlation}
    reply = answer(ROUTE, request("vasicek", None, pool) | {"confidence": confidence})

    def beyond(factor):
        rate = norm.cdf(norm.ppf(pd), np.sqrt(correlation) * factor, np.sqrt(1 - correlation))
        return binom.sf(2 * reply["loss_quantile"], 100_000, rate) * norm.pdf(factor)

    assert quad(beyond, -8, 0, epsabs=1e-7)[0] == pytest.approx(1 - confidence, rel=0.01)
    assert reply["capital"] == pytest.approx(reply["loss_quantile"] - 50_000 * pd)


def test_vasiceks_quantile_without_doubt_is_the_expected_loss():
    pools = [{"pd": pd, "lgd": 1, "correlation": correlation} for pd, correlation in ((0, 0.3), (1, 0.3), (0.1, 0))]
    reply = answer(ROUTE, request("vasicek", None, *pools) | {"confidence": 0.999})
    assert column(reply["exposures"], "loss_quantile") == pytest.approx([0, 100, 10])


@pytest.mark.parametrize(
    ("regime", "asset_class", "weights"),
    [
        ("basel2", "sovereign", [0, 20, 50, 100, 100, 150]),
        ("basel3", "sovereign", [0, 20, 50, 100, 100, 150]),
        ("basel2", "bank", [20, 50, 50, 100, 100, 150]),
        ("basel3", "bank", [20, 30, 50, 100, 100, 150]),
        ("basel2", "corporate", [20, 50, 100, 100, 150, 150]),
        ("basel3", "corporate", [20, 50, 75, 100, 150, 150]),
    ],
)
def test_weights_at_both_ends_of_each_grade(regime, asset_class, weights):
    """Basel II, paragraphs 53, 63 and 66, and CRE20, to rounding."""
    ratings = ["AAA", "AA-", "A+", "A-", "BBB+", "BBB-", "BB+", "BB-", "B+", "B-", "CCC+", "C"]
    body = request("standardized", regime, *({"asset_class": asset_class, "rating": rating} for rating in ratings))
    assert percents(answer(ROUTE, body)) == pytest.approx(np.repeat(weights, 2))


COMMON = [("cash", {}, 0), ("other", {}, 100), ("corporate", {}, 100)]
RATED = [
    *COMMON,
    ("sovereign", {"rating": "unrated"}, 100),
    ("revolving", {}, 75),
    ("other_retail", {}, 75),
    ("corporate", {"defaulted": True, "rating": "A"}, 150),
    ("bank", {"defaulted": True, "provisions": 0.199}, 150),
    ("other_retail", {"defaulted": True, "provisions": 0.2}, 100),
    ("mortgage", {"defaulted": True}, 100),
]
LOAN_TO_VALUE = {0.5: 20, 0.501: 25, 0.6: 25, 0.601: 30, 0.8: 30, 0.801: 40, 0.9: 40, 0.901: 50, 1: 50, 1.001: 70}
TABLES = {
    "basel1": [
        *COMMON,
        ("sovereign", {"country_group": "oecd"}, 0),
        ("sovereign", {"country_group": "other"}, 100),
        ("bank", {"country_group": "oecd"}, 20),
        ("bank", {"country_group": "other", "maturity": 1}, 20),
        ("bank", {"country_group": "other", "maturity": 1.001}, 100),
        ("mortgage", {}, 50),
        ("revolving", {}, 100),
        ("other_retail", {}, 100),
    ],
    "basel2": [*RATED, ("bank", {}, 50), ("mortgage", {}, 35)],
    "basel3": [
        *RATED,
        *(("bank", {"grade": grade}, weight) for grade, weight in (("A", 40), ("B", 75), ("C", 150))),
        *(("mortgage", {"loan_to_value": ratio}, weight) for ratio, weight in LOAN_TO_VALUE.items()),
        ("corporate", {"sales": 50}, 85),
        ("corporate", {"sales": 50.1}, 100),
        ("corporate", {"sales": 10, "rating": "B"}, 150),
        ("revolving", {"transactor": True}, 45),
    ],
}


@pytest.mark.parametrize("regime", TABLES)
def test_every_other_row_of_the_tables(regime):
    """The 1988 Accord, annex 2; Basel II, paragraphs 53 to 81; and CRE20, to rounding."""
    rows = TABLES[regime]
    reply = answer(ROUTE, request("standardized", regime, *({"asset_class": name} | more for name, more, _ in rows)))
    assert percents(reply) == pytest.approx([weight for _, _, weight in rows])
    assert reply["capital"] == pytest.approx(0.08 * sum(weight for _, _, weight in rows))
    by_class = {entry["asset_class"]: entry["risk_weighted_assets"] for entry in reply["asset_classes"]}
    assert by_class == pytest.approx({name: sum(row[2] for row in rows if row[0] == name) for name, _, _ in rows})


@pytest.mark.parametrize("name", ["irb", "standardized"])
def test_an_exposures_weight_does_not_depend_on_the_others(name):
    body = example(f"capital-credit/{name}")
    alone = [answer(ROUTE, body | {"exposures": [entry]})["exposures"][0] for entry in body["exposures"]]
    assert answer(ROUTE, body)["exposures"] == alone


@pytest.mark.parametrize(
    ("approach", "regime", "exposure", "field", "words"),
    [
        ("irb", "basel3", CORPORATE | {"pd": 1.5}, "pd", "send 0.015"),
        ("irb", "basel3", CORPORATE | {"ead": -1}, "ead", "at least 0"),
        ("irb", "basel3", CORPORATE | {"best_estimate_loss": 0.3}, "best_estimate_loss", "`pd` is 1"),
        ("vasicek", None, {"pd": 0.1, "lgd": 1, "correlation": 1}, "correlation", "below 1"),
        ("standardized", "basel1", {"asset_class": "bank"}, "country_group", "required"),
        ("standardized", "basel1", {"asset_class": "bank", "country_group": "other"}, "maturity", "required"),
        ("standardized", "basel3", {"asset_class": "bank"}, "grade", "required"),
        ("standardized", "basel3", {"asset_class": "mortgage"}, "loan_to_value", "required"),
        ("standardized", "basel3", {"asset_class": "cash", "defaulted": True}, "defaulted", "Cash"),
    ],
)
def test_refusals_name_the_exposure_and_its_field(approach, regime, exposure, field, words):
    assert words in refusal(ROUTE, request(approach, regime, exposure), f"#/exposures/0/{field}")


def test_ids_are_unique_and_exposures_are_counted():
    assert "unique" in refusal(ROUTE, request("irb", "basel3", CORPORATE, CORPORATE | {"id": "e0"}), "#/exposures/1/id")
    assert "limit is 1" in refusal(
        ROUTE, request("irb", "basel3", CORPORATE, CORPORATE), "#/exposures", max_positions=1
    )


FACTS = {"rating": "BB", "grade": "C", "loan_to_value": 0.85, "sales": 12, "transactor": True, "maturity": 0.5}
FACTS |= {"country_group": "other", "provisions": 0.5}


@pytest.mark.parametrize(
    ("regime", "expected"),
    [
        ("basel1", [100, 20, 100, 50, 100, 100]),
        ("basel2", [100, 100, 100, 35, 75, 75]),
        ("basel3", [100, 100, 100, 40, 45, 75]),
    ],
)
def test_each_regime_reads_only_its_own_facts_of_one_book(regime, expected):
    classes = ["sovereign", "bank", "corporate", "mortgage", "revolving", "other_retail"]
    reply = answer(ROUTE, request("standardized", regime, *(FACTS | {"asset_class": name} for name in classes)))
    assert percents(reply) == pytest.approx(expected)


def test_a_retail_exposure_may_carry_a_maturity_and_sales_that_do_not_count():
    mortgage = CORPORATE | {"asset_class": "mortgage"}
    plain, described = percents(irb("basel3", mortgage, mortgage | {"maturity": 20, "sales": 6, "transactor": True}))
    assert described == plain


@pytest.mark.parametrize("slip", [{"pd": 1}, {"sales": 900_000}])
def test_a_likely_slip_of_unit_is_flagged(slip):
    assert warning_codes(irb("basel3", CORPORATE | slip)) == ["suspect_value"]
