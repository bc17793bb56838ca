"""The standardised approach the slow way: every pair of factors in a loop, with the tables typed again.

It shares no code and no data with the product.
"""

import math
from collections import defaultdict

T5 = [0.5, 1, 3, 5, 10]
T10 = [0.25, 0.5, 1, 2, 3, 5, 10, 15, 20, 30]
SCENARIOS = {"low": lambda x: max(2 * x - 1, 0.75 * x), "medium": lambda x: x, "high": lambda x: min(1.25 * x, 1)}
WEIGHTS = {
    ("credit_spread", "basel"): "0.5 1 5 3 3 2 1.5 2.5 2 4 12 7 8.5 5.5 5 12 1.5 5",
    ("credit_spread", "crr"): "0.5 0.5 1 5 3 3 2 1.5 1 2.5 2 4 12 7 8.5 5.5 5 12 1.5 5",
    ("correlation_trading", "basel"): "4 4 8 5 4 3 2 6 13 13 16 10 12 12 12 13",
    ("correlation_trading", "crr"): "4 4 4 8 5 4 3 2 3 6 13 13 16 10 12 12 12 13",
    "securitization": "0.9 1.5 2 2 0.8 1.2 1.2 1.4 1.125 1.875 2.5 2.5 1 1.5 1.5 1.75 "
    "1.575 2.625 3.5 3.5 1.4 2.1 2.1 2.45 3.5",
    "equity": "55 60 45 55 30 35 40 50 70 50 70 15 25",
    "commodity": "30 35 60 80 40 45 20 35 25 35 50",
}
SECTORS = {
    "basel": "1 2 3 4 5 6 7 8 1 2 3 4 5 6 7 other index index",
    "crr": "1 1 2 3 4 5 6 7 8 8 1 2 3 4 5 6 7 other index index",
}
SECTOR_GAMMA = ["75 10 20 25 20 15 10", "5 15 20 15 10 10", "5 15 20 5 20", "20 25 5 5", "25 5 15", "5 20", "5"]
LIQUID_FX = "USD EUR JPY GBP AUD CAD CHF MXN CNY NZD RUB HKD SGD TRY KRW SEK ZAR INR NOK BRL"
CREDIT = ("credit_spread", "correlation_trading")


def entry(table, bucket):
    return table.split()[int(bucket.rstrip("ab")) - 1]


def split(tenor, grid):
    if tenor is None:
        return [(None, 1)]
    tenor = min(max(tenor, grid[0]), grid[-1])
    low, high = max(t for t in grid if t <= tenor), min(t for t in grid if t >= tenor)
    return [(low, 1)] if low == high else [(low, (high - tenor) / (high - low)), (high, (tenor - low) / (high - low))]


def decay(one, other, rate):
    return math.exp(-rate * abs(one - other) / min(one, other))


class PlainBook:
    def __init__(self, regime, reporting_currency, sensitivities, **options):
        self.regime, self.crr, self.home = regime, regime == "crr", reporting_currency
        self.rows, self.options = sensitivities, options

    def weight(self, row, tenor):
        risk_class, bucket, name = row["risk_class"], row.get("bucket"), row["name"]
        if row["measure"] == "vega":
            large = risk_class == "equity" and bucket not in ("9", "10", "11")
            return 1 if not large else 0.7778 if self.crr else 0.55 * 2**0.5
        if risk_class == "interest_rate":
            liquid = name in f"EUR USD GBP AUD JPY SEK CAD {self.home} {'DKK' * self.crr}"
            weight = {None: 1.6, 0.25: 1.7, 0.5: 1.7, 1: 1.6, 2: 1.3, 3: 1.2}.get(tenor, 1.1) / 100
            return weight / 2**0.5 if liquid and self.options.get("rate_relief", True) else weight
        if risk_class == "fx":
            if self.crr and {name, self.home} == {"EUR", "DKK"}:
                return 0.0225
            liquid = name in LIQUID_FX and self.home in LIQUID_FX
            return 0.15 / 2**0.5 if liquid and self.options.get("fx_relief", True) else 0.15
        if row.get("rating") == "AA-" and bucket != "9" and self.options.get("covered_bond_relief", True):
            return 0.015
        table = WEIGHTS.get(risk_class) or WEIGHTS[risk_class, self.regime]
        return 0.4 if bucket == "3a" else float(entry(table, bucket)) / (10_000 if row.get("kind") == "repo" else 100)

    def other_sector(self, risk_class, bucket):
        if risk_class in CREDIT:
            return entry(SECTORS[self.regime], bucket) == "other"
        return (risk_class, bucket) in (("securitization", "25"), ("equity", "11"))

    def name_rho(self, risk_class, bucket):
        if risk_class in CREDIT:
            return 0.8 if entry(SECTORS[self.regime], bucket) == "index" else 0.35
        tables = {"equity": "15 15 15 15 25 25 25 25 7.5 12.5 0 80 80", "commodity": "55 95 40 80 60 65 55 45 15 40 15"}
        return float(entry(tables[risk_class], bucket)) / 100 if risk_class in tables else 0.4

    def rho(self, risk_class, measure, bucket, one, other):
        (name, kind, place, tenor, under), (name_2, kind_2, place_2, tenor_2, under_2) = one, other
        if risk_class == "interest_rate":
            expiries = decay(tenor, tenor_2, 0.01) if measure == "vega" else 1
            if kind != kind_2:
                return 0 if "basis" in (kind, kind_2) else 0.4 * expiries
            if measure == "vega":
                return expiries * (decay(under, under_2, 0.01) if kind is None else 1)
            if kind is not None:
                return 0 if kind == "basis" else 0.999
            return max(decay(tenor, tenor_2, 0.03), 0.4) * (1 if place == place_2 else 0.999)
        rho = 1 if name == name_2 else self.name_rho(risk_class, bucket)
        if measure != "delta":
            return rho * decay(tenor, tenor_2, 0.01) if measure == "vega" else rho**2
        if tenor != tenor_2:
            rho *= {"securitization": 0.8, "commodity": 0.99}.get(risk_class, 0.65)
            rho /= 0.991 if bucket == "3a" and self.options.get("eu_relief") else 1
        return rho if (kind, place) == (kind_2, place_2) else rho * (0.99 if risk_class == CREDIT[1] else 0.999)

    def gamma(self, risk_class, one, other):
        pair = {one, other}
        if risk_class == "interest_rate":
            return 0.8 if self.crr and pair == {"EUR", "DKK"} else 0.5
        if risk_class in ("fx", "securitization"):
            return 0.6 if risk_class == "fx" else 0
        if risk_class == "commodity":
            return 0 if "11" in pair else 0.2
        if risk_class == "equity":
            return 0 if "11" in pair else [0.15, 0.45, 0.75][len(pair & {"12", "13"})]
        first, second = sorted(entry(SECTORS[self.regime], bucket) for bucket in pair)
        sound = [*range(1, 11), 19] if self.crr else [*range(1, 9), 17]
        quality = 1 if (int(one) in sound) == (int(other) in sound) else 0.5
        if second == "other":
            return 0
        if second == "index":
            return (0.75 if first == "index" else 0.45) * (quality if self.crr else 1)
        first, second = int(first), int(second)
        return quality * (1 if first == second else float(SECTOR_GAMMA[first - 1].split()[second - first - 1]) / 100)

    def factors(self):
        book = defaultdict(lambda: defaultdict(lambda: defaultdict(lambda: [0, 0])))
        for row in self.rows:
            risk_class, measure, name = row["risk_class"], row["measure"], row["name"]
            if risk_class == "fx":
                name = min(name, name[3:] + name[:3])
            grid = {"interest_rate": T10, "commodity": [0, *T10]}.get(risk_class, T5) if measure == "delta" else T5
            for tenor, share in split(row.get("tenor"), grid):
                for under, part in split(row.get("underlying_tenor"), T5):
                    key = name, row.get("kind"), row.get("curve") or row.get("location"), tenor, under
                    net = book[risk_class, measure][row.get("bucket", name)][key]
                    if measure == "curvature":
                        net[:] = net[0] + row["up"], net[1] + row["down"]
                    else:
                        net[0] += row["amount"] * share * part * self.weight(row, tenor)
        return book

    def bucket(self, risk_class, measure, bucket, values, scenario):
        """Give K and S of one side."""
        curved = measure == "curvature"
        if self.other_sector(risk_class, bucket):
            return sum(max(x, 0) if curved else abs(x) for x in values.values()), sum(values.values())
        total = sum((max(x, 0) if curved else x) ** 2 for x in values.values()) + sum(
            scenario(self.rho(risk_class, measure, bucket, k, m)) * x * y
            for k, x in values.items()
            for m, y in values.items()
            if k != m and not (curved and x < 0 and y < 0)
        )
        return math.sqrt(max(total, 0)), sum(values.values())

    def charge(self, risk_class, measure, buckets, scenario):
        curved, k, s = measure == "curvature", {}, {}
        for bucket, factors in buckets.items():
            sides = [{key: net[side] for key, net in factors.items()} for side in range(1 + curved)]
            k[bucket], s[bucket] = max(self.bucket(risk_class, measure, bucket, side, scenario) for side in sides)
        outside = k.pop("25", 0)

        def under_root(sums):
            return sum(value**2 for value in k.values()) + sum(
                scenario(self.gamma(risk_class, b, c) ** (1 + curved)) * sums[b] * sums[c]
                for b in k
                for c in k
                if b != c and not (curved and sums[b] < 0 and sums[c] < 0)
            )

        total = under_root(s)
        if total < 0 and not curved:
            total = under_root({b: max(min(s[b], k[b]), -k[b]) for b in k})
        return math.sqrt(max(total, 0)) + outside

    def scenarios(self):
        book = self.factors()
        return {name: sum(self.charge(*key, book[key], rule) for key in book) for name, rule in SCENARIOS.items()}


def default_risk(rows, regime):
    weights = {"AAA": 0.5, "AA": 0.5 if regime == "crr" else 2, "A": 3, "BBB": 6, "BB": 15, "B": 30, "CC": 50}
    weights |= {"unrated": 15, "D": 100}
    lgds = {"covered": 0.25, "senior": 0.75, "non_senior": 1, "equity": 1, None: 1}
    positions = defaultdict(lambda: dict.fromkeys(lgds, 0))
    for row in rows:
        jump, notional = row.get("jump_to_default"), row.get("notional")
        if jump is None:
            jump = lgds[row.get("seniority")] * notional + row["market_value"] - notional
            jump = max(jump, 0) if notional > 0 else min(jump, 0)
        weight = row.get("risk_weight") or weights[row["rating"].strip("+-")] / 100
        key = row["portfolio"], row["bucket"], row["name"], row.get("tranche"), weight
        positions[key][row.get("seniority")] += jump * min(max(row["maturity"], 0.25), 1)
    buckets = defaultdict(list)
    for (portfolio, bucket, _, _, weight), levels in positions.items():
        # The rule read from the other end: a short is carried up to the longs that are more senior.
        long = carried = 0
        for amount in reversed(levels.values()):
            long, carried = long + max(amount + carried, 0), min(amount + carried, 0)
        buckets[portfolio, bucket].append((weight, long, -carried))
    trading = [net for (portfolio, _), nets in buckets.items() if portfolio == CREDIT[1] for net in nets]
    floored = offsetting = 0
    for (portfolio, _), nets in buckets.items():
        pool = trading if portfolio == CREDIT[1] else nets
        longs, shorts = sum(net[1] for net in pool), sum(net[2] for net in pool)
        charge = sum(weight * (long - longs / (longs + shorts or 1) * short) for weight, long, short in nets)
        if portfolio == CREDIT[1]:
            offsetting += max(charge, 0) + 0.5 * min(charge, 0)
        else:
            floored += max(charge, 0)
    return floored + max(offsetting, 0)
