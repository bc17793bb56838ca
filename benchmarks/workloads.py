"""Seeded requests of any size."""

import numpy as np

from examples.make_loan_book import loan_book
from tests.support import example, without


def linear_book(positions: int, days: int, **fields: object) -> dict:
    draw = np.random.default_rng(0)
    prices = 100 * np.exp(np.cumsum(0.01 * (draw.normal(size=days) + draw.normal(size=(positions, days))), axis=1))
    rows = [
        {"id": f"p{row}", "type": "linear", "factor": f"f{row}", "value": round(value)}
        for row, value in enumerate(draw.normal(1e5, 1e6, positions))
    ]
    market = {"prices": {f"f{row}": series.round(4).tolist() for row, series in enumerate(prices)}}
    return {"method": "historical", "confidence": 0.99, "positions": rows, "market": market} | fields


def mixed_book(positions: int, days: int = 500, **fields: object) -> dict:
    """Half bonds on a curve of six tenors, and half options on ten prices."""
    draw, body = np.random.default_rng(0), linear_book(10, days)
    rates = 0.03 + np.cumsum(draw.normal(0, 0.0003, (days, 6)), axis=0)
    body["market"]["curves"] = {
        "C": {"tenors": [1, 2, 3, 5, 7, 10], "compounding": "annual", "rates": rates.round(6).tolist()}
    }
    bond = {"type": "bond", "curve": "C", "notional": 1000, "coupon": 0.04, "frequency": 2}
    option = {"type": "option", "option_type": "put", "quantity": -10, "strike": 100, "volatility": 0.3, "rate": 0.03}
    rows = [
        {"id": f"p{row}", "maturity": round(years, 3)} | (bond if row % 2 else option | {"factor": f"f{row // 2 % 10}"})
        for row, years in enumerate(draw.uniform(0.1, 10, positions))
    ]
    return body | {"positions": rows} | fields


def bond_book(bonds: int) -> dict:
    """Maturities to a hundredth of a year, so that many bonds pay at the same times."""
    body = mixed_book(2 * bonds)
    return body | {"positions": [row | {"maturity": round(row["maturity"], 2)} for row in body["positions"][1::2]]}


def option_book(options: int, prices: int, scenarios: int) -> dict:
    """Written puts, struck within a fifth of their underlying's price."""
    draw, body = np.random.default_rng(0), linear_book(prices, 250, method="monte_carlo", scenarios=scenarios)
    put = {"type": "option", "option_type": "put", "quantity": -10, "volatility": 0.3, "rate": 0.03}
    rows = []
    for row in range(options):
        factor = f"f{row % prices}"
        strike = round(body["market"]["prices"][factor][-1] * draw.uniform(0.8, 1.2), 2)
        rows.append(put | {"id": f"p{row}", "factor": factor, "strike": strike, "maturity": draw.uniform(0.1, 2)})
    return body | {"positions": rows}


def hedged_book(options: int) -> dict:
    fields = {"horizon_days": 10, "time_decay": True, "strategy": {"type": "delta_hedge"}}
    return without(option_book(options, 10, 20_000), "method") | fields


def stressed_book(positions: int) -> dict:
    body = mixed_book(positions, days=2)
    return {
        "positions": body["positions"],
        "market": body["market"],
        "standard": {"equities": list(body["market"]["prices"])},
    }


def modelled_capital(positions: int) -> dict:
    body = mixed_book(positions, days=750)
    return {
        "source": "portfolio",
        "model": {"method": "historical"},
        "positions": body["positions"],
        "market": body["market"],
    }


def daily_returns(days: int) -> list[float]:
    return (np.random.default_rng(0).standard_t(4, days) / 100).round(6).tolist()


def loans(count: int = 2471, **fields: object) -> dict:
    return loan_book(count) | {"scenarios": 200_000} | fields


def loan_tape(count: int = 2471, **fields: object) -> dict:
    """The example book with defaults alone. Each loan has a PD of its own, near that of its rating."""
    book, draw = loans(count), np.random.default_rng(0)
    pds = {
        rating: max(row[-1], 0.0003) for rating, row in zip(book["ratings"], book["transition_matrix"], strict=False)
    }
    rows = [
        {name: loan[name] for name in ("id", "factor", "r_squared")}
        | {"ead": loan["notional"], "pd": pds[loan["rating"]] * draw.uniform(0.7, 1.3), "lgd": 1 - loan["recovery"]}
        for loan in book["exposures"]
    ]
    return {name: book[name] for name in ("confidence", "scenarios", "correlation")} | {"exposures": rows} | fields


def default_book(count: int) -> dict:
    rows = [
        {
            "id": loan["id"],
            "exposure": loan["notional"],
            "pd": 0.02,
            "pd_sd": 0.01,
            "sector_weights": {loan["factor"]: 0.8},
        }
        for loan in loan_book(count)["exposures"]
    ]
    return {"confidence": 0.999, "loss_unit": 500_000, "contributions": True, "exposures": rows}


def ladder_legs(count: int) -> dict:
    draw = np.random.default_rng(0)
    columns = (
        draw.choice(["EUR", "USD", "CZK"], count),
        draw.normal(0, 1e6, count),
        draw.uniform(0, 30, count),
        draw.uniform(0, 0.08, count),
    )
    rows = [
        {
            "id": f"p{row}",
            "currency": currency,
            "market_value": round(value, 2),
            "maturity": round(years, 3),
            "coupon": round(coupon, 4),
        }
        for row, (currency, value, years, coupon) in enumerate(zip(*columns, strict=True))
    ]
    return {"method": "maturity", "positions": rows}


def repeated(name: str, field: str, count: int, **fields: object) -> dict:
    """Fill an example's list up to `count` entries."""
    body = example(name)
    return body | {field: [body[field][row % len(body[field])] | {"id": f"r{row}"} for row in range(count)]} | fields
