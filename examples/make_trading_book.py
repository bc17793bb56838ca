"""Write the made-up market of `trading-book/`: four years in which calm and stormy spells take turns."""

import sys
from pathlib import Path

import numpy as np

DAYS = 1001


def market_shocks(draw: np.random.Generator) -> np.ndarray:
    """Give the market's daily returns, whose variance follows a GARCH with leverage."""
    variance, returns = 1e-4, []
    for noise in draw.standard_t(8, DAYS) * np.sqrt(6 / 8):
        returns.append(noise * np.sqrt(variance))
        variance = 1.5e-6 + (0.04 + 0.14 * (noise < 0)) * returns[-1] ** 2 + 0.88 * variance
    return np.array(returns)


def reverting(shocks: np.ndarray) -> np.ndarray:
    """Add up the shocks, letting each fade by 1% a day."""
    levels = shocks.copy()
    for day in range(1, DAYS):
        levels[day] += 0.99 * levels[day - 1]
    return levels


def write(path: Path, headers: list[str], table: np.ndarray, digits: int) -> None:
    dates = np.busday_offset("2026-11-30", np.arange(1 - DAYS, 1))
    cells = (",".join(f"{value:.{digits}f}" for value in row) for row in table)
    rows = (f"{date},{row}" for date, row in zip(dates, cells, strict=True))
    path.write_text("\n".join([",".join(["date", *headers]), *rows]) + "\n")


def main(folder: Path) -> None:
    draw = np.random.default_rng(3)
    market = market_shocks(draw)[:, None]
    returns = market * [1, 1.3, 0.8] + draw.normal(0, [0, 0.006, 0.005], (DAYS, 3))
    prices = np.cumprod(1 + returns, axis=0)
    write(folder / "prices.csv", ["INDEX", "MOTORS", "POWER"], prices / prices[-1] * [5000, 80, 25], 2)
    volatility = 0.18 * np.exp(reverting(-3 * market + draw.normal(0, 0.02, (DAYS, 1))))
    write(folder / "volatilities.csv", ["INDEX-VOL"], volatility, 4)
    shifts = 0.01 * market + draw.normal(0, 0.0003, (DAYS, 1)) + draw.normal(0, 0.0001, (DAYS, 4))
    write(folder / "rates.csv", ["1Y", "2Y", "5Y", "10Y"], reverting(shifts) + np.array([0.02, 0.022, 0.025, 0.028]), 5)
    for issuer, spreads in (("motors", [0.012, 0.02]), ("power", [0.005, 0.009])):
        widening = reverting(-1.5 * market + draw.normal(0, 0.01, (DAYS, 1)))
        write(folder / f"{issuer}-spreads.csv", ["2Y", "7Y"], np.exp(widening) * spreads, 5)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("trading-book"))
