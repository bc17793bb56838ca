"""Capital for market risk under the Fundamental Review of the Trading Book."""
