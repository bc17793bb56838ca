"""Credit risk mitigation: collateral, guarantees and bought CDS."""
