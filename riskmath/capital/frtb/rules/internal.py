"""The parameters of the internal models approach. Numbers such as 33.4 are paragraphs of Basel's MAR chapters."""

RULE = "Basel Framework, MAR31 to MAR33"

CONFIDENCE = 0.975
"""33.3."""
BASE_HORIZON = 10
HORIZONS = (10, 20, 40, 60, 120)
"""The liquidity horizons, in days (33.4)."""
FACTOR_SETS = ("full_current", "reduced_current", "reduced_stressed")
"""33.6."""
BROAD_CLASSES = ("interest_rate", "credit_spread", "equity", "fx", "commodity")
"""33.14."""
YEAR_DAYS = 250
CALENDAR_YEAR = 365
EARLIEST_STRESS_YEAR = 2007
"""The search for the stress period goes back at least this far (33.7)."""
LEAST_REDUCED_SHARE = 0.75
"""33.5."""
DIVERSIFIED_WEIGHT = 0.5
"""33.15."""
NON_MODELLABLE_CORRELATION = 0.6
"""33.17."""

AVERAGE_DAYS = 60
"""33.41."""
DEFAULT_RISK_WEEKS = 12
"""33.22."""
MULTIPLIERS = (1.5, 1.5, 1.5, 1.5, 1.5, 1.7, 1.76, 1.83, 1.88, 1.92, 2.0)
"""By the bank's exceptions at 99%, from none to ten or more (32.9)."""
SURCHARGE_WEIGHT = 0.5
"""33.45."""
LEAST_MODELLED_SHARE = 0.1
"""32.2."""

MOST_EXCEPTIONS_99, MOST_EXCEPTIONS_975 = 12, 30
"""32.19."""
GREEN_SPEARMAN, RED_SPEARMAN = 0.8, 0.7
GREEN_DISTANCE, RED_DISTANCE = 0.09, 0.12
"""32.42."""

SPREAD_PRICES, PRICES_A_PERIOD, PERIOD_DAYS = 24, 4, 90
PLENTY_OF_PRICES = 100
"""The two ways in which a risk factor is modellable (31.13)."""
