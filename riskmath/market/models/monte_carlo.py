"""Monte Carlo simulation: correlated normal or Student t factors, with full revaluation."""

from collections.abc import Iterator

import numpy as np

from riskmath.arrays import Floats, blocks
from riskmath.errors import InputError
from riskmath.market.data.factors import Covariance
from riskmath.market.data.statistics import compact_root
from riskmath.market.models.choices import MonteCarlo
from riskmath.market.models.scenarios import Reading, Scenarios
from riskmath.market.portfolio import Portfolio
from riskmath.random import generator

_LARGEST_EXPONENT = 200
"""Beyond this, the square of a simulated value may overflow."""


def simulated_scenarios(portfolio: Portfolio, levels: Floats, covariance: Covariance, model: MonteCarlo) -> Scenarios:
    root = compact_root(covariance) * np.sqrt(model.horizon_days)
    drift, freedom = covariance.means * model.horizon_days, model.degrees_of_freedom
    price_count = len(portfolio.market.factors.prices)
    if (reach := (np.abs(drift) + 7 * np.linalg.norm(root, axis=0))[:price_count].max(initial=0)) > _LARGEST_EXPONENT:
        detail = (
            f"Over the horizon, a price's mean and volatility move it by up to e^{reach:.3g}. Are returns decimals?"
        )
        raise InputError(portfolio.source, detail)

    def changes() -> Iterator[Floats]:
        normals, mixing = generator(model.seed, 0), generator(model.seed, 1)
        for run in blocks(model.scenarios, root.shape[1]):
            count = run.stop - run.start
            block = normals.standard_normal((count, len(root))) @ root
            if freedom:
                block *= np.sqrt((freedom - 2) / mixing.chisquare(freedom, count))[:, None]
            block += drift
            prices = block[:, :price_count]
            # The exponential of a Student t has no mean, so under it a price moves by a simple return.
            prices[:] = np.maximum(prices, -1) if freedom else np.expm1(prices)
            yield block

    return Scenarios(portfolio, levels, changes, Reading(model.relative), with_errors=True)
