"""The three routes' mathematics, called with no Flask between."""

from riskmath.capital.adequacy.ratios import assess_adequacy
from riskmath.capital.credit.book import credit_capital
from riskmath.capital.standardized.charge import standardized_capital
from schemas.capital.adequacy import AdequacyRequest
from schemas.capital.credit.request import CreditCapitalRequest
from schemas.capital.standardized.request import StandardizedRequest

NUDGE = 1e-6
"""Takes a value just past an edge."""


def named(*records):
    return [{"id": f"e{row}"} | record for row, record in enumerate(records)]


def market_charge(**body):
    return standardized_capital(StandardizedRequest().load(body))


def credit_body(approach, regime, *exposures, **fields):
    records = named(*({"ead": 100} | exposure for exposure in exposures))
    return {"approach": approach, "regime": regime, "exposures": records} | fields


def credit(approach, regime, *exposures, **fields):
    return credit_capital(CreditCapitalRequest().load(credit_body(approach, regime, *exposures, **fields)))


def percents(result):
    return (100 * result.exposures.risk_weight).tolist()


def adequacy(**body):
    return assess_adequacy(AdequacyRequest().load(body))


def codes(result):
    return [warning.code for warning in result.warnings]
