"""The IRB approach: risk weights from a formula."""
