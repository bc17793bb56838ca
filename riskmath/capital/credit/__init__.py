"""Credit risk-weighted assets, by the standardised and the IRB approaches."""
