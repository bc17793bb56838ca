"""Each exposure's jump to default and risk weight, and what it may be netted with (MAR22)."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, Labels, given, or_else
from riskmath.capital.frtb.rules.basel import FULL_MATURITY, ISSUER_BUCKETS, LOSS_GIVEN_DEFAULT, SHORTEST_MATURITY
from riskmath.capital.frtb.rules.terms import RATING_GRADES, Rules
from riskmath.capital.frtb.standardized.keys import encode, partition
from riskmath.capital.frtb.standardized.rows import TradingRows
from riskmath.errors import choices, quote
from riskmath.notices import Code, Notices

PORTFOLIOS = ("non_securitization", "securitization", "correlation_trading")
ISSUERS, SECURITIZATIONS, CORRELATION_TRADING = range(len(PORTFOLIOS))
SENIORITIES = tuple(LOSS_GIVEN_DEFAULT)


@dataclass(frozen=True)
class DefaultRows(TradingRows):
    portfolio: Labels
    name: Labels
    bucket: Labels
    tranche: Labels
    seniority: Labels
    rating: Labels
    risk_weight: Floats
    maturity: Floats
    jump_to_default: Floats
    notional: Floats
    market_value: Floats


@dataclass(frozen=True)
class Jumps:
    """Codes and amounts by row. Rows net if they have one `position`: one bucket, name, tranche and weight."""

    source: DefaultRows
    portfolio: Integers
    bucket: Integers
    position: Integers
    seniority: Integers
    risk_weight: Floats
    scaled: Floats
    warnings: Notices


def jumps_to_default(rows: DefaultRows, rules: Rules) -> Jumps:
    portfolio = encode(rows.portfolio).map(PORTFOLIOS.index, np.int64)
    buckets, names, tranches = encode(rows.bucket), encode(rows.name), encode(rows.tranche)
    issuer, name = portfolio == ISSUERS, names.codes
    _check_fields(rows, portfolio)
    rows.refuse(
        issuer & ~buckets.among(*ISSUER_BUCKETS),
        "bucket",
        lambda at: (
            f"{quote(rows.bucket[at])} is not a bucket of `non_securitization`. "
            f"{choices(rows.bucket[at], ISSUER_BUCKETS)}"
        ),
    )
    # In correlation trading a bucket is an index, and one name may hedge several.
    index = np.where(portfolio == CORRELATION_TRADING, buckets.codes, 0)
    rows.refuse_two_buckets(rows.name, rows.bucket, partition(portfolio, name, index).index, buckets.codes)

    seniority = encode(rows.seniority).map(lambda level: SENIORITIES.index(level) if level else 0, np.int64)
    by_rating = encode(rows.rating).map(lambda rating: rating and rules.default_weights[RATING_GRADES[rating]], float)
    weight = or_else(rows.risk_weight, by_rating)
    gross, warnings = _gross_jumps(rows, issuer, seniority)
    for kind, texts in (("names", names), ("buckets", buckets), ("tranches", tranches)):
        warnings += texts.spelling_notices(f"{kind} in `default_exposures`")
    bucket = partition(portfolio, buckets.codes).index
    position = partition(bucket, name, tranches.codes, np.unique(weight, return_inverse=True)[1]).index
    scaled = gross * np.clip(rows.maturity, SHORTEST_MATURITY, FULL_MATURITY)
    return Jumps(rows, portfolio, bucket, position, seniority, weight, scaled, warnings)


def _check_fields(rows: DefaultRows, portfolio: Integers) -> None:
    issuer, seniority, tranche = portfolio == ISSUERS, given(rows.seniority), given(rows.tranche)
    rows.refuse(issuer & ~seniority, "seniority", "This field is required for `non_securitization`.")
    rows.refuse(~issuer & seniority, "seniority", "This field is used only for `non_securitization`.")
    rows.refuse(issuer & tranche, "tranche", "This field is not used for `non_securitization`.")
    rows.refuse(
        (tranche | (portfolio == SECURITIZATIONS)) & given(rows.rating),
        "rating",
        "A tranche is not weighted by rating. Give `risk_weight`: 8% of its banking-book weight at one year.",
    )
    rows.refuse(
        issuer & given(rows.market_value) & ~given(rows.notional),
        "notional",
        "This field is required with `market_value` for `non_securitization`. A bought call has a notional of 0.",
    )


def _gross_jumps(rows: DefaultRows, issuer: Flags, seniority: Integers) -> tuple[Floats, Notices]:
    """LGD x notional + market value - notional, not below 0 for a long nor above 0 for a short (MAR22.11).

    A securitisation's is its market value, since the risk weight already holds its LGD (MAR22.27).
    """
    lgd = np.array(list(LOSS_GIVEN_DEFAULT.values()))[seniority]
    jump = rows.market_value - np.where(issuer, (1 - lgd) * rows.notional, 0)
    reversed_sign = np.sign(rows.notional) * np.sign(jump) < 0
    floored = issuer & reversed_sign
    what = "A long would gain on default, or a short lose, so its jump counts as 0. `market_value` is a bond's worth."
    warnings = rows.notice(floored, Code.FLOOR_APPLIED, "default_exposures", "market_value", what)
    what = "`notional` and `market_value` differ in sign. The jump to default is the market value, as sent."
    warnings += rows.notice(~issuer & reversed_sign, Code.SUSPECT_VALUE, "default_exposures", "market_value", what)
    return or_else(rows.jump_to_default, np.where(floored, 0, jump)), warnings
