"""What every position type must keep to, wherever it stands in `EVERY_TYPE`."""

import numpy as np
import pytest

from riskmath.market.data.factors import Move
from riskmath.market.portfolio import assemble
from riskmath.market.positions.base import DatedPositions
from schemas.market.positions import MarketPosition
from schemas.market.value_at_risk import VarRequest
from tests.riskmath.market.books import EVERY_TYPE, FULL_MARKET
from tests.support import as_json

BODY = {"method": "historical", "confidence": 0.99, "positions": EVERY_TYPE, "market": FULL_MARKET}
PORTFOLIO = assemble(VarRequest().load(as_json(BODY)).holdings)
every_position = pytest.mark.parametrize("row", range(len(EVERY_TYPE)), ids=[each["id"] for each in EVERY_TYPE])


def alone(row):
    (batch,) = PORTFOLIO.part(np.array([row])).batches
    return batch


def test_the_list_holds_every_type():
    assert {position["type"] for position in EVERY_TYPE} == set(MarketPosition.type_schemas)


def test_a_type_that_has_a_maturity_says_so():
    for schema in MarketPosition.type_schemas.values():
        assert issubclass(schema.target, DatedPositions) == ("maturity" in schema.fields), schema.target


@every_position
def test_a_position_moves_with_each_series_that_it_names_and_with_no_other_factor(row):
    batch, factors = alone(row), PORTFOLIO.history.factors
    named = batch.positions.columns_used(factors)
    moves = np.flatnonzero(batch.pnl(Move(PORTFOLIO.history.today, 0.001 * np.eye(factors.count)))[:, 0])
    assert set(moves) <= set(named)
    assert set(factors.owners[moves]) == set(factors.owners[named])


@every_position
def test_scenarios_give_the_same_one_by_one_as_together_and_on_levels_of_their_own(row):
    batch, history = alone(row), PORTFOLIO.history
    levels, changes = history.levels[:3], history.changes[:12].reshape(3, 4, -1)
    one_by_one = [[batch.pnl(Move(levels[day], change)) for change in changes[day]] for day in range(3)]
    assert batch.pnl(Move(levels[:, None], changes)) == pytest.approx(np.array(one_by_one), abs=1e-9)


@every_position
def test_a_moment_passing_changes_next_to_nothing(row):
    later = PORTFOLIO.after(1e-9).position_pnl(Move.still(PORTFOLIO.history.today))
    assert later[row] == pytest.approx(0, abs=1e-5)
