"""What both approaches share, as data: the regimes, the limits on size, and the conversion factors."""

from collections.abc import Mapping
from typing import Literal

CreditRegime = Literal["basel1", "basel2", "basel3", "crr3"]
FIRST_YEARS: Mapping[CreditRegime, int] = {"basel3": 2023, "crr3": 2025}

SME_SALES = (5.0, 50.0)
"""Millions of euros a year. A firm up to the second is an SME, and the IRB relief is greatest at the first."""
RETAIL_LIMIT = 1e6
"""Euros owed by one obligor, without home loans: CRE20.65; CRR Article 123(1)."""

SME_FACTORS, SME_TIER = (0.7619, 0.85), 2.5e6
"""The EU's factors on what an SME owes up to that many euros, and beyond: CRR Article 501."""
INFRASTRUCTURE_FACTOR = 0.75
"""CRR Article 501a."""

CONVERSION_FACTORS = {
    "credit_substitute": 1.0,
    "repo": 1.0,
    "securities_lent": 1.0,
    "forward_purchase": 1.0,
    "underwriting": 0.5,
    "performance_bond": 0.5,
    "trade_performance_bond": 0.5,
    "commitment": 0.4,
    "trade_letter_of_credit": 0.2,
    "cancellable": 0.1,
}
"""CRE20.95 to CRE20.100."""
EU_CONVERSION_FACTORS = CONVERSION_FACTORS | {"trade_performance_bond": 0.2}
"""CRR Article 111 and annex I."""
EU_CANCELLABLE = {2025: 0.0, 2030: 0.025, 2031: 0.05, 2032: 0.075, 2033: 0.1}
"""From each year on: CRR Article 495d."""
COMMITMENTS = ("commitment", "cancellable")
