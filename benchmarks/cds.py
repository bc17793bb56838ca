"""Credit derivatives: the speed targets, and each route at its usual size."""

import json
import subprocess
from itertools import pairwise

import numpy as np
import pytest

from benchmarks import isda, workloads
from benchmarks.timing import Comparison, Job, Target, caller, time_over
from tests.server import Server
from tests.support import ROOT, column, example

FINANCEPY = [ROOT / ".venv-financepy" / "bin" / "python", ROOT / "benchmarks" / "financepy_tranches.py"]


def seller(scenarios: int) -> dict:
    body = example("cds-spread/risky-seller")
    return body | {"counterparty": body["counterparty"] | {"scenarios": scenarios}}


def six_tranches(count: int) -> dict:
    """Give the standard tranches of a pool in which each name has its own curve.

    Recoveries are equal, because with unequal ones FinancePy cuts each loss down to whole units of its own choice.
    """
    hazards = np.random.default_rng(1).lognormal(np.log(0.008), 0.7, count)
    names = [
        {
            "id": f"name-{place}",
            "recovery": 0.4,
            "curve": {"type": "hazard_rates", "tenors": [3, 10], "values": [hazard, 1.5 * hazard]},
        }
        for place, hazard in enumerate(hazards.tolist())
    ]
    tranches = [{"attachment": low, "detachment": high} for low, high in pairwise([0, 0.03, 0.06, 0.09, 0.12, 0.22, 1])]
    return example("cds-tranche/mezzanine") | {"names": names, "tranches": tranches, "correlation": 0.3}


def on_quotes(name: str, count: int) -> dict:
    """Give an example whose default curve must be bootstrapped from this many quotes."""
    tenors = np.linspace(10 / count, 10, count)
    return example(name) | {"reference": {"type": "cds_spreads", "tenors": tenors, "values": 0.01 + tenors / 1000}}


def against_quantlib() -> Comparison:
    ours, peer = isda.contenders()
    assert ours() == pytest.approx(peer(), abs=1)
    return time_over(*(lambda price=price: [price() for _ in range(100)] for price in (peer, ours)))


def against_financepy(server: Server) -> Comparison:
    """QuantLib's Python package has no tranches. FinancePy counts real days, so the spreads differ a little."""
    body = six_tranches(125)
    ours = caller(server, "/cds/tranche", body)
    with subprocess.Popen(FINANCEPY, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def peer() -> list[float]:
            print(json.dumps(body), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        assert column(ours()["tranches"], "spread") == pytest.approx(peer(), rel=0.01)
        return time_over(peer, ours)


def targets(one: Server, two: Server) -> list[Target]:
    return [
        ("ISDA bootstrap and price, in process: times faster than QuantLib", ">=", 2, against_quantlib),
        (
            "`/cds/tranche`, six tranches of 125 unequal names: times faster than FinancePy",
            ">=",
            1,
            lambda: against_financepy(one),
        ),
    ]


JOBS: list[Job] = [
    ("/cds/spread", "risky seller, scenarios", 500_000, seller),
    ("/cds/basket", "names", 5, lambda size: workloads.repeated("cds-basket/first-to-default", "names", size)),
    ("/cds/note", "quotes", 8, lambda size: on_quotes("cds-note/risky-issuer", size)),
    ("/cds/total-return-swap", "quotes", 8, lambda size: on_quotes("cds-total-return-swap/struck-at-par", size)),
    ("/cds/option", "quotes", 8, lambda size: on_quotes("cds-option/payer", size)),
    ("/cds/tranche", "names", 125, six_tranches),
]
