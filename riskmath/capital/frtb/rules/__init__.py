"""The parameters of FRTB as data: Basel's, and what the CRR changes in them."""
