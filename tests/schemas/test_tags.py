"""Tags from a table's records to the nodes of a hierarchy."""

from dataclasses import dataclass

import pytest
from marshmallow import ValidationError

from riskmath.columns import Named
from riskmath.tags import Tags, groups_by, unknown_tag_notices
from schemas.common import TAGS, Record
from schemas.kit import Table, Tag, Union, members


@dataclass(frozen=True)
class Trades(Named):
    tags: Tags


class Buy(Record):
    target = Trades
    type = Tag("buy", "")
    tags = TAGS


class Sell(Buy):
    type = Tag("sell", "")


class Trade(Union):
    type_schemas = members(Buy, Sell)


def load(*tags):
    records = [{"id": str(row), "type": ("sell", "buy")[row % 2], "tags": own} for row, own in enumerate(tags)]
    return Table(Trade, "").deserialize(records, "trades", {})


def test_parents_come_before_children_and_a_missing_tag_is_the_empty_text():
    book = load({"desk": "fx", "book": "b"}, {"desk": "fx", "book": "a"}, None, {"desk": "eq", "book": ""}, {})
    nodes = groups_by(book.tags(), ["desk", "book"])
    assert [(node.path, node.rows.tolist()) for node in nodes] == [
        (("",), [2, 4]), (("", ""), [2, 4]), (("eq",), [3]), (("eq", ""), [3]),
        (("fx",), [0, 1]), (("fx", "a"), [1]), (("fx", "b"), [0]),
    ]  # fmt: skip


def test_a_batch_keeps_its_tags_when_it_is_cut():
    buys, _ = load({"desk": "a"}, {"desk": "b"}, {"desk": "c"}, {"desk": "d"})
    assert buys.take(slice(1, 2)).tags.values("desk").tolist() == ["d"]


def test_a_tag_that_nobody_has_is_warned_of():
    (notice,) = unknown_tag_notices(load({"desk": "fx"}).tags(), ["desk", "Desk"])
    assert 'Did you mean "desk"?' in notice.message


@pytest.mark.parametrize("tags", [{"desk": 7}, {"desk": ["a"]}, ["desk"], {"": "a"}])
def test_a_wrong_tag_is_refused_by_its_row(tags):
    with pytest.raises(ValidationError) as refused:
        load({"desk": "fx"}, tags)
    assert "tags" in refused.value.messages[1]


def test_a_long_list_keeps_each_records_tags():
    tags = [{"desk": str(row)} | ({"late": "yes"} if row == 4999 else {}) for row in range(5000)]
    joined = load(*tags).tags()
    assert joined.values("desk").tolist() == [str(row) for row in range(5000)]
    assert joined.values("late").tolist() == [""] * 4999 + ["yes"]
