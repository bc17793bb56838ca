"""The routes under `/capital/frtb`."""
