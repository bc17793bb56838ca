"""The requests and replies of the `/interest-rate` routes."""
