"""Is a model right? Backtests and diagnostics."""
