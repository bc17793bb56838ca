"""The OpenAPI document: current, complete, and true of the service."""

import io
import json

import pytest
from jsonschema import Draft202012Validator

from riskmath.notices import Code
from schemas.kit.scalars import LARGEST
from service.answering import WORKBOOK
from service.contract.record import fits, shortened
from service.examples import examples_for, replies_for
from tests.compatibility.breaks import discriminator, types
from tests.support import ROOT, answer, client, encode, example, without

CONTRACT = client().get("/openapi.json").json
OPERATIONS = {route: item["post"] for route, item in CONTRACT["paths"].items() if "post" in item}
SCHEMAS = CONTRACT["components"]["schemas"]
PROPERTIES = [
    (f"{owner}.{name}", field)
    for owner, schema in SCHEMAS.items()
    for name, field in schema.get("properties", {}).items()
]
EXAMPLES = [
    pytest.param(route, example["value"], id=f"{route} {name}")
    for route, operation in OPERATIONS.items()
    for name, example in operation["requestBody"]["content"]["application/json"]["examples"].items()
]


def validate(value, part):
    schema = part["content"]["application/json"]["schema"]
    Draft202012Validator(schema | {"components": CONTRACT["components"]}).validate(value)


def test_the_committed_contract_is_current():
    assert json.loads((ROOT / "openapi" / "openapi.json").read_text()) == CONTRACT, "run `make openapi`"


@pytest.mark.parametrize(("route", "body"), EXAMPLES)
def test_every_example_runs_and_fits_the_contract(route, body):
    validate(body, OPERATIONS[route]["requestBody"])
    reply = answer(route, body)
    validate(reply, OPERATIONS[route]["responses"]["200"])
    assert {"settings", "warnings"} <= reply.keys()


@pytest.mark.parametrize("route", OPERATIONS)
def test_the_committed_contract_is_current_in_its_replies(route):
    current = {name: shortened(answer(route, body)) for name, body in examples_for(route).items()}
    assert fits(replies_for(route), current), "run `make openapi`"
    response = OPERATIONS[route]["responses"]["200"]
    shown = response["content"]["application/json"]["examples"]
    assert list(shown) == list(current)
    for reply in shown.values():
        validate(reply["value"], response)


@pytest.mark.parametrize("route", OPERATIONS)
def test_the_example_of_a_form_gives_the_reply_of_its_json(route):
    content = OPERATIONS[route]["requestBody"]["content"]
    form = content["multipart/form-data"]["example"]
    files = {name: (io.BytesIO(text.encode()), f"{name}.csv") for name, text in form.items() if name != "request"}
    response = client().post(route, data=files | {"request": (io.BytesIO(encode(form["request"])), "request.json")})
    assert response.status_code == 200, response.text
    validate(response.json, OPERATIONS[route]["responses"]["200"])
    assert [reading["part"] for reading in response.json.get("files", [])] == list(files)
    origins = [body for body in examples_for(route).values() if without(body, *files) == form["request"]]
    assert without(response.json, "files", "warnings") in [without(answer(route, body), "warnings") for body in origins]


def test_a_form_names_the_parts_that_are_files():
    parts = SCHEMAS["VarForm"]["properties"]
    assert {"request", "positions", "market.prices", "pnl"} <= parts.keys()
    assert "confidence_levels" not in parts


def test_a_client_that_accepts_all_that_the_contract_lists_gets_json():
    """A generated Java client does."""
    listed = list(OPERATIONS["/kmv"]["responses"]["200"]["content"])
    assert listed == ["application/json", WORKBOOK]
    response = client().post("/kmv", json=example("kmv/two-firms"), headers={"Accept": ", ".join(listed)})
    assert response.mimetype == "application/json"


def test_a_recorded_reply_outlasts_other_last_digits_but_no_real_change():
    recorded = {"var": 100.0, "rows": [{"id": "a"}]}
    assert fits(recorded, recorded | {"var": 100.0001})
    for change in ({"var": 101.0}, {"rows": []}, {"rows": [{"id": "b"}]}, {"cvar": 1.0}):
        assert not fits(recorded, recorded | change)


@pytest.mark.parametrize("route", OPERATIONS)
def test_every_operation_is_described(route):
    operation = OPERATIONS[route]
    assert operation["operationId"].isidentifier()
    assert operation["summary"]
    assert operation["requestBody"]["content"]["application/json"]["examples"]
    assert set(operation["responses"]) == {"200", "400", "401", "413", "415", "422", "503"}
    assert {"bearer": []} in operation["security"]


def test_every_field_has_a_description():
    assert [name for name, field in PROPERTIES if not field.get("description")] == []


def nodes(schema):
    """Yield a field, and the entries of the lists and maps within it."""
    yield schema
    for key in ("items", "additionalProperties"):
        if isinstance(schema.get(key), dict):
            yield from nodes(schema[key])


def fields_where(condition):
    return [name for name, field in PROPERTIES if any(map(condition, nodes(field)))]


def test_no_list_becomes_a_set_in_a_generated_client():
    assert fields_where(lambda node: "uniqueItems" in node) == []
    assert "Each may appear once." in SCHEMAS["Market"]["properties"]["dates"]["description"]


def test_every_number_is_a_double():
    assert fields_where(lambda node: "number" in types(node) and node.get("format") != "double") == []


def test_every_bound_fits_the_type_that_a_generated_client_gives_it():
    def is_too_large(node):
        largest = max(abs(node.get(bound, 0)) for bound in ("minimum", "maximum", "exclusiveMaximum"))
        return largest >= (2**31 if "integer" in types(node) and "format" not in node else 2**63)

    assert fields_where(is_too_large) == []
    assert f"beyond {LARGEST:g} in size".replace("+", "") in CONTRACT["info"]["description"]


def test_a_gap_shows_in_the_type_of_its_series():
    assert SCHEMAS["Market"]["properties"]["prices"]["additionalProperties"]["items"]["type"] == ["number", "null"]


def test_a_number_is_nullable_if_its_zero_differs_from_leaving_it_out():
    simulation = SCHEMAS["MonteCarloVarRequest"]["properties"]
    assert simulation["seed"]["type"] == ["integer", "null"]
    assert simulation["horizon_days"]["type"] == "integer"


def test_a_flag_is_nullable_if_its_false_differs_from_leaving_it_out():
    exposure = SCHEMAS["RatedExposure"]["properties"]
    assert exposure["meets_conditions"]["type"] == ["boolean", "null"]
    assert exposure["defaulted"]["type"] == "boolean"


def test_requests_are_closed_and_replies_are_open():
    assert [name for name, schema in SCHEMAS.items() if not {"oneOf", "additionalProperties"} & schema.keys()] == []
    assert SCHEMAS["Market"]["additionalProperties"] is False
    assert SCHEMAS["VarReply"]["additionalProperties"] is SCHEMAS["VarSettings"]["additionalProperties"] is True


def test_every_operation_says_whether_it_needs_a_key():
    assert all(methods["get"]["security"] == [] for methods in CONTRACT["paths"].values() if "get" in methods)


def test_components_have_names_of_their_own():
    """apispec numbers a name that two schemas share."""
    assert [name for name in SCHEMAS if not name.isalpha()] == []


def test_every_member_of_a_union_has_a_title_and_declares_its_tag():
    unions = [schema for schema in SCHEMAS.values() if "oneOf" in schema]
    assert unions
    for union in unions:
        field = discriminator(union)["propertyName"]
        for tag, reference in discriminator(union)["mapping"].items():
            member = SCHEMAS[name := reference.rpartition("/")[2]]
            assert member["title"] == name
            assert member["properties"][field]["enum"] == [tag]
            assert "discriminator" not in union or field in member["required"]


def test_warning_codes_are_a_closed_list():
    assert SCHEMAS["Notice"]["properties"]["code"]["enum"] == list(Code)


def test_the_docs_page_needs_no_outside_network():
    page = client().get("/", follow_redirects=True)
    assert page.request.path == "/docs"
    assert "http" not in page.text
    assert client().get("/docs/swagger-ui-bundle.js").status_code == 200
