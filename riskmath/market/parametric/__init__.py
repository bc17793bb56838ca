"""The variance-covariance method: linear and quadratic approximations of a portfolio."""
