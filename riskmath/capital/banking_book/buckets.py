"""The 19 time buckets, and how payments are put into them."""

from typing import Literal

import numpy as np

from riskmath.arrays import Floats, totals
from riskmath.capital.banking_book import rules
from riskmath.capital.rule_terms import slot
from riskmath.curves import neighbours

Slotting = Literal["bucket", "split"]

BUCKETS = len(rules.MIDPOINTS)
MIDPOINTS = np.array(rules.MIDPOINTS)
EDGES = np.array(rules.UPPER_EDGES[:-1])
"""The edges between buckets, in years."""
LENGTHS = np.append(np.diff(EDGES, prepend=0), rules.LAST_BUCKET_YEARS)


def slotted(times: Floats, amounts: Floats, slotting: Slotting) -> Floats:
    """Net payments into [buckets].

    `bucket` puts each whole into the bucket that holds its time. `split` shares it between the midpoints on either
    side so that its mean time is kept; before the first midpoint and beyond the last there is only one to go to.
    """
    if slotting == "bucket":
        return totals(slot(times, EDGES), amounts, BUCKETS)
    earlier, later, share = neighbours(MIDPOINTS, times)
    return totals(earlier, amounts * (1 - share), BUCKETS) + totals(later, amounts * share, BUCKETS)


def overnight(amount: float) -> Floats:
    """Give [buckets], with everything in the first."""
    return np.append(amount, np.zeros(BUCKETS - 1))
