"""Interest-rate risk of debt and its derivatives: the ladder for general risk, and the rates for specific risk."""
