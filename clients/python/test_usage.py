"""The generated client as a caller would write against it. docs/calling/clients.md quotes this file."""

import os

from tailgauge_client import AuthenticatedClient
from tailgauge_client.api.market import value_at_risk
from tailgauge_client.models import HistoricalVarRequest, LinearPosition, Market, MarketPrices, Problem, VarReply

client = AuthenticatedClient(os.environ["SERVICE_URL"], token=os.environ["SERVICE_KEY"])


def one_holding(factor: str) -> HistoricalVarRequest:
    return HistoricalVarRequest(
        method="historical",
        confidence=0.75,
        positions=[LinearPosition(id="cash", type_="linear", factor=factor, value=1000)],
        market=Market(prices=MarketPrices.from_dict({"EUR": [25, 24, 24.5, 25, 25.5]})),
    )


def test_a_union_request_is_answered() -> None:
    reply = value_at_risk.sync(client=client, body=one_holding("EUR"))
    assert isinstance(reply, VarReply)
    assert round(reply.var, 6) == 40  # The worst of four days took 4% off 1,000.


def test_a_refusal_points_at_its_field() -> None:
    reply = value_at_risk.sync(client=client, body=one_holding("USD"))
    assert isinstance(reply, Problem)
    assert reply.errors[0].pointer == "#/positions/0/factor"


def test_a_wrong_key_is_refused() -> None:
    stranger = AuthenticatedClient(os.environ["SERVICE_URL"], token="wrong")
    reply = value_at_risk.sync(client=stranger, body=one_holding("EUR"))
    assert isinstance(reply, Problem)
    assert reply.status == 401
