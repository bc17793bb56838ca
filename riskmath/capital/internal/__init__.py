"""Capital from an internal VaR model, by CRR Articles 364 to 366."""
