"""Market risk by the standardised approach, which smaller banks keep in its simplified form."""
