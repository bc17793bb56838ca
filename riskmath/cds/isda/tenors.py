"""Tenors as a trader's screen writes them."""

import re

from riskmath.errors import InputError, quote

_FORM = re.compile(r"(?=\d)(?:(\d{1,3}) ?YR?)? ?(?:(\d{1,4}) ?MO?)?", re.ASCII | re.IGNORECASE)
_MOST_MONTHS = 1200


def tenor_months(tenor: str) -> int:
    """Read `5Y`, `6M` or `1Y6M`, in either case."""
    parts = _FORM.fullmatch(tenor.strip())
    if parts is None or (months := 12 * int(parts[1] or 0) + int(parts[2] or 0)) > _MOST_MONTHS:
        detail = f'Found {quote(tenor)}. Expected whole months or years, such as "6M" or "5Y", of at most 100 years.'
        raise InputError((), detail)
    return months
