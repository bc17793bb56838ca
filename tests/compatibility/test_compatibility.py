import copy
import json

import pytest

from tests.compatibility.breaks import contract_breaks, discriminator, reply_breaks, resolve
from tests.compatibility.record import RECORDED, recording_breaks
from tests.compatibility.shapes import RELEASES, json_schema, new_shapes
from tests.service.test_contract import CONTRACT
from tests.support import answer, example

FIRST = RELEASES["1.0.0"]
RECORDINGS = sorted(RECORDED.glob("*.json"))


@pytest.mark.parametrize("release", RELEASES)
def test_the_contract_still_keeps_each_released_one(release):
    assert list(contract_breaks(RELEASES[release], CONTRACT)) == []


@pytest.mark.parametrize("path", RECORDINGS, ids=lambda path: path.stem)
def test_a_recorded_request_still_gets_its_reply(path):
    assert recording_breaks(path) == []


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_route_and_method_has_a_recording(release):
    recordings, contract = [json.loads(path.read_text()) for path in RECORDINGS], RELEASES[release]
    for route, methods in contract["paths"].items():
        if "post" in methods:
            requests = [recording["request"] for recording in recordings if recording["route"] == route]
            union = discriminator(resolve(json_schema(methods["post"]["requestBody"]), contract))
            assert requests, route
            assert not union or {request[union["propertyName"]] for request in requests} == union["mapping"].keys(), (
                route
            )


def field(schemas, name):
    schema, _, field_name = name.partition(".")
    return schemas[schema]["properties"][field_name]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda paths, schemas: paths.pop("/kmv"), "POST /kmv is gone"),
        (lambda paths, schemas: schemas["BondPosition"]["properties"].pop("frequency"), "(bond)/frequency is gone"),
        (lambda paths, schemas: schemas["Histogram"]["properties"].pop("edges"), "histogram/edges is gone"),
        (lambda paths, schemas: schemas["MarketPosition"]["discriminator"]["mapping"].pop("swap"), "(swap) is gone"),
        (lambda paths, schemas: schemas["Market"].update(required=["dates"]), "requires dates"),
        (lambda paths, schemas: schemas["KmvReply"]["required"].remove("firms"), "may leave out firms"),
        (lambda paths, schemas: field(schemas, "KupiecRequest.significance").update(default=0.01), "another default"),
        (lambda paths, schemas: field(schemas, "KupiecRequest.confidence").update(minimum=0.9), "narrower"),
        (lambda paths, schemas: field(schemas, "KupiecRequest.pnl").update(maxItems=1000), "narrower"),
        (lambda paths, schemas: field(schemas, "KmvRequest.horizon_years").update(type="integer"), "another type"),
        (lambda paths, schemas: field(schemas, "KmvRequest.horizon_years").update(format="float"), "another type"),
        (lambda paths, schemas: field(schemas, "Market.missing")["enum"].pop(), "fewer names"),
    ],
)
def test_the_check_finds_each_kind_of_break(change, words):
    changed = copy.deepcopy(FIRST)
    change(changed["paths"], changed["components"]["schemas"])
    assert any(words in fault for fault in contract_breaks(FIRST, changed))


def test_the_check_lets_additions_through():
    changed = copy.deepcopy(FIRST)
    schemas = changed["components"]["schemas"]
    schemas["Market"]["properties"]["new"] = {"type": "number"}
    field(schemas, "Market.missing")["enum"].append("new")
    field(schemas, "KupiecRequest.confidence").update(minimum=0.1)
    assert list(contract_breaks(FIRST, changed)) == []


def test_the_check_finds_a_figure_that_moved_went_or_came():
    was = {"var": 100.0, "rows": [{"id": "a"}], "zone": "green"}
    assert list(reply_breaks(was, was | {"var": 100.000001}, 1e-7)) == []
    for change in ({"var": 100.001}, {"rows": []}, {"rows": [{}]}, {"zone": "red"}, {"new": 1}):
        assert len(list(reply_breaks(was, was | change, 1e-7))) == 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda reply: reply.update(groups=[]), "#/groups is a field"),
        (lambda reply: reply["settings"].update(time_decay=False), "#/settings/time_decay is a field"),
        (lambda reply: reply["settings"].update(weighting="garch"), "#/settings/weighting is 'garch'"),
        (lambda reply: reply["warnings"].append({"code": "stale", "message": "?"}), "#/warnings/0/code is 'stale'"),
    ],
)
def test_an_old_request_may_get_nothing_that_its_release_did_not_list(change, words):
    request = example("var/koruna-book")
    reply = answer("/var", request)
    change(reply)
    (fault,) = (fault for fault in new_shapes("/var", request, reply) if "1.0.0" in fault)
    assert words in fault
    assert new_shapes("/var", request | {"a_later_option": True}, reply) == []
