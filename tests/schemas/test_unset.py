"""A field that a client sends as null, as empty or at its default counts as left out."""

import pytest
from marshmallow import fields, missing, validates_schema

from schemas.kit import Number, Request, Union
from schemas.kit.unset import default_of
from service.app import CALCULATIONS
from tests.service.test_contract import EXAMPLES
from tests.support import example, post, refusal


def as_null(field):
    return None


def as_empty(field):
    return [] if isinstance(field, fields.List) else {} if isinstance(field, fields.Dict) else missing


def padded(value, field, spell):
    """Add every optional field that is left out, at any depth, and those that only another type takes."""
    if isinstance(field, fields.List):
        return [padded(item, field.inner, spell) for item in value]
    if isinstance(field, fields.Dict):
        return {name: padded(item, field.value_field, spell) for name, item in value.items()}
    if not isinstance(field, fields.Nested):
        return value
    union = field.schema if isinstance(field.schema, Union) else None
    member = union.member(value) if union else field.schema
    others = {name: versions[0] for name, versions in union.versions.items()} if union else {}
    unset = {name: spell(inner) for name, inner in (others | member.fields).items()}
    sent = {name: padded(item, member.fields[name], spell) for name, item in value.items()}
    return {name: item for name, item in unset.items() if item is not missing} | sent


@pytest.mark.parametrize(("route", "body"), EXAMPLES)
def test_every_example_gives_the_same_bytes_however_its_unset_fields_are_spelt(route, body):
    plain = post(route, body).data
    for spell in (as_null, as_empty, default_of):
        assert post(route, padded(body, fields.Nested(CALCULATIONS[route].request), spell)).data == plain, spell


def test_a_field_of_another_type_is_still_refused_when_it_is_set():
    body = example("var/koruna-book")
    body["positions"][1]["frequency"] = 4
    assert "not used when `type` is `linear`" in refusal("/var", body, "#/positions/1/frequency")


def test_a_basket_takes_its_repair_flag_at_the_default():
    body = example("cds-basket/first-to-default")
    assert "correlation" in body
    assert post("/cds/basket", body | {"repair_correlation": False}).data == post("/cds/basket", body).data
    assert refusal("/cds/basket", body | {"repair_correlation": True}, "#/repair_correlation")


def test_a_marshmallow_hook_fails_where_it_is_written():
    with pytest.raises(TypeError, match=r"Hooked\.positive"):

        class Hooked(Request):
            value = Number("A value.")

            @validates_schema
            def positive(self, data, **options):
                raise AssertionError


def test_validate_refuses_what_load_refuses():
    schema, body = CALCULATIONS["/var"].request, example("var/pnl-series")
    assert schema.validate(body) == {}
    assert "returns" in schema.validate(body | {"returns": [0.01]})
    assert "typo" in CALCULATIONS["/kmv"].request.validate(example("kmv/two-firms") | {"typo": 1})


@pytest.mark.parametrize("time", ["T00:00:00Z", " 00:00:00-05:00", "T23:59:59.999+0900", " 16:30"])
def test_a_date_with_a_time_is_the_day_as_written(time):
    body = example("backtest/koruna-through-2008")
    plain = post("/backtest", body).data
    body["market"]["dates"] = [day + time for day in body["market"]["dates"]]
    assert post("/backtest", body).data == plain


def test_two_times_of_one_day_are_that_day_twice():
    body = example("backtest/koruna-through-2008")
    dates = body["market"]["dates"]
    dates[1] = dates[0] + "T12:00:00"
    assert "also entry 0" in refusal("/backtest", body, "#/market/dates/1")
