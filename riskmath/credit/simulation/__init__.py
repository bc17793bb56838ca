"""The CreditMetrics simulation."""
