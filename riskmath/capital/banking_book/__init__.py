"""Interest-rate risk in the banking book: the supervisory shocks, and repricing gaps."""
