"""The OpenAPI contract. The schemas and routes describe themselves; this package adds what none of them owns."""

from service.contract.document import CALCULATION_DOC, Contract

__all__ = ["CALCULATION_DOC", "Contract"]
