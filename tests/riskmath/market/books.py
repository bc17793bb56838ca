"""A made-up market and one position of each type on it."""

import numpy as np


def history(days=301, seed=0):
    draw = np.random.default_rng(seed)
    common = draw.standard_t(6, (days, 1))
    prices = [25, 100] * np.exp(np.cumsum(0.006 * (common + draw.standard_t(6, (days, 2))), axis=0))
    rates = np.array([0.02, 0.03, 0.035]) + np.cumsum(0.0003 * (common + draw.normal(size=(days, 3))), axis=0)
    return {
        "dates": [str(day) for day in np.datetime64("2020-01-01") + np.arange(days)],
        "prices": {"EUR": prices[:, 0].tolist(), "STOCK": prices[:, 1].tolist()},
        "curves": {"CZK": {"tenors": [1, 5, 10], "compounding": "annual", "rates": rates.tolist()}},
    }


def with_trading_series(market, seed=2):
    """Add an implied volatility, a spread curve, and a price that passes zero."""
    draw, days = np.random.default_rng(seed), len(market["dates"])
    spreads = np.array([0.01, 0.02]) * np.exp(np.cumsum(0.01 * draw.standard_t(6, (days, 2)), axis=0))
    return market | {
        "prices": market["prices"] | {"OIL": np.cumsum(draw.standard_t(6, days)).tolist()},
        "volatilities": {"VOL": (0.2 * np.exp(np.cumsum(0.02 * draw.standard_t(6, days)))).tolist()},
        "spread_curves": {"ACME": {"tenors": [2, 7], "rates": spreads.tolist()}},
        "factors": {"OIL": {"change": "absolute", "risk_class": "commodity"}, "EUR": {"risk_class": "fx"}},
    }


def rows_of(market, rows):
    """Cut or reorder a history."""

    def pick(values):
        return np.array(values)[rows].tolist()

    picked = {"dates": pick(market["dates"])}
    for group in market.keys() & {"prices", "volatilities"}:
        picked[group] = {name: pick(values) for name, values in market[group].items()}
    for group in market.keys() & {"curves", "spread_curves"}:
        picked[group] = {name: curve | {"rates": pick(curve["rates"])} for name, curve in market[group].items()}
    return market | picked


def returns_of(market, name):
    prices = np.array(market["prices"][name])
    return prices[1:] / prices[:-1] - 1


def one_factor(volatility=0.02, level=100):
    return {
        "levels": {"S": level},
        "statistics": {"factors": ["S"], "volatilities": [volatility], "correlation": [[1]]},
    }


MARKET = history()
FULL_MARKET = with_trading_series(MARKET)
SPOT = MARKET["prices"]["STOCK"][-1]
LINEAR = [
    {"id": "eur", "type": "linear", "factor": "EUR", "value": 4000},
    {"id": "stock", "type": "linear", "factor": "STOCK", "value": -1500},
]
OPTION = {
    "id": "puts",
    "type": "option",
    "factor": "STOCK",
    "option_type": "put",
    "quantity": -40,
    "strike": round(SPOT),
    "maturity": 0.25,
    "volatility": 0.2,
    "rate": 0.03,
    "dividend_yield": 0.01,
}
BOND = {"id": "bond", "type": "bond", "curve": "CZK", "notional": 3000, "coupon": 0.05, "maturity": 6.3, "frequency": 2}
VECTOR = {"id": "desk", "type": "pnl", "pnl": np.random.default_rng(1).normal(0, 20, 300).tolist()}
ON_ACME = {"curve": "CZK", "spread_curve": "ACME"}
FLOATER = {"id": "floater", "type": "floating_bond", "notional": 2000, "margin": 0.01, "maturity": 4.1} | ON_ACME
CDS = {"id": "cds", "type": "cds", "notional": 2500, "coupon": 0.01, "maturity": 4.6, "recovery": 0.4} | ON_ACME
MIXED = [
    *LINEAR,
    OPTION,
    BOND,
    {"id": "foreign", "type": "linear", "factor": "STOCK", "value": 30, "fx_factor": "EUR"},
    {"id": "greeks", "type": "sensitivity", "factor": "STOCK", "delta": 5, "gamma": 2},
    {"id": "flow", "type": "cash_flow", "curve": "CZK", "amount": -2000, "maturity": 3},
    {"id": "swap", "type": "swap", "curve": "CZK", "notional": -1000, "coupon": 0.03, "maturity": 8},
    {
        "id": "forward",
        "type": "fx_forward",
        "factor": "EUR",
        "quantity": -50,
        "strike": 25,
        "maturity": 2,
        "curve": "CZK",
        "foreign_rate": 0.01,
    },
    VECTOR,
]
EVERY_TYPE = [
    *MIXED,
    FLOATER | {"next_reset": 0.1, "floating_rate": 0.04},
    CDS,
    BOND | ON_ACME | {"id": "corporate"},
    OPTION | {"id": "vega", "volatility_factor": "VOL", "rate": None, "curve": "CZK", "option_type": "call"},
    {"id": "oil", "type": "linear", "factor": "OIL", "quantity": 10},
]
"""On `FULL_MARKET`. The property tests run over this list, in which a new type may stand anywhere."""
MODELS = [
    {"method": "historical"},
    {"method": "historical", "quantile": "excel", "relative": True},
    {"method": "historical", "weighting": "age"},
    {"method": "historical", "weighting": "volatility"},
    {"method": "historical", "tail": "gpd"},
    {"method": "historical", "weighting": "garch", "garch": "gjr", "scaling": "sqrt_changes"},
    {"method": "historical", "weighting": "garch", "scaling": "paths", "scenarios": 2000},
    {"method": "parametric"},
    {"method": "parametric", "covariance": "ewma", "distribution": "student_t", "degrees_of_freedom": 5},
    {"method": "parametric", "distribution": "cornish_fisher"},
    {"method": "parametric", "cash_flow_mapping": True, "pull_to_par": True},
    {"method": "parametric", "approximation": "delta_gamma_normal"},
    {"method": "parametric", "approximation": "delta_gamma"},
    {"method": "parametric", "approximation": "delta_gamma", "relative": True},
    {"method": "monte_carlo", "scenarios": 2000},
]


def label(model):
    return " ".join(map(str, model.values()))
