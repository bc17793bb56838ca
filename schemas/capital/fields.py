"""What the routes for capital share."""

from schemas.kit import Number

UNITS_PER_EURO = Number(
    "How many units of the request's money make a euro, for the rules' thresholds: 0.001 for thousands of euros.",
    minimum=1e-12,
    maximum=1e12,
    default=1.0,
)
