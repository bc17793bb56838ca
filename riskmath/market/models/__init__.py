"""VaR models: their choices, and the scenarios that they make."""
