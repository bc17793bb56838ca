"""Files as parts of a request: one reader for every route, which ends in the same checks as JSON."""
