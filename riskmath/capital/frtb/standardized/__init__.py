"""The standardised approach: sensitivities, default risk and residual risk (MAR20 to MAR23)."""
