"""Seeded random trading books, and the way to put one to the mathematics without HTTP."""

import random

from riskmath.capital.frtb.rules.terms import RISK_CLASSES
from riskmath.capital.frtb.standardized.capital import sensitivity_capital
from schemas.capital.frtb.standardized_request import FrtbStandardizedRequest

ROUTE = "/capital/frtb/standardized"
CURRENCIES = ["CHF", "CZK", "DKK", "EUR", "GBP", "JPY", "PLN", "USD"]
ON_VERTICES = [0.5, 1, 3, 5, 10]
ANY_TENORS = [0, 0.1, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 12.5, 30, 45]
_REQUEST = FrtbStandardizedRequest()


def load(body):
    return _REQUEST.load({"regime": "basel", "reporting_currency": "USD"} | body)


def capital(**body):
    return sensitivity_capital(load(body))


def delta(risk_class, name, amount, **fields):
    return {"risk_class": risk_class, "measure": "delta", "name": name, "amount": amount} | fields


def share(name, bucket, amount, **fields):
    return delta("equity", name, amount, bucket=str(bucket), kind="spot") | fields


def curvature(name, bucket, up, down):
    return {"risk_class": "equity", "measure": "curvature", "name": name, "bucket": str(bucket), "up": up, "down": down}


def bucket_names(risk_class, regime):
    count = {"credit_spread": 18, "correlation_trading": 16, "securitization": 25, "equity": 13, "commodity": 11}
    names = [str(number + 1) for number in range(count[risk_class])]
    if regime == "crr" and risk_class in ("credit_spread", "correlation_trading"):
        return [*names, str(len(names) + 1), str(len(names) + 2)]
    return [*names, "3a", "3b"] if (regime, risk_class) == ("crr", "commodity") else names


def sensitivities(seed, count, regime="basel", reporting="USD", classes=RISK_CLASSES, names=3, tenors=ANY_TENORS):
    """Draw rows of every measure, with `names` names in each bucket."""
    draw = random.Random(seed)
    return [_sensitivity(draw, draw.choice(classes), regime, reporting, names, tenors) for _ in range(count)]


def _sensitivity(draw, risk_class, regime, reporting, names, tenors):
    measure = draw.choices(["delta", "vega", "curvature"], [6, 2, 2])[0]
    row = {"risk_class": risk_class, "measure": measure}
    if risk_class == "interest_rate":
        row["name"] = draw.choice(CURRENCIES)
        if measure != "curvature" and draw.random() < 0.25:
            row["kind"] = draw.choice(["inflation", "basis"])
        if measure == "delta":
            row["curve"] = draw.choice(["USD", "EUR"] if row.get("kind") == "basis" else ["OIS", "3M", "6M"])
        if measure == "vega" and "kind" not in row:
            row["underlying_tenor"] = draw.choice(tenors)
    elif risk_class == "fx":
        foreign = [code for code in CURRENCIES if code != reporting]
        row["name"] = "".join(draw.sample(CURRENCIES[2:6], 2)) if measure == "vega" else draw.choice(foreign)
    else:
        bucket, number = draw.choice(bucket_names(risk_class, regime)), draw.randrange(names)
        row |= {"bucket": bucket, "name": f"name {bucket}.{number}"}
        if measure == "delta" and risk_class == "commodity":
            row["location"] = draw.choice(["north", "south", "east"])
        elif measure == "delta":
            row["kind"] = draw.choice(["spot", "repo"] if risk_class == "equity" else ["bond", "cds"])
        if risk_class == "credit_spread" and bucket in (["9", "10"] if regime == "crr" else ["8"]) and number:
            row["rating"] = "AA-" if number % 2 else "A+"
    flat = risk_class in ("equity", "fx") or row.get("kind") in ("inflation", "basis")
    if measure == "vega" or (measure == "delta" and not flat):
        row["tenor"] = draw.choice(tenors)
    if measure == "curvature":
        return row | {"up": round(draw.gauss(0, 2000), 2), "down": round(draw.gauss(0, 2000), 2)}
    return row | {"amount": round(draw.gauss(0, 1e5 if measure == "delta" else 5000), 2)}


def default_exposures(seed, count):
    draw, rows = random.Random(seed), []
    for _ in range(count):
        portfolio = draw.choices(["non_securitization", "securitization", "correlation_trading"], [3, 1, 2])[0]
        number = draw.randrange(7)
        row = {"portfolio": portfolio, "name": f"name {number}", "maturity": draw.choice([0.1, 0.5, 1, 4])}
        if portfolio == "non_securitization":
            row["bucket"] = ["corporate", "sovereign", "local_government"][number % 3]
            row["seniority"] = draw.choice(["covered", "senior", "non_senior", "equity"])
            row["rating"] = ["AAA", "AA-", "A", "BBB+", "BB", "B", "CC", "unrated", "D"][number + draw.randrange(3)]
        elif portfolio == "securitization" or draw.random() < 0.7:
            tranche = draw.randrange(2)
            row |= {"bucket": f"label {number % 3}", "tranche": "AB"[tranche], "risk_weight": [0.016, 0.4][tranche]}
        else:
            row |= {"bucket": f"label {draw.randrange(3)}", "rating": "BBB"}
        size = draw.gauss(0, 1e5)
        sizes = [{"jump_to_default": size}, {"notional": size, "market_value": size * draw.uniform(0.1, 1.2)}]
        rows.append(row | draw.choice(sizes))
    return rows


def on_desks(rows, seed):
    draw = random.Random(seed)
    return [row | {"tags": {"desk": draw.choice("abc"), "book": draw.choice("xy")}} for row in rows]
